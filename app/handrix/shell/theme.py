"""The light and the dark theme."""

from enum import StrEnum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication


class Theme(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


_Role = QPalette.ColorRole
# Each role's colour in the light theme and in the dark one.
_COLOURS = {
    (_Role.Window,): ("#F1F2F4", "#26292E"),
    (_Role.Base, _Role.ToolTipBase): ("#FFFFFF", "#1B1D21"),
    (_Role.AlternateBase,): ("#F5F6F8", "#23262B"),
    (_Role.Button,): ("#F8F9FA", "#353940"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1C2026", "#E7E9EC"),
    (_Role.PlaceholderText,): ("#5F6873", "#9BA3AE"),
    (_Role.Light,): ("#FFFFFF", "#4A4F58"),
    (_Role.Midlight,): ("#E3E5E9", "#3C4048"),
    (_Role.Mid,): ("#A9AFB8", "#5D646E"),
    (_Role.Dark,): ("#8B929C", "#15171A"),
    (_Role.Shadow,): ("#5F6873", "#0C0D0F"),
    (_Role.Highlight, _Role.Accent): ("#1F6FB0", "#2F7FC2"),
    (_Role.HighlightedText, _Role.BrightText): ("#FFFFFF", "#FFFFFF"),
    (_Role.Link, _Role.LinkVisited): ("#0B5FA3", "#7CC0F5"),
}
_DISABLED_TEXT = ("#959BA4", "#757C86")


def apply_theme(theme: Theme) -> None:
    system_is_light = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Light
    dark = theme is Theme.DARK or (theme is Theme.SYSTEM and not system_is_light)
    palette = QPalette()
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED_TEXT[dark]))
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    QApplication.setPalette(palette)
    # Fusion's dark menu has no edge, so on its usual ground it would melt into the music behind it.
    palette.setColor(_Role.Base, palette.color(_Role.Button))
    QApplication.setPalette(palette, "QMenu")  # type: ignore[arg-type]  # The stub's bytes are refused.
    # A style sheet keeps the palette that it was set under.
    for widget in QApplication.allWidgets():
        if sheet := widget.styleSheet():
            widget.setStyleSheet("")
            widget.setStyleSheet(sheet)
