"""The tab's cursor, which stands on a string and types frets."""

import time
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby

from PySide6.QtCore import QObject

from handrix.music.editing.cursor import Cursor
from handrix.music.state import MusicState
from handrix.music.tab.content import strings_shown
from handrix_core.fingering.result import Placement
from handrix_core.music.edits import entry, marks, places
from handrix_core.music.edits.places import Lane
from handrix_core.music.note_names import plain_name
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.timing import describe_place

_SECOND_DIGIT_SECONDS = 1.2


class TabCursor(Cursor):
    def __init__(self, state: MusicState, parent: QObject) -> None:
        super().__init__(state, parent)
        self._string = 1
        self._typed: tuple[int, float, Score] | None = None
        """A fret's first digit, when it was typed, and the score that it made."""
        self._entries = 0

    @property
    def string(self) -> int:
        """That of the selected note, which may move; otherwise where the cursor was put."""
        if self.state.selection and not self.passage and self.state.selection[0] in self.state.score.index_of:
            strings = self._strings_here()
            self._string = strings.get(self.state.selection[0], self._string)
        return min(self._string, self.state.score.guitar.string_count)

    @property
    def stepping_lane(self) -> None:
        return None

    @property
    def timed_ids(self) -> tuple[str, ...]:
        score = self.state.score
        chord = places.chord_at(score, self.at, self.lane) or places.chord_at(score, self.at)
        return self.state.selection or tuple(note.id for note in chord)

    def under(self) -> list[Note]:
        strings, string = self._strings_here(), min(self._string, self.state.score.guitar.string_count)
        return [note for note in places.chord_at(self.state.score, self.at) if strings[note.id] == string]

    def place(self, at: Fraction, lane: Lane | None = None, ids: Iterable[str] | None = None) -> None:
        self._typed = None
        super().place(at, lane, ids)
        if (notes := self.notes) and places.lane_of(notes[0]) != self.lane:
            self.lane = places.lane_of(notes[0])
            self.changed.emit()

    def place_on(self, at: Fraction, string: int, ids: Iterable[str] | None = None) -> None:
        self._string = string
        self.place(at, ids=ids)

    def step_string(self, direction: int) -> None:
        self.place_on(self.at, (self.string - 1 + direction) % self.state.score.guitar.string_count + 1)

    def step_grace(self) -> None:
        """Select the grace notes before this chord in turn, then the chord again."""
        graces = [note.id for note in places.notes_at(self.state.score, self.at) if note.grace]
        done = [graces.index(note_id) for note_id in self.state.selection if note_id in graces]
        self.place(self.at, ids=graces[max(done, default=-1) + 1 :][:1] or None)

    def type_digit(self, digit: int) -> None:
        fret, follows = digit, False
        if self._typed:
            first, when, score = self._typed
            in_time = time.monotonic() - when < _SECOND_DIGIT_SECONDS and score is self.state.score
            if follows := in_time and first > 0 and 10 * first + digit <= score.guitar.highest_fret:
                fret = 10 * first + digit
        self._entries += not follows
        if self._enter(fret, dead=False) and not follows:
            self._typed = (digit, time.monotonic(), self.state.score)

    def type_dead_note(self) -> None:
        self._entries += 1
        if self.passage or any(Technique.DEAD in note.techniques for note in self.notes):
            self.apply("Dead note", lambda s: marks.toggle_technique(s, self.state.selection, Technique.DEAD))
        else:
            self._enter(0, dead=True)

    def describe(self) -> str:
        """For a screen reader."""
        place = f"{describe_place(self.state.score, self.at)}, string {self.string}"
        if self.passage:
            return f"{place}, {len(self.state.selection)} notes selected"
        return ", ".join(
            [
                place,
                *(
                    describe_note(self.state.score, note, self.fingers.now.first(note))
                    for note in self.notes[:1]
                ),
            ]
        )

    def _enter(self, fret: int, dead: bool) -> bool:
        at, string = self.at, self.string
        self._string = string
        there = [note for note in self.notes if note.grace and not self.passage] or self.under()
        ids = [note.id for note in there]

        def edit(score: Score) -> Score:
            if ids:
                typed = entry.set_fret(score, ids, string, fret)
            else:
                typed = entry.enter_fret(score, at, self.lane, self.value.length, string, fret)
            changed = ids or [note.id for note in places.chord_at(typed, at) if note.string == string]
            return marks.toggle_technique(typed, changed, Technique.DEAD) if dead else typed

        done = self.apply("Type a fret", edit, gesture=(self, self._entries))
        self.place_on(at, string, ids or None)
        return done

    def _strings_here(self) -> dict[str, int]:
        score = self.state.score
        strings: dict[str, int] = {}
        for _, group in groupby(places.notes_at(score, self.at), lambda note: note.grace):
            chord = list(group)
            shown = strings_shown(chord, self.fingers.now, score.guitar)
            strings |= {note.id: string for note, string in zip(chord, shown, strict=True)}
        return strings


def describe_note(score: Score, note: Note, placement: Placement | None) -> str:
    fret = placement.fret if placement and note.fret is None else note.fret
    words = [plain_name(score, note)]
    if fret is not None:
        words.append(f"fret {fret}" + (" (chosen by Handrix)" if note.fret is None else ""))
    if placement and placement.finger:
        source = (
            " (pinned)"
            if note.pin == placement.finger
            else " (from the file)" * (note.finger == placement.finger)
        )
        words.append(f"finger {placement.finger}{source}" + " in a barre" * placement.barre)
    elif placement and placement.finger is None:
        words.append("cannot be played")
    return ", ".join([*words, *sorted(technique.replace("-", " ") for technique in note.techniques)])
