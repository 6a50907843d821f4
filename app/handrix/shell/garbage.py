"""Confines garbage collection to the main thread, and keeps the long collections for when nothing moves."""

import gc
import time
from collections import deque

from PySide6.QtCore import QObject, QTimer

_COLLECT_MILLISECONDS = 100
"""Often, so that each collection is short."""
_ROUNDS_PER_FULL = 600
_MOST_ROUNDS_PER_FULL = 6000
_ROUNDS_AT_REST = 20
_SECONDS_USED_AT_REST = 0.04


class GarbageCollector(QObject):
    """Python collects on whichever thread allocates, and destroying a widget on a worker crashes Qt."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._rounds = 0
        self._used: deque[float] = deque(maxlen=_ROUNDS_AT_REST)
        gc.disable()
        timer = QTimer(self, interval=_COLLECT_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._rounds += 1
        self._used.append(time.process_time())
        if is_full_collection_due(self._rounds, self._used[-1] - self._used[0]):
            self._rounds = 0
        gc.collect(0 if self._rounds else 2)


def is_full_collection_due(rounds: int, seconds_used: float) -> bool:
    """It takes a tenth of a second, so it waits until the program has hardly used the processor lately."""
    return rounds >= (_ROUNDS_PER_FULL if seconds_used < _SECONDS_USED_AT_REST else _MOST_ROUNDS_PER_FULL)
