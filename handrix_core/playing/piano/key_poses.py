"""The hands' postures at their keyframes, solved when first needed and kept.

A first pass finds each posture by itself. A second keeps held fingers where they landed and draws the wrist
toward its neighbours in time, the more so the faster the notes. Each result depends only on the music near
it, so parts can be asked for in any order. Both hands go into one batch, the left hand's keyframes first.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.ik import Goal, SolverOptions
from handrix_core.playing.piano.evaluation import Near
from handrix_core.playing.piano.hand_crossings import HandCrossings
from handrix_core.playing.piano.keyframes import Keyframes
from handrix_core.playing.piano.model import VARIABLES, PianoHand
from handrix_core.playing.piano.posture import PostureGoals, PostureTargets, posture_goals, resting_pose
from handrix_core.playing.piano.spans import HandSpans
from handrix_core.side import Side

_NEIGHBOURS = np.array([-2, -1, 0, 1, 2])
_CALM_SECONDS = 0.16
_CALM_WEIGHTS = np.array([0.25, 0.3, 0.4, 0.6, 0.6, 0.4, *[0.04] * (VARIABLES - 6)])
_LEAP = 70.0
_KEEP_OFF = 24.0
_NO_SLIP = np.array([1.5, 0.9, 0.0])


class _Kept:
    """Pose vectors by keyframe."""

    def __init__(self, hand: PianoHand, resting_x: Floats, find: Callable[[Ints], Floats]) -> None:
        self._find = find
        self._known = ~np.isnan(resting_x)
        self._vectors = np.empty((len(resting_x), VARIABLES))
        self._vectors[self._known] = resting_pose(hand, resting_x[self._known])

    def __call__(self, which: Ints) -> Floats:
        if len(missing := np.unique(which[~self._known[which]])):
            self._vectors[missing] = self._find(missing)
            self._known[missing] = True
        return self._vectors[which]


class KeyPoses:
    def __init__(
        self, hand: PianoHand, keyframes: dict[Side, Keyframes], spans: HandSpans, crowding: HandCrossings
    ) -> None:
        self._hand, self._spans = hand, spans
        self._left, self._right = both = keyframes[Side.LEFT], keyframes[Side.RIGHT]
        self._split = len(self._left.time)
        self._time = np.concatenate([each.time for each in both])
        self._lift = np.concatenate([crowding.lift(each.strokes.side, each.time) for each in both])
        self._frontier = np.concatenate([crowding.frontier(each.strokes.side, each.time) for each in both])
        self._inward = np.concatenate([each.inward() for each in both])
        self._related = np.vstack([_related(self._left), _related(self._right) + self._split])
        resting_x = np.concatenate([each.resting_x for each in both])
        self._alone = _Kept(hand, resting_x, self._solve_alone)
        self._in_context = _Kept(hand, resting_x, self._solve_in_context)

    def at(self, which: dict[Side, Ints]) -> dict[Side, Floats]:
        poses = self._in_context(np.concatenate([which[Side.LEFT], which[Side.RIGHT] + self._split]))
        return dict(zip((Side.LEFT, Side.RIGHT), np.split(poses, [len(which[Side.LEFT])]), strict=True))

    def _wishes(self, which: Ints) -> PostureGoals:
        left, right = which[which < self._split], which[which >= self._split] - self._split
        parts = [
            each.grips(some, self._spans)
            for each, some in ((self._left, left), (self._right, right))
            if len(some)
        ]
        grips = PostureTargets(*map(np.concatenate, zip(*parts, strict=True)))
        # An idle finger does not wait over a key that the other hand is using.
        lack = self._frontier[which, None] + _KEEP_OFF * self._hand.scale - grips.x
        x = grips.x + np.where(grips.down | (lack > 2 * _KEEP_OFF), 0.0, np.maximum(lack, 0))
        return posture_goals(self._hand, grips._replace(x=x), self._lift[which], self._inward[which])

    def _solve_alone(self, which: Ints) -> Floats:
        return self._wishes(which).best()

    def _solve_in_context(self, which: Ints) -> Floats:
        hand, related = self._hand, self._related[which]
        poses = self._alone(related)
        around, own = poses[:, : len(_NEIGHBOURS)], poses[:, len(_NEIGHBOURS) // 2]
        waits = self._time[related[:, : len(_NEIGHBOURS)]] - self._time[which, None]
        leaps = (around[..., 0] - own[:, :1]) / hand.scale
        closeness = np.exp(-0.5 * ((waits / _CALM_SECONDS) ** 2 + (leaps / _LEAP) ** 2))
        calm = (around * closeness[..., None]).sum(axis=1) / closeness.sum(axis=1, keepdims=True)
        haste = 1 - 1 / closeness.sum(axis=1, keepdims=True)

        contacts, inverse = np.unique(related[:, len(_NEIGHBOURS) :], return_inverse=True)
        spots = hand.balls(self._alone(contacts))[inverse.reshape(-1, 2, 5), np.arange(5)].mean(axis=1)
        wanted = self._wishes(which)
        stays = wanted.down[..., None] & [True, True, False]
        aims = replace(
            wanted.aims,
            low=np.where(stays, spots, wanted.aims.low),
            high=np.where(stays, spots, wanted.aims.high),
            weights=np.where(stays, _NO_SLIP, wanted.aims.weights),
        )
        goals: list[Goal] = [*replace(wanted, aims=aims).goals, Near(calm, haste * _CALM_WEIGHTS)]
        return hand.solve(own, goals, SolverOptions(6, 0.02, 0.02))


def _related(keyframes: Keyframes) -> Ints:
    """(keyframes, 15): the neighbours; where each finger landed; and the next keyframe, if it still held."""
    every, last = np.arange(len(keyframes.time))[:, None], len(keyframes.time) - 1
    onsets = np.append(keyframes.strokes.onset, 0.0)[keyframes.down]
    landing = np.where(keyframes.down >= 0, np.searchsorted(keyframes.time, onsets), every)
    following = (landing + 1).clip(max=last)
    following = np.where(keyframes.down[following, np.arange(5)] == keyframes.down, following, landing)
    return np.hstack([(every + _NEIGHBOURS).clip(0, last), landing, following])
