"""What -o may name."""

from contextlib import suppress
from pathlib import Path

from handrix_core.errors import InputError
from handrix_core.formats.files import check_writable


def check_target(out: Path, *inputs: str | Path | None) -> None:
    """Before the slow work. No result holds all that its source did, so it may not take its place."""
    check_writable(out)
    for file in filter(None, inputs):
        with suppress(OSError):
            if out.samefile(file):
                cause = "this is also an input, which would be lost; give -o another name"
                raise InputError(cause, file=str(out))
