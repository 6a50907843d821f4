"""One compact row of the commands that are used most."""

from collections.abc import Sequence
from fractions import Fraction

from PySide6.QtCore import QEvent, QPointF, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPainterPath, QPixmap
from PySide6.QtWidgets import QToolBar, QToolButton

from handrix.music.editing import glyphs
from handrix.music.editing.commands import Commands
from handrix.music.editing.operations import BASES
from handrix.music.editing.table import VALUE_NAMES

LENGTHS = ("whole", "half", "quarter", "eighth", "16th", "32nd", "dot", "triplet", "tie", "rest")
VOICES = ("voice-1", "voice-2")
_SIDE = 20
_PIXELS = 80
_WORDS = {
    "sharp": "♯",
    "flat": "♭",
    "natural": "♮",
    "legato": "H",
    "slide": "sl.",
    "vibrato": "~",
    "dead": "×",
    "ghost": "( )",
    "harmonic": "<>",
    "let-ring": "LR",
    "palm-mute": "PM",
    "voice-1": "v1",
    "voice-2": "v2",
    "other-hand": "⇅",
}


class Toolbar(QToolBar):
    """`groups` name the commands that get a button, and `menus` the menus that follow them."""

    def __init__(
        self,
        commands: Commands,
        groups: Sequence[Sequence[str]],
        menus: Sequence[str] = ("Finger", "Note", "Bar", "Piece"),
    ) -> None:
        super().__init__()
        self._drawn = {name: commands.actions[name] for group in groups for name in group}
        self.setAccessibleName("Editing tools")
        self.setIconSize(QSize(_SIDE, _SIDE))
        self.setStyleSheet("QToolBar { spacing: 0; padding: 0; border: none; } QToolButton { padding: 1px; }")
        for group in groups:
            for name in group:
                self.addAction(commands.actions[name])
                commands.actions[name].setIconVisibleInMenu(False)
                self.widgetForAction(commands.actions[name]).setAccessibleName(commands.actions[name].text())
            self.addSeparator()
        for name in menus:
            self.addAction(commands.menus[name].menuAction())
            button = self.widgetForAction(commands.menus[name].menuAction())
            assert isinstance(button, QToolButton)
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            button.setAccessibleName(f"{name} menu")
            button.setStyleSheet(
                "QToolButton { padding: 1px 5px; } QToolButton::menu-indicator { image: none; }"
            )
        self._draw_icons()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() is QEvent.Type.PaletteChange:
            self._draw_icons()

    def _draw_icons(self) -> None:
        for name, action in self._drawn.items():
            if (sign := _sign(name)) is None:
                continue
            pixmap = QPixmap(_PIXELS, _PIXELS)
            pixmap.fill(Qt.GlobalColor.transparent)
            bounds = sign.boundingRect()
            scale = _PIXELS / max(_SIDE, bounds.width() + 1, bounds.height() + 1)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.translate(_PIXELS / 2, _PIXELS / 2)
                painter.scale(scale, scale)
                painter.fillPath(sign.translated(-bounds.center()), self.palette().windowText())
            action.setIcon(QIcon(pixmap))


def _sign(name: str) -> QPainterPath | None:
    """None for a command that shows its own label or icon."""
    bases = dict(zip((name.lower() for name in VALUE_NAMES), BASES, strict=True))
    if name in bases:
        return glyphs.note(bases[name])
    if name in _WORDS:
        return glyphs.text_outline(_WORDS[name], 9 if _WORDS[name].isascii() and name != "vibrato" else 14)
    if name == "rest":
        return glyphs.rest(Fraction(1))
    path = QPainterPath()
    if name in ("dot", "staccato"):
        path.addEllipse(QPointF(7.5, -0.5) if name == "dot" else QPointF(0, 6), 1.5, 1.5)
        return path.united(glyphs.note(Fraction(1)))
    if name == "triplet":
        for side in (-1, 1):
            path.moveTo(9 * side, 4)
            path.lineTo(9 * side, 0)
            path.lineTo(5.5 * side, 0)
        return glyphs.stroked(path, 1).united(glyphs.text_outline("3", 9, True, True))
    if name in ("tie", "slur"):
        rise = 0 if name == "tie" else 6
        path.addEllipse(QPointF(-6, 0), 3, 2.3)
        path.addEllipse(QPointF(6, -rise), 3, 2.3)
        return path.united(glyphs.arc(QPointF(-6, 4), QPointF(6, 4 - rise), -3.5, 1.4))
    if name == "bend":
        path.moveTo(-6, 7)
        path.quadTo(3, 7, 3, -7)
        for side in (-1, 1):
            path.moveTo(3, -7)
            path.lineTo(3 + 3 * side, -3)
        return glyphs.stroked(path, 1.3)
    return None
