"""Printing without colour."""

from typing import Any

from PySide6.QtGui import QColor, QPainter, QPen

_GREYISH = 40
"""Saturation, of 255."""


class BlackPainter(QPainter):
    """Draws every colour as black. A printer would turn the fingers' colours into faint greys."""

    def setPen(self, pen: Any) -> None:
        if isinstance(pen, QPen):
            pen = QPen(pen)
            pen.setColor(_black(pen.color()))
        super().setPen(_black(pen))

    def setBrush(self, brush: Any) -> None:
        super().setBrush(_black(brush))

    def fillPath(self, path: Any, brush: Any) -> None:
        super().fillPath(path, _black(brush))

    def fillRect(self, *arguments: Any) -> None:
        super().fillRect(*map(_black, arguments))

    def strokePath(self, path: Any, pen: Any) -> None:
        black = QPen(pen)
        black.setColor(_black(black.color()))
        super().strokePath(path, black)


def painter_class(in_colour: bool) -> type[QPainter]:
    return QPainter if in_colour else BlackPainter


def _black(colour: Any) -> Any:
    is_coloured = isinstance(colour, QColor) and colour.saturation() > _GREYISH
    return QColor(0, 0, 0, colour.alpha()) if is_coloured else colour
