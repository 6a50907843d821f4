"""The shapes that the hand keeps while it moves as a whole: round a pick, for a strum, and for a tap."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh, digit_pairs
from handrix_core.body.goals import Apart, Prefer, Reach
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.ik import ROOT_VARIABLES, Goal, Poses, SolverOptions, solve
from handrix_core.body.kinematics import cross, forward, unit
from handrix_core.playing.picking.attacks import Hold
from handrix_core.playing.picking.hand import orientation
from handrix_core.side import FINGERS

PICK_SHOWING = 19.0
"""Millimetres from where the pick is held to its point."""

# Knuckle, middle and last joint of each finger; then heading, pitch and roll.
_SHAPES = {
    Hold.PICK: (((42, 72, 36), (36, 82, 44), (34, 80, 42), (32, 74, 40)), (58.0, 9.0, 6.0)),
    Hold.NAIL: (((42, 48, 20), (26, 66, 36), (20, 64, 34), (14, 58, 30)), (56.0, 8.0, 10.0)),
    Hold.TAP_INDEX: (((34, 42, 20), (14, 52, 30), (10, 52, 30), (6, 46, 26)), (56.0, 2.0, 8.0)),
    Hold.TAP_MIDDLE: (((42, 72, 36), (48, 30, 14), (14, 50, 28), (4, 44, 24)), (56.0, -6.0, -15.0)),
}
MUTING_TURN = (56.0, 21.0, -6.0)
_SPREADS = {"index_spread": 0.0, "middle_spread": -1.0, "ring_spread": -2.0, "little_spread": -5.0}
_THUMB = {"thumb_cmc_spread": 15.0, "thumb_cmc": 10.0, "thumb_mcp": 12.0, "thumb_ip": 8.0}
_PICK_THICKNESS = 0.9


class HeldShape(NamedTuple):
    angles: Floats
    turn: Floats
    """Heading, pitch and roll."""
    point: Floats
    """What meets the string, in the palm's frame."""
    pick_axes: Floats
    """Columns, in the palm's frame: across the pick, toward its point, and out of its face."""


@lru_cache(maxsize=64)
def held_shape(hand: HandSkeleton, hold: Hold) -> HeldShape:
    """The thumb's pad lies on the side of the index finger's last bone."""
    curls, turned = _SHAPES[hold]
    named = {
        f"{finger}_{part}": float(angle)
        for finger, own in zip(FINGERS, curls, strict=True)
        for part, angle in zip(("mcp", "pip", "dip"), own, strict=True)
    }
    start, flesh = hand.pose(**named, **_SPREADS, **_THUMB), digit_flesh(hand)
    rods = flesh.placed(forward(hand, start))
    has_pick = hold in (Hold.PICK, Hold.TAP_MIDDLE)
    bone, along = (5, 0.45) if has_pick else (4, 0.75)
    centres, radii = rods.at(np.full(len(rods.starts), along))
    face = unit(np.array([-1.0, -0.12, 0.1]))
    pinch = centres[bone] + face * (radii[bone] + _PICK_THICKNESS / 2)
    pad = pinch + face * (rods.end_radii[2] + 0.3 * hand.scale + _PICK_THICKNESS / 2)
    free = np.array([False] * ROOT_VARIABLES + [hinge.name.startswith("thumb") for hinge in hand.hinges])
    goals: list[Goal] = [
        Reach(flesh.joints[2:3], pad[None], 1.0, 0.85 * flesh.local.ends[2:3]),
        Prefer(start, 0.03),
        Apart(flesh, digit_pairs([(0, 1)]), 2.0),
    ]
    at_origin = Poses(np.zeros((1, 3)), np.eye(3)[None], start[None])
    angles = solve(hand, at_origin, goals, free=free, options=SolverOptions(40, 0.01)).poses.angles[0]
    down = -orientation(*turned)[2]
    toward = unit(down - face * (down @ face))
    axes = np.column_stack([cross(toward, face), toward, face])
    tip = "middle_tip" if hold is Hold.TAP_MIDDLE else "index_tip"
    point = forward(hand, angles).positions[hand.joint_index[tip]]
    if hold is Hold.PICK:
        point = pinch + toward * (PICK_SHOWING + 9.0 * (hand.scale - 1.0))
    return HeldShape(angles, np.array(turned), point, axes)
