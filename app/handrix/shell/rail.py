"""The strip of buttons that switches between workspaces."""

from functools import partial

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QToolBar

from handrix.shell.catalogue import ENTRIES, Entry
from handrix.shell.icons import icon
from handrix.shell.widgets import action


class Rail(QToolBar):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__("Workspaces", movable=False)
        self.setObjectName("workspaces")
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.setIconSize(QSize(26, 26))
        self.toggleViewAction().setVisible(False)
        group = QActionGroup(self)
        for entry in ENTRIES:
            switch = group.addAction(action(self, entry.hint, partial(self.chosen.emit, entry), entry.key))
            switch.setCheckable(True)
            switch.setIconText(entry.label)
            switch.setToolTip(f"{entry.hint} ({entry.key})")
            self.addAction(switch)
            self.widgetForAction(switch).setMinimumWidth(self.fontMetrics().horizontalAdvance("Signing") + 14)
        self._draw_icons()

    def mark(self, entry: Entry) -> None:
        self.actions()[ENTRIES.index(entry)].setChecked(True)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()
        super().changeEvent(event)

    def _draw_icons(self) -> None:
        for entry, switch in zip(ENTRIES, self.actions(), strict=False):
            switch.setIcon(icon(entry.name))
