"""Confines garbage collection to the main thread."""

import gc

from PySide6.QtCore import QObject, QTimer

_COLLECT_MILLISECONDS = 100
"""Often, so that each collection is short."""
_YOUNG_COLLECTIONS_PER_FULL = 600


class GarbageCollector(QObject):
    """Python collects on whichever thread allocates, and destroying a widget on a worker crashes Qt."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._rounds = 0
        gc.disable()
        timer = QTimer(self, interval=_COLLECT_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._rounds += 1
        gc.collect(2 if self._rounds % _YOUNG_COLLECTIONS_PER_FULL == 0 else 0)
