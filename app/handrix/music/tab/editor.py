"""The tab editor: its toolbar above the tab."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from handrix.music.editing.toolbar import LENGTHS, VOICES, Toolbar
from handrix.music.state import MusicState
from handrix.music.tab.cursor import TabCursor
from handrix.music.tab.input import EditableTab

_TECHNIQUES = ("legato", "slide", "bend", "vibrato", "dead", "harmonic", "let-ring", "palm-mute")


class TabEditor(QWidget):
    def __init__(self, state: MusicState) -> None:
        super().__init__()
        self.edit_cursor = TabCursor(state, self)
        self.view = EditableTab(self.edit_cursor)
        self.commands = self.view.commands
        self.toolbar = Toolbar(
            self.commands, (LENGTHS, _TECHNIQUES, VOICES), ("Finger", "Note", "Technique", "Bar", "Piece")
        )
        self.toolbar.actionTriggered.connect(lambda _: self.view.setFocus())
        self.setAccessibleName("Tab editor")
        self.setFocusProxy(self.view)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.toolbar)
        column.addWidget(self.view, 1)
