"""The colours of a tab, and the few strokes that all its parts are drawn with."""

from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPalette, QPen

from handrix.music.editing.glyphs import fill_text, text_width

SMALL = 6.8


@dataclass(frozen=True)
class Ink:
    text: QColor
    faint: QColor
    strings: QColor
    dark: bool

    @staticmethod
    def of(palette: QPalette) -> "Ink":
        dark = palette.base().color().lightness() < 128
        return Ink(palette.text().color(), palette.placeholderText().color(), palette.mid().color(), dark)

    @staticmethod
    def on_paper() -> "Ink":
        return Ink(QColor("black"), QColor("#404040"), QColor("#707070"), dark=False)


class Pen:
    def __init__(self, painter: QPainter, ink: Ink) -> None:
        self.painter, self.ink = painter, ink

    def level(self, left: float, right: float, y: float, colour: QColor, thickness: float = 1.0) -> None:
        """Thin strokes start on whole pixels, which keeps them sharp."""
        self.painter.fillRect(QRectF(left, round(y - thickness / 2), right - left, thickness), colour)

    def upright(self, x: float, top: float, bottom: float, colour: QColor, thickness: float = 1.0) -> None:
        self.painter.fillRect(QRectF(round(x - thickness / 2), top, thickness, bottom - top), colour)

    def dashes(self, left: float, right: float, y: float, colour: QColor) -> None:
        self.painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
        self.painter.drawLine(QLineF(left, round(y) + 0.5, right, round(y) + 0.5))

    def stroke(self, path: QPainterPath, colour: QColor, thickness: float = 1.0) -> None:
        self.painter.strokePath(path, QPen(colour, thickness, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))

    def dot(self, x: float, y: float, radius: float, colour: QColor) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        self.painter.drawEllipse(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))

    def small(self, text: str, x: float, y: float, colour: QColor) -> None:
        fill_text(self.painter, text, x, y, SMALL, colour)

    def words(
        self, text: str, left: float, y: float, colour: QColor, bold: bool = False, italic: bool = False
    ) -> float:
        """Returns where they end."""
        width = text_width(text, SMALL + 0.7, bold, italic)
        fill_text(self.painter, text, left + width / 2, y, SMALL + 0.7, colour, bold=bold, italic=italic)
        return left + width
