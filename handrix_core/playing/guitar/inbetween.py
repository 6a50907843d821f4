"""Makes each blended frame exact: pressing fingers stay put, and travelling ones go round obstacles."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.goals import Prefer, Reach
from handrix_core.body.ik import ROOT_VARIABLES, Goal, Poses, SolverOptions, solve
from handrix_core.playing.guitar.fretting_hand import FrettingHand
from handrix_core.progress import Progress

_BATCH = 128
_EFFORT = SolverOptions(steps=12, damping=0.05, tolerance=0.015)
_PRESSING = 4.0
_IN_AIR = (0.25, 0.5, 0.8)
_THUMB = np.array([0.4, 0.4, 1.5])
"""Firm in depth, or a thumb that the neck pushes aside on its way would slip round the edge."""
_WRIST = 0.5
_SOLID = 4.0
_DEEPEST = 0.7
"""A frame whose flesh is still sunk by this many millimetres is solved again, more firmly."""


class BlendedFrames(NamedTuple):
    """Frames as the blend of key poses gives them, with where their digits should be."""

    poses: Poses
    digits: Floats
    """(frames, 5, 3, 3): the last three joints of each digit, thumb first."""
    lifted: Floats
    """(frames, 5), with the thumb last."""
    barred: Floats
    """(frames, 4)"""


def finish(hand: FrettingHand, sketch: BlendedFrames, progress: Progress) -> Poses:
    """A frame that repeats the one before is not solved again."""
    preferences = np.hstack([part.reshape(len(part), -1) for part in (*sketch.poses, *sketch[1:])])
    changed = np.concatenate([[True], (preferences[1:] != preferences[:-1]).any(axis=1)])
    rows = np.flatnonzero(changed)
    # Frames that need wider limits are solved apart, so that no frame depends on the others in its batch.
    bent = _is_bent(hand, sketch.poses.angles[rows])
    batches = [
        alike[first : first + _BATCH]
        for alike in (rows[~bent], rows[bent])
        for first in range(0, len(alike), _BATCH)
    ]
    parts = []
    for count, batch in enumerate(batches):
        progress(count / len(batches))
        poses = _solve(hand, sketch, batch, sketch.poses.take(batch), _SOLID)
        if len(stuck := np.flatnonzero(hand.sunk(poses) > _DEEPEST)):
            for kept, freed in zip(
                poses, _solve(hand, sketch, batch[stuck], poses.take(stuck), 3 * _SOLID), strict=True
            ):
                kept[stuck] = freed
        parts.append(poses)
    in_order = np.argsort(np.concatenate(batches))
    return Poses(*map(np.concatenate, zip(*parts, strict=True))).take(in_order[np.cumsum(changed) - 1])


def _is_bent(hand: FrettingHand, angles: Floats) -> Bools:
    """With the thumb over the neck, it and the wrist bend further than they otherwise may."""
    return np.asarray(((angles > hand.limits[1] + 1e-6) | (angles < hand.limits[0] - 1e-6)).any(axis=1))


def _solve(hand: FrettingHand, sketch: BlendedFrames, rows: Ints, start: Poses, solid: float) -> Poses:
    skeleton, blend, digits = hand.skeleton, sketch.poses.take(rows), sketch.digits[rows]
    down = (1.0 - sketch.lifted[rows, :4, None]) ** 2
    tips = down * _PRESSING + (1.0 - down) * _IN_AIR
    flat = tips * sketch.barred[rows, :, None] * (0.3, 0.0, 0.7)
    fixed = np.full((len(rows), 2, 3), _WRIST)
    fixed[:, 0] = _THUMB + (_PRESSING - _THUMB) * (1.0 - sketch.lifted[rows, 4:]) ** 2
    reach = Reach(
        np.array([*hand.digits[1:, 3], *hand.digits[1:, 1], hand.digits[0, 3], 0]),
        np.concatenate(
            [digits[:, 1:, 2], digits[:, 1:, 0], digits[:, :1, 2], blend.positions[:, None]], axis=1
        ),
        np.concatenate([tips, flat, fixed], axis=1),
    )
    stiffness = 0.15 + skeleton.pose(wrist_flexion=0.6, wrist_deviation=0.6)
    free = np.ones(ROOT_VARIABLES + len(skeleton.hinges), dtype=bool)
    free[3:ROOT_VARIABLES] = False
    goals: list[Goal] = [reach, Prefer(blend.angles, stiffness), *hand.solid(solid)]
    limits = hand.thumb_over_limits if _is_bent(hand, blend.angles).any() else hand.limits
    return solve(skeleton, start, goals, free=free, limits=limits, options=_EFFORT).poses
