"""How the two hands make room for each other.

On a coarse grid of times, each hand finds the nearest pose that clears the other. These dodges are spread
out in time and added to the hands' paths, so a hand has moved before the other arrives.
"""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.ik import Goal, SolverOptions
from handrix_core.easing import lerp
from handrix_core.playing.piano.evaluation import Ends, Near, in_order, joints_together
from handrix_core.playing.piano.flight import Phases
from handrix_core.playing.piano.hand_crossings import HandCrossings
from handrix_core.playing.piano.model import VARIABLES, PianoHand
from handrix_core.playing.piano.other_hand import bulk, swapped
from handrix_core.playing.piano.path import HandPath
from handrix_core.playing.piano.posture import ON_KEY

_GRID_SECONDS = 0.05
_SPREAD = np.arange(-3, 5)
_MARGIN = 7.0
_YIELDING = np.array([0.15, 0.15, 0.2, 0.4, 0.4, 0.3, *[0.08] * (VARIABLES - 6)])
_NOT_INTO_KEYS = np.array([0, 0, 2.0, 3.0, 2.0, *[0] * (VARIABLES - 5)])
_DODGE_WEIGHT = 0.8


def avoidance_offsets(
    hand: PianoHand, paths: list[HandPath], crowding: HandCrossings, times: Floats
) -> Floats:
    """(2, times, variables): what to add to the paths of the left hand and the right."""
    ticks = np.floor(times / _GRID_SECONDS).astype(int)[:, None] + _SPREAD
    grid, inverse = np.unique(ticks, return_inverse=True)
    found = np.zeros((2, len(grid), VARIABLES))
    near = crowding.near(grid * _GRID_SECONDS)
    if near.any():
        found[:, near] = _nearest_clear(hand, paths, crowding, grid[near] * _GRID_SECONDS).reshape(
            2, -1, VARIABLES
        )
    around = found[:, inverse.reshape(ticks.shape)]
    closeness = np.cos(np.pi * (ticks - times[:, None] / _GRID_SECONDS) / len(_SPREAD)) ** 4
    # Large dodges outweigh small ones, so that spreading them does not flatten them.
    weights = (closeness * (np.linalg.norm(around, axis=-1) + 6.0))[..., None]
    return np.asarray((around * weights).sum(axis=2) / weights.sum(axis=2))


def _nearest_clear(hand: PianoHand, paths: list[HandPath], crowding: HandCrossings, times: Floats) -> Floats:
    body = bulk(hand)
    on_path = np.vstack([path(times) for path in paths])
    changes = np.zeros(on_path.shape)
    rows = body.touching(on_path, 2.5 * _MARGIN)
    if not rows.any():
        return changes
    strokes = [path.keyframes.strokes for path in paths]
    engaged = np.vstack([Phases(each, times).engaged for each in strokes])[rows, :, None]
    ways = np.vstack([crowding.way_out(each.side, times) for each in strokes])[rows]
    poses = start = on_path[rows]
    ends = hand.balls(start)
    # An idle finger may go any way but down.
    stay = Ends(
        hand,
        ends,
        ends + np.array([0, 0, 100.0]) * (1 - engaged) ** 4,
        lerp(np.array([0.03, 0.03, 0.6]), ON_KEY, engaged**2),
    )
    goals: list[Goal] = [
        stay,
        Near(start, _YIELDING + _NOT_INTO_KEYS * np.maximum(-ways[:, 2:], 0)),
        joints_together(start[:, 6:]),
        in_order(hand, ends[..., 0], engaged[..., 0]),
    ]
    # Each goes half of the way first, so that neither has to do it all.
    for part in (0.5, 1.0):
        obstacle = body.beyond(body.mirrored(swapped(poses)), ways, _MARGIN, _DODGE_WEIGHT)
        poses = lerp(start, hand.solve(poses, [*goals, obstacle], SolverOptions(4, 0.02, 0.03)), part)
    changes[rows] = poses - start
    return changes
