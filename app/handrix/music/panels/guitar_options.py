"""The Player tab's choices that only a guitar has."""

from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from handrix.music.state import MusicState
from handrix.shell.widgets import check_box, choice_box
from handrix_core.fingering.guitar.style import guess_style
from handrix_core.fingering.settings import GuitarStyle

_STYLE_NAMES = {GuitarStyle.CLASSICAL: "Classical", GuitarStyle.STEEL: "Steel-string"}
_STYLES = (None, *_STYLE_NAMES)


class GuitarOptions(QWidget):
    """It hides itself while the piece is not for guitar."""

    def __init__(self, state: MusicState) -> None:
        super().__init__()
        self._state = state
        self.guitar_style = choice_box(
            "Style", ["", *(f"Style: {name}" for name in _STYLE_NAMES.values())], self._choose_style
        )
        self.guitar_style.setToolTip(
            "<p>Where strings are not given, classical keeps near the nut, and steel-string plays in boxes "
            "and barre shapes. Steel-string also holds every chord in its usual shape.</p>"
        )
        hint = "Lets the thumb stop the lowest string where that helps, as in D/F♯. It is shown as T."
        self.thumb = check_box("Thumb may fret", self._allow_thumb, hint)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.guitar_style)
        column.addWidget(self.thumb)
        state.score_changed.connect(self._show)
        state.settings_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        score, settings = self._state.score, self._state.settings
        for control in (self.guitar_style, self.thumb):
            control.setVisible(score.instrument.fretted)
        if score.instrument.fretted:
            self.guitar_style.setItemText(0, f"Style: {_STYLE_NAMES[guess_style(score)]} (guessed)")
            self.guitar_style.setCurrentIndex(_STYLES.index(settings.style))
            self.thumb.setChecked(settings.fretting_thumb)

    def _choose_style(self, index: int) -> None:
        self._state.edit_settings("Style", replace(self._state.settings, style=_STYLES[index]))

    def _allow_thumb(self, allowed: bool) -> None:
        self._state.edit_settings("Thumb", replace(self._state.settings, fretting_thumb=allowed))
