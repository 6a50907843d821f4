"""What the mouse does on the score."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from handrix.music.editing.commands import Commands
from handrix.music.editing.cursor import Cursor
from handrix.music.notation.system import StaffPoint
from handrix.music.notation.view import ScoreView
from handrix.music.notation.writing import Writer
from handrix_core.music.edits import places
from handrix_core.music.edits.places import Lane
from handrix_core.music.score import Note
from handrix_core.side import Side

_SHIFT, _CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


class Pointer(QObject):
    def __init__(self, view: ScoreView, cursor: Cursor, writer: Writer, commands: Commands) -> None:
        super().__init__(view)
        self._view, self._cursor, self._writer, self._commands = view, cursor, writer, commands
        self._pressed_at: QPointF | None = None
        """While a drag may select a range."""
        self._pressed_finger = False
        view.viewport().setMouseTracking(True)
        view.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Leave:
            self._view.point(replace(self._view.pointing, shadow=None))
        elif not isinstance(event, QMouseEvent):
            return False
        elif kind == QEvent.Type.MouseMove:
            self._move(event)
        elif kind == QEvent.Type.MouseButtonRelease:
            self._release(event)
        elif event.button() == Qt.MouseButton.RightButton:
            self._aim_menu(event.position())
        elif event.button() == Qt.MouseButton.LeftButton:
            self._press(event, twice=kind == QEvent.Type.MouseButtonDblClick)
        return False

    def _find(self, position: QPointF) -> tuple[StaffPoint | None, Note | None, bool]:
        """The place on the staff, the note as it is now, and whether it was hit by its finger."""
        found = self._view.locate(position)
        if found is None:
            return None, None, False
        (system, point), score = found, self._cursor.state.score
        spot = system.spot_at(point, self._cursor.value.length if self._cursor.entering else None)
        shown, by_finger = system.note_at(point)
        return spot, score.note(shown.id) if shown and shown.id in score.index_of else None, by_finger

    def _lane(self, spot: StaffPoint) -> Lane:
        is_upper = self._cursor.state.score.instrument.two_handed and spot.staff == 1
        return Lane(Side.RIGHT if is_upper else Side.LEFT, self._cursor.lane.voice)

    def _press(self, event: QMouseEvent, twice: bool) -> None:
        cursor, state = self._cursor, self._cursor.state
        spot, note, by_finger = self._find(event.position())
        if spot is None:
            return
        if cursor.entering:
            self._writer.on_staff(spot.onset, self._lane(spot), spot.step)
        elif event.modifiers() & _SHIFT:
            cursor.extend(note.onset if note else spot.onset, note.hand if note else self._lane(spot).hand)
        elif note and event.modifiers() & _CONTROL:
            cursor.place(note.onset, places.lane_of(note), {*state.selection} ^ {note.id})
        else:
            self._pressed_at, self._pressed_finger = (
                event.position(),
                note is not None and (by_finger or twice),
            )
            self._place(spot, note)
            cursor.seek()

    def _place(self, spot: StaffPoint, note: Note | None) -> None:
        if note:
            self._cursor.place(note.onset, places.lane_of(note), [note.id])
        else:
            self._cursor.place(spot.onset, self._lane(spot))

    def _move(self, event: QMouseEvent) -> None:
        if self._cursor.entering:
            self._view.point(replace(self._view.pointing, shadow=self._find(event.position())[0]))
        elif self._pressed_at is not None and event.buttons() & Qt.MouseButton.LeftButton:
            is_drag = (
                event.position() - self._pressed_at
            ).manhattanLength() > QApplication.startDragDistance()
            if is_drag and (spot := self._find(event.position())[0]):
                self._pressed_finger = False
                self._cursor.extend(spot.onset, self._lane(spot).hand)

    def _release(self, event: QMouseEvent) -> None:
        if self._pressed_finger:
            self._commands.menus["Finger"].popup(event.globalPosition().toPoint())
        self._pressed_at, self._pressed_finger = None, False

    def _aim_menu(self, position: QPointF) -> None:
        """A right click inside the selection keeps it."""
        spot, note, _ = self._find(position)
        passage = self._cursor.passage
        in_passage = spot and passage and passage.start <= spot.onset < passage.end
        if spot and not in_passage and not (note and note.id in self._cursor.state.selection):
            self._place(spot, note)
