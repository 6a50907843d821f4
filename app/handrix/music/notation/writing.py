"""Entering notes at the cursor: by letter, on the staff, or from a drawn instrument."""

from collections.abc import Callable
from fractions import Fraction

from handrix.music.editing.cursor import Cursor
from handrix.music.notation.pads import PadNote
from handrix_core.music.edits import entry, letters, places
from handrix_core.music.edits.places import Lane
from handrix_core.music.score import Score
from handrix_core.music.spelling import Spelling


class Writer:
    """After each note the cursor moves on while the note stays selected, so that it can still be altered."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._written: list[tuple[str, Fraction]] = []
        """Each note that moved the cursor on, with where the cursor was."""
        cursor.state.score_changed.connect(self._step_back_on_undo)
        cursor.state.document.replaced.connect(lambda: self.set_entering(False))

    def set_entering(self, on: bool) -> None:
        cursor = self._cursor
        if on == cursor.entering:
            return
        cursor.entering, self._written = on, []
        if on:
            cursor.place(cursor.span.start)
        else:
            cursor.changed.emit()

    def letter(self, letter: str, to_chord: bool) -> None:
        self.set_entering(True)
        at, lane = self._target(to_chord)
        find = letters.named_above_chord if to_chord else letters.nearest_named
        self._spelled(at, lane, find(self._cursor.state.score, at, lane, letter), to_chord)

    def on_staff(self, at: Fraction, lane: Lane, step: int) -> None:
        """A chord of the chosen length gains the note; anything else there is written over."""
        score = self._cursor.state.score
        chord = places.chord_at(score, at, lane)
        to_chord = bool(chord) and chord[0].duration == self._cursor.value.length
        self._spelled(at, lane, letters.on_step(score, at, lane.hand, step), to_chord)

    def played(self, note: PadNote, to_chord: bool) -> None:
        self.set_entering(True)
        (at, lane), length = self._target(to_chord), self._cursor.value.length

        def enter(score: Score) -> Score:
            if note.string is None or note.fret is None:
                return (entry.add_to_chord if to_chord else entry.enter_note)(
                    score, at, lane, length, note.pitch
                )
            score = score if to_chord else entry.enter_rest(score, at, lane, length)
            return entry.enter_fret(score, at, lane, length, note.string, note.fret)

        self._write(at, lane, note.pitch, enter)

    def _target(self, to_chord: bool) -> tuple[Fraction, Lane]:
        chord = self._cursor.notes if to_chord else []
        return (chord[-1].onset, places.lane_of(chord[-1])) if chord else (self._cursor.at, self._cursor.lane)

    def _spelled(self, at: Fraction, lane: Lane, spelling: Spelling, to_chord: bool) -> None:
        enter, length = entry.add_to_chord if to_chord else entry.enter_note, self._cursor.value.length
        self._write(
            at, lane, spelling.pitch, lambda s: enter(s, at, lane, length, spelling.pitch, spelling.alter)
        )

    def _write(self, at: Fraction, lane: Lane, pitch: int, enter: Callable[[Score], Score]) -> None:
        cursor = self._cursor
        was_at, written, self._written = cursor.at, self._written, []
        if cursor.apply("Enter a note", enter):
            for note in [note for note in places.chord_at(cursor.state.score, at) if note.pitch == pitch]:
                if lane.holds(note) or not places.chord_at(cursor.state.score, at, lane):
                    written.append((note.id, was_at))
                    cursor.place(note.end, lane, [note.id])
                    break
        self._written = written

    def _step_back_on_undo(self) -> None:
        if self._written and self._written[-1][0] not in self._cursor.state.score.index_of:
            self._cursor.place(self._written.pop()[1], ids=())
