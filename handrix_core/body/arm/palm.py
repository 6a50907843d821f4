"""The paper's other case: the hand's orientation is given in the world, and the wrist's angles follow."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import STANDARD_LENGTHS, ArmPose, mirrored_frames, yxz_angles
from handrix_core.body.arm.reach import solve_arm
from handrix_core.body.kinematics import cross, dot, turn
from handrix_core.side import Side

_PARALLEL = 1e-9


def hand_frame(palm: ArrayLike, fingers: ArrayLike) -> Floats:
    """The wrist joint's frame (..., 3, 3): its palm faces `palm`, and it points nearest to `fingers`."""
    back, toward = np.broadcast_arrays(-np.asarray(palm, dtype=float), np.asarray(fingers, dtype=float))
    back = _unit(back)
    across = cross(toward, back)
    any_across = cross(np.eye(3)[np.abs(back).argmin(axis=-1)], back)
    across = _unit(np.where(dot(across, across)[..., None] < _PARALLEL, any_across, across))
    return np.stack([across, cross(back, across), back], axis=-1)


def solve_palm(
    target: ArrayLike,
    articulator: ArrayLike,
    palm: ArrayLike,
    fingers: ArrayLike | None = None,
    swivel: ArrayLike = 0.0,
    side: Side = Side.RIGHT,
    shoulder: ArrayLike = (0.0, 0.0, 0.0),
    lengths: tuple[float, float] = STANDARD_LENGTHS,
) -> ArmPose:
    """As `solve_arm`, with the palm facing along a vector of the world.

    `fingers` is where the hand points. With None it carries on from the forearm as nearly as the palm allows.
    Here `swivel` turns the elbow about the line from the shoulder to the wrist, since the hand is held still.
    """
    straight = np.zeros(3)
    if fingers is None:
        fingers = solve_arm(target, articulator, straight, swivel, side, shoulder, lengths).forearm[..., 1]
    hand = hand_frame(palm, fingers)
    from_wrist = dot(hand, np.asarray(articulator, dtype=float)[..., None, :])
    arm = solve_arm(np.subtract(target, from_wrist), straight, straight, swivel, side, shoulder, lengths)
    turns = yxz_angles(mirrored_frames(np.swapaxes(arm.forearm, -1, -2) @ hand, side))
    return replace(
        arm,
        articulator=arm.wrist + from_wrist,
        forearm=arm.forearm @ mirrored_frames(turn((0.0, 1.0, 0.0), turns[..., 0]), side),
        wrist_angles=turns[..., [1, 2, 0]] * (-1.0, 1.0, -1.0),
    )


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.sqrt(dot(vectors, vectors))[..., None])
