"""One hand from frame to frame."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.ik import Effort, Goal
from handrix_core.body.sympathy import sympathetic_offsets
from handrix_core.body.sympathy.database import FLEXION_COLUMNS
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.piano.easing import mixed
from handrix_core.playing.piano.evaluation import Ends, Near, collisions, joints_together
from handrix_core.playing.piano.flight import Flight, Phases
from handrix_core.playing.piano.key_poses import KeyPoses, posed
from handrix_core.playing.piano.keys import KeyBed
from handrix_core.playing.piano.model import VARIABLES, piano_hand
from handrix_core.playing.piano.moments import hand_moments
from handrix_core.playing.piano.path import Path
from handrix_core.playing.piano.posture import ON_KEY
from handrix_core.playing.piano.release import toward_fifth
from handrix_core.playing.piano.spans import hand_spans
from handrix_core.playing.piano.strokes import Strokes

# No state lasts longer than this before a finger meets its key, or after it leaves.
_REACH_SECONDS = 0.41
_ON_PATH = np.array([0.7, 0.7, 0.8, 1.3, 1.3, 1.3, *[0.09] * (VARIABLES - 6)])
_IDLE = np.array([0.25, 0.25, 0.6])
# MCP, PIP and DIP: how a finger moves to press a key, which is what its neighbours follow.
_STROKE = np.array([18.0, 4.0, 2.0])


@dataclass(frozen=True, eq=False)
class HandFrames:
    """What one hand is to do in some frames."""

    phases: Phases
    on_path: Floats
    """Pose vectors, with the fingers' sympathy."""
    ends: Ends
    sympathy: Floats


class PlayingHand:
    def __init__(self, strokes: Strokes, other: Strokes, options: MotionOptions) -> None:
        self.strokes, self._options = strokes, options
        self.hand = piano_hand(options.hand.length)
        self._moments = hand_moments(strokes, other, self.hand.scale)
        self._key_poses = KeyPoses(self.hand, self._moments, hand_spans(options.hand))

    def plan(self, times: Floats) -> HandFrames:
        moments = self._moments
        first, last = np.searchsorted(moments.time, [times[0] - _REACH_SECONDS, times[-1] + _REACH_SECONDS])
        which = np.arange(max(first - 2, 0), min(last + 2, len(moments.time)))
        path = Path(self.hand, moments, which, self._key_poses.at(which))
        phases = Phases(self.strokes, times)
        on_path = path(times)
        sympathy = self._sympathy(phases)
        on_path[:, 6 + FLEXION_COLUMNS] += sympathy
        ends = Flight(self.hand, moments, path, phases).ends(self.hand.balls(on_path))
        weights = mixed(_IDLE, ON_KEY, phases.engaged[..., None] ** 2)
        return HandFrames(phases, on_path, Ends(self.hand, ends, ends, weights), sympathy)

    def pose(self, frames: HandFrames, key_depths: Floats) -> Floats:
        bed = KeyBed(key_depths, toward_fifth(self.strokes.side))
        goals: list[Goal] = [
            frames.ends,
            Near(frames.on_path, _ON_PATH),
            joints_together(frames.on_path[:, 6:]),
        ]
        rough, _ = posed(self.hand, frames.on_path, goals, Effort(2, 0.005, 0.02))
        return posed(self.hand, rough, [*goals, *collisions(self.hand, bed)], Effort(8, 0.01, 0.01))[0]

    def _sympathy(self, phases: Phases) -> Floats:
        """(frames, 12) degrees by which idle fingers follow the ones that press."""
        if not self._options.sympathy or not len(self.strokes.x):
            return np.zeros((len(phases.times), 12))
        strokes = np.kron(np.eye(4), _STROKE)
        following = sympathetic_offsets(strokes, np.eye(4), np.zeros(12), self._options.postures)
        leading = phases.engaged[:, 1:] * (0.5 + 0.5 * phases.depth[:, 1:])
        offsets = (leading[:, None] @ following)[:, 0] * np.repeat(1 - phases.engaged[:, 1:], 3, axis=1)
        return np.asarray(self._options.sympathy * offsets)
