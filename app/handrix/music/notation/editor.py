"""The score editor: its toolbar, the engraved view and a drawn instrument."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from handrix.music.editing.commands import Commands
from handrix.music.editing.cursor import Cursor
from handrix.music.editing.table import Command
from handrix.music.editing.toolbar import LENGTHS, VOICES, Toolbar
from handrix.music.instrument_views import VIEWS
from handrix.music.notation.highlights import Stretch
from handrix.music.notation.pads import FretboardPad, Pad, PadNote
from handrix.music.notation.pointer import Pointer
from handrix.music.notation.view import Pointing, ScoreView
from handrix.music.notation.writing import Writer
from handrix.music.state import MusicState
from handrix_core.music.edits import places
from handrix_core.music.edits.places import Lane
from handrix_core.music.note_names import plain_name
from handrix_core.music.score import staff_for
from handrix_core.music.spelling import LETTERS
from handrix_core.music.timing import describe_place
from handrix_core.side import Side

_BUTTONS = (
    ("write", "pad"),
    LENGTHS,
    ("sharp", "flat", "natural", "slur", "staccato"),
    (*VOICES, "other-hand"),
)
_MOST_LIT = 12
_WRITING_HINT = (
    "Type A to G or click the staff. Shift+letter adds to the chord, 3 to 7 set the length, Esc stops."
)


class ScoreEditor(QWidget):
    """Notation for piano or guitar, whichever the state's score is for."""

    def __init__(self, state: MusicState, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.state = state
        self.edit_cursor = Cursor(state, self)
        self.view = ScoreView(state, self.edit_cursor.fingers)
        self.pad: Pad | None = None
        self.commands = Commands(self.edit_cursor, self.view, tablature=False)
        self._writer = Writer(self.edit_cursor)
        self._shown_place: object = (self.edit_cursor.at, self.edit_cursor.lane, state.selection)
        for group, command in self._own_commands():
            self.commands.add(group, command)
        self.commands.actions["write"].setIconText("Write")
        self.toolbar = Toolbar(self.commands, _BUTTONS)
        Pointer(self.view, self.edit_cursor, self._writer, self.commands)

        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.toolbar)
        self._column.addWidget(self.view, 1)
        self.setAccessibleName("Score editor")
        self.setFocusProxy(self.view)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)
        self.toolbar.actionTriggered.connect(lambda _: self.view.setFocus())
        self.edit_cursor.changed.connect(self._show_cursor)
        state.fingering_changed.connect(self._show_cursor)
        state.score_changed.connect(self._follow_instrument)
        self._follow_instrument()
        self._show_cursor()

    def enter_key(self, pitch: int, to_chord: bool) -> None:
        """A key of a MIDI keyboard, which writes only while notes are being written."""
        if self.edit_cursor.entering:
            self._writer.played(PadNote(pitch), to_chord)

    def _own_commands(self) -> Iterator[tuple[str, Command]]:
        cursor = self.edit_cursor
        yield (
            "Edit",
            Command("write", "Write notes", self._toggle_writing, "N", None, lambda: cursor.entering),
        )
        yield (
            "Edit",
            Command(
                "pad",
                "Show the keyboard or fretboard",
                self._toggle_pad,
                "P",
                None,
                lambda: self.pad is not None,
            ),
        )
        yield "Edit", Command("stop", "Stop writing, or select nothing", self._stop, "Esc")
        for letter in LETTERS:
            enter = partial(self._writer.letter, letter)
            yield "Enter a note", Command(f"note-{letter}", f"Enter {letter}", partial(enter, False), letter)
            yield (
                "Enter a note",
                Command(
                    f"add-{letter}", f"Add {letter} to the chord", partial(enter, True), f"Shift+{letter}"
                ),
            )
        yield "Go", Command("above", "Go to the note or staff above", partial(self._climb, 1), "Alt+Up")
        yield "Go", Command("below", "Go to the note or staff below", partial(self._climb, -1), "Alt+Down")
        yield "Piece", Command("zoom-in", "Zoom in", partial(self.view.zoom, 1), "Ctrl++, Ctrl+=")
        yield "Piece", Command("zoom-out", "Zoom out", partial(self.view.zoom, -1), "Ctrl+-")

    def _toggle_writing(self) -> None:
        self._writer.set_entering(not self.edit_cursor.entering)
        if self.edit_cursor.entering:
            self.state.message.emit(_WRITING_HINT)

    def _stop(self) -> None:
        cursor = self.edit_cursor
        if not cursor.entering:
            cursor.place(cursor.at, ids=())
            return
        self._writer.set_entering(False)
        if notes := cursor.notes:
            cursor.place(notes[0].onset, ids=self.state.selection)

    def _climb(self, direction: int) -> None:
        """Through the notes that start together, and on into the other hand even where it is silent."""
        cursor, score = self.edit_cursor, self.state.score
        selected = [] if cursor.entering else cursor.notes
        column = places.notes_at(score, cursor.at) if selected else []
        column = sorted(column, key=lambda n: (n.hand is Side.RIGHT, -n.grace, n.pitch))[::direction]
        chosen = [index for index, note in enumerate(column) if note in selected]
        target = column[chosen[-1] + (len(chosen) == 1) :] if chosen else []
        hand = Side.RIGHT if direction > 0 else Side.LEFT
        if target:
            cursor.place(cursor.at, places.lane_of(target[0]), [target[0].id])
        elif score.instrument.two_handed and cursor.lane.hand is not hand:
            cursor.place(cursor.at, Lane(hand))

    def _toggle_pad(self) -> None:
        self._set_pad(self.pad is None)

    def _set_pad(self, shown: bool) -> None:
        if self.pad is not None:
            self._column.removeWidget(self.pad)
            self.pad.hide()
            self.pad.deleteLater()
        score, self.pad = self.state.score, None
        if shown:
            self.pad = VIEWS[score.instrument].pad(score)
            self.pad.played.connect(self._play)
            self._column.addWidget(self.pad)
            self.pad.show()
            self._show_cursor()

    def _play(self, note: PadNote, to_chord: bool) -> None:
        self._writer.played(note, to_chord)
        if self.pad is not None and not self.pad.hasFocus():
            self.view.setFocus()

    def _follow_instrument(self) -> None:
        score = self.state.score
        guitar = score.guitar if score.instrument.fretted else None
        self.commands.actions["pad"].setIconText(VIEWS[score.instrument].pad_label)
        if self.pad is not None and guitar != (
            self.pad.guitar if isinstance(self.pad, FretboardPad) else None
        ):
            self._set_pad(True)

    def _show_menu(self, position: QPoint) -> None:
        self.commands.show_context_menu(self.view.viewport().mapToGlobal(position))

    def _show_cursor(self) -> None:
        cursor, score = self.edit_cursor, self.state.score
        staff, passage = staff_for(score, cursor.lane.hand), cursor.passage
        stretch = passage and Stretch(passage.start, passage.end, staff if passage.hand else None)
        caret = (cursor.at, staff) if cursor.entering or not (passage or self.state.selection) else None
        shadow = self.view.pointing.shadow if cursor.entering else None
        self.view.point(Pointing(caret, stretch, cursor.entering, shadow))
        place = (cursor.at, cursor.lane, self.state.selection)
        if place != self._shown_place:
            self._shown_place = place
            self.view.reveal(cursor.at, staff)
        notes = places.chosen(score, self.state.selection[:_MOST_LIT])
        names = " ".join(plain_name(score, note) for note in notes) or "no note"
        self.view.setAccessibleDescription(
            f"{describe_place(score, cursor.at)}, voice {cursor.lane.voice}: {names}"
        )
        if self.pad is not None:
            placed = ((note, cursor.fingers.now.first(note) or note) for note in notes)
            self.pad.light([PadNote(note.pitch, at.string, at.fret) for note, at in placed])
