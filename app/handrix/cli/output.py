"""Results go to standard output; errors, warnings and progress go to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from handrix_core.progress import Progress

BAD_INPUT = 2
_PATIENCE_SECONDS = 1.0
_LOG_INTERVAL_SECONDS = 3.0
_BAR = "{desc} {percentage:3.0f}% |{bar}|"


def write_line(text: str, stream: TextIO | None = None) -> None:
    """Print, without running into a progress bar that is on show."""
    if "tqdm" in sys.modules:
        sys.modules["tqdm"].tqdm.write(text, file=stream or sys.stdout)
    else:
        print(text, file=stream)
    sys.stdout.flush()


def print_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def report_error(error: object) -> None:
    write_line(f"handrix: {error}", sys.stderr)


def report_warnings(file: object, warnings: Iterable[object]) -> None:
    for warning in warnings:
        write_line(f"warning: {file}: {warning}", sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar that appears once the work has taken a second; in a log, a plain line now and then."""
    started, bar = time.monotonic(), None

    def advance(share: float) -> None:
        nonlocal bar, started
        waited = time.monotonic() - started
        if bar is not None:
            bar.update(max(0.0, min(share, 1.0) - bar.n))
        elif not sys.stderr.isatty():
            if waited > _LOG_INTERVAL_SECONDS:
                started += waited
                print(f"{label}: {share:.0%}", file=sys.stderr)
        elif share < 1 and waited > _PATIENCE_SECONDS:
            from tqdm import tqdm

            bar = tqdm(total=1.0, initial=share, desc=label, bar_format=_BAR, leave=False)

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
