"""Keeps the picking hand's digits out of each other and off the soundboard."""

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.collision import digit_pairs, gaps
from handrix_core.body.goals import Apart, Outside, Prefer, Reach
from handrix_core.body.ik import ROOT_VARIABLES, Goal, Poses, SolverOptions, solve
from handrix_core.body.kinematics import forward
from handrix_core.music.guitar import FRETBOARD_THICKNESS
from handrix_core.playing.picking.hand import PickingHand

_SQUEEZE = 0.9
"""Millimetres by which digits that touch may flatten each other."""
_PAIRS: Ints = digit_pairs([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)])
_LAST_BONES = slice(2, None, 3)
_NEAR_STRING = 4.0


def _top(points: Floats, rows: Ints) -> tuple[Floats, Floats]:
    """The soundboard, as a `Surface`."""
    return points[..., 2] + FRETBOARD_THICKNESS, np.broadcast_to((0.0, 0.0, 1.0), points.shape)


def keep_clear(hand: PickingHand, palms: Poses, thumb_room: float = 0.0) -> Poses:
    """Few frames need it. In those, a tip that is at a string may only slide along it."""
    frames = forward(hand.skeleton, palms.angles, palms.positions, palms.rotations)
    rods = hand.flesh.placed(frames)
    widths = gaps(rods.take(_PAIRS[:, 0]), rods.take(_PAIRS[:, 1])).widths
    of_thumb = _PAIRS[:, 0] < 3
    sunk = (rods.ends[:, _LAST_BONES, 2] - rods.end_radii[_LAST_BONES] < -FRETBOARD_THICKNESS).any(axis=1)
    rows = np.flatnonzero(sunk | (widths < np.where(of_thumb, thumb_room, -_SQUEEZE)).any(axis=1))
    if not len(rows):
        return palms
    tips, start = frames.positions[rows][:, hand.tips], palms.take(rows)
    lift: Floats = tips[..., 2] - hand.guitar.string_z(tips[..., 0])
    firmness = np.interp(lift, (0.5, _NEAR_STRING), (3.0, 0.2))
    goals: list[Goal] = [
        Reach(hand.tips, tips, firmness[..., None] * (0.0, 1.0, 1.0) + (0.1, 0.0, 0.0)),
        Apart(hand.flesh, _PAIRS[of_thumb], 3.0, thumb_room, most=3),
        Apart(hand.flesh, _PAIRS[~of_thumb], 3.0, -_SQUEEZE, most=4),
        Outside(
            hand.flesh.joints[_LAST_BONES],
            hand.flesh.local.ends[_LAST_BONES],
            rods.end_radii[_LAST_BONES],
            _top,
            5.0,
        ),
        Prefer(start.angles, 0.06),
    ]
    free = np.array([False] * ROOT_VARIABLES + ["wrist" not in hinge.name for hinge in hand.skeleton.hinges])
    angles = palms.angles.copy()
    angles[rows] = solve(
        hand.skeleton, start, goals, free=free, options=SolverOptions(10, 0.02, 0.02)
    ).poses.angles
    return palms._replace(angles=angles)
