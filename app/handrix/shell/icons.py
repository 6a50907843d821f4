"""The icons of resources/icons, drawn in the theme's text colour."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer

from handrix_core.resources import resource_path

_SIZE = 96


def icon(name: str) -> QIcon:
    """Ask again after the theme changes."""
    palette = QGuiApplication.palette()
    drawing = resource_path("icons", f"{name}.svg").read_text(encoding="utf-8")
    result = QIcon()
    for mode, group in (
        (QIcon.Mode.Normal, palette.currentColorGroup()),
        (QIcon.Mode.Disabled, QPalette.ColorGroup.Disabled),
    ):
        colour = palette.color(group, QPalette.ColorRole.WindowText).name()
        pixmap = QPixmap(_SIZE, _SIZE)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            QSvgRenderer(drawing.replace("currentColor", colour).encode()).render(painter)
        result.addPixmap(pixmap, mode)
    return result
