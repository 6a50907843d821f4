"""How both editors show the way that a note was played. Shapes differ as well as colours."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from handrix.music.editing.shading import tinted
from handrix.shell.colours import series_colour, warning_colour
from handrix_core.teaching.listening.verdicts import NoteMark

LEGEND = "Green: heard. Amber arrow: ◂ early, ▸ late. Red cross: wrong. Dashed ring: missed."
_AMBER, _GREEN = 1, 2


def _colour(mark: NoteMark) -> QColor:
    if mark in (NoteMark.WRONG, NoteMark.MISSED):
        return warning_colour()
    return series_colour(_GREEN if mark is NoteMark.HEARD else _AMBER)


def paint_mark(painter: QPainter, centre: QPointF, radius: float, mark: NoteMark) -> None:
    """Behind a note head or a fret number."""
    colour, box = _colour(mark), QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    pen = QPen(colour, radius / 5)
    if mark is NoteMark.MISSED:
        pen.setDashPattern([1.5, 2])
    painter.setPen(pen if mark in (NoteMark.MISSED, NoteMark.WRONG) else Qt.PenStyle.NoPen)
    painter.setBrush(tinted(colour, {NoteMark.MISSED: 0.0, NoteMark.WRONG: 0.3}.get(mark, 0.55)))
    painter.drawEllipse(box)
    if mark is NoteMark.WRONG:
        cross = QRectF(box.right(), box.top() - radius / 2, 0.8 * radius, 0.8 * radius)
        painter.drawLine(QLineF(cross.topLeft(), cross.bottomRight()))
        painter.drawLine(QLineF(cross.bottomLeft(), cross.topRight()))
    elif mark in (NoteMark.EARLY, NoteMark.LATE):
        way = radius if mark is NoteMark.LATE else -radius
        corners = ((1.1, -0.6), (1.9, 0.0), (1.1, 0.6))
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF([centre + QPointF(x * way, y * radius) for x, y in corners]))
