"""What stands on one line of the tab, worked out only when the line is first shown."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import groupby

import numpy as np
from PySide6.QtCore import QPointF

from handrix.music.editing.fingers import Fingers
from handrix.music.editing.glyphs import text_width
from handrix.music.tab.layout import FINGER_ROW, TabSystem
from handrix.music.tab.spacing import DIGITS, GRACE_ROOM, Spacing
from handrix_core.fingering.result import Placement
from handrix_core.music.guitar import Guitar
from handrix_core.music.pitch import pitch_name
from handrix_core.music.score import Note, Technique
from handrix_core.music.slices import slice_bars
from handrix_core.music.tablature import shown_places
from handrix_core.teaching.numbers import Numbers

FRET_SIZE = 9.0
_GRACE_SIZE = 6.5


@dataclass(slots=True)
class FretLabel:
    """A fret number, and its finger below the staff."""

    note: Note
    string: int
    fret: int | None
    text: str
    size: float
    x: float
    y: float
    half_width: float
    placement: Placement | None
    finger_at: QPointF | None = None

    @property
    def unplayable(self) -> bool:
        return self.fret is None or (self.placement is not None and self.placement.finger is None)


class Content:
    def __init__(self, spacing: Spacing, line: TabSystem, fingers: Fingers) -> None:
        self.score, self.line, self.fingers = spacing.score, line, fingers
        self.numbers, self.underlines_written = Numbers.ALL, True
        rhythm = _rhythm_of(spacing, line)
        self.bar_indices, self.bars, self.slices = rhythm.bar_indices, rhythm.bars, rhythm.slices
        self.notes, self.ties, self.sustained = rhythm.notes, rhythm.ties, rhythm.sustained
        self.holds = rhythm.holds
        self.held_over = (
            list(self._chord(list(self.slices[0].held), line.left_at(rhythm.start))) if self.slices else []
        )
        """Notes struck on an earlier line."""
        self.chords = [list(self._chord(notes, x)) for notes, x in rhythm.chords]
        self.heads = [head for chord in self.chords for head in chord]
        for chord in self.chords:
            fingered = [head for head in chord if head.placement and head.placement.finger != 0]
            for row, head in enumerate(self.stacked(fingered)):
                head.finger_at = QPointF(chord[0].x, line.fingers_top + FINGER_ROW * (row + 0.5))

    def stacked(self, heads: list[FretLabel]) -> list[FretLabel]:
        """Those that get a row of their own: two voices on one note share a finger."""
        rows = int((self.line.second_top - self.line.fingers_top) // FINGER_ROW)
        return list({(head.string, head.text): head for head in heads}.values())[:rows]

    def head_at(self, point: QPointF) -> FretLabel | None:
        near = (
            h for h in self.heads if abs(h.x - point.x()) <= h.half_width + 2 and abs(h.y - point.y()) <= 6.5
        )
        return next(near, None)

    def finger_at(self, point: QPointF) -> FretLabel | None:
        for head in self.heads:
            if head.finger_at is not None:
                away = head.finger_at - point
                if max(abs(away.x()), abs(away.y())) <= FINGER_ROW / 2:
                    return head
        return None

    def time_at(self, x: float, step: Fraction) -> Fraction:
        """The nearest place for the cursor. A rest has one at every `step`."""
        stops = [self.score.bars[-1].end] if self.line.is_last or not self.slices else []
        for piece in self.slices:
            count = -((piece.start - piece.end) // step) if piece.is_rest else 1
            stops += [piece.start + index * step for index in range(min(count, 256))]
        return min(stops, key=lambda stop: abs(self.line.x_at(stop) - x))

    def _chord(self, notes: list[Note], x: float) -> Iterator[FretLabel]:
        places = shown_places(self.score.guitar, notes, [_solved_place(self.fingers, note) for note in notes])
        before = None
        for (string, fret), note in sorted(zip(places, notes, strict=True), key=lambda entry: entry[0][0]):
            text, size = _text(note, fret), _GRACE_SIZE if note.grace or fret is None else FRET_SIZE
            half = text_width(text, size, True) / 2
            head = FretLabel(
                note, string, fret, text, size, x, self.line.string_y(string), half, self.fingers.first(note)
            )
            if before and before.string == string and before.text != text:
                head.x = before.x + before.half_width + half + 2
            yield (before := head)


class _Rhythm:
    """The notes of a line and where they stand in time. No fingering changes it."""

    def __init__(self, spacing: Spacing, line: TabSystem) -> None:
        first = int(np.searchsorted(spacing.bar_edges, line.first, "right")) - 1
        self.bar_indices = range(first, int(np.searchsorted(spacing.bar_edges, line.stop)))
        self.start, self._end = float(line.edges[0]), float(line.edges[-1])
        bars = [spacing.score.bars[index] for index in self.bar_indices]
        start, end = spacing.edges[spacing.bar_edges[[first, self.bar_indices.stop]]]
        near = np.flatnonzero((spacing.onsets < end) & ((spacing.ends > start) | (spacing.onsets >= start)))
        self.notes = [spacing.score.notes[index] for index in near]
        ties = [note.onset + tie for note in self.notes for tie in note.ties]
        self.ties = set(ties)
        self.bars = list(zip(bars, slice_bars(self.notes, bars, ties), strict=True))
        self.slices = [piece for _, slices in self.bars for piece in slices if self.holds(piece.start)]
        self.chords = [
            (list(group), line.x_at(piece.start) - GRACE_ROOM * grace)
            for piece in self.slices
            for grace, group in groupby((*piece.graces, *piece.struck), lambda note: note.grace)
        ]
        self.sustained = {
            note.id for piece in self.slices for note in piece.struck if note.ties or note.end > piece.end
        }
        """The ids of the notes that outlast their stems."""

    def holds(self, time: Fraction) -> bool:
        return self.start <= round(float(time), DIGITS) < self._end


_rhythm_of = lru_cache(maxsize=16)(_Rhythm)


def strings_shown(notes: list[Note], fingers: Fingers, guitar: Guitar) -> list[int]:
    """The string that each note of one chord is drawn on."""
    return [string for string, _ in shown_places(guitar, notes, [_solved_place(fingers, n) for n in notes])]


def _solved_place(fingers: Fingers, note: Note) -> tuple[int, int] | None:
    at = fingers.first(note)
    return (at.string, at.fret) if at and at.string and at.fret is not None else None


def _text(note: Note, fret: int | None) -> str:
    if fret is None:
        return pitch_name(note.pitch)
    text = "×" if Technique.DEAD in note.techniques else str(fret)
    if Technique.HARMONIC in note.techniques:
        text = f"\u2039{text}\u203a"
    return f"({text})" if Technique.GHOST in note.techniques else text
