"""Lets the window go first where there are more busy threads than cores. It does nothing on Windows."""

import os
import sys
from contextlib import suppress
from pathlib import Path

SOLVING, DRAWING = 5, 10
"""Steps of niceness. Solving goes before drawing, since the picture that is being drawn is often stale."""


def lower_priority(task: int, steps: int) -> None:
    """Of a process, or on Linux of a thread, by its id. The threads that it starts inherit it."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, task, os.getpriority(os.PRIO_PROCESS, task) + steps)


def lower_software_renderer() -> None:
    """Mesa starts a thread for every core, and names them. They never hold Python's lock."""
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if name.read_bytes().startswith(b"llvmpipe"):
                lower_priority(int(name.parent.name), DRAWING)
