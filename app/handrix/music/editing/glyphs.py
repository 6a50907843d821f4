"""Short text and musical signs as outlines, alike on screen and paper, with no need of a music font."""

from fractions import Fraction
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPainterPathStroker, QTransform

_EM = 100


@lru_cache(maxsize=4096)
def text_outline(text: str, height: float, bold: bool = False, italic: bool = False) -> QPainterPath:
    """Centred on the origin, with digits `height` tall."""
    font = QFont()
    font.setPixelSize(_EM)
    font.setBold(bold)
    font.setItalic(italic)
    path, digit = QPainterPath(), QPainterPath()
    path.addText(0, 0, font, text)
    digit.addText(0, 0, font, "1")
    scale = height / (digit.boundingRect().height() or _EM)
    path.translate(-path.boundingRect().center().x(), height / scale / 2)
    return QTransform.fromScale(scale, scale).map(path)


@lru_cache(maxsize=4096)
def text_width(text: str, height: float, bold: bool = False, italic: bool = False) -> float:
    return text_outline(text, height, bold, italic).boundingRect().width()


def fill_text(
    painter: QPainter,
    text: str,
    x: float,
    y: float,
    height: float,
    colour: QColor,
    *,
    bold: bool = False,
    italic: bool = False,
) -> None:
    """Centred on x and y."""
    painter.fillPath(text_outline(text, height, bold, italic).translated(x, y), colour)


def stroked(path: QPainterPath, width: float) -> QPainterPath:
    stroker = QPainterPathStroker()
    stroker.setWidth(width)
    stroker.setCapStyle(Qt.PenCapStyle.RoundCap)
    stroker.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return stroker.createStroke(path)


def arc(start: QPointF, end: QPointF, rise: float, thickness: float) -> QPainterPath:
    """A slur or a tie, thick in the middle. A positive `rise` bows it upward."""
    middle = (start + end) / 2
    path = QPainterPath(start)
    path.quadTo(middle - QPointF(0, 2 * rise), end)
    path.quadTo(middle - QPointF(0, 2 * rise - 2 * thickness * (1 if rise > 0 else -1)), start)
    return path


@lru_cache(maxsize=64)
def flags(count: int, down: bool) -> QPainterPath:
    """From the tip of a stem at the origin; for a stem about 16 units long."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for index in range(count):
        top = 3.0 * index
        path.moveTo(0, top)
        path.cubicTo(0.8, top + 3, 6.5, top + 4, 4.2, top + 10)
        path.cubicTo(4.6, top + 6, 2, top + 4.4, 0, top + 3.4)
        path.closeSubpath()
    return QTransform.fromScale(1, -1).map(path) if down else path


@lru_cache(maxsize=32)
def rest(base: Fraction) -> QPainterPath:
    """Centred on the origin, and about 16 units tall."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    if base >= 2:
        hangs = base > 2
        path.addRect(QRectF(-4, -2, 8, 3.6))
        path.addRect(QRectF(-6.5, -2.6 if hangs else 1.4, 13, 0.9))
    elif base == 1:
        path.moveTo(-1.6, -8)
        path.lineTo(2.8, -3)
        path.quadTo(-0.8, 0, 3, 4)
        path.cubicTo(-1, 2.6, -1.4, 5, 0.2, 8)
        path.cubicTo(-4.4, 4, -3, 1, 0.8, 2.4)
        path.lineTo(-2.8, -1.8)
        path.quadTo(1, -4.4, -1.6, -8)
    else:
        count = base.denominator.bit_length() - 1
        top = -3.0 - 1.8 * count
        lines = QPainterPath(QPointF(3, top))
        lines.lineTo(3 - 1.1 * (count + 2), top + 3.6 * (count + 2) - 1)
        for index in range(count):
            x, y = 3 - 1.1 * index, top + 3.6 * index
            lines.moveTo(x, y)
            lines.quadTo(x - 2, y + 3, x - 4.6, y + 1.6)
            path.addEllipse(QPointF(x - 4.4, y + 0.9), 1.5, 1.5)
        path = path.united(stroked(lines, 1.0))
    return path


def note(base: Fraction) -> QPainterPath:
    """A note with its stem up and its head at the origin."""
    head = QPainterPath()
    head.addEllipse(QPointF(), 4.4 if base >= 4 else 3.7, 2.7)
    if base >= 2:
        head.addEllipse(QPointF(), 2.3 if base >= 4 else 3.0, 1.9 if base >= 4 else 1.2)
    if base >= 4:
        return head
    stem = QPainterPath()
    stem.addRect(QRectF(2.5, -15, 1.1, 14.4))
    tails = flags(base.denominator.bit_length() - 1, False).translated(3.4, -15)
    return QTransform().rotate(-22).map(head).united(stem).united(tails)
