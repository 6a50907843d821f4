"""The shape of the trunk and sleeves, and the whole body as one solid for hands to touch and stay out of."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import UPPER_ARM_LENGTH
from handrix_core.body.kinematics import unit
from handrix_core.body.skin.shapes import capsule, ellipsoid, smooth_cut, smooth_union
from handrix_core.body.skin.surface import Field
from handrix_core.body.torso.head import ears, face, hair
from handrix_core.body.torso.skeleton import SHOULDER_OUT

HEM = -570.0
SLEEVE_RADII = (48.0, 42.0)
"""At the shoulder and at the elbow."""
CUFF = 62.0
"""How far the sleeve runs past the elbow."""

_NECK_CLEAR_BELOW = -40.0
_NORMAL_SMOOTHING = 8.0
_MARCHING_STEPS = 40


def shirt(points: Floats) -> Floats:
    half = np.column_stack([np.abs(points[:, 0]), points[:, 1:]])
    trunk = smooth_union(
        50.0,
        ellipsoid(half, (0, -120, 2), (142, 160, 104)),
        ellipsoid(half, (0, -330, 2), (132, 250, 94)),
        ellipsoid(half, (0, -560, 0), (150, 170, 98)),
    )
    yoke = smooth_union(
        16.0,
        capsule(half, (30, 24, -18), (SHOULDER_OUT - 8, -1, -1), 50, 46),
        ellipsoid(half, (0, 12, -12), (80, 62, 70)),
        ellipsoid(half, (0, 30, -36), (62, 58, 46)),
        capsule(half, (0, -45, 0), (SHOULDER_OUT - 30, -25, 0), 70, 50),
    )
    neckline = capsule(points, (0, 100, 0), (0, 200, 0), 51.0)
    return smooth_cut(20.0, smooth_cut(6.0, smooth_union(30.0, trunk, yoke), neckline), points[:, 1] - HEM)


def collar(points: Floats) -> Floats:
    """A ring that lies lower at the throat than at the nape."""
    x, y, z = (points - (0.0, 67.0, -7.0)).T
    return np.asarray(np.hypot(np.hypot(x, 0.96 * z) - 53.0, 0.7 * (y + 0.3 * z)) - 7.0)


def upper_sleeve(points: Floats) -> Floats:
    """In the frame of the shoulder joint."""
    return capsule(points, (0, 0, 0), (0, UPPER_ARM_LENGTH, 0), *SLEEVE_RADII)


def lower_sleeve(points: Floats) -> Floats:
    """In the frame of the elbow joint."""
    return smooth_cut(
        10.0, capsule(points, (0, 0, 0), (0, 2 * CUFF, 0), SLEEVE_RADII[1]), CUFF - points[:, 1]
    )


def body_distance(points: Floats) -> Floats:
    """About how far points (..., 3) are from the head and trunk; negative inside."""
    flat = points.reshape(-1, 3)
    distances = shirt(flat)
    high = flat[:, 1] > _NECK_CLEAR_BELOW
    if high.any():
        distances[high] = np.min(
            [distances[high], *(part(flat[high]) for part in (face, ears, hair))], axis=0
        )
    return distances.reshape(points.shape[:-1])


def skin_normals(points: Floats, field: Field = body_distance) -> Floats:
    """(n, 3), smoothed over about a fingertip's width."""
    around = points[:, None, None] + _NORMAL_SMOOTHING * np.array([np.eye(3), -np.eye(3)])
    distances = field(around.reshape(-1, 3)).reshape(-1, 2, 3)
    return unit(distances[:, 0] - distances[:, 1])


def first_hit(field: Field, starts: Floats, directions: Floats) -> Floats:
    """Where rays from outside (n, 3), along unit directions, meet a surface."""
    points = starts.copy()
    for _ in range(_MARCHING_STEPS):
        distances = field(points)
        if np.abs(distances).max() < 1e-3:
            break
        points += 0.8 * distances[:, None] * directions
    return points
