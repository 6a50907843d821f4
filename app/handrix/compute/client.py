"""The window's end of the compute process. Its methods block, and are for worker threads."""

import atexit
import itertools
import multiprocessing
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from types import ModuleType
from typing import Any, TypeVar

from handrix.compute.messages import SharedValues
from handrix.compute.server import serve
from handrix_core.errors import Cancelled, HandrixError
from handrix_core.progress import Progress, no_progress

Result = TypeVar("Result")

_ATTEMPTS = 3


class _ProcessDied(Exception):
    pass


class Cancellation:
    """Set once, from any thread. It tells the call that is running under it."""

    def __init__(self) -> None:
        self.is_set = False
        self.listener: Callable[[], None] | None = None

    def set(self) -> None:
        self.is_set = True
        if listener := self.listener:
            listener()


class _Link:
    """One run of the process."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, far_end = context.Pipe()
        self.process = context.Process(target=serve, args=(far_end,), name="handrix-compute", daemon=True)
        # Spawning would run the main script again in the child, which needs nothing from it.
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            self.process.start()
        finally:
            sys.modules["__main__"] = main
        far_end.close()
        self.alive = True
        self._sending = threading.RLock()
        self._shared = SharedValues()
        self._numbers = itertools.count()
        self._replies: dict[int, SimpleQueue[tuple[str, bytes]]] = {}
        threading.Thread(target=self._read, name="handrix-compute", daemon=True).start()

    def call(self, request: object, progress: Progress, cancellation: Cancellation) -> Any:
        number = next(self._numbers)
        replies = self._replies[number] = SimpleQueue()
        cancellation.listener = lambda: replies.put(("cancel", b""))
        try:
            if cancellation.is_set:
                raise Cancelled
            if not self.alive:
                raise _ProcessDied
            with self._sending:
                for dead in self._shared.remove_dead():
                    self._send("forget", dead)
                self._send("call", number, self._shared.dumps(request, self._share))
            return self._outcome(number, progress)
        finally:
            cancellation.listener = None
            del self._replies[number]

    def _outcome(self, number: int, progress: Progress) -> Any:
        """A cancelled call is waited for too, so that the next never shares its objects with it."""
        while True:
            kind, data = self._replies[number].get()
            if kind == "died":
                raise _ProcessDied
            if kind == "cancel":
                self._send("cancel", number)
            elif kind == "progress":
                try:
                    progress(self._shared.loads(data))
                except Cancelled:
                    self._send("cancel", number)
            elif kind == "error":
                raise self._shared.loads(data)
            else:
                return self._shared.loads(data)

    def _share(self, value: object) -> int:
        number = next(self._numbers)
        self._send("keep", number, self._shared.dumps(value, self._share, whole=value))
        self._shared.add(number, value)
        return number

    def _send(self, kind: str, number: int, data: bytes = b"") -> None:
        try:
            with self._sending:
                self._connection.send((kind, number, data))
        except OSError as error:
            self.alive = False
            raise _ProcessDied from error

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                kind, number, data = self._connection.recv()
                if replies := self._replies.get(number):
                    replies.put((kind, data))
        self.alive = False
        for replies in list(self._replies.values()):
            replies.put(("died", b""))
        with self._sending:
            self._connection.close()


class ComputeProcess:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._link: _Link | None = None
        self._ending = False

    @property
    def pid(self) -> int | None:
        return self._link.process.pid if self._link else None

    def start(self) -> None:
        """Early, so that its imports run beside the window's."""
        self._running()

    def call(
        self,
        task: Callable[..., Result],
        *arguments: object,
        progress: Progress = no_progress,
        cancellation: Cancellation | None = None,
    ) -> Result:
        """`task(*arguments, progress=...)`, in the process. If that dies, a new one is asked again."""
        for _ in range(_ATTEMPTS):
            with suppress(_ProcessDied):
                result: Result = self._running().call(
                    (task, arguments), progress, cancellation or Cancellation()
                )
                return result
        raise HandrixError(
            f"The calculation stopped unexpectedly {_ATTEMPTS} times, perhaps for lack of memory. "
            "Your work is unchanged."
        )

    def end(self) -> None:
        with self._lock:
            self._ending = True
            if self._link:
                self._link.process.kill()

    def _running(self) -> _Link:
        with self._lock:
            if self._ending:
                raise Cancelled
            if self._link is None or not self._link.alive:
                self._link = _Link()
            return self._link


compute_process = ComputeProcess()
atexit.register(compute_process.end)
