"""The guitar."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar

from handrix_core.fingering.guitar.style import style_of
from handrix_core.fingering.question import Question
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Method, Settings, Skill
from handrix_core.instruments.interface import Implementation, Performer, Request
from handrix_core.music.score import Note, Pluck, Score
from handrix_core.progress import Progress

if TYPE_CHECKING:
    from handrix_core.body.profile import HandProfile
    from handrix_core.motion.clip import Clip
    from handrix_core.playing.contacts import PlayedNote
    from handrix_core.playing.options import MotionOptions
    from handrix_core.playing.scene import Scene


def _search(request: Request) -> Fingering:
    from handrix_core.fingering.guitar.solver import finger_guitar

    score, settings, _, avoid, progress, placements_only = request
    fretted = finger_guitar(score, settings, avoid, progress, placements_only=placements_only)
    return fretted if placements_only else IMPLEMENTATION.with_plucks(score, settings, fretted)


class GuitarImplementation(Implementation):
    methods: ClassVar[Mapping[Method, Callable[[Request], Fingering]]] = {
        Method.OPTIMAL: _search,
        Method.HANDRIX: _search,
    }
    efforts: ClassVar[Mapping[Skill, tuple[float, ...]]] = {
        Skill.NOVICE: (1.0, 1.1, 1.3, 2.5),
        Skill.INTERMEDIATE: (1.0, 1.0, 1.1, 1.5),
        Skill.EXPERT: (1.0, 1.0, 1.0, 1.0),
    }

    def early_releases(
        self, score: Score, played: Sequence[PlayedNote], hand: HandProfile
    ) -> Iterable[tuple[int, float]]:
        from handrix_core.playing.guitar.schedule import early_releases

        return early_releases(score.guitar, played)

    def performer(self, score: Score, played: Sequence[PlayedNote], options: MotionOptions) -> Performer:
        from handrix_core.fingering.guitar.style import guess_style
        from handrix_core.playing.both_hands import Guitarist

        return Guitarist(score.guitar, played, replace(options, style=options.style or guess_style(score)))

    def scene(self, score: Score, clip: Clip, played: tuple[PlayedNote, ...]) -> Scene:
        from handrix_core.playing.scene import Scene

        return Scene(clip, guitar=score.guitar, played_notes=played)

    def tip_x(self, score: Score, note: Note, placement: Placement) -> float:
        return score.guitar.fret_x(float(placement.fret or 0))

    def hand_x(self, score: Score, chord: Sequence[tuple[Note, Placement]], before: float | None) -> float:
        """The fret of the position."""
        position = next((placed.position for _, placed in chord if placed.position is not None), None)
        if position is None:
            return min(self.tip_x(score, *pair) for pair in chord)
        return score.guitar.fret_x(float(position))

    def with_plucks(
        self, score: Score, settings: Settings, fingering: Fingering, kept: Mapping[str, Pluck] | None = None
    ) -> Fingering:
        from handrix_core.fingering.picking.solver import with_plucks

        return with_plucks(score, settings, fingering, kept)

    def as_plucked(self, played: tuple[PlayedNote, ...]) -> tuple[PlayedNote, ...]:
        from handrix_core.playing.picking.timing import with_picking_hand

        return with_picking_hand(played)

    def with_guesses(self, score: Score, settings: Settings) -> Settings:
        return replace(settings, style=style_of(score, settings))

    def reason(self, question: Question) -> str:
        from handrix_core.fingering.guitar.reasons import guitar_reason

        return guitar_reason(question)

    def make_reachable(
        self, score: Score, fingering: Fingering, settings: Settings, progress: Progress
    ) -> Fingering:
        from handrix_core.playing.guitar.feedback import refinger_unreachable

        reachable = refinger_unreachable(score, fingering, settings, progress)
        if reachable.placements is fingering.placements:
            return reachable
        return self.with_plucks(score, settings, reachable)


IMPLEMENTATION = GuitarImplementation()
