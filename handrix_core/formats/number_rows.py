"""Numbers in the rows of a motion file, read in bulk and blamed by line when one is wrong."""

import re
from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError

LARGEST_VALUE = 1e12
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def parse_number(text: str, place: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{text[:30]!r} is not a number", place)
    if abs(float(text)) > LARGEST_VALUE:
        raise InputError(f"{text[:30]} is over the limit of {LARGEST_VALUE:g}", place)
    return float(text)


def quick_table(lines: Sequence[str], width: int, delimiter: str | None = None) -> Floats | None:
    """None when any row needs a closer look."""
    try:
        table = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return table if table.shape == (len(lines), width) and (np.abs(table) <= LARGEST_VALUE).all() else None


def format_rows(table: Floats, delimiter: str) -> list[str]:
    """The shortest text that reads back as the same number; NaN is an empty cell."""
    rows = (delimiter.join(map(repr, row)) for row in table.tolist())
    return [row.replace("nan", "") for row in rows]
