"""A drawn keyboard and fretboard for entering notes, by mouse or with the arrow keys and Enter."""

from collections.abc import Collection
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from handrix_core.music import keyboard
from handrix_core.music.guitar import Guitar
from handrix_core.music.pitch import pitch_class_name, pitch_name

_MARKED_FRETS = (3, 5, 7, 9, 12, 15, 17, 19, 21, 24)
_LAST_FRET = 19
_STRING_PIXELS = 11
_CAPTION_PIXELS = 12
_MOVES = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class PadNote(NamedTuple):
    pitch: int
    string: int | None = None
    fret: int | None = None


class Pad(QWidget):
    played = Signal(object, bool)
    """A `PadNote`, and whether Shift asks for it to join the chord."""

    def __init__(self, name: str, current: PadNote) -> None:
        super().__init__()
        self.current = current
        self._lit: Collection[PadNote] = ()
        self.setAccessibleName(name)
        self.setToolTip(
            "Click to enter a note, with Shift to add it to the chord. Arrows and Enter do the same."
        )
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def boxes(self) -> dict[PadNote, QRectF]:
        """In drawing order: a later one lies over an earlier."""
        raise NotImplementedError

    def neighbour(self, across: int, down: int) -> PadNote:
        raise NotImplementedError

    def light(self, notes: Collection[PadNote]) -> None:
        self._lit = notes
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        under = [note for note, box in self.boxes().items() if box.contains(event.position())]
        if under and event.button() == Qt.MouseButton.LeftButton:
            self.current = under[-1]
            self.played.emit(self.current, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _MOVES:
            if (note := self.neighbour(*_MOVES[key])) in self.boxes():
                self.current = note
                self.setAccessibleDescription(pitch_name(note.pitch))
                self.update()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current in self.boxes():
            self.played.emit(self.current, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)

    def _begin(self) -> QPainter:
        painter, font = QPainter(self), self.font()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font.setPixelSize(9)
        painter.setFont(font)
        return painter

    def _paint_marks(self, painter: QPainter, boxes: dict[PadNote, QRectF], on_keys: bool) -> None:
        painter.setPen(QPen(self.palette().highlightedText(), 1))
        painter.setBrush(self.palette().highlight())
        for box in (boxes[note] for note in self._lit if note in boxes):
            centre = box.center()
            centre.setY(
                box.bottom() - 16 + 8 * (box.height() < self.height() * 0.8) if on_keys else centre.y()
            )
            painter.drawEllipse(centre, 4.5, 4.5)
        if self.hasFocus() and self.current in boxes:
            painter.setPen(QPen(self.palette().highlight(), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(boxes[self.current].adjusted(1, 1, -1, -1))


class KeyboardPad(Pad):
    def __init__(self) -> None:
        super().__init__("Piano keyboard", PadNote(60))
        self.setFixedHeight(58)

    def boxes(self) -> dict[PadNote, QRectF]:
        pitches = range(keyboard.LOWEST_KEY, keyboard.HIGHEST_KEY + 1)
        left = keyboard.KEY_X[pitches[0]] - keyboard.WHITE_PITCH / 2
        scale = self.width() / (keyboard.KEY_X[pitches[-1]] + keyboard.WHITE_PITCH / 2 - left)
        boxes = {}
        for pitch in sorted(pitches, key=lambda pitch: keyboard.IS_BLACK[pitch]):
            width, length = (0.62, 0.6) if keyboard.IS_BLACK[pitch] else (1.0, 1.0)
            width *= keyboard.WHITE_PITCH * scale
            boxes[PadNote(pitch)] = QRectF(
                (keyboard.KEY_X[pitch] - left) * scale - width / 2, 0, width, length * self.height()
            )
        return boxes

    def neighbour(self, across: int, down: int) -> PadNote:
        return PadNote(self.current.pitch + across - 12 * down)

    def paintEvent(self, event: QPaintEvent) -> None:
        boxes = self.boxes()
        with self._begin() as painter:
            painter.setPen(QColor("dimgray"))
            for (pitch, *_), box in boxes.items():
                painter.setBrush(QColor("black" if keyboard.IS_BLACK[pitch] else "whitesmoke"))
                painter.drawRect(box)
                if pitch % 12 == 0:
                    painter.drawText(
                        box, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom, pitch_name(pitch)
                    )
            self._paint_marks(painter, boxes, on_keys=True)


class FretboardPad(Pad):
    """String 1 is at the top, as in tab. The first column holds the open strings."""

    def __init__(self, guitar: Guitar) -> None:
        super().__init__("Fretboard", PadNote(guitar.pitch(1, 0), 1, 0))
        self.guitar = guitar
        self.setFixedHeight(guitar.string_count * _STRING_PIXELS + _CAPTION_PIXELS)

    def boxes(self) -> dict[PadNote, QRectF]:
        frets = range(min(_LAST_FRET, self.guitar.highest_fret) + 1)
        width = self.width() / len(frets)
        return {
            self._note(string, fret): QRectF(
                fret * width, (string - 1) * _STRING_PIXELS, width, _STRING_PIXELS
            )
            for string in range(1, self.guitar.string_count + 1)
            for fret in frets
        }

    def neighbour(self, across: int, down: int) -> PadNote:
        string = min(max((self.current.string or 1) + down, 1), self.guitar.string_count)
        return self._note(string, (self.current.fret or 0) + across)

    def paintEvent(self, event: QPaintEvent) -> None:
        boxes, ink = self.boxes(), self.palette().text().color()
        with self._begin() as painter:
            painter.fillRect(self.rect(), self.palette().alternateBase())
            for (pitch, string, fret), box in boxes.items():
                painter.setPen(QPen(ink, 0.4 + 0.15 * (string or 1)))
                if fret:
                    painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))
                else:
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, pitch_class_name(pitch))
                if string == self.guitar.string_count and fret in _MARKED_FRETS:
                    painter.drawText(
                        box.translated(0, _STRING_PIXELS), Qt.AlignmentFlag.AlignCenter, str(fret)
                    )
                painter.fillRect(
                    QRectF(box.right() - 1, box.top(), 1 if fret else 3, box.height()),
                    self.palette().placeholderText(),
                )
            self._paint_marks(painter, boxes, on_keys=False)

    def _note(self, string: int, fret: int) -> PadNote:
        return PadNote(self.guitar.pitch(string, fret), string, fret)
