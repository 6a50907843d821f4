"""The one window: it hosts the workspaces, and opens, saves and recovers their documents."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QUndoGroup
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from handrix.shell import dialogs
from handrix.shell.activity import Activity
from handrix.shell.autosave import Autosave
from handrix.shell.catalogue import LAB, MUSIC, OPENABLE, Entry, destination_of
from handrix.shell.dialogs import Button
from handrix.shell.file_actions import FileActions
from handrix.shell.icons import icon
from handrix.shell.menus import Menus, WindowCommands
from handrix.shell.preferences import Preferences
from handrix.shell.rail import Rail
from handrix.shell.theme import Theme, apply_theme
from handrix.shell.transport_bar import TransportBar
from handrix.shell.workspace import Workspace
from handrix_core.errors import HandrixError
from handrix_core.motion.clip import Clip

if TYPE_CHECKING:
    from handrix.music.workspace import MusicWorkspace

_MESSAGE_MILLISECONDS = 10_000
_WIDTH_FOR_PLOTS = 1100
_TITLE_BAR = 30


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        self.file_actions = FileActions(self, self.preferences)
        dialogs.start_beside(next(iter(self.file_actions.recent), None))
        self.autosave = Autosave(self)
        self.autosave.worker.setObjectName("Saving a copy")
        self.autosave.failed.connect(self._say)
        self.histories = QUndoGroup(self)
        self.activity = Activity()
        self.activity.cancelled.connect(lambda: self._say("Stopped. Press Play to work the hand out again."))
        self.workspaces: dict[Entry, Workspace] = {}
        self.theme = self.preferences.get_choice("theme", Theme, Theme.SYSTEM)
        apply_theme(self.theme)
        self._stack = QStackedWidget()
        self.current = self.workspace(MUSIC)
        self.transport_bar = TransportBar(self.current)
        self.rail = Rail()
        self.rail.chosen.connect(self.show_workspace)
        commands = WindowCommands(
            self.open_path,
            self.save,
            self.send_to_lab,
            self.set_theme,
            lambda: self.file_actions.recent,
            lambda: self.current,
        )
        self.menus = Menus(self, commands, self.histories, self.theme)
        self._lay_out()
        self.show_workspace(MUSIC)

    def workspace(self, entry: Entry) -> Workspace:
        if entry not in self.workspaces:
            self.workspaces[entry] = entry.build()
            self._take_in(entry, self.workspaces[entry])
        return self.workspaces[entry]

    def show_workspace(self, entry: Entry) -> None:
        if self.workspace(entry) is not self.current:
            self.current.transport.pause()
        self.current = self.workspace(entry)
        self._stack.setCurrentWidget(self.current)
        self.current.setFocus()
        self.rail.mark(entry)
        self.histories.setActiveStack(self.current.document.history)
        self.transport_bar.follow(self.current)
        self._fill_menus()
        self._show_title()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        apply_theme(theme)

    def ask_and_open(self) -> None:
        if path := dialogs.ask_open_path(self, "Open", OPENABLE):
            self.open_path(path)

    def open_path(self, path: Path | None) -> None:
        if path is None:
            self.ask_and_open()
            return
        try:
            entry, replaces_work = destination_of(path)
            if not replaces_work:
                self.show_workspace(entry)
            if not replaces_work or self.workspace(entry).may_discard():
                self.workspace(entry).open_file(path)
        except HandrixError as error:
            self._show_failure(str(error))

    def save(self, ask_name: bool = False) -> None:
        self.file_actions.save(self.current, ask_name)
        self._show_title()

    def send_to_lab(self) -> None:
        source = self.current
        source.request_clip(partial(self._open_in_lab, source.title()))

    def fit_screen(self) -> None:
        """At a large scale factor there is no room for the plots, or even the panels, beside the music."""
        room = self.screen().availableSize()
        music = cast("MusicWorkspace", self.workspace(MUSIC))
        if room.width() < _WIDTH_FOR_PLOTS:
            music.show_plots.setChecked(False)
            music.beside_hands.show_diagrams.setChecked(False)
        if self.minimumSizeHint().width() > room.width():
            music.leave_out_panels()
            room -= QSize(0, _TITLE_BAR)
            self.setMinimumSize(room)
            self.resize(room)

    def reopen_last_piece(self) -> None:
        """Unless there is unsaved work to recover."""
        if not self.autosave.orphans():
            cast("MusicWorkspace", self.workspace(MUSIC)).reopen()

    def offer_recovery(self) -> None:
        offered = set()
        for orphan in self.autosave.orphans():
            # A workspace holds one document; an older copy waits for the next start.
            if orphan.name in offered:
                continue
            when = time.strftime("%d %B at %H:%M", time.localtime(orphan.stat().st_mtime))
            question = f"Handrix did not close properly. Open the unsaved {orphan.stem} work from {when}?"
            answer = dialogs.ask(self, question, Button.Open | Button.Discard | Button.Cancel, Button.Open)
            if answer == Button.Open:
                offered.add(orphan.name)
                self.open_path(orphan)
            elif answer == Button.Discard:
                orphan.unlink(missing_ok=True)

    def event(self, event: QEvent) -> bool:
        # Or an editor would take the arrow keys that lead from one open menu to the next.
        if event.type() == QEvent.Type.ShortcutOverride and QApplication.activePopupWidget():
            event.accept()
            return True
        return super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.WindowStateChange and self.centralWidget():
            for bar in (self.rail, self.statusBar()):
                bar.setVisible(not self.isFullScreen())
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_path(next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not all(self.file_actions.may_discard(workspace) for workspace in self.workspaces.values()):
            event.ignore()
            return
        self.preferences.set("theme", self.theme.value)
        for entry, workspace in self.workspaces.items():
            workspace.remember(self.preferences)
            for key, splitter in _splitters(entry, workspace).items():
                self.preferences.set(key, bytes(splitter.saveState().data()))
            workspace.shut_down()
        self.preferences.set("geometry", bytes(self.saveGeometry().data()))
        self.preferences.save()
        self.autosave.finish()
        event.accept()

    def _lay_out(self) -> None:
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._stack, 1)
        column.addWidget(self.transport_bar)
        self.setCentralWidget(centre)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self.rail)
        self.statusBar().addPermanentWidget(self.activity)
        self.lab_button = QToolButton()
        self.lab_button.setDefaultAction(self.menus.to_lab)
        self.menus.to_lab.visibleChanged.connect(
            lambda: self.lab_button.setVisible(self.menus.to_lab.isVisible())
        )
        self.statusBar().addPermanentWidget(self.lab_button)
        self.setWindowIcon(icon("handrix"))
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.get_bytes("geometry")):
            room = self.screen().availableSize()
            self.resize(min(1500, room.width()), min(920, room.height() - _TITLE_BAR))

    def _take_in(self, entry: Entry, workspace: Workspace) -> None:
        # First, since the window cannot answer a workspace's signals while it is being built itself.
        workspace.recall(self.preferences)
        self._stack.addWidget(workspace)
        self.histories.addStack(workspace.document.history)
        self.autosave.watch(entry.name, workspace)
        workspace.may_discard = partial(self.file_actions.may_discard, workspace)
        workspace.message.connect(self._say)
        workspace.open_requested.connect(self.open_path)
        workspace.postures_offered.connect(lambda model: self.workspace(MUSIC).use_postures(model))
        workspace.menus_changed.connect(self._fill_menus)
        workspace.document.replaced.connect(partial(self._after_opening, entry))
        workspace.document.changed.connect(self._show_title)
        workspace.document.history.cleanChanged.connect(self._show_title)
        # An editor that is built later brings menus and workers of its own.
        workspace.menus_changed.connect(partial(self._watch_workers, workspace))
        self._watch_workers(workspace)
        for key, splitter in _splitters(entry, workspace).items():
            splitter.restoreState(self.preferences.get_bytes(key))

    def _fill_menus(self) -> None:
        self.menus.to_lab.setVisible(self.current is not self.workspaces.get(LAB))
        self.menus.follow_workspace(self.rail.actions(), self.transport_bar.menu_actions)

    def _watch_workers(self, workspace: Workspace) -> None:
        for worker in workspace.workers():
            worker.failed.connect(self._show_failure, Qt.ConnectionType.UniqueConnection)
            self.activity.watch(worker)

    def _after_opening(self, entry: Entry) -> None:
        document = self.workspace(entry).document
        path = document.source
        if path and path.is_relative_to(self.autosave.root):
            self.autosave.adopt(path)
            document.path = document.source = None
            document.history.resetClean()
        elif path:
            self.file_actions.add_recent(path)
        self.show_workspace(entry)

    def _open_in_lab(self, title: str, clip: Clip) -> None:
        lab = self.workspace(LAB)
        if not clip.tracks:
            self._show_failure("There is no motion to send: no hand has anything to play.")
        elif lab.may_discard():
            lab.open_clip(title, clip)

    def _show_failure(self, text: str) -> None:
        dialogs.show_error(self, text)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _show_title(self) -> None:
        document = self.current.document
        name = document.path.name if document.path else self.current.title()
        self.setWindowTitle(f"{name.replace('[*]', '')}[*] – Handrix")
        self.setWindowModified(self.current.has_unsaved_work())


def _splitters(entry: Entry, workspace: Workspace) -> dict[str, QSplitter]:
    named = (splitter for splitter in workspace.findChildren(QSplitter) if splitter.objectName())
    return {f"layout/{entry.name}/{splitter.objectName()}": splitter for splitter in named}
