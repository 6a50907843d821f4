"""What is painted behind a line of the tab: difficulty, the loop, the selection and the cursor."""

from fractions import Fraction

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from handrix.music.tab.content import Content
from handrix.music.tab.cursor import TabCursor
from handrix.music.tab.ink import faded
from handrix.music.tab.layout import STRING_GAP, Line
from handrix.shell.colours import series_colour

_HEAT, _LOOP = 1, 2
_MOST_SHADE = 0.38
_JUST_BEFORE_SECONDS = 1e-4


def _band(line: Line, start: Fraction | float, end: Fraction | float) -> QRectF:
    left = line.left_at(start)
    return QRectF(left, line.staff_top - 7, line.left_at(end) - left, line.staff_bottom - line.staff_top + 14)


def draw_bars(painter: QPainter, content: Content, cursor: TabCursor) -> None:
    state, line = cursor.state, content.line
    for index in content.bar_indices:
        if index < len(state.bar_difficulty) and (difficulty := float(state.bar_difficulty[index])) > 0:
            bar = content.score.bars[index]
            shade = faded(series_colour(_HEAT), _MOST_SHADE * min(1.0, difficulty))
            painter.fillRect(_band(line, bar.start, bar.end), shade)
    if loop := state.transport.loop:
        ends = (loop[0], max(loop[0], loop[1] - _JUST_BEFORE_SECONDS))
        start, end = sorted(round(state.timeline.quarters_at(seconds), 2) for seconds in ends)
        band = _band(line, *(Fraction(time).limit_denominator(24) for time in (start, end)))
        if band.width() > 0:
            painter.fillRect(band, faded(series_colour(_LOOP), 0.1))
            painter.fillRect(QRectF(band.left(), band.bottom() - 1, band.width(), 2), series_colour(_LOOP))


def draw_selection(
    painter: QPainter, content: Content, cursor: TabCursor, accent: QColor, focused: bool
) -> None:
    line, state = content.line, cursor.state
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(accent, 0.22))
    if cursor.passage:
        if (band := _band(line, cursor.passage.start, cursor.passage.end)).width() > 0:
            painter.drawRoundedRect(band, 3, 3)
        return
    selected = [head for head in content.heads if head.note.id in state.selection]
    boxes = [_box(head.x, head.y, head.half_width) for head in selected]
    for box in boxes:
        painter.drawRoundedRect(box, 3, 3)
    if content.holds(cursor.at) or (line.is_last and cursor.at == content.score.bars[-1].end):
        x = line.x_at(cursor.at)
        painter.setBrush(faded(accent, 0.09))
        painter.drawRoundedRect(QRectF(x - 9, line.staff_top - 8, 18, line.height - line.staff_top + 5), 3, 3)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(faded(accent, 1.0 if focused else 0.5), 1.6 if focused else 1.0))
        painter.drawRoundedRect(
            boxes[0] if len(boxes) == 1 else _box(x, line.string_y(cursor.string), 0), 3, 3
        )


def _box(x: float, y: float, half_width: float) -> QRectF:
    half = max(8.0, half_width + 3)
    return QRectF(x - half, y - STRING_GAP / 2 - 0.5, 2 * half, STRING_GAP + 1)
