"""Both hands posed frame by frame. Arrays have the left hand's frames, then the right hand's."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.ik import Goal, SolverOptions
from handrix_core.easing import lerp
from handrix_core.playing.piano.evaluation import (
    Ends,
    Near,
    collisions,
    in_order,
    joints_together,
    off_the_nail,
    sound_quality,
)
from handrix_core.playing.piano.keys import KeyBed
from handrix_core.playing.piano.model import VARIABLES, PianoHand
from handrix_core.playing.piano.other_hand import bulk, swapped
from handrix_core.playing.piano.posture import ON_KEY

_ON_PATH = np.array([0.7, 0.7, 0.8, 1.3, 1.3, 1.3, *[0.09] * (VARIABLES - 6)])
_IDLE = np.array([0.25, 0.25, 0.6])
_ENGAGED = ON_KEY * np.array([1.0, 0.45, 1.6])
_TIPS_DOWN = np.array([0, 0, 2.3])
_CONTACT_WEIGHT = 5.0
_ORDER_WEIGHT = 1.8
_STRAINED = 40.0
_SLIGHT_OVERLAP = 0.8


@dataclass(frozen=True, eq=False)
class FrameSolver:
    hand: PianoHand
    on_path: Floats
    """Pose vectors."""
    ends: Floats
    """(rows, 5, 3): where the fingers' ends are bound."""
    engaged: Floats
    bed: KeyBed

    def poses(self) -> Floats:
        rough = self.hand.solve(self.on_path, self._goals(), SolverOptions(2, 0.005, 0.3))
        poses, costs = self.hand.solve_with_costs(
            rough, self._all_goals(_CONTACT_WEIGHT), SolverOptions(5, 0.01, 0.02)
        )
        # The few frames in which the hands touch, or something still presses hard, are solved more firmly.
        body = bulk(self.hand)
        self._clear(poses, body.touching(poses, -_SLIGHT_OVERLAP) | (costs > _STRAINED), 1.0)
        # Hands that move at once may make for the same gap, so any that still overlap take turns.
        left = np.arange(len(poses)) < len(poses) // 2
        for turn in (left, ~left, left, ~left):
            if not (rows := body.touching(poses, -_SLIGHT_OVERLAP)).any():
                break
            self._clear(poses, rows & turn, 2.0)
        return poses

    def _clear(self, poses: Floats, rows: Bools, firmness: float) -> None:
        """Move these rows of `poses` out of the keys, their own fingers and the other hand."""
        if rows.any():
            body, weight = bulk(self.hand), firmness * _CONTACT_WEIGHT
            obstacle = body.clear_of(body.mirrored(swapped(poses)[rows]), weight)
            goals = [*self._take(rows)._all_goals(2.5 * weight), obstacle]
            poses[rows] = self.hand.solve(poses[rows], goals, SolverOptions(10, 0.01, 0.02))

    def _take(self, rows: Bools) -> "FrameSolver":
        bed = KeyBed(self.bed.depths[rows], self.bed.mirror[rows])
        return FrameSolver(self.hand, self.on_path[rows], self.ends[rows], self.engaged[rows], bed)

    def _all_goals(self, firmness: float) -> list[Goal]:
        tips = sound_quality(self.hand, self.engaged, _TIPS_DOWN)
        return [*self._goals(), tips, *collisions(self.hand, self.bed, firmness)]

    def _goals(self) -> list[Goal]:
        ends = Ends(self.hand, self.ends, self.ends, lerp(_IDLE, _ENGAGED, self.engaged[..., None] ** 2))
        return [
            ends,
            Near(self.on_path, _ON_PATH),
            joints_together(self.on_path[:, 6:]),
            in_order(self.hand, self.ends[..., 0], self.engaged, _ORDER_WEIGHT),
            off_the_nail(self.engaged),
        ]
