"""The keys along a ruler, with a lane for each hand."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QMoveEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from handrix.shell.colours import series_colour, warning_colour
from handrix.studio.state import StudioState
from handrix_core.signing.edits import HandAtKey
from handrix_core.signing.faults import runs
from handrix_core.signing.sign import MOVES, Looseness, PathKind

_HELP = (
    "Click a key to edit it; drag it to change its time. Left and Right choose a key, Up and Down a hand; "
    "with Shift, Left and Right change the time. A thick line is contact that holds; red is a flagged pose."
)
_LEFT, _RIGHT = 64.0, 70.0
_RULER, _LANE = 20.0, 32.0
_LEAST_PIXELS_PER_SECOND = 110.0
_LEAST_SECONDS = 1.5
_GRABS_WITHIN = 10.0
_NUDGE_SECONDS = 0.05
_DIAMOND = QPolygonF([QPointF(-6, 0), QPointF(0, -6), QPointF(6, 0), QPointF(0, 6)])
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


@dataclass(frozen=True)
class _Drag:
    x: float
    move: float
    scale: float


class KeyTimeline(QWidget):
    def __init__(self, state: StudioState) -> None:
        super().__init__()
        self._state = state
        self._drag: _Drag | None = None
        self._drags = 0
        self.setAccessibleName("Timeline of keys")
        self.setStatusTip(_HELP)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        state.changed.connect(self._refresh)
        state.performed.connect(self.update)
        state.transport.moved.connect(lambda _: self.update())
        self._refresh()

    def x_at(self, seconds: float) -> float:
        return _LEFT + seconds * self._scale

    def key_place(self, index: int, dominant: bool = True) -> QPointF:
        return QPointF(self.x_at(self._state.schedule.arrivals[index]), _RULER + _LANE * (1.72 - dominant))

    def sizeHint(self) -> QSize:
        return QSize(400, round(_RULER + 2 * _LANE + 2))

    def moveEvent(self, event: QMoveEvent) -> None:
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        state, place = self._state, event.position()
        gaps = np.abs(_LEFT + state.schedule.arrivals * self._scale - place.x())
        if place.y() > _RULER:
            state.select_hand(place.y() < _RULER + _LANE)
            if gaps.min() < _GRABS_WITHIN:
                state.select(int(gaps.argmin()))
                self._drag, self._drags = _Drag(place.x(), state.hand.key.move, self._scale), self._drags + 1
                return
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._drag is None:
            self._state.transport.seek((x - _LEFT) / self._scale)
        else:
            self._retime(
                self._drag.move + (x - self._drag.x) / self._drag.scale / self._state.hand.key.strokes
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        state, key = self._state, event.key()
        if key in _STEPS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._retime(state.hand.key.move + _STEPS[key] * _NUDGE_SECONDS)
        elif key in _STEPS:
            state.select(state.hand.index + _STEPS[key])
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            state.select_hand(key == Qt.Key.Key_Up)
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            state.select(0 if key == Qt.Key.Key_Home else len(state.sign.keys))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        state, area = self._state, event.rect()
        start, end = ((x - _LEFT) / self._scale for x in (area.left(), area.right()))
        with QPainter(self) as painter:
            painter.fillRect(area, self.palette().base())
            lane = QRectF(0, _RULER + _LANE * (not state.hand.dominant), self.width(), _LANE)
            painter.fillRect(lane, self.palette().alternateBase())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_ruler(painter, start, end)
            seen = range(max(state.schedule.key_at(start) - 1, 0), state.schedule.key_at(end + 1) + 1)
            hands = [HandAtKey(state.sign, index, dominant) for dominant in (True, False) for index in seen]
            for paint, hand in product((self._paint_way, self._paint_key), hands):
                paint(painter, hand)
            self._paint_lane_names(painter)
            ink = self.palette().highlight() if self.hasFocus() else self.palette().text()
            painter.setPen(QPen(ink, 1.2))
            x = self.x_at(state.transport.time)
            painter.drawLine(QPointF(x, 0), QPointF(x, self.height()))

    @property
    def _scale(self) -> float:
        """Pixels a second. It stands still during a drag."""
        room = self.width() - _LEFT - _RIGHT
        return self._drag.scale if self._drag else room / max(self._state.schedule.duration, _LEAST_SECONDS)

    def _refresh(self) -> None:
        hand = self._state.hand
        self.setMinimumWidth(round(_LEFT + _RIGHT + self._state.schedule.duration * _LEAST_PIXELS_PER_SECOND))
        chosen = f"Key {hand.index + 1} of {len(hand.sign.keys)}, {hand.side} hand: {_summary(hand)}."
        self.setAccessibleDescription(f"{chosen} {_HELP}")
        self.update()

    def _retime(self, move: float) -> None:
        move = round(min(max(move, MOVES[0]), MOVES[1]), 2)
        if self._state.hand.index or self._state.sign.from_rest:
            self._state.edit("Move key", lambda hand: hand.with_key(move=move), self._drags)

    def _paint_ruler(self, painter: QPainter, start: float, end: float) -> None:
        state, step = self._state, 0.25 if self._scale > 260 else 0.5
        painter.setPen(self.palette().placeholderText().color())
        for tick in range(max(int(start / step), 0), int(end / step) + 1):
            x = self.x_at(tick * step)
            painter.drawLine(QPointF(x, _RULER - 7), QPointF(x, _RULER))
            painter.drawText(QPointF(x + 3, _RULER - 7), f"{tick * step:g} s")
        for first, last in runs(state.faults.frames) if state.whole else ():
            left, right = (
                self.x_at(frame / state.performance.clip.fps) for frame in (first - 0.5, last - 0.5)
            )
            painter.fillRect(QRectF(left, _RULER - 4, right - left, 4), warning_colour())

    def _paint_lane_names(self, painter: QPainter) -> None:
        """They stay at the left edge as the keys scroll under them."""
        painter.setPen(self.palette().text().color())
        for dominant in (True, False):
            plate = QRectF(-self.x(), _RULER + _LANE * (not dominant), _LEFT - 12, _LANE)
            chosen = dominant == self._state.hand.dominant
            painter.fillRect(plate, self.palette().alternateBase() if chosen else self.palette().base())
            painter.drawText(
                plate, Qt.AlignmentFlag.AlignCenter, self._state.sign.side(dominant).capitalize()
            )

    def _paint_way(self, painter: QPainter, hand: HandAtKey) -> None:
        place, key = self.key_place(hand.index, hand.dominant), hand.key
        faint, contact = self.palette().placeholderText(), QPen(series_colour(2), 5)
        if hand.index or hand.sign.from_rest:
            painter.setPen(contact if hand.keeps_contact else QPen(faint, 1))
            painter.drawLine(place - QPointF(key.move * key.strokes * self._scale, 0), place)
        painter.setPen(contact if hand.pose.target.touches else QPen(faint, 2.5))
        painter.drawLine(place, place + QPointF(key.hold * self._scale, 0))

    def _paint_key(self, painter: QPainter, hand: HandAtKey) -> None:
        place = self.key_place(hand.index, hand.dominant)
        ink, faint = self.palette().text().color(), self.palette().placeholderText().color()
        chosen = (hand.index, hand.dominant) == (self._state.hand.index, self._state.hand.dominant)
        painter.setPen(QPen(ink, 2.0 if chosen else 1.0))
        painter.setBrush(
            series_colour(1) if chosen else self.palette().base().color() if hand.idle else faint
        )
        painter.drawPolygon(_DIAMOND.translated(place))
        if hand.idle and hand.index:
            return
        last = hand.index + 1 == len(hand.sign.keys)
        room = (self.width() if last else self.key_place(hand.index + 1).x()) - place.x() - 6
        text = self.fontMetrics().elidedText(_summary(hand), Qt.TextElideMode.ElideRight, round(room))
        painter.setPen(faint if hand.idle else ink)
        painter.drawText(place + QPointF(4, -9), text)


def _summary(hand: HandAtKey) -> str:
    pose, key = hand.pose, hand.key
    if hand.idle or hand.copies:
        return "mirror" if hand.copies else "idle"
    shape = pose.handshape if pose.looseness is Looseness.SHAPED else pose.looseness.value
    parts = [f"{key.label}: {shape}" if hand.dominant and key.label not in ("", shape) else shape]
    parts += [f"×{key.repeats}"] * (key.repeats > 1) + [pose.path.kind] * (
        pose.path.kind is not PathKind.STRAIGHT
    )
    return ", ".join(parts + [pose.target.site] * pose.target.touches)
