"""The notes that the picking hand sounds, grouped by onset."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from handrix_core.fingering.cache import ScoreCache
from handrix_core.fingering.passage import hand_passages, metre_at
from handrix_core.fingering.result import Placement
from handrix_core.music.score import HAMMER_OR_PULL, Note, Score, Technique
from handrix_core.progress import cancellation_point

_LEGATO = HAMMER_OR_PULL | {Technique.SLIDE}
_LONGEST_SLUR = 4
"""Notes. A longer one marks a phrase, and is plucked throughout."""


class PickingStep(NamedTuple):
    """Its notes run from the lowest string up."""

    indices: tuple[int, ...]
    """In `Score.notes`."""
    notes: tuple[Note, ...]
    strings: tuple[int, ...]
    seconds: float
    bar: int
    beat: float
    """Since the bar began."""
    tapped: bool

    @property
    def single(self) -> bool:
        return len(self.strings) == 1

    @property
    def has_gaps(self) -> bool:
        """Whether a stroke across its strings would also cross others."""
        return any(low - high > 1 for low, high in pairwise(self.strings))


class _Rhythm(NamedTuple):
    """The chords, and for each note when it comes."""

    chords: list[list[int]]
    seconds: list[float]
    bars: list[int]
    beats: list[float]


_rhythms: ScoreCache[_Rhythm] = ScoreCache()


def picking_steps(score: Score, placements: Sequence[Placement]) -> list[PickingStep]:
    """Notes in unison on one string are one note here; `twins` gives the others."""
    notes, (chords, seconds, bars, beats) = score.notes, _rhythms.get(score, (), lambda: _rhythm(score))
    slurred = set(_slurred(score, placements))
    steps = []
    for chord in chords:
        cancellation_point()
        on_string: dict[int, int] = {}
        for index in chord:
            note, string = notes[index], placements[index].string
            if string is None or placements[index].finger is None:
                continue
            is_legato = index in slurred or not _LEGATO.isdisjoint(note.techniques)
            if note.pluck or note.pin_pluck:
                on_string[string] = index
            elif not is_legato or Technique.TAP in note.techniques:
                on_string.setdefault(string, index)
        if on_string:
            strings = tuple(sorted(on_string, reverse=True))
            indices = tuple(on_string[string] for string in strings)
            own, first = tuple(notes[index] for index in indices), indices[0]
            tapped = all(Technique.TAP in note.techniques for note in own)
            steps.append(
                PickingStep(indices, own, strings, seconds[first], bars[first], beats[first], tapped)
            )
    return steps


def _rhythm(score: Score) -> _Rhythm:
    (passage,) = hand_passages(score).values()
    onsets = score.quarters[0]
    bars = np.searchsorted([float(bar.start) for bar in score.bars], onsets, "right") - 1
    beats = metre_at(score, onsets).counted_beat
    return _Rhythm(passage.chords, passage.times.onsets.tolist(), bars.clip(0).tolist(), beats.tolist())


def twins(score: Score, placements: Sequence[Placement], index: int) -> Iterator[int]:
    """The note, and any that another voice sounds with it on the same string."""
    yield index
    notes, onsets = score.notes, score.quarters[0]
    for way in (-1, 1):
        other = index + way
        while 0 <= other < len(notes) and notes[other].pitch == notes[index].pitch:
            together = onsets[other] == onsets[index] and notes[other].grace == notes[index].grace
            if not together:
                break
            if placements[other].string == placements[index].string:
                yield other
            other += way


def _slurred(score: Score, placements: Sequence[Placement]) -> Iterator[int]:
    """Under a short slur, the fretting hand sounds each note that follows another on its string."""
    under: dict[int, list[int]] = {}
    for index, note in enumerate(score.notes):
        if note.voice in under:
            under[note.voice].append(index)
        run = under.pop(note.voice, []) if Technique.SLUR_END in note.techniques else []
        if run and len({(score.notes[i].onset, score.notes[i].grace) for i in run}) <= _LONGEST_SLUR:
            frets: dict[int | None, int | None] = {}
            for each in run:
                _, string, fret, *_ = placements[each]
                if frets.get(string, fret) != fret:
                    yield each
                frets[string] = fret
        if Technique.SLUR_START in note.techniques:
            under[note.voice] = [index]
