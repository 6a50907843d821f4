"""The icons of resources/icons, drawn in the theme's text colour."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer

from handrix_core.resources import resource_path

_SIZE = 96


def drawing(name: str, ink: QColor) -> bytes:
    return resource_path("icons", f"{name}.svg").read_bytes().replace(b"currentColor", ink.name().encode())


def icon(name: str) -> QIcon:
    """Ask again after the theme changes."""
    palette = QGuiApplication.palette()
    result = QIcon()
    for mode, group in (
        (QIcon.Mode.Normal, palette.currentColorGroup()),
        (QIcon.Mode.Disabled, QPalette.ColorGroup.Disabled),
    ):
        colour = palette.color(group, QPalette.ColorRole.WindowText)
        pixmap = QPixmap(_SIZE, _SIZE)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            QSvgRenderer(drawing(name, colour)).render(painter)
        result.addPixmap(pixmap, mode)
    return result
