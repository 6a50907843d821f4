"""Finger numbers and their marks, drawn over an engraved system on screen and on paper."""

from collections import defaultdict

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from handrix.music.editing.fingers import Fingers, draw_finger
from handrix.music.editing.glyphs import fill_text
from handrix.music.notation.guitar_marks import guitar_labels, paint_plucks
from handrix.music.notation.system import System
from handrix.music.notation.tab_staff import paint_tab_staff
from handrix.shell.colours import warning_colour
from handrix_core.music.keyboard import IS_BLACK
from handrix_core.music.score import Note
from handrix_core.music.sign_names import HAND_NAMES
from handrix_core.teaching.crossings import Crossing, find_crossings
from handrix_core.teaching.numbers import Numbers

_FINGER_SIZE = 2.0
_LABEL_HEIGHT = 0.95
_STROKE = 0.12
_NOTES_BEFORE = 64
_AGREEING_OPACITY = 0.85
_CHANGE_STEP = 1.15
"""From a finger to the one that takes over, in sizes of a finger."""


def crossing_signs(system: System, fingers: Fingers) -> list[tuple[QPointF, Crossing]]:
    """With the place of each one's number. The note before it may be in the system before."""
    found = find_crossings((note, at) for note in _near(system, fingers) if (at := fingers.first(note)))
    return [
        (slot, found[note.id])
        for column in system.columns
        for note, slot in zip(column.notes, column.first_row, strict=False)
        if note.id in found
    ]


def painted_alike(system: System, fingers: Fingers, other: Fingers) -> bool:
    return fingers.agree(other, (*_near(system, fingers), *(head.note for head in system.heads)))


def _near(system: System, fingers: Fingers) -> tuple[Note, ...]:
    first, stop = fingers.score.quarters[0].searchsorted((float(system.start), float(system.end)))
    return fingers.score.notes[max(0, first - _NOTES_BEFORE) : stop]


class FingerPainter:
    """The painter's unit is the staff space. The second row is smaller where it agrees with the first."""

    def __init__(
        self, painter: QPainter, system: System, fingers: Fingers, ink: QColor, numbers: Numbers = Numbers.ALL
    ) -> None:
        self._numbers = numbers
        self._painter, self._system, self._fingers, self._ink = painter, system, fingers, ink
        self._instrument = fingers.score.instrument
        self._dark = ink.lightness() >= 128
        self._space = system.engraving.space

    def paint(self, mark_pins: bool) -> None:
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._system.engraving.tab_top:
            paint_tab_staff(self._painter, self._system, self._fingers, self._ink)
        self._paint_slides()
        self._paint_octave_lines()
        if self._instrument.fretted:
            self._paint_guitar_marks()
        else:
            self._paint_crossings()
        for column in self._system.columns:
            for note, slot in zip(column.notes, column.first_row, strict=False):
                self._paint_first(note, slot, mark_pins)
            for note, slot in zip(column.notes, column.second_row, strict=False):
                self._paint_second(note, slot)
            if column.named_hand:
                name, slot = HAND_NAMES[column.named_hand], column.outermost
                fill_text(self._painter, name, slot.x(), slot.y(), _LABEL_HEIGHT * self._space, self._ink)
        rolled, arrived = defaultdict(list), set()
        for note, centre, is_struck in self._system.heads:
            if note.tied_across_jump and note.id not in arrived and note.onset >= self._system.start:
                arrived.add(note.id)
                self._paint_arriving_tie(centre)
            placement = self._fingers.first(note) if is_struck else None
            if placement and placement.finger is None:
                self._ring(centre, 1.15, warning_colour(self._dark), 2 * _STROKE)
            elif placement and placement.rolled:
                rolled[note.onset, note.grace, note.hand].append(centre)
        for centres in rolled.values():
            self._paint_roll(centres)

    def _paint_octave_lines(self) -> None:
        """Verovio keeps room for them, but its own dashes are too far apart to show where they end."""
        for line, below in self._system.octave_lines():
            self._painter.setPen(QPen(self._ink, _STROKE * self._space, Qt.PenStyle.DashLine))
            self._painter.drawLine(line)
            self._pen(self._ink, _STROKE)
            self._painter.drawLine(line.p2(), line.p2() + QPointF(0, (-0.6 if below else 0.6) * self._space))

    def _paint_slides(self) -> None:
        """A dash before a finger that slides: along its string in a shift, or to the next key."""
        slots = {n.id: at for c in self._system.columns for n, at in zip(c.notes, c.first_row, strict=False)}
        alone = {column.notes[0].id for column in self._system.columns if len(column.notes) == 1}
        last: dict[object, Note] = {}
        for note in self._system.struck:
            if not (at := self._fingers.first(note)) or not at.finger:
                continue
            before, last[note.hand, at.finger, at.string] = last.get((note.hand, at.finger, at.string)), note
            if before and note.id in slots:
                semitones = abs(note.pitch - before.pitch)
                leaves_black_key = semitones == 1 and IS_BLACK[before.pitch] and note.id in alone
                can_slide = semitones and (self._instrument.fretted or leaves_black_key)
                if can_slide and before.end == note.onset > before.onset:
                    self._pen(self._ink, _STROKE)
                    start, end = (slots[note.id] - QPointF(x * self._space, 0) for x in (1.25, 0.7))
                    self._painter.drawLine(start, end)

    def _paint_first(self, note: Note, slot: QPointF, mark_pins: bool) -> None:
        placement = self._fingers.first(note)
        if placement is not None:
            finger, note = placement.finger, self._fingers.score.note(note.id)
            pinned, written = (
                mark_pins and given is not None and given == finger for given in (note.pin, note.finger)
            )
            size = _FINGER_SIZE * self._space
            draw_finger(
                self._painter,
                slot,
                size,
                finger,
                self._instrument,
                dark=self._dark,
                pinned=pinned,
                written=written,
            )
            if placement.then is not None:
                is_pinned, is_written = (
                    mark_pins and placement.then == given for given in (note.pin_then, note.then)
                )
                self._paint_change(slot, size, placement.then, pinned=is_pinned, written=is_written)

    def _paint_change(self, slot: QPointF, size: float, finger: int, **style: bool) -> None:
        """The "–5" of 4–5. The key is held, so there is room after it."""
        step = QPointF(_CHANGE_STEP * size, 0)
        self._pen(self._ink, _STROKE)
        self._painter.drawLine(slot + step * 0.38, slot + step * 0.62)
        draw_finger(self._painter, slot + step, size, finger, self._instrument, dark=self._dark, **style)

    def _paint_second(self, note: Note, slot: QPointF) -> None:
        if placement := self._fingers.second(note):
            differs, size = self._fingers.differ(note), _FINGER_SIZE * self._space
            self._painter.setOpacity(1.0 if differs else _AGREEING_OPACITY)
            draw_finger(
                self._painter,
                slot,
                size * (0.92 if differs else 0.8),
                placement.finger,
                self._instrument,
                dark=self._dark,
                differs=differs,
            )
            if placement.then is not None:
                self._paint_change(slot, 0.8 * size, placement.then)
            self._painter.setOpacity(1.0)

    def _paint_guitar_marks(self) -> None:
        for text, centre, is_string in guitar_labels(self._system, self._fingers):
            fill_text(self._painter, text, centre.x(), centre.y(), _LABEL_HEIGHT * self._space, self._ink)
            if is_string:
                self._ring(centre, 0.85, self._ink, 0.8 * _STROKE)
        if self._system.engraving.plucks_y:
            paint_plucks(self._painter, self._system, self._fingers, self._numbers, self._ink)

    def _paint_crossings(self) -> None:
        """An arc under the number of a finger that passes under, and over one that crosses over."""
        self._pen(self._ink, 1.1 * _STROKE)
        for slot, crossing in crossing_signs(self._system, self._fingers):
            way = self._space * (1 if crossing is Crossing.UNDER else -1)
            arc = QPainterPath(slot + QPointF(-0.7 * self._space, 0.72 * way))
            arc.quadTo(slot + QPointF(0, 1.44 * way), slot + QPointF(0.7 * self._space, 0.72 * way))
            self._painter.drawPath(arc)

    def _paint_arriving_tie(self, centre: QPointF) -> None:
        """Verovio draws no tie whose start is not just before it."""
        start, bow, end = (
            centre + QPointF(x, y) * self._space for x, y in ((-2.6, 0.8), (-1.5, 1.2), (-0.7, 0.6))
        )
        tie = QPainterPath(start)
        tie.quadTo(bow, end)
        self._pen(self._ink, 1.3 * _STROKE)
        self._painter.drawPath(tie)

    def _paint_roll(self, centres: list[QPointF]) -> None:
        space = self._space
        x, y = min(c.x() for c in centres) - 1.35 * space, min(c.y() for c in centres) - 0.7 * space
        wave, bottom, side = (
            QPainterPath(QPointF(x, y)),
            max(c.y() for c in centres) + 0.5 * space,
            0.5 * space,
        )
        while y < bottom:
            wave.quadTo(x + side, y + 0.3 * space, x, y + 0.6 * space)
            y, side = y + 0.6 * space, -side
        self._pen(self._ink, 1.5 * _STROKE)
        self._painter.drawPath(wave)

    def _ring(self, centre: QPointF, radius: float, colour: QColor, stroke: float) -> None:
        self._pen(colour, stroke)
        self._painter.drawEllipse(centre, radius * self._space, radius * self._space)

    def _pen(self, colour: QColor, stroke: float) -> None:
        self._painter.setPen(QPen(colour, stroke * self._space))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
