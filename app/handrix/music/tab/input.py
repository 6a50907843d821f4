"""The tab's own keys and mouse: typing frets, placing the cursor, dragging a range and pinning a finger."""

from html import escape

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from handrix.music.editing.commands import Commands
from handrix.music.editing.table import FRETTED, Command
from handrix.music.tab.content import FretLabel
from handrix.music.tab.cursor import TabCursor, describe_note
from handrix.music.tab.draw_text import name_boxes
from handrix.music.tab.layout import STRING_GAP
from handrix.music.tab.view import TabView
from handrix_core.music.score import ChordSymbol

_ZOOM_STEP = 1.15
_DRAG_PIXELS = 6
_Modifier = Qt.KeyboardModifier


class EditableTab(TabView):
    name_clicked = Signal(object)
    """With the onset of a chord whose shape can be chosen."""

    def __init__(self, cursor: TabCursor) -> None:
        super().__init__(cursor)
        self._pressed_at: QPointF | None = None
        self.viewport().setMouseTracking(True)
        self.commands = Commands(cursor, self, tablature=True)
        for group, name, label, run, keys in (
            ("Technique", "dead", "Dead note", cursor.type_dead_note, "X"),
            ("Go", "string-above", "Go to the string above", lambda: cursor.step_string(-1), "Up"),
            ("Go", "string-below", "Go to the string below", lambda: cursor.step_string(1), "Down"),
            ("Go", "grace", "Go to the grace notes", cursor.step_grace, "G"),
            ("Go", "choose-finger", "Choose the finger", self._offer_fingers, "F, Return"),
            ("Go", "zoom-in", "Larger tab", lambda: self.set_zoom(self.zoom * _ZOOM_STEP), "Ctrl++, Ctrl+="),
            ("Go", "zoom-out", "Smaller tab", lambda: self.set_zoom(self.zoom / _ZOOM_STEP), "Ctrl+-"),
        ):
            self.commands.add(group, Command(name, label, run, keys, FRETTED))

    def event(self, event: QEvent) -> bool:
        # Where digits need Shift, as on a French keyboard, they must not be taken for a command's key.
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride and _is_digit(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.active and _is_digit(event):
            self.tab_cursor.type_digit(int(event.text()))
        elif event.key() == Qt.Key.Key_Escape and self.tab_cursor.passage:
            self.tab_cursor.place(self.tab_cursor.at)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.active or event.button() is not Qt.MouseButton.LeftButton:
            return
        if event.modifiers() & _Modifier.ShiftModifier:
            self._extend_to(event.position())
            return
        if chord := self._name_at(event.position()):
            self.tab_cursor.place(chord.onset)
            self.name_clicked.emit(chord.onset)
            return
        on_finger = self._place_at(event.position())
        if on_finger:
            self.commands.menus["Finger"].popup(event.globalPosition().toPoint())
        else:
            self._pressed_at = event.position()
            self.tab_cursor.seek()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not (self.active and self._name_at(event.position())):
            self.mousePressEvent(event)
        if self.active and self._heads_at(event.position())[0]:
            self._offer_fingers()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.active:
            return
        if self._pressed_at is None or not event.buttons() & Qt.MouseButton.LeftButton:
            on_finger = self._heads_at(event.position())[1] or self._name_at(event.position())
            self.viewport().setCursor(
                Qt.CursorShape.PointingHandCursor if on_finger else Qt.CursorShape.ArrowCursor
            )
        elif (
            self.tab_cursor.passage or (event.position() - self._pressed_at).manhattanLength() > _DRAG_PIXELS
        ):
            self._extend_to(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = None

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not self.active:
            return
        if event.reason() is QContextMenuEvent.Reason.Mouse:
            passage = self.tab_cursor.passage
            line, point = self.from_view(QPointF(event.pos()))
            if not (passage and line.left_at(passage.start) <= point.x() < line.left_at(passage.end)):
                self._place_at(QPointF(event.pos()))
            self.commands.show_context_menu(event.globalPos())
        else:
            self.commands.show_context_menu(self._below_cursor())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() is QEvent.Type.ToolTip and self.active:
            fret, finger = self._heads_at(QPointF(event.pos()))
            head = fret or finger
            QToolTip.showText(event.globalPos(), self._tip(head) if head else "", self)
            return True
        return super().viewportEvent(event)

    def _tip(self, head: FretLabel) -> str:
        score, fingers = self.state.score, self.tab_cursor.fingers.now
        lines = [describe_note(score, head.note, head.placement)]
        if fingers.differ(head.note) and (second := fingers.second(head.note)):
            lines.append(
                f"B: string {second.string or head.string}, {describe_note(score, head.note, second)}"
            )
        notices = fingers.fingering.notices if fingers.fingering else ()
        lines += [notice.cause for notice in notices if head.note.id in notice.note_ids]
        return "".join(f"<p>{escape(text)}</p>" for text in lines)

    def _name_at(self, position: QPointF) -> ChordSymbol | None:
        line, point = self.from_view(position)
        boxes = name_boxes(self.sheet.content(line)) if abs(point.y() - line.names_y) < STRING_GAP else []
        return next(
            (c for c, box in boxes if c.pattern and c.frets and box.adjusted(-3, 0, 3, 0).contains(point)),
            None,
        )

    def _heads_at(self, position: QPointF) -> tuple[FretLabel | None, FretLabel | None]:
        """The note whose fret is here, and the one whose finger is."""
        line, point = self.from_view(position)
        content = self.sheet.content(line)
        return content.head_at(point), content.finger_at(point)

    def _place_at(self, position: QPointF) -> bool:
        """Returns whether a finger number is there."""
        cursor = self.tab_cursor
        fret, finger = self._heads_at(position)
        if head := fret or finger:
            cursor.place_on(head.note.onset, head.string, [head.note.id] if head.note.grace else None)
        else:
            line, point = self.from_view(position)
            string = round((point.y() - line.staff_top) / STRING_GAP) + 1
            at = self.sheet.content(line).time_at(point.x(), cursor.value.length)
            cursor.place_on(at, min(max(string, 1), self.state.score.guitar.string_count))
        return finger is not None

    def _extend_to(self, position: QPointF) -> None:
        line, point = self.from_view(position)
        self.tab_cursor.extend(self.sheet.content(line).time_at(point.x(), self.tab_cursor.value.length))

    def _below_cursor(self) -> QPoint:
        cursor = self.tab_cursor
        line = self.sheet.layout.line_at(cursor.at)
        point = self.to_view(line, line.x_at(cursor.at) + STRING_GAP, line.string_y(cursor.string))
        return self.viewport().mapToGlobal(point.toPoint())

    def _offer_fingers(self) -> None:
        self.commands.menus["Finger"].popup(self._below_cursor())


def _is_digit(event: QKeyEvent) -> bool:
    held = event.modifiers() & (_Modifier.ControlModifier | _Modifier.AltModifier | _Modifier.MetaModifier)
    return not held and len(event.text()) == 1 and event.text() in "0123456789"
