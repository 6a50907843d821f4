"""What is painted behind a line of the tab: difficulty, the loop, the selection and the cursor."""

from fractions import Fraction

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from handrix.music.editing.shading import looped_quarters, shade_bar, shade_loop, tinted
from handrix.music.play_along.marks import paint_mark
from handrix.music.tab.content import Content
from handrix.music.tab.cursor import TabCursor
from handrix.music.tab.layout import STRING_GAP, TabSystem

_RULE = 2
_MARK_RADIUS = 7.0


def _band(line: TabSystem, start: Fraction | float, end: Fraction | float) -> QRectF:
    left = line.left_at(start)
    return QRectF(left, line.staff_top - 7, line.left_at(end) - left, line.staff_bottom - line.staff_top + 14)


def draw_bars(painter: QPainter, content: Content, cursor: TabCursor) -> None:
    state, line = cursor.state, content.line
    for index in content.bar_indices:
        if index < len(state.bar_difficulty):
            bar = content.score.bars[index]
            shade_bar(painter, _band(line, bar.start, bar.end), float(state.bar_difficulty[index]), _RULE)
    if (loop := looped_quarters(state)) and (band := _band(line, *loop)).width() > 0:
        shade_loop(painter, band, _RULE)
    for head in content.heads if state.marks else ():
        if mark := state.marks.get(head.note.id):
            paint_mark(painter, QPointF(head.x, head.y), _MARK_RADIUS, mark)


def draw_selection(
    painter: QPainter, content: Content, cursor: TabCursor, accent: QColor, focused: bool
) -> None:
    line, state = content.line, cursor.state
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tinted(accent, 0.22))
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
        painter.setBrush(tinted(accent, 0.09))
        painter.drawRoundedRect(QRectF(x - 9, line.staff_top - 8, 18, line.height - line.staff_top + 5), 3, 3)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(tinted(accent, 1.0 if focused else 0.5), 1.6 if focused else 1.0))
        painter.drawRoundedRect(
            boxes[0] if len(boxes) == 1 else _box(x, line.string_y(cursor.string), 0), 3, 3
        )


def _box(x: float, y: float, half_width: float) -> QRectF:
    half = max(8.0, half_width + 3)
    return QRectF(x - half, y - STRING_GAP / 2 - 0.5, 2 * half, STRING_GAP + 1)
