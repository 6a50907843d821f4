"""The choice of which finger numbers the page shows."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from handrix.compute import tasks
from handrix.compute.client import compute_process
from handrix.music.editing.fingers import Fingers
from handrix.music.state import MusicState
from handrix.shell.preferences import Preferences
from handrix.shell.widgets import action
from handrix_core.fingering.result import Fingering
from handrix_core.music.score import Score
from handrix_core.teaching.numbers import Numbers, printed_notes, within_bars

NUMBER_NAMES = {
    Numbers.ALL: "All",
    Numbers.NEEDED: "Only those needed",
    Numbers.WRITTEN: "Only the file's own and the pins",
    Numbers.NONE: "None",
}


def shown_notes(
    score: Score,
    fingers: Fingers,
    numbers: Numbers,
    bars: range | None = None,
    find: Callable[[Score, Fingering, Numbers], frozenset[str]] = printed_notes,
) -> frozenset[str]:
    """A comparison shows every number. `fingers` may still be those of the score before an edit.

    A passage that is printed alone needs numbers of its own.
    """
    if fingers.comparing and numbers is not Numbers.NONE:
        numbers = Numbers.ALL
    if numbers is Numbers.NEEDED and fingers.fingering:
        return find(*within_bars(fingers.score, fingers.fingering, bars), numbers)
    return printed_notes(score, fingers.fingering if fingers.score is score else None, numbers)


def in_compute_process(score: Score, fingering: Fingering, numbers: Numbers) -> frozenset[str]:
    """A `find` for a worker thread, which would slow the window by reading through the whole piece itself."""
    return compute_process.call(tasks.printed, score, fingering, numbers)


class NumbersMenu(QMenu):
    def __init__(self, state: MusicState, parent: QWidget) -> None:
        super().__init__("Finger &numbers", parent)
        self._state = state
        group = QActionGroup(self)
        self.choices = {
            numbers: group.addAction(action(self, name, partial(state.choose_numbers, numbers)))
            for numbers, name in NUMBER_NAMES.items()
        }
        for choice in self.choices.values():
            choice.setCheckable(True)
            self.addAction(choice)
        self.addSeparator()
        self.addAction(action(self, "The next of these", self._choose_next, "Ctrl+Shift+F"))
        for changed in (state.numbers_changed, state.score_changed):
            changed.connect(self._show_choice)
        self._show_choice()

    def remember(self, preferences: Preferences) -> None:
        for instrument, numbers in self._state.numbers_for.items():
            preferences.set(f"music/numbers/{instrument}", numbers.value)

    def recall(self, preferences: Preferences) -> None:
        chosen = self._state.numbers_for
        for instrument, usual in chosen.items():
            chosen[instrument] = preferences.get_choice(f"music/numbers/{instrument}", Numbers, usual)
        self._state.numbers_changed.emit()

    def _choose_next(self) -> None:
        order = list(Numbers)
        self._state.choose_numbers(order[(order.index(self._state.numbers) + 1) % len(order)])
        self._state.message.emit(f"Finger numbers: {NUMBER_NAMES[self._state.numbers].lower()}.")

    def _show_choice(self) -> None:
        self.choices[self._state.numbers].setChecked(True)
