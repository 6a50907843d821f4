"""A strip that shows a file's warnings, and is absent when there are none."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from handrix.shell.widgets import choice_box
from handrix_core.errors import Notice

_MOST_LISTED = 200


class NoticeStrip(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.notices: Sequence[Notice] = ()
        self._count = QLabel()
        self.list = choice_box("Warnings", [], lambda index: self.chosen.emit(self.notices[index]))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 1, 2, 1)
        layout.addWidget(self._count)
        layout.addWidget(self.list, 1)
        self.hide()

    def show_notices(self, notices: Sequence[Notice]) -> None:
        if notices != self.notices:
            self.notices = notices
            self._count.setText(f"⚠ {len(notices)} warning{'' if len(notices) == 1 else 's'}")
            self.list.clear()
            self.list.addItems([str(notice) for notice in notices[:_MOST_LISTED]])
            self.setVisible(bool(notices))
