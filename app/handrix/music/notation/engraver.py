"""Verovio in a process of its own. It holds Python's lock as it works, so a thread would stall the window."""

import atexit
import json
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from handrix.compute.priority import DRAWING, lower_priority

_SCRIPT = Path(__file__).with_name("verovio_process.py")
_PATIENCE_SECONDS = 20
_PAGE_UNITS_A_SPACE = 18
_OPTIONS = {
    "inputFrom": "musicxml",
    "header": "none",
    "footer": "none",
    "breaks": "encoded",
    "expandNever": True,
    "adjustPageHeight": True,
    "pageHeight": 60_000,
    "pageMarginTop": 14,
    "pageMarginBottom": 4,
    "pageMarginLeft": 36,
    "pageMarginRight": 6,
    "spacingStaff": 8,
    "spacingBraceGroup": 11,
    "spacingSystem": 0,
    "minLastJustification": 0.45,
    "fingeringScale": 0.9,
    "lyricSize": 4.0,
    "svgRemoveXlink": True,
    "svgFormatRaw": True,
    "svgAdditionalAttribute": ["fing@startid"],
}


class _Engraver:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        atexit.register(self._stop)

    def svg(self, xml: bytes, page: int, width: float) -> str:
        """One page, `width` staff spaces wide; empty if Verovio fails on it. Blocks, on any thread."""
        options = _OPTIONS | {"pageWidth": min(100_000, round(width * _PAGE_UNITS_A_SPACE))}
        request = json.dumps([xml.decode(), page, options]).encode() + b"\n"
        with self._lock:
            try:
                return str(json.loads(self._ask(request)))
            except (OSError, ValueError):
                self._stop()
                return ""

    def _ask(self, request: bytes) -> bytes:
        if self._process is None or self._process.poll() is not None:
            self._stop()
            # -P keeps this folder's modules from hiding the standard library's.
            command = [sys.executable, "-P", str(_SCRIPT)]
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            lower_priority(self._process.pid, DRAWING)
        process = self._process
        assert process.stdin and process.stdout
        watchdog = threading.Timer(_PATIENCE_SECONDS, process.kill)
        watchdog.start()
        try:
            process.stdin.write(request)
            process.stdin.flush()
            return process.stdout.readline()
        finally:
            watchdog.cancel()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:
                process.kill()


engrave_svg = _Engraver().svg
