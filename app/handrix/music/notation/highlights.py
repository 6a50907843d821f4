"""What is shaded and marked on a system besides the music: difficulty, loop, selection and playhead."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from handrix.music.editing.fingers import Fingers
from handrix.music.editing.shading import shade_bar, shade_loop, tinted
from handrix.music.notation.system import StaffPoint, System
from handrix.music.play_along.marks import paint_mark
from handrix.shell.colours import digit_colour
from handrix_core.teaching.listening.verdicts import NoteMark

_OVERHANG = 1.2
_BEFORE_A_NOTE = 1.2
_RULE = 0.35
_HEAD_RADII = (0.66, 0.52)
_STEPS_TO_FIRST_LEDGER = 6


class Stretch(NamedTuple):
    """Written time, on one staff or on all."""

    start: Fraction | float
    end: Fraction | float
    staff: int | None = None


class Highlighter:
    """The painter's unit is the staff space."""

    def __init__(self, painter: QPainter, system: System, accent: QColor) -> None:
        self._painter, self._system, self._accent = painter, system, accent
        self._space = system.engraving.space

    def difficulty(self, by_bar: Sequence[float]) -> None:
        edges, bars, (top, bottom) = self._system.bar_edges, self._system.bars, self._system.staff_span()
        for level, (left, right) in zip(by_bar[bars.start : bars.stop], pairwise(edges), strict=False):
            shade_bar(self._painter, QRectF(left, top, right - left, bottom - top), level, _RULE)

    def passage(self, stretch: Stretch) -> None:
        if box := self._box(stretch):
            self._painter.fillRect(box, tinted(self._accent, 0.22))

    def loop(self, stretch: Stretch) -> None:
        if box := self._box(stretch):
            shade_loop(self._painter, box.adjusted(0, _OVERHANG, 0, -_OVERHANG), _RULE)

    def selection(self, ids: Collection[str]) -> None:
        self._painter.setPen(QPen(self._accent, 0.22))
        self._painter.setBrush(tinted(self._accent, 0.35))
        half = QPointF(1.0, 0.8) * self._space
        for note, centre, _ in self._system.heads:
            if note.id in ids:
                self._painter.drawRoundedRect(QRectF(centre - half, centre + half), 0.4, 0.4)

    def played(self, marks: Mapping[str, NoteMark]) -> None:
        for note, centre, _ in self._system.heads:
            if note.id in marks:
                paint_mark(self._painter, centre, 1.1 * self._space, marks[note.id])

    def playhead(self, quarters: float, fingers: Fingers, playing: bool) -> None:
        """While playing, the notes that sound glow in their fingers' colours."""
        x, (top, bottom) = self._system.x_at(quarters), self._system.staff_span()
        self._painter.fillRect(QRectF(x - 0.15, top - 2, 0.3, bottom - top + 4), tinted(self._accent, 0.67))
        self._painter.setPen(Qt.PenStyle.NoPen)
        for note, centre, _ in self._system.sounding(quarters) if playing else ():
            if placement := fingers.first(note):
                self._painter.setBrush(
                    tinted(digit_colour(fingers.score.instrument.digit(placement.finger)), 0.59)
                )
                self._painter.drawEllipse(centre, 1.1 * self._space, 0.95 * self._space)

    def caret(self, onset: Fraction, staff: int, is_entering: bool) -> None:
        x, (top, bottom) = self._system.x_at(onset), self._system.staff_span(staff)
        box = QRectF(x - _BEFORE_A_NOTE, top - _OVERHANG, 2 * _BEFORE_A_NOTE, bottom - top + 2 * _OVERHANG)
        if is_entering:
            self._painter.fillRect(box, tinted(self._accent, 0.24))
        self._painter.fillRect(QRectF(box.left() - 0.25, box.top(), 0.25, box.height()), self._accent)

    def shadow_note(self, spot: StaffPoint) -> None:
        """Where a click would put a note, with its ledger lines."""
        # The pointer may last have been over a piece with more staves.
        if spot.staff not in self._system.staves:
            return
        centre, steps = self._system.point_of(spot)
        self._painter.setPen(QPen(self._accent, 0.14))
        for ledger in range(_STEPS_TO_FIRST_LEDGER, abs(steps) + 1, 2):
            y = centre.y() + (abs(steps) - ledger) * self._space / (2 if steps > 0 else -2)
            self._painter.drawLine(QLineF(centre.x() - 1.1, y, centre.x() + 1.1, y))
        self._painter.setBrush(tinted(self._accent, 0.67))
        self._painter.drawEllipse(centre, *(radius * self._space for radius in _HEAD_RADII))

    def _box(self, stretch: Stretch) -> QRectF | None:
        system = self._system
        if stretch.end <= system.start or stretch.start >= system.end:
            return None
        left = system.x_at(stretch.start) - _BEFORE_A_NOTE
        right = system.x_at(stretch.end) - (_BEFORE_A_NOTE if stretch.end < system.end else 0.0)
        top, bottom = system.staff_span(stretch.staff)
        return QRectF(left, top - _OVERHANG, max(right - left, 1.0), bottom - top + 2 * _OVERHANG)
