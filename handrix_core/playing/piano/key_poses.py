"""The hand's posture at each moment, solved when first needed and kept.

A first pass finds each posture by itself. A second keeps held fingers where they landed and draws the wrist
toward its neighbours in time, the more so the faster the notes. Each result depends only on the music near
it, so parts can be asked for in any order.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.ik import Effort, Goal, solve
from handrix_core.playing.piano.evaluation import Near
from handrix_core.playing.piano.model import FREE, LIMITS, VARIABLES, PianoHand, as_poses, as_vectors
from handrix_core.playing.piano.moments import Moments
from handrix_core.playing.piano.posture import resting_pose, wishes
from handrix_core.playing.piano.spans import HandSpans

_NEIGHBOURS = np.array([-2, -1, 0, 1, 2])
_CALM_SECONDS = 0.16
_CALM_WEIGHTS = np.array([0.25, 0.3, 0.4, 0.6, 0.6, 0.4, *[0.04] * (VARIABLES - 6)])
_LEAP = 70.0
_NO_SLIP = 1.5


def posed(hand: PianoHand, start: Floats, goals: list[Goal], effort: Effort) -> tuple[Floats, Floats]:
    """The best pose vectors near `start`, and their costs."""
    poses, costs = solve(hand.skeleton, as_poses(start), goals, free=FREE, limits=LIMITS, effort=effort)
    return as_vectors(poses), costs


class _Kept:
    """Pose vectors by moment."""

    def __init__(self, hand: PianoHand, moments: Moments, find: Callable[[Ints], Floats]) -> None:
        self._find = find
        self._known = ~np.isnan(moments.resting_x)
        self._vectors = np.empty((len(moments.time), VARIABLES))
        self._vectors[self._known] = resting_pose(hand, moments.resting_x[self._known])

    def __call__(self, which: Ints) -> Floats:
        if len(missing := np.unique(which[~self._known[which]])):
            self._vectors[missing] = self._find(missing)
            self._known[missing] = True
        return self._vectors[which]


class KeyPoses:
    def __init__(self, hand: PianoHand, moments: Moments, spans: HandSpans) -> None:
        self._hand, self._moments, self._spans = hand, moments, spans
        self._alone = _Kept(hand, moments, self._solve_alone)
        self.at = _Kept(hand, moments, self._solve_in_context)

    def _solve_alone(self, which: Ints) -> Floats:
        wished = wishes(self._hand, self._moments.grips(which, self._spans))
        # Without collisions first, so that no finger is caught on the wrong side of a key or of another finger.
        rough, _ = posed(self._hand, wished.ideal, wished.goals()[:4], Effort(4, 0.05, 0.02))
        return posed(self._hand, rough, wished.goals(), Effort(10, 0.02, 0.01))[0]

    def _solve_in_context(self, which: Ints) -> Floats:
        moments, hand = self._moments, self._hand
        near = (which[:, None] + _NEIGHBOURS).clip(0, len(moments.time) - 1)
        down = moments.down[which]
        landing = np.where(
            down >= 0, np.searchsorted(moments.time, moments.strokes.onset[down]), which[:, None]
        )
        following = (landing + 1).clip(max=len(moments.time) - 1)
        following = np.where(moments.down[following, np.arange(5)] == down, following, landing)
        around, *contacts = np.split(self._alone(np.hstack([near, landing, following])), 3, axis=1)
        own = around[:, len(_NEIGHBOURS) // 2]
        spots = (
            sum(
                np.einsum("mffc->mfc", hand.balls(c.reshape(-1, VARIABLES)).reshape(-1, 5, 5, 3))
                for c in contacts
            )
            / 2
        )

        closeness = np.exp(-0.5 * ((moments.time[near] - moments.time[which, None]) / _CALM_SECONDS) ** 2)
        closeness *= np.exp(-0.5 * ((around[..., 0] - own[:, :1]) / (_LEAP * hand.scale)) ** 2)
        calm = (around * closeness[..., None]).sum(axis=1) / closeness.sum(axis=1, keepdims=True)
        haste = 1 - 1 / closeness.sum(axis=1, keepdims=True)

        wished = wishes(hand, moments.grips(which, self._spans))
        stays = (down >= 0)[..., None] & [True, True, False]
        aims = replace(
            wished.aims,
            low=np.where(stays, spots, wished.aims.low),
            high=np.where(stays, spots, wished.aims.high),
            weights=np.where(stays, _NO_SLIP, wished.aims.weights),
        )
        goals = [*replace(wished, aims=aims).goals(), Near(calm, haste * _CALM_WEIGHTS)]
        return posed(hand, own, goals, Effort(6, 0.02, 0.01))[0]
