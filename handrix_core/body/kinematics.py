"""Forward kinematics for any skeleton, over any number of leading batch axes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.skeleton import Skeleton, Vector


@dataclass(frozen=True, eq=False)
class Frames:
    """Where a posed skeleton is in the world."""

    positions: Floats
    """(..., joints, 3)"""
    rotations: Floats
    """(..., joints, 3, 3), from each joint's frame to the world."""
    hinge_axes: Floats
    """(..., hinges, 3). A point p moves by axis × (p - joint) for each radian of a hinge above it."""


@cache
def _rodrigues_terms(axis: Vector) -> tuple[Floats, Floats]:
    x, y, z = axis
    cross = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
    return cross, cross @ cross


def turn(axis: Vector, degrees: Floats | float) -> Floats:
    """Rotation matrices (..., 3, 3) about one unit axis."""
    cross, cross_squared = _rodrigues_terms(axis)
    radians = np.radians(np.asarray(degrees, dtype=float))[..., None, None]
    return np.asarray(np.eye(3) + np.sin(radians) * cross + (1.0 - np.cos(radians)) * cross_squared)


def forward(
    skeleton: Skeleton, angles: Floats, position: Floats | None = None, rotation: Floats | None = None
) -> Frames:
    """Pose a skeleton. `angles` is (..., hinges); `position` and `rotation` place its root."""
    batch = angles.shape[:-1]
    positions = np.empty((len(skeleton.joints), *batch, 3))
    rotations = np.empty((len(skeleton.joints), *batch, 3, 3))
    axes = np.empty((len(skeleton.hinges), *batch, 3))
    root_position = np.zeros(3) if position is None else position
    root_rotation = np.eye(3) if rotation is None else rotation
    column = 0
    for index, (joint, parent) in enumerate(zip(skeleton.joints, skeleton.parents, strict=True)):
        frame = root_rotation if parent is None else rotations[parent]
        positions[index] = (root_position if parent is None else positions[parent]) + frame @ joint.offset
        frame = frame @ joint.rest
        for hinge in joint.hinges:
            axes[column] = frame @ hinge.axis
            frame = frame @ turn(hinge.axis, angles[..., column])
            column += 1
        rotations[index] = frame
    return Frames(np.moveaxis(positions, 0, -2), np.moveaxis(rotations, 0, -3), np.moveaxis(axes, 0, -2))
