"""The articulator's way from one key's target to the next."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.palm import hand_frame
from handrix_core.body.arm.pose import mirrored
from handrix_core.body.kinematics import cross, rotation_from_vector, unit
from handrix_core.body.skin.shapes import ramp
from handrix_core.body.skin.surface import Field
from handrix_core.body.torso.solid import first_hit, skin_normals
from handrix_core.side import Side
from handrix_core.signing.sign import HandPose, PathKind
from handrix_core.signing.sites import in_world

_WINDING_TURNS = 0.3
"""A circle winds out from its centre, and back in, over this much of a turn."""
_SLIDES_WITHIN = 150.0


def arc(pose: HandPose, side: Side, shares: Floats) -> Floats:
    """Offsets (frames, 3) from the straight way."""
    return (4 * shares * (1 - shares) * pose.path.size)[:, None] * unit(in_world(pose.path.toward, side))


def circle(pose: HandPose, side: Side, normals: Floats, turns: Floats, repeats: int) -> Floats:
    """Offsets (frames, 3) from the straight way. Facing out, it goes up, across, down and aside."""
    axes = mirrored(normals if pose.target.touches else in_world(pose.path.toward, side), side)
    plane = hand_frame(-axes, (0.0, 1.0, 0.01))
    angles = 2 * np.pi * turns[:, None] * (-1 if pose.path.reverse else 1)
    radii = pose.path.size * ramp(np.minimum(turns, repeats - turns), 0.0, _WINDING_TURNS)
    return mirrored(radii[:, None] * (np.cos(angles) * plane[..., 1] + np.sin(angles) * plane[..., 0]), side)


def slides(start: HandPose, end: HandPose, way: Floats) -> bool:
    """Whether the articulator keeps to the skin between two contacts with the body that are `way` apart."""
    on_body = all(pose.target.touches and not pose.target.on_other_limb for pose in (start, end))
    near = bool(np.linalg.norm(way) < _SLIDES_WITHIN)
    return on_body and near and start.articulator == end.articulator and end.path.kind is not PathKind.ARC


def skin_turns(points: Floats, normals: Floats, field: Field) -> Floats:
    """Rotations from `normals` to those of the skin at `points`, which keep a sliding hand flat on it."""
    return rotation_from_vector(cross(unit(normals), skin_normals(points, field)))


def onto_skin(points: Floats, normals: Floats, field: Field) -> Floats:
    """Points near the body, moved onto it along `normals`; those that would miss it stay where they are."""
    landed = first_hit(field, points, -unit(normals))
    return np.where((np.abs(field(landed)) < 0.1)[:, None], landed, points)
