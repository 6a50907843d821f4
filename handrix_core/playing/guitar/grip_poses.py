"""The pose of each grip, solved when first asked for and the same whenever it is asked for."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.ik import Poses, SolverOptions, solve
from handrix_core.music.guitar import Guitar
from handrix_core.playing.guitar.fretting_hand import FrettingHand
from handrix_core.playing.guitar.grip import THUMB, Grip, as_grip, barred_fingers, used_digits
from handrix_core.playing.guitar.posture import GripGoals
from handrix_core.progress import Progress, no_progress

REACHED = 1.1
"""Millimetres by which a pose may miss any demand."""
_BATCH = 48
_MOST_KEPT = 20_000
# Demands start gentle, so that the hand settles into good style, and then overrule it.
_STAGES = ((1.0, SolverOptions(10, 0.02, 0.02)), (5.0, SolverOptions(14, 0.05, 0.008)))
_THUMB_STAGES = tuple((weight, SolverOptions(30, 0.02, 0.002)) for weight in (0.3, 1.0, 5.0))
"""The thumb has a long way round the neck."""
_BLAME = (1.0, 1.2, 1.4, 1.6, 2.0)
"""Of two fingers that miss alike, the later is given up."""
_BARRE_BLAME = 0.4
_NEARLY = 3.0
_OTHER_STARTS = ((20.0, 15.0), (-15.0, -10.0), (0.0, 35.0), (30.0, -5.0), (-20.0, 25.0), (10.0, -25.0))


class GripPose(NamedTuple):
    position: Floats
    rotation: Floats
    angles: Floats
    missed: Bools
    """(5,): the fingers, and last the thumb, that do not reach their spots."""

    @property
    def reached(self) -> bool:
        return not self.missed.any()


class _Attempt(NamedTuple):
    poses: Poses
    costs: Floats
    misses: Floats
    """(grips, 5), in millimetres."""
    hopeless: Bools
    """(grips,): too far off, or too deep in something, to be shown."""


class GripPoses:
    def __init__(self, hand: FrettingHand) -> None:
        self.hand = hand
        self._known: dict[Grip, GripPose] = {}

    def of(self, grips: Sequence[Grip], progress: Progress = no_progress) -> list[GripPose]:
        if len(self._known) > _MOST_KEPT:
            self._known = {}
        known = self._known
        wanted = [grip for grip in dict.fromkeys(grips) if grip not in known]
        done = 0
        for batch in _batches(wanted):
            known.update(zip(batch, self._solve(batch, partial(progress, done / len(wanted))), strict=True))
            done += len(batch)
        return [known[grip] for grip in grips]

    def _solve(self, grips: list[Grip], tick: Callable[[], None]) -> list[GripPose]:
        best = self._best_attempt(grips, tick)
        # Rather than contort the whole hand, give up its worst finger, and a barre last.
        held = list(grips)
        while len(hard := np.flatnonzero(best.hopeless)):
            barred = np.pad(barred_fingers(grips)[hard], ((0, 0), (0, 1)))
            blame = best.misses[hard] * np.where(barred, _BARRE_BLAME, _BLAME)
            for row, worst in zip(hard, blame.argmax(axis=1), strict=True):
                held[row] = as_grip(
                    [None if finger == worst else spot for finger, spot in enumerate(held[row])]
                )
            for size in {len(held[row]) for row in hard}:
                rows = np.array([row for row in hard if len(held[row]) == size])
                posture = GripGoals(self.hand, [held[row] for row in rows], [grips[row] for row in rows])
                _replace(best, rows, self._settle(posture, posture.start(), tick), np.arange(len(rows)))
        missed = (best.misses > REACHED) | (used_digits(grips) & ~used_digits(held))
        return [GripPose(*row) for row in zip(*best.poses, missed, strict=True)]

    def _best_attempt(self, grips: list[Grip], tick: Callable[[], None]) -> _Attempt:
        """A grip that is not reached from a square hand is tried again from leaning ones."""
        posture = GripGoals(self.hand, grips)
        best = self._settle(posture, posture.start(), tick)
        hard = np.flatnonzero(best.misses.max(axis=1) > REACHED / 2)
        if len(hard):
            posture = GripGoals(self.hand, [grips[row] for row in hard] * len(_OTHER_STARTS), hard=True)
            again = self._settle(posture, posture.start(*np.repeat(_OTHER_STARTS, len(hard), axis=0).T), tick)
            picks = again.costs.reshape(-1, len(hard)).argmin(axis=0) * len(hard) + np.arange(len(hard))
            better = again.costs[picks] < best.costs[hard]
            _replace(best, hard[better], again, picks[better])
        return best

    def _settle(self, posture: GripGoals, poses: Poses, tick: Callable[[], None]) -> _Attempt:
        style = posture.style()
        for weight, options in _THUMB_STAGES if len(posture.grips[0]) > THUMB else _STAGES:
            tick()
            goals = style + posture.demands(weight)
            poses, costs = solve(self.hand.skeleton, poses, goals, limits=posture.limits, options=options)
        misses, sunk = posture.misses(poses), self.hand.sunk(poses)
        pressed = used_digits(posture.grips)
        misses = np.maximum(misses, sunk[:, None] * pressed)
        hopeless = ((misses.max(axis=1) > _NEARLY) | (sunk > REACHED)) & pressed.any(axis=1)
        return _Attempt(poses, costs, misses, hopeless)


@lru_cache(maxsize=4)
def grip_poses(guitar: Guitar, hand_length: float, steel: bool = False) -> GripPoses:
    """Shared by every player of this hand and guitar, so that an edit solves only the grips it changed."""
    return GripPoses(FrettingHand(guitar, hand_length, steel))


def _replace(kept: _Attempt, rows: Ints, found: _Attempt, picks: Ints) -> None:
    for old, new in zip((*kept.poses, *kept[1:]), (*found.poses, *found[1:]), strict=True):
        old[rows] = new[picks]


def _batches(grips: list[Grip]) -> Iterator[list[Grip]]:
    """Barres and thumbs have more goals, and mixing them in would change the others' rounding."""
    for kind in product((False, True), repeat=2):
        alike = [
            grip for grip in grips if (any(spot and spot.barre for spot in grip), len(grip) > THUMB) == kind
        ]
        for first in range(0, len(alike), _BATCH):
            yield alike[first : first + _BATCH]
