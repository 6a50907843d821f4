"""Draws the picking hand under the rhythm: a stroke, or a chord's fingers from its lowest string."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainterPath

from handrix.music.editing.glyphs import fill_text
from handrix.music.tab.content import Content, FretLabel
from handrix.music.tab.ink import SMALL, Pen
from handrix.music.tab.layout import PLUCK_ROW
from handrix_core.music.plucks import STROKES
from handrix_core.music.score import Pluck

_DOWN = ((-2.8, 3.2), (-2.8, -3.0), (2.8, -3.0), (2.8, 3.2))
_UP = ((-2.8, -3.4), (0.0, 3.2), (2.8, -3.4))


def draw_plucks(pen: Pen, content: Content) -> None:
    top = content.line.plucks_top + PLUCK_ROW / 2
    for chord in content.chords:
        x, marks = chord[0].x, _marks(chord)
        if stroke := next((pluck for pluck in marks if pluck in STROKES), None):
            _draw_stroke(pen, stroke, QPointF(x, top), pen.ink.text if marks[stroke] else pen.ink.faint)
        elif marks:
            given = any(marks.values())
            size, colour = SMALL + 1.2 - 0.5 * (len(marks) - 1), pen.ink.text if given else pen.ink.faint
            fill_text(pen.painter, "".join(marks), x, top, size, colour, bold=given, italic=True)


def _marks(chord: list[FretLabel]) -> dict[Pluck, bool]:
    """From the lowest string, each with whether it is written or pinned."""
    return {
        pluck: pluck is (head.note.pin_pluck or head.note.pluck)
        for head in reversed(chord)
        if head.placement and (pluck := head.placement.pluck)
    }


def _draw_stroke(pen: Pen, stroke: Pluck, centre: QPointF, colour: QColor) -> None:
    first, *others = (centre + QPointF(*corner) for corner in (_DOWN if stroke is Pluck.DOWN else _UP))
    path = QPainterPath(first)
    for corner in others:
        path.lineTo(corner)
    pen.stroke(path, colour, 1.2)
