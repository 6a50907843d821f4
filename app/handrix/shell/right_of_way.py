"""Keeps the main thread ahead of the workers, with which it shares one interpreter."""

import gc
import threading
import time

from PySide6.QtCore import QAbstractEventDispatcher, QObject, QTimer

_LONGEST_WAIT_SECONDS = 0.05
_SHORTEST_TURN_SECONDS = 0.002
_COLLECT_MILLISECONDS = 1000
_YOUNG_COLLECTIONS_PER_FULL = 60

_main_asleep = threading.Event()
_main_asleep.set()
_turn = threading.local()


def give_main_thread_right_of_way() -> None:
    """For a running event loop. Without it, each of the window's calls into Qt queues behind every worker."""
    # What is loaded by now stays for good, and need not be searched for garbage.
    gc.freeze()
    dispatcher = QAbstractEventDispatcher.instance()
    dispatcher.awake.connect(_main_asleep.clear)
    dispatcher.aboutToBlock.connect(_main_asleep.set)


def give_way() -> None:
    """On a worker thread: wait, though not for long, until the main thread has nothing to do."""
    if not _main_asleep.is_set() and time.monotonic() - getattr(_turn, "start", 0.0) > _SHORTEST_TURN_SECONDS:
        _main_asleep.wait(_LONGEST_WAIT_SECONDS)
        _turn.start = time.monotonic()


class GarbageCollector(QObject):
    """Collects on the main thread only.

    Left to itself, Python collects on whichever thread allocates. That would destroy widgets on a worker,
    which crashes Qt, and would walk the whole heap in the middle of a solve.
    """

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
