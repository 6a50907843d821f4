"""First and second endings, in formats that mark only the bar where each one starts."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from handrix_core.music.score import Bar


def with_whole_endings(bars: Sequence[Bar]) -> tuple[Bar, ...]:
    """An ending runs on to the closing repeat that stands just before the next ending."""
    whole = list(bars)
    marked = [index for index, bar in enumerate(bars) if bar.endings]
    for first, second in pairwise(marked):
        between = bars[first + 1 : second]
        closes = between and between[-1].repeat_times and not bars[first].repeat_times
        if (
            closes
            and not bars[first].endings & bars[second].endings
            and not any(b.repeat_start for b in between)
        ):
            whole[first + 1 : second] = [replace(bar, endings=bars[first].endings) for bar in between]
    return tuple(whole)
