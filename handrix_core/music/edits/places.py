"""Where an edit applies, and how a cursor moves through a score."""

from bisect import bisect_left
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from handrix_core.music.score import Bar, Note, Score
from handrix_core.music.timing import bar_index
from handrix_core.side import Side


class Lane(NamedTuple):
    """One voice of one hand. A guitar has only the left hand."""

    hand: Side = Side.LEFT
    voice: int = 1

    def holds(self, note: Note) -> bool:
        return note.hand is self.hand and note.voice == self.voice


class TimeRange(NamedTuple):
    """The notes that start from `start` and before `end`, in one hand or in both."""

    start: Fraction
    end: Fraction
    hand: Side | None = None


def lane_of(note: Note) -> Lane:
    return Lane(note.hand, note.voice)


def bar_at(score: Score, at: Fraction) -> Bar:
    return score.bars[bar_index(score, at)]


def first_from(score: Score, at: Fraction) -> int:
    """The index of the first note that starts at `at` or later."""
    return bisect_left(score.notes, at, key=lambda note: note.onset)


def notes_in(score: Score, passage: TimeRange) -> list[Note]:
    notes = score.notes[first_from(score, passage.start) : first_from(score, passage.end)]
    return [note for note in notes if passage.hand in (None, note.hand)]


def notes_at(score: Score, at: Fraction, lane: Lane | None = None) -> list[Note]:
    """Those that start here, graces included. With no lane, those of every hand and voice."""
    found = []
    for index in range(first_from(score, at), len(score.notes)):
        if (note := score.notes[index]).onset != at:
            break
        if lane is None or lane.holds(note):
            found.append(note)
    return found


def chord_at(score: Score, at: Fraction, lane: Lane | None = None) -> list[Note]:
    return [note for note in notes_at(score, at, lane) if note.duration]


def sounding_at(score: Score, at: Fraction, lane: Lane | None = None) -> list[Note]:
    """Those that started earlier and have not ended."""
    ends = score.quarters[1][: first_from(score, at)]
    near = (score.notes[index] for index in np.flatnonzero(ends >= float(at)))
    return [note for note in near if note.end > at and (lane is None or lane.holds(note))]


def chosen(score: Score, ids: Iterable[str]) -> list[Note]:
    """In time order."""
    return [score.notes[index] for index in sorted({score.index_of[note_id] for note_id in ids})]


def next_onset(score: Score, at: Fraction, lane: Lane | None = None) -> Fraction | None:
    later = (score.notes[index] for index in range(first_from(score, at), len(score.notes)))
    return next(
        (note.onset for note in later if note.onset > at and (lane is None or lane.holds(note))), None
    )


def next_stop(score: Score, at: Fraction, lane: Lane | None, step: Fraction) -> Fraction:
    """The next note, rest or bar line. A rest is crossed in steps of `step`. It may reach the very end."""
    bar = bar_at(score, at)
    if at >= bar.end:
        return bar.end
    inside = [
        note for note in notes_in(score, TimeRange(bar.start, bar.end)) if lane is None or lane.holds(note)
    ]
    edges = [edge for note in inside for edge in (note.onset, note.end) if edge > at]
    sounding = [note for note in inside if note.onset <= at < note.end]
    if not sounding and (sounding := sounding_at(score, at, lane)):
        edges += [note.end for note in sounding]
    return min([*edges, bar.end] if sounding else [*edges, bar.end, at + step])


def previous_stop(score: Score, at: Fraction, lane: Lane | None, step: Fraction) -> Fraction:
    if at <= 0:
        return Fraction(0)
    index = bar_index(score, at)
    bar = score.bars[index - 1 if score.bars[index].start == at else index]
    inside = [note for note in notes_in(score, TimeRange(bar.start, at)) if lane is None or lane.holds(note)]
    notes = inside + sounding_at(score, bar.start, lane)
    edge = max([bar.start, *(edge for note in notes for edge in (note.onset, note.end) if edge < at)])
    if any(note.onset <= edge < note.end for note in notes):
        return edge
    return edge + (-((edge - at) // step) - 1) * step
