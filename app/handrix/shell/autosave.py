"""Copies of unsaved work, offered back after a crash.

Each running window has a folder of its own and holds a lock on it, so a folder whose lock can be taken
belongs to a window that died.
"""

import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from handrix.shell.preferences import home_folder
from handrix.shell.worker import Job, Worker
from handrix.shell.workspace import Workspace
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.files import write_bytes

_DELAY_MILLISECONDS = 3000
_WAIT_MILLISECONDS, _MOST_WAITS = 300, 10


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)
    return lock


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.root = home_folder() / "autosave"
        self._folder = self.root / uuid.uuid4().hex
        self._lock = _lock(self._folder)
        self._workspaces: dict[str, Workspace] = {}
        self.worker = Worker(self)
        self.worker.failed.connect(lambda cause: self.failed.emit(f"Autosave failed: {cause}"))
        self._timer = QTimer(self, singleShot=True)
        self._waits = 0
        self._timer.timeout.connect(self._save_when_ready)
        with suppress(OSError):
            self._folder.mkdir(parents=True)
        self._lock.tryLock(0)

    def watch(self, name: str, workspace: Workspace) -> None:
        self._workspaces[name] = workspace
        workspace.document.changed.connect(self._save_soon)
        workspace.document.history.cleanChanged.connect(self._save_soon)

    def save_now(self) -> None:
        copies = [
            (
                self._folder / f"{name}{SUFFIX}",
                workspace.to_document,
                workspace.document.value,
                workspace.has_unsaved_work(),
            )
            for name, workspace in self._workspaces.items()
        ]

        def write(job: Job) -> None:
            for path, pack, value, modified in copies:
                if modified:
                    write_bytes(path, pack(value))
                else:
                    path.unlink(missing_ok=True)

        self.worker.submit(write)

    def orphans(self) -> list[Path]:
        """The documents left by windows that died, newest first."""
        found: list[Path] = []
        for folder in self.root.glob("*/"):
            lock = _lock(folder)
            if folder != self._folder and lock.tryLock(0):
                lock.unlock()
                documents = list(folder.glob(f"[!.]*{SUFFIX}"))
                found += documents
                if not documents:
                    shutil.rmtree(folder, ignore_errors=True)
        return sorted(found, key=lambda path: -path.stat().st_mtime)

    def adopt(self, orphan: Path) -> None:
        """Take over a recovered document, so that it is on disk throughout."""
        with suppress(OSError):
            orphan.replace(self._folder / orphan.name)

    def finish(self) -> None:
        """On a clean exit, when everything has been saved or knowingly discarded."""
        self._timer.stop()
        self.worker.shut_down()
        self._lock.unlock()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._waits = 0
            self._timer.start(_DELAY_MILLISECONDS)

    def _save_when_ready(self) -> None:
        """A copy made while its workspace is still answering an edit would do that work a second time."""
        if self._waits < _MOST_WAITS and any(each.is_catching_up() for each in self._workspaces.values()):
            self._waits += 1
            self._timer.start(_WAIT_MILLISECONDS)
        else:
            self.save_now()
