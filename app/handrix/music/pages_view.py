"""The written music: tab, notation or both, each built when it is first needed."""

from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QSplitter

from handrix.music.state import MusicState
from handrix.shell.widgets import action

if TYPE_CHECKING:
    from handrix.music.notation import ScoreEditor
    from handrix.music.tab import TabEditor


class Writing(StrEnum):
    TAB = "Tab"
    NOTATION = "Notation"
    BOTH = "Notation and tab"


class PagesView(QSplitter):
    editor_changed = Signal()

    def __init__(self, state: MusicState) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._state = state
        self.writing = Writing.TAB
        self.editors: dict[Writing, TabEditor | ScoreEditor] = {}
        self._shown: tuple[Writing, ...] = ()
        group = QActionGroup(self)
        self.choices: dict[Writing, QAction] = {}
        for writing in Writing:
            self.choices[writing] = group.addAction(action(self, writing, partial(self.choose, writing)))
            self.choices[writing].setCheckable(True)
        state.score_changed.connect(self._arrange)
        self._arrange()

    @property
    def editor(self) -> "TabEditor | ScoreEditor":
        """The one that the Edit menu acts on."""
        return self.editors[self._shown[-1]]

    def edit_actions(self) -> list[QAction]:
        menus = self.editor.commands.menus
        return [*menus["Edit"].actions(), *(m.menuAction() for name, m in menus.items() if name != "Edit")]

    def choose(self, writing: Writing) -> None:
        self.writing = writing
        self._arrange()

    def _arrange(self) -> None:
        guitar = self._state.score.instrument.fretted
        writing = self.writing if guitar else Writing.NOTATION
        for choice, command in self.choices.items():
            command.setVisible(guitar)
            command.setChecked(choice is writing)
        shown = (Writing.NOTATION, Writing.TAB) if writing is Writing.BOTH else (writing,)
        if shown == self._shown:
            return
        self._shown = shown
        for kind in shown:
            if kind not in self.editors:
                self.editors[kind] = self._build(kind)
                self.insertWidget(0 if kind is Writing.NOTATION else self.count(), self.editors[kind])
        for kind, editor in self.editors.items():
            editor.setVisible(kind in shown)
        self.setSizes([1000] * self.count())
        self.editor_changed.emit()

    def _build(self, kind: Writing) -> "TabEditor | ScoreEditor":
        if kind is Writing.TAB:
            from handrix.music.tab import TabEditor

            return TabEditor(self._state)
        from handrix.music.notation import ScoreEditor

        return ScoreEditor(self._state)
