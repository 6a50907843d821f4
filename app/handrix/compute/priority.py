"""Lets the window go first where there are more busy threads than cores. It does nothing on Windows."""

import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

SOLVING, DRAWING = 5, 10
"""Steps of niceness. Solving goes before drawing, since the picture that is being drawn is often stale."""


def lower_priority(task: int, steps: int) -> None:
    """Of a process, or on Linux of a thread, by its id. The threads that it starts inherit it."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, task, os.getpriority(os.PRIO_PROCESS, task) + steps)


def lower_drawing_threads() -> None:
    """On Linux: the caller's, and those that Mesa's software renderer has started, one for every core."""
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if (thread := int(name.parent.name)) == threading.get_native_id():
                # It takes Python's lock, which the window must not wait for.
                lower_priority(thread, SOLVING)
            elif name.read_bytes().startswith(b"llvmpipe"):
                lower_priority(thread, DRAWING)
