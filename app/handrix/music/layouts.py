"""The three ways of sharing the window between the music, the hands and the panels."""

from enum import StrEnum
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QSplitter, QWidget

from handrix.music.beside_hands import BesideHands
from handrix.music.pages_view import PagesView, Writing
from handrix.shell.widgets import action

_MUSIC_SHARE_IN_PRACTICE = 0.72
_HEIGHT_FOR_BOTH = 400


class Layout(StrEnum):
    STUDY = "Study"
    PRACTISE = "Practise"
    PAGE = "Page"


_CHOICES = {
    Layout.STUDY: ("Study: with panels and diagrams", "Ctrl+Alt+S"),
    Layout.PRACTISE: ("Practise: music and hands", "Ctrl+Alt+P"),
    Layout.PAGE: ("Page: music alone, full screen", "Ctrl+Alt+F, Ctrl+Alt+M, F11"),
}


class Layouts(QObject):
    """`rows` has the hands above the music, and `for_study` is what only Study shows."""

    def __init__(
        self,
        workspace: QWidget,
        rows: QSplitter,
        pages: PagesView,
        beside_hands: BesideHands,
        for_study: list[QWidget],
    ) -> None:
        super().__init__(workspace)
        self._workspace, self._rows, self._pages, self._for_study = workspace, rows, pages, for_study
        self._beside_hands = beside_hands
        self.current = Layout.STUDY
        self._study_sizes = rows.sizes()
        group = QActionGroup(self)
        self.choices: dict[Layout, QAction] = {}
        for layout, (text, keys) in _CHOICES.items():
            self.choices[layout] = group.addAction(action(self, text, partial(self.choose, layout), keys))
            self.choices[layout].setCheckable(True)
        self.choices[self.current].setChecked(True)
        self.next = action(self, "Next layout", self._choose_next, "Ctrl+Shift+L")
        self._lent = 0
        """The height that the hands gave up for an open pane."""
        pages.choices[Writing.BOTH].triggered.connect(self._make_room_for_both)
        for pane in (pages.show_chords, pages.show_original):
            pane.toggled.connect(self._follow_panes)

    def choose(self, layout: Layout) -> None:
        """Choosing Page again leaves it, as a key for full screen is expected to."""
        before = self.current
        layout = Layout.STUDY if layout is before is Layout.PAGE else layout
        self.choices[layout].setChecked(True)
        if layout is before:
            return
        self.current, is_study = layout, layout is Layout.STUDY
        if before is Layout.STUDY:
            self._give_back()
            self._study_sizes = self._rows.sizes()
        for widget in self._for_study:
            widget.setVisible(is_study)
        self._beside_hands.set_room(is_study)
        if hands := self._rows.widget(0):
            hands.setVisible(layout is not Layout.PAGE)
        music = round(_MUSIC_SHARE_IN_PRACTICE * self._rows.height())
        self._rows.setSizes(self._study_sizes if is_study else [self._rows.height() - music, music])
        self._pages.set_reading(not is_study, on_a_stand=layout is Layout.PAGE)
        if Layout.PAGE in (before, layout):
            window, full = self._workspace.window(), Qt.WindowState.WindowFullScreen
            window.setWindowState(
                window.windowState() | full if layout is Layout.PAGE else window.windowState() & ~full
            )
        self._workspace.setFocus()

    def _follow_panes(self) -> None:
        if self._pages.show_chords.isChecked() or self._pages.show_original.isChecked():
            self._lent += self._make_room()
        else:
            self._give_back()

    def _make_room_for_both(self) -> None:
        self._make_room()
        self._lent = 0

    def _make_room(self) -> int:
        """Returns the height that the music gained."""
        above, below = self._rows.sizes()
        lacking = max(0, _HEIGHT_FOR_BOTH - below)
        self._rows.setSizes([max(1, above - lacking), below + lacking])
        return self._rows.sizes()[1] - below

    def _give_back(self) -> None:
        if self._lent:
            above, below = self._rows.sizes()
            self._rows.setSizes([above + self._lent, below - self._lent])
            self._lent = 0

    def _choose_next(self) -> None:
        order = list(Layout)
        self.choose(order[(order.index(self.current) + 1) % len(order)])
