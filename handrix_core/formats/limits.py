"""Bounds on what a file may hold, set far above real use so that a damaged one is refused at once."""

from handrix_core.errors import InputError

MAX_FILE_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 64 * 2**20
MAX_NOTES = 100_000
MAX_BARS = 50_000
MAX_NESTING = 100
MAX_REPEAT_TIMES = 100
MAX_PLAYED_NOTES = 500_000
MAX_PLAYED_HOURS = 24


def megabytes(size: int) -> str:
    return f"{size / 2**20:g} MB"


def check_limit(what: str, count: float, limit: int, place: str = "") -> None:
    if count > limit:
        raise InputError(f"{what}: {count:,.0f} is over the limit of {limit:,}", place)
