"""Starts the window."""

import gc
import os
import signal
from pathlib import Path

from handrix.shell.display import has_display
from handrix_core.errors import HandrixError


def open_window(file: Path | None) -> int:
    if not (has_display() or os.environ.get("QT_QPA_PLATFORM")):
        raise HandrixError("there is no display to open the window on; see handrix --help for the commands")
    from handrix.compute.client import compute_process

    compute_process.start()
    from PySide6.QtCore import QTimer

    from handrix.shell.qt_setup import application

    app = application()
    from handrix.shell.unexpected import ErrorReporter
    from handrix.shell.window import MainWindow

    window = MainWindow()
    ErrorReporter(window, window.autosave.save_now).install()
    # Qt's loop would swallow Ctrl+C. Unsaved work is autosaved, and offered back at the next start.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    window.fit_screen()
    # What is loaded by now stays for good, and need not be searched for garbage.
    gc.freeze()

    def begin() -> None:
        if file:
            window.open_path(file)
        else:
            window.reopen_last_piece()
        window.offer_recovery()

    QTimer.singleShot(0, begin)
    return app.exec()
