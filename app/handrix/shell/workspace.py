"""What the window needs from each of its workspaces."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QVBoxLayout, QWidget

from handrix.shell.document import Document
from handrix.shell.preferences import Preferences
from handrix.shell.transport import Transport
from handrix.shell.worker import Job, Worker
from handrix_core.body.sympathy import PostureModel
from handrix_core.motion.clip import Clip


class Workspace(QWidget):
    """The window supplies the menus, saving, undo, the transport bar and the status bar.

    It shows the progress of every `Worker` that is a descendant of the workspace, stops them on closing,
    and remembers the state of every `QSplitter` that has an object name.
    """

    message = Signal(str)
    """A line for the status bar."""

    menus_changed = Signal()
    postures_offered = Signal(object)
    """With a `PostureModel` for the other workspaces to use."""
    open_requested = Signal(object)
    """Asks the window to open a `Path` in whichever workspace suits it, or with None to ask for one."""

    document: Document[Any]

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.transport = Transport(self)
        self._writer = Worker(self)
        self.may_discard: Callable[[], bool] = lambda: True
        """Call it before replacing the open work; the window asks the user about unsaved changes."""

    def fill_with(self, content: QWidget) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(content)

    def title(self) -> str:
        """The name of the open work, for the title bar and for new files."""
        raise NotImplementedError

    def to_document(self, value: Any) -> bytes:
        """A value of `document` as a .handrix file. May be called on a worker thread."""
        raise NotImplementedError

    def has_unsaved_work(self) -> bool:
        """The one rule for the question about saving, the mark in the title and the autosave."""
        return self.document.modified

    def is_catching_up(self) -> bool:
        """Whether a result that `to_document` needs is on its way."""
        return False

    def open_file(self, path: Path) -> None:
        """Open a .handrix document or import a file, leaving the open work alone if that fails."""
        raise NotImplementedError

    def saved_as(self, path: Path) -> None:
        """The user has saved the open work."""

    def may_replace(self, given_up: object) -> bool:
        """Call it when a file has been read. `given_up` is the value that was open when reading began."""
        return self.document.value is given_up or self.may_discard()

    def menu_actions(self) -> dict[str, list[QAction]]:
        """Actions to add to the "New", "Open", "Export", "Print", "Edit", "View" and "Play" menus."""
        return {}

    def step(self, direction: int) -> None:
        """Move the playhead to the next or the previous thing worth stopping at."""
        self.transport.seek(self.transport.time + direction / 30)

    def request_clip(self, receiver: Callable[[Clip], None]) -> None:
        """Hand over the whole motion, now or once it has been worked out."""

    def open_clip(self, title: str, clip: Clip) -> None:
        """Start on the motion of another workspace. Only the motion lab does."""
        raise NotImplementedError

    def use_postures(self, model: PostureModel | None) -> None:
        """Take this database for sympathetic motion; None is the built-in one."""

    def natural_loop(self) -> tuple[float, float]:
        """What the Loop button repeats."""
        return (0.0, self.transport.duration)

    def write_file(self, target: Path | str, write: Callable[[Job], None]) -> None:
        """On a worker, after any file that is still being written."""
        self._writer.queue(write, lambda _: self.message.emit(f"Written to {target}"))

    def remember(self, preferences: Preferences) -> None:
        """Store what should be the same at the next start."""

    def recall(self, preferences: Preferences) -> None:
        """Take back what `remember` stored."""

    def workers(self) -> list[Worker]:
        return list(self.findChildren(Worker))

    def shut_down(self) -> None:
        self.transport.pause()
        for worker in self.workers():
            worker.shut_down()
