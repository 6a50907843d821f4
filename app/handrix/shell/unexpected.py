"""An error that nobody planned for is logged and shown, and the work stays open."""

import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType

from PySide6.QtWidgets import QMessageBox, QWidget

from handrix.shell import dialogs
from handrix.shell.preferences import home_folder
from handrix_core.errors import HandrixError

_LARGEST_LOG_BYTES = 1_000_000


class ErrorReporter:
    def __init__(self, window: QWidget, rescue: Callable[[], None]) -> None:
        self._window, self._rescue = window, rescue
        self._box: QMessageBox | None = None
        self._last_details = ""
        self.log_path = home_folder() / "handrix.log"

    def install(self) -> None:
        sys.excepthook = self.report

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, HandrixError):
            dialogs.show_error(self._window, str(error))
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        # A fault in painting or in a timer comes again at every frame.
        if details == self._last_details:
            return
        self._last_details = details
        self._log(details)
        self._rescue()
        if self._box is None:
            text = (
                "Something went wrong inside Handrix. Your work is still open, and is being autosaved.\n\n"
                f"{kind.__name__}: {error}\n\nThe details are in {self.log_path}"
            )
            self._box = dialogs.show_error(self._window, text, details)
            self._box.finished.connect(self._forget_box)

    def _forget_box(self) -> None:
        self._box = None

    def _log(self, details: str) -> None:
        with suppress(OSError):
            self.log_path.parent.mkdir(parents=True, exist_ok=True)
            full = self.log_path.exists() and self.log_path.stat().st_size > _LARGEST_LOG_BYTES
            with self.log_path.open("w" if full else "a", encoding="utf-8") as log:
                log.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')}\n{details}\n")
