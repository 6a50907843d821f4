"""The piano."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

from handrix_core.fingering.question import Question
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Method, Skill
from handrix_core.instruments.interface import Implementation, Performer, Request
from handrix_core.music.keyboard import KEY_X, WHITE_PITCH
from handrix_core.music.score import Note, Score
from handrix_core.side import Side

if TYPE_CHECKING:
    from handrix_core.body.profile import HandProfile
    from handrix_core.motion.clip import Clip
    from handrix_core.playing.contacts import PlayedNote
    from handrix_core.playing.options import MotionOptions
    from handrix_core.playing.scene import Scene

# A finger reaches this far from its own key in the five-finger position before the hand moves.
_FINGER_SLACK = WHITE_PITCH


def _search(request: Request) -> Fingering:
    from handrix_core.fingering.piano.solver import finger_piano

    return finger_piano(request.score, request.settings, request.avoid, request.progress)


def _by_posture(request: Request) -> Fingering:
    from handrix_core.playing.piano.kim import finger_by_posture

    return finger_by_posture(
        request.score, request.settings, request.passage, request.progress, request.avoid
    )


class PianoImplementation(Implementation):
    methods: ClassVar[Mapping[Method, Callable[[Request], Fingering]]] = {
        Method.OPTIMAL: _search,
        Method.KIM: _by_posture,
    }
    efforts: ClassVar[Mapping[Skill, tuple[float, ...]]] = {
        Skill.NOVICE: (1.0, 1.0, 1.0, 2.0, 2.0),
        Skill.INTERMEDIATE: (1.0, 1.0, 1.0, 1.3, 1.3),
        Skill.EXPERT: (1.0, 1.0, 1.0, 1.0, 1.0),
    }

    def early_releases(
        self, score: Score, played: Sequence[PlayedNote], hand: HandProfile
    ) -> Iterable[tuple[int, float]]:
        from handrix_core.playing.piano.release import early_ends

        return early_ends(played, hand)

    def performer(self, score: Score, played: Sequence[PlayedNote], options: MotionOptions) -> Performer:
        from handrix_core.playing.piano.performer import PianoPerformer

        return PianoPerformer(played, options)

    def scene(self, score: Score, clip: Clip, played: tuple[PlayedNote, ...]) -> Scene:
        from handrix_core.playing.scene import Scene

        return Scene(clip, piano=True, played_notes=played)

    def reason(self, question: Question) -> str:
        from handrix_core.fingering.piano.reasons import piano_reason

        return piano_reason(question)

    def tip_x(self, score: Score, note: Note, placement: Placement) -> float:
        return float(KEY_X[note.pitch])

    def hand_x(self, score: Score, chord: Sequence[tuple[Note, Placement]], before: float | None) -> float:
        """The key that the middle finger lies over."""
        direction = 1 if chord[0][0].hand is Side.RIGHT else -1
        tips = {placed.finger or 0: self.tip_x(score, note, placed) for note, placed in chord}
        natural = sum(x - direction * (finger - 3) * WHITE_PITCH for finger, x in tips.items()) / len(tips)
        return before if before is not None and abs(natural - before) <= _FINGER_SLACK + 1 else natural


IMPLEMENTATION = PianoImplementation()
