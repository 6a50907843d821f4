"""The menu bar: the window's own commands, and those of the current workspace."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from handrix.shell.catalogue import LAB
from handrix.shell.help import show_about, show_keys
from handrix.shell.theme import Theme
from handrix.shell.widgets import action

if TYPE_CHECKING:
    from handrix.shell.window import MainWindow


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        bar = window.menuBar()
        self._menus = {name: bar.addMenu(f"&{name}") for name in ("File", "Edit", "View", "Play", "Help")}
        self._new, self._export = QMenu("&New", bar), QMenu("&Export", bar)
        self.recent = QMenu("Open &recent", bar)
        self.recent.aboutToShow.connect(self._list_recent)
        self._open = action(window, "&Open…", window.ask_and_open, "Ctrl+O")
        self._saving = [
            action(window, "&Save", window.save, "Ctrl+S"),
            action(window, "Save &as…", partial(window.save, ask_name=True), "Ctrl+Shift+S"),
        ]
        self.to_lab = action(window, "Send to the &motion lab", window.send_to_lab, "F8")
        self._quit = action(window, "&Quit", window.close, "Ctrl+Q")
        self._history = [window.histories.createUndoAction(window), window.histories.createRedoAction(window)]
        self._history[0].setShortcut(QKeySequence("Ctrl+Z"))
        self._history[1].setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        self._themes = QMenu("&Theme", bar)
        themes = QActionGroup(window)
        for theme in Theme:
            choice = themes.addAction(action(window, theme.capitalize(), partial(window.set_theme, theme)))
            choice.setCheckable(True)
            choice.setChecked(theme is window.theme)
        self._themes.addActions(themes.actions())
        keys = action(window, "&Keys", lambda: show_keys(window, window.current), "F1")
        self._menus["Help"].addActions([keys, action(window, "&About Handrix", partial(show_about, window))])

    def follow_workspace(self) -> None:
        window = self._window
        own = window.current.menu_actions()
        self.to_lab.setVisible(window.current is not window.workspaces.get(LAB))
        for menu, name in ((self._new, "New"), (self._export, "Export")):
            _fill(menu, own.get(name, []))
            menu.menuAction().setVisible(name in own)
        _fill(
            self._menus["File"],
            [self._new.menuAction(), self._open, self.recent.menuAction(), *own.get("Open", [])],
            self._saving,
            [self._export.menuAction(), *own.get("Print", []), self.to_lab],
            [self._quit],
        )
        _fill(self._menus["Edit"], self._history, own.get("Edit", []))
        _fill(self._menus["View"], window.rail.actions(), own.get("View", []), [self._themes.menuAction()])
        _fill(self._menus["Play"], window.transport_bar.menu_actions, own.get("Play", []))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.filing.recent:
            text = f"{path.name}  ({path.parent})".replace("&", "&&")
            self.recent.addAction(action(self.recent, text, partial(self._window.open_path, path)))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)


def _fill(menu: QMenu, *sections: Sequence[QAction]) -> None:
    # Not `clear`, after which PySide deletes actions that belong to the workspaces.
    for old in menu.actions():
        menu.removeAction(old)
        if old.isSeparator() and old.parent() is menu:
            old.deleteLater()
    for section in sections:
        menu.addActions(section)
        menu.addSeparator()
