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
        self._groups: list[list[Notice]] = []
        self._chosen: int | None = None
        self._visits = 0
        self.list = choice_box("Warnings", [], self._choose)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 1, 2, 1)
        layout.addWidget(self._count)
        layout.addWidget(self.list, 1)
        self.hide()

    def show_notices(self, notices: Sequence[Notice]) -> None:
        if notices != self.notices:
            self.notices = notices
            self._groups, self._chosen = _grouped(notices), None
            count = len(self._groups)
            self._count.setText(f"⚠ {count} warning{'' if count == 1 else 's'}")
            self.list.clear()
            self.list.addItems([_describe(group) for group in self._groups[:_MOST_LISTED]])
            self.setVisible(bool(notices))

    def _choose(self, index: int) -> None:
        """Choosing a group again goes to its next place."""
        self._visits = self._visits + 1 if index == self._chosen else 0
        self._chosen, group = index, self._groups[index]
        self.chosen.emit(group[self._visits % len(group)])


def _grouped(notices: Sequence[Notice]) -> list[list[Notice]]:
    groups: dict[str, list[Notice]] = {}
    for notice in notices:
        groups.setdefault(notice.cause, []).append(notice)
    return list(groups.values())


def _describe(group: list[Notice]) -> str:
    return str(group[0]) + (f" ({len(group)} places; choose it again for the next)" if group[1:] else "")
