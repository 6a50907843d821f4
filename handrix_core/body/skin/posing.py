"""Moving a skin with its skeleton, by dual quaternions. Quaternions are x, y, z, w."""

from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.flesh import digit_capsules, palm_capsules
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.kinematics import Frames, cross, dot, forward
from handrix_core.body.skeleton import Skeleton
from handrix_core.body.skin.mesh import Skin
from handrix_core.side import DIGITS, FINGERS

CAPSULE_COUNT = 3 * len(DIGITS) + len(FINGERS)
LAST_BONES = slice(2, 3 * len(DIGITS), 3)


def quaternions(rotations: Floats) -> Floats:
    """From (..., 3, 3). scipy's would cost its import before the first picture."""
    trace = np.trace(rotations, axis1=-2, axis2=-1)
    # Row i of this table is the quaternion times four times its component i; the largest is the most exact.
    table = np.empty((*trace.shape, 4, 4))
    table[..., :3, :3] = (
        rotations + np.swapaxes(rotations, -1, -2) + (1.0 - trace)[..., None, None] * np.eye(3)
    )
    table[..., 3, :3] = table[..., :3, 3] = (
        rotations[..., (2, 0, 1), (1, 2, 0)] - rotations[..., (1, 2, 0), (2, 0, 1)]
    )
    table[..., 3, 3] = 1.0 + trace
    best = np.diagonal(table, axis1=-2, axis2=-1).argmax(axis=-1)
    rows = np.take_along_axis(table, best[..., None, None], axis=-2)[..., 0, :]
    return np.asarray(rows / np.linalg.norm(rows, axis=-1, keepdims=True))


@lru_cache(maxsize=16)
def bind_frames(skeleton: Skeleton, skin: Skin) -> Frames:
    return forward(skeleton, skin.bind_angles)


def joint_motions(skeleton: Skeleton, skin: Skin, pose: Frames) -> tuple[Floats, Floats]:
    """The real and the dual parts (joints, 4) of each joint's move from the bind pose to one pose."""
    bind = bind_frames(skeleton, skin)
    rotations = pose.rotations @ np.swapaxes(bind.rotations, -1, -2)
    moves = pose.positions - dot(rotations, bind.positions[:, None])
    turns = quaternions(rotations)
    # A quaternion and its negative are one turn, but they blend the long way round.
    for joint, parent in enumerate(skeleton.parents):
        if parent is not None and turns[joint] @ turns[parent] < 0:
            turns[joint] *= -1
    axes, cosines = turns[:, :3], turns[:, 3:]
    return turns, 0.5 * np.column_stack([cosines * moves + cross(moves, axes), -dot(moves, axes)])


def posed_flesh(hand: HandSkeleton, pose: Frames) -> Floats:
    """(capsules, 2, 4): the start and the radius of each, then its axis."""
    joints, ends, radii = _flesh(hand)
    turned = dot(pose.rotations[joints, None], ends[:, :, None])
    capsules = np.zeros((len(joints), 2, 4))
    capsules[:, 0] = np.column_stack([pose.positions[joints] + turned[:, 0], radii])
    capsules[:, 1, :3] = turned[:, 1] - turned[:, 0]
    return capsules


@lru_cache(maxsize=16)
def _flesh(hand: HandSkeleton) -> tuple[Ints, Floats, Floats]:
    capsules = [
        *(capsule for digit in DIGITS for capsule in digit_capsules(hand, digit)),
        *palm_capsules(hand),
    ]
    return (
        np.array([hand.joint_index[capsule.joint] for capsule in capsules]),
        np.array([(capsule.start, capsule.end) for capsule in capsules], dtype=float),
        np.array([capsule.end_radius for capsule in capsules]),
    )
