"""Whether there is a screen, asked before Qt starts, since Qt ends the process when it finds none."""

import os
import sys


def has_display() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
