"""Draws the picking hand under the rhythm: strokes and fingers on one row, and the thumb below them."""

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
            continue
        fingers: list[Pluck] = [pluck for pluck in marks if pluck is not Pluck.THUMB]
        thumb: list[Pluck] = [pluck for pluck in marks if pluck is Pluck.THUMB]
        for row, plucks in enumerate((fingers, thumb)):
            if plucks:
                given = any(marks[pluck] for pluck in plucks)
                size, colour = (
                    SMALL + (1.2 if len(plucks) < 3 else 0.0),
                    pen.ink.text if given else pen.ink.faint,
                )
                text, y = "".join(plucks), top + row * PLUCK_ROW
                fill_text(pen.painter, text, x, y, size, colour, bold=given, italic=True)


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
