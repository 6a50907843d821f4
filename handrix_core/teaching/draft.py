"""The fingers of a few bars, solved by themselves so that they can be shown before the whole piece is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Ints
from handrix_core.fingering.cache import ScoreCache
from handrix_core.fingering.repeats import carry_pins
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.interface import implementation
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.score import Score
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import PlayedNote
from handrix_core.progress import Progress, no_progress

CONTEXT_STEPS = 24
"""The notes or chords of each hand that are solved either side of the bars."""
_LARGEST_SHARE = 0.5
"""Of the notes. With more, the whole piece is hardly slower."""

Span = tuple[float, float]
"""From one written position until another, in quarters."""


class Excerpt(NamedTuple):
    score: Score
    """It has all the bars, so that its notes sound when they do in the whole."""
    indices: Ints
    """Of its notes in the whole score."""
    wanted: Bools
    """Which of them are more than context."""


class Draft(NamedTuple):
    excerpt: Excerpt
    fingering: Fingering
    """Without the picking hand."""

    @property
    def placements(self) -> dict[int, Placement]:
        """Those that were asked for, by index in the whole score."""
        wanted = np.flatnonzero(self.excerpt.wanted).tolist()
        return {int(self.excerpt.indices[at]): self.fingering.placements[at] for at in wanted}


_excerpts: ScoreCache[Excerpt | None] = ScoreCache()


def draft_fingers(
    score: Score, settings: Settings, spans: Sequence[Span], progress: Progress = no_progress
) -> Draft | None:
    """None where it would save little time. The same spans of the same `Score` are quicker the next time."""
    if (excerpt := excerpt_of(score, spans)) is None:
        return None
    settings = implementation(score.instrument).with_guesses(score, settings)
    return Draft(excerpt, find_fingering(excerpt.score, settings, progress=progress, placements_only=True))


def excerpt_of(score: Score, spans: Sequence[Span]) -> Excerpt | None:
    """The notes that `draft_fingers` solves."""
    return _excerpts.get(score, tuple(spans), lambda: _excerpt(score, spans))


def played_draft(
    score: Score, settings: Settings, spans: Sequence[Span], fingering: Fingering
) -> tuple[PlayedNote, ...]:
    """The notes of a draft with these spans and this fingering, as both hands play them."""
    excerpt, rules = excerpt_of(score, spans), implementation(score.instrument)
    assert excerpt is not None
    plucked = rules.with_plucks(excerpt.score, rules.with_guesses(score, settings), fingering)
    return notes_as_played(Timeline(excerpt.score), plucked, settings.hand)


def patched(before: Score, fingering: Fingering, score: Score, new: dict[int, Placement]) -> Fingering | None:
    """The fingering of `before`, carried over to `score` and given these placements. It has no costs.

    Notes keep their plucks. None if a note of `score` would have no placement, or that of another pitch.
    """
    placements = list(fingering.placements) if score is before else []
    for index, note in enumerate(() if score is before else score.notes):
        at = before.index_of.get(note.id)
        if at is not None and (index in new or before.notes[at].pitch == note.pitch):
            placements.append(fingering.placements[at])
        elif index in new:
            placements.append(new[index])
        else:
            return None
    for index, placement in new.items():
        old = placements[index]
        placements[index] = placement._replace(pluck=old.pluck, with_pick=old.with_pick)
    return Fingering(tuple(placements), (), np.zeros((len(placements), 0)))


def _excerpt(score: Score, spans: Sequence[Span]) -> Excerpt | None:
    onsets, notes = score.quarters[0], carry_pins(score).notes
    wanted, solved = np.zeros((2, len(notes)), bool)
    for hand in {note.hand for note in notes}:
        own = np.array([note.hand is hand for note in notes])
        steps, step_of = np.unique(onsets[own], return_inverse=True)
        for first, stop in np.searchsorted(steps, spans):
            wanted[own] |= (step_of >= first) & (step_of < stop)
            solved[own] |= (step_of >= first - CONTEXT_STEPS) & (step_of < stop + CONTEXT_STEPS)
    indices = np.flatnonzero(solved)
    if not wanted.any() or len(indices) > _LARGEST_SHARE * len(notes):
        return None
    return Excerpt(replace(score, notes=tuple(notes[at] for at in indices)), indices, wanted[indices])
