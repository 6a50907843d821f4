"""Results go to standard output; errors, warnings and progress go to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from handrix_core.errors import InputError
from handrix_core.formats.files import check_writable
from handrix_core.progress import Progress

BAD_INPUT = 2


def check_target(out: Path, *inputs: str | Path | None) -> None:
    """Before the slow work. No result holds all that its source did, so it may not take its place."""
    check_writable(out)
    for file in filter(None, inputs):
        with suppress(OSError):
            if out.samefile(file):
                cause = "this is also an input, which would be lost; give -o another name"
                raise InputError(cause, file=str(out))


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
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% |{bar}| {remaining} left"
    interval = 0.1 if sys.stderr.isatty() else 5.0
    with tqdm(total=1.0, desc=label, bar_format=layout, delay=1.0, mininterval=interval, leave=False) as bar:

        def advance(share: float) -> None:
            bar.update(max(0.0, min(share, 1.0) - bar.n))

        yield advance
