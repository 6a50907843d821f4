"""Kim's evaluation (section 4.1) of the hand posed on some keys."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.ik import Goal, Posed
from handrix_core.body.sympathy.database import FLEXION_COLUMNS
from handrix_core.music.keyboard import KEY_X, WHITE_PITCH
from handrix_core.playing.piano.model import ROUNDED, STROKE, THUMB_HINGES, THUMB_STROKE, PianoHand, as_poses
from handrix_core.playing.piano.posture import RESTING_YAW, PostureTargets, posture_goals
from handrix_core.playing.piano.spans import HandSpans
from handrix_core.progress import Progress

Grip = tuple[tuple[int, int], ...]
"""For each finger, the two pitches under it: twice the same for one key, and `FREE` for none."""
FREE = (0, 0)

# The paper gives no weights. These are estimates.
_JOINTS = 0.2
_STRETCH = 2.0
_WRIST = 8.0
_SOUND = 0.01
_CONTACT = 0.02
_THUMB_CROSSING = 0.02
_POSES_AT_ONCE = 128


class RatedPosture(NamedTuple):
    evaluation: float
    wrist: complex
    """x + iy"""


class Postures:
    """Each grip of one hand is posed once, near the middle of the keyboard, for all its octaves."""

    def __init__(self, hand: PianoHand, spans: HandSpans, mirror: float) -> None:
        self._hand, self._spans, self._mirror = hand, spans, mirror
        self._known: dict[Grip, RatedPosture] = {}

    def of(self, grips: Iterable[Grip], progress: Progress) -> dict[Grip, RatedPosture]:
        moved = {grip: self._in_home_octave(grip) for grip in grips}
        new = list(dict.fromkeys(home for home, _ in moved.values() if home not in self._known))
        for start in range(0, len(new), _POSES_AT_ONCE):
            progress(start / len(new))
            some = new[start : start + _POSES_AT_ONCE]
            self._known.update(zip(some, self._pose(some), strict=True))
        return {
            grip: RatedPosture(
                self._known[home].evaluation,
                self._known[home].wrist + octaves * 7 * WHITE_PITCH * self._mirror,
            )
            for grip, (home, octaves) in moved.items()
        }

    def _in_home_octave(self, grip: Grip) -> tuple[Grip, int]:
        octaves = min(keys[0] for keys in grip if keys != FREE) // 12 - (5 if self._mirror > 0 else 3)
        return tuple(
            FREE if keys == FREE else (keys[0] - 12 * octaves, keys[1] - 12 * octaves) for keys in grip
        ), octaves

    def _pose(self, grips: list[Grip]) -> list[RatedPosture]:
        keys = np.array(grips)
        down, x = keys[..., 0] > 0, KEY_X[keys].mean(axis=-1) * self._mirror
        wanted = posture_goals(
            self._hand,
            PostureTargets(keys, x, down, down * 1.0, np.full(len(keys), self._mirror)),
            *np.zeros((2, len(keys))),
        )
        poses = wanted.best()
        posed = Posed(self._hand.skeleton, as_poses(poses), np.arange(len(keys)))

        def squares(*goals: Goal) -> Floats:
            return np.asarray(sum((goal(posed)[0] ** 2).sum(axis=1) for goal in goals))

        bent = poses[:, 6:] - ROUNDED
        bent[:, FLEXION_COLUMNS] -= np.kron(down[:, 1:], STROKE)
        bent[:, THUMB_HINGES] -= down[:, :1] * THUMB_STROKE
        # Each joint counts by the share of the way that it has gone to its limit.
        strain = bent / np.where(
            bent > 0, self._hand.skeleton.high - ROUNDED, ROUNDED - self._hand.skeleton.low
        )
        under = np.where(down[:, :1] & down, x[:, :1] - x, 0.0).max(axis=1)
        evaluations = (
            _JOINTS * (strain**2).sum(axis=1)
            + _STRETCH * self._stretch(x, down)
            + _THUMB_CROSSING * under
            + _WRIST * np.sin(np.radians(poses[:, 5] - RESTING_YAW)) ** 2
            + _SOUND * squares(*wanted.touch)
            + _CONTACT * squares(wanted.bounds, *wanted.contact)
        )
        return list(map(RatedPosture, evaluations.tolist(), (poses[:, 0] + 1j * poses[:, 1]).tolist()))

    def _stretch(self, x: Floats, down: Bools) -> Floats:
        """Over the pairs of fingers that are down: 0 for a relaxed span, and 1 for the widest."""
        relaxed, widest = self._spans.relaxed.most, self._spans.held.most
        shares = np.maximum(x[:, None] - x[..., None] - relaxed, 0) / np.maximum(widest - relaxed, 1.0)
        return np.asarray((np.triu(shares * (down[:, None] & down[..., None]), 1) ** 2).sum(axis=(1, 2)))
