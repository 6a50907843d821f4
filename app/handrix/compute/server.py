"""What runs in the compute process. Each call has a thread of its own, so a long one holds up no other."""

import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from handrix.compute.messages import SharedValues
from handrix.compute.priority import SOLVING, lower_priority
from handrix_core.errors import Cancelled, HandrixError
from handrix_core.progress import on_cancellation_point

_PROGRESS_INTERVAL_SECONDS = 0.05
_OBJECTS_PER_COLLECTION = 50_000
"""With Python's 700, a full collection would now and then hold up a slider's answer."""
SWITCH_SECONDS = 0.0002
"""How long a busy thread keeps the interpreter from another. Python's 5 ms would delay every message."""


def serve(connection: Connection) -> None:
    """Answer until the window's end of the pipe closes, as it does however the window ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    lower_priority(os.getpid(), SOLVING)
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    server = _Server(connection)
    try:
        with suppress(EOFError, OSError):
            while True:
                server.take(*connection.recv())
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(0)


class _Server:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._sending = threading.Lock()
        self._shared = SharedValues()
        self._kept: dict[int, object] = {}
        self._cancelled: dict[int, threading.Event] = {}

    def take(self, kind: str, number: int, data: bytes) -> None:
        if kind == "keep":
            self._kept[number] = self._shared.loads(data)
            self._shared.add(number, self._kept[number])
        elif kind == "forget":
            self._shared.remove({number})
            del self._kept[number]
        elif kind == "cancel" and (cancelled := self._cancelled.get(number)):
            cancelled.set()
        elif kind == "call":
            self._cancelled[number] = threading.Event()
            threading.Thread(target=self._call, args=(number, data), daemon=True).start()

    def _call(self, number: int, data: bytes) -> None:
        cancelled, reported_at = self._cancelled[number], time.monotonic()

        def check() -> None:
            if cancelled.is_set():
                raise Cancelled

        def progress(share: float) -> None:
            nonlocal reported_at
            check()
            if time.monotonic() - reported_at > _PROGRESS_INTERVAL_SECONDS:
                reported_at = time.monotonic()
                self._send("progress", number, share)

        on_cancellation_point.set(check)
        try:
            task: Callable[..., Any]
            task, arguments = self._shared.loads(data)
            self._send("result", number, task(*arguments, progress=progress))
        except (Cancelled, HandrixError) as error:
            self._send("error", number, error)
        except Exception:
            self._send("error", number, RuntimeError(f"In the compute process:\n{traceback.format_exc()}"))
        finally:
            del self._cancelled[number]

    def _send(self, kind: str, number: int, value: object) -> None:
        data = self._shared.dumps(value)
        with self._sending, suppress(OSError):
            self._connection.send((kind, number, data))
