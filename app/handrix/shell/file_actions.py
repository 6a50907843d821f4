"""Saving, the question about unsaved work, and the list of recent files."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from handrix.shell import dialogs
from handrix.shell.dialogs import Button
from handrix.shell.preferences import Preferences
from handrix.shell.workspace import Workspace
from handrix_core.errors import HandrixError
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.files import write_bytes

_RECENT_COUNT = 10


class FileActions:
    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        self._window, self._preferences = window, preferences

    @property
    def recent(self) -> list[Path]:
        stored: list[object] = self._preferences.get("recent", [])
        return [Path(name) for name in stored if isinstance(name, str)]

    def add_recent(self, path: Path) -> None:
        dialogs.start_beside(path.resolve())
        paths = dict.fromkeys([path.resolve(), *self.recent])
        self._preferences.set("recent", [str(known) for known in paths][:_RECENT_COUNT])
        self._preferences.save()

    def save(self, workspace: Workspace, ask_name: bool = False) -> bool:
        """False when the user backed out or the file could not be written."""
        document = workspace.document
        path = None if ask_name else document.path
        path = path or dialogs.ask_save_path(
            self._window, "Save", workspace.title(), {SUFFIX: "Handrix document"}
        )
        if path is None:
            return False
        try:
            write_bytes(path, workspace.to_document(document.value))
        except HandrixError as error:
            dialogs.show_error(self._window, str(error))
            return False
        document.path = path
        document.history.setClean()
        self.add_recent(path)
        workspace.saved_as(path)
        workspace.message.emit(f"Saved {path}")
        return True

    def may_discard(self, workspace: Workspace) -> bool:
        if not workspace.has_unsaved_work():
            return True
        question = f"“{workspace.title()}” has changes that are not saved. Save them?"
        answer = dialogs.ask(
            self._window, question, Button.Save | Button.Discard | Button.Cancel, Button.Save
        )
        return self.save(workspace) if answer == Button.Save else answer == Button.Discard
