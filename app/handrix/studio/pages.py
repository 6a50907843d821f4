"""What the pages of the hand's panel have in common."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QVBoxLayout, QWidget

from handrix.studio.state import StudioState
from handrix_core.body.skeleton import Vector
from handrix_core.signing.sign import DIRECTIONS

_DIRECTION_HINTS = {
    "in": "in, to the signer",
    "out": "out, away",
    "across": "across the body",
    "aside": "to its side",
}
_WORDS: Mapping[str, Vector] = {_DIRECTION_HINTS.get(name, name): way for name, way in DIRECTIONS.items()}


class Page(QWidget):
    """Its `refresh` shows the state, whenever that changes while the page can be seen."""

    def __init__(self, state: StudioState) -> None:
        super().__init__()
        self.state = state
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(6, 6, 6, 6)
        self.column.setSpacing(4)
        state.changed.connect(self._refresh_if_seen)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _refresh_if_seen(self) -> None:
        if self.isVisible():
            self.refresh()


def show_text(box: QLineEdit, text: str) -> None:
    """It leaves the cursor alone while the user types."""
    if text != box.text():
        box.setText(text)
        box.setCursorPosition(0)


class DirectionBox(QComboBox):
    """The six directions. One between them, as a document may give, shows as the nearest."""

    def __init__(self, name: str, none: str, run: Callable[[Vector | None], object]) -> None:
        super().__init__(minimumContentsLength=8)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName(name)
        self._choices: dict[str, Vector | None] = {none: None, **_WORDS} if none else dict(_WORDS)
        self.addItems(list(self._choices))
        self.textActivated.connect(lambda text: run(self._choices[text]))

    def show_direction(self, direction: Vector | None) -> None:
        choices = list(self._choices.values())
        if direction is not None and direction not in choices:
            nearest = max(
                DIRECTIONS, key=lambda n: sum(a * b for a, b in zip(DIRECTIONS[n], direction, strict=True))
            )
            self.setPlaceholderText(f"roughly {nearest}")
        self.setCurrentIndex(choices.index(direction) if direction in choices else -1)
