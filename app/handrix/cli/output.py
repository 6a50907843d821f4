"""Results go to standard output; errors, warnings and progress go to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from handrix_core.progress import Progress

BAD_INPUT = 2
_PATIENCE_SECONDS = 1.0
_BAR = "{desc} {percentage:3.0f}% |{bar}|"


def print_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def report_error(error: object) -> None:
    print(f"handrix: {error}", file=sys.stderr)


def report_warnings(file: object, warnings: Iterable[object]) -> None:
    for warning in warnings:
        print(f"warning: {file}: {warning}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A bar that appears once the work has taken a second."""
    started, bar = time.monotonic(), None

    def advance(share: float) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(max(0.0, min(share, 1.0) - bar.n))
        elif share < 1 and time.monotonic() - started > _PATIENCE_SECONDS:
            from tqdm import tqdm

            interval = 0.1 if sys.stderr.isatty() else 5.0
            bar = tqdm(
                total=1.0, initial=share, desc=label, bar_format=_BAR, mininterval=interval, leave=False
            )

    try:
        yield advance
    finally:
        if bar is not None:
            bar.close()
