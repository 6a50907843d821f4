"""What is painted over the picture: markers and paths in space, a caption, and the key to the colours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen, QPolygonF

from handrix.viewport.camera import Lens
from handrix.viewport.style import STATE_LEGEND

# The backdrop is dark in either theme, so these do not come from the palette.
BACKDROP = QColor(43, 48, 58)
TEXT = QColor(238, 240, 244)
_PLATE = QColor(16, 18, 22, 185)
_MARGIN = 8
_PADDING = 7
_GAP = 4


@dataclass(frozen=True, eq=False)
class Marker:
    point: ArrayLike
    radius: float
    """In pixels."""
    colour: QColor
    label: str = ""


@dataclass(frozen=True, eq=False)
class Trail:
    points: ArrayLike
    """(points, 3)"""
    colour: QColor


def paint_marks(
    painter: QPainter, lens: Lens, markers: Sequence[Marker], trails: Sequence[Trail], caption: str = ""
) -> None:
    for trail in trails:
        line = QPolygonF([QPointF(x, y) for x, y in lens.project(trail.points).reshape(-1, 2).tolist()])
        for colour, width in ((_PLATE, 4.0), (trail.colour, 2.0)):
            painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
            painter.drawPolyline(line)
    for marker in markers:
        centre = QPointF(*lens.project(marker.point).tolist())
        painter.setPen(QPen(_PLATE, 1.5))
        painter.setBrush(marker.colour)
        painter.drawEllipse(centre, marker.radius, marker.radius)
    for marker, plate in label_plates(painter.fontMetrics(), lens, markers, caption):
        painter.setPen(QPen(marker.colour, 1.0))
        painter.drawLine(
            QPointF(*lens.project(marker.point).tolist()), QPointF(plate.left(), plate.center().y())
        )
        _paint_label(painter, plate.topLeft(), marker.label)


def label_plates(
    metrics: QFontMetrics, lens: Lens, markers: Sequence[Marker], caption: str = ""
) -> list[tuple[Marker, QRectF]]:
    """Each as near its marker as it can be, inside the picture and clear of the others and the caption."""
    (wide, tall), height = lens.size, metrics.height() + _PADDING
    taken = [QRectF(_MARGIN, _MARGIN, metrics.horizontalAdvance(caption) + 2 * _PADDING, height)] * bool(
        caption
    )
    placed: list[tuple[Marker, QRectF]] = []
    for marker in markers:
        x, y = lens.project(marker.point).tolist()
        said = any(
            marker.label == other.label and np.allclose(marker.point, other.point) for other, _ in placed
        )
        if not marker.label or said or not (0 <= x <= wide and 0 <= y <= tall):
            continue
        width = metrics.horizontalAdvance(marker.label) + 2 * _PADDING
        left, top = min(x + marker.radius + _GAP, wide - width), min(y + marker.radius, tall - height)
        tops = sorted(np.arange(top % _GAP, tall - height + 1, _GAP).tolist(), key=lambda at: abs(at - top))
        plates = (QRectF(left, at, width, height) for at in tops)
        plate = next(
            (p for p in plates if not any(p.adjusted(0, -1, 0, 1).intersects(t) for t in taken)), None
        )
        if plate:
            taken.append(plate)
            placed.append((marker, plate))
    return placed


def paint_caption(painter: QPainter, area: QRect, caption: str) -> None:
    room = area.width() - 2 * (_MARGIN + _PADDING)
    text = painter.fontMetrics().elidedText(caption, Qt.TextElideMode.ElideRight, room)
    _paint_label(painter, QPointF(_MARGIN, _MARGIN), text)


def paint_state_legend(painter: QPainter, area: QRect) -> None:
    height = painter.fontMetrics().height() + _PADDING
    labels, x, y = [], float(_MARGIN), 0.0
    for text, colour in STATE_LEGEND.values():
        width = _label_width(painter, text, colour)
        if x + width > area.right():
            x, y = _MARGIN, y + height + _GAP
        labels.append((x, y, text, colour))
        x += width + _GAP
    top = area.bottom() - _MARGIN - height - y
    for x, y, text, colour in labels:
        _paint_label(painter, QPointF(x, top + y), text, colour)


def _label_width(painter: QPainter, text: str, swatch: QColor | None) -> float:
    metrics = painter.fontMetrics()
    return metrics.horizontalAdvance(text) + 2 * _PADDING + (0 if swatch is None else metrics.height())


def _paint_label(painter: QPainter, corner: QPointF, text: str, swatch: QColor | None = None) -> None:
    line = painter.fontMetrics().height()
    plate = QRectF(corner.x(), corner.y(), _label_width(painter, text, swatch), line + _PADDING)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_PLATE)
    painter.drawRoundedRect(plate, 4, 4)
    if swatch is not None:
        painter.setBrush(swatch)
        painter.drawEllipse(
            QPointF(plate.left() + _PADDING + 0.35 * line, plate.center().y()), 0.35 * line, 0.35 * line
        )
    painter.setPen(TEXT)
    painter.drawText(
        plate.adjusted(0, 0, -_PADDING, 0), Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text
    )
