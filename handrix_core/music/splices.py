"""Where a written time goes when time is put in or taken out before it."""

from collections.abc import Iterable
from fractions import Fraction

from handrix_core.music.score import Splice


def spliced(time: Fraction, splices: Iterable[Splice], *, is_end: bool = False) -> Fraction:
    """What starts at an insertion moves on, and what ends there stays. Deleted time shrinks to a point."""
    for splice in splices:
        if time > splice.at or (time == splice.at and not is_end):
            time = max(splice.at, time + splice.length)
    return time


def is_spliced_out(time: Fraction, splices: Iterable[Splice], *, is_end: bool = False) -> bool:
    for splice in splices:
        start, end = splice.at, splice.at - splice.length
        if start < time <= end if is_end else start <= time < end:
            return True
        time = spliced(time, [splice], is_end=is_end)
    return False
