"""First and second endings, in formats that mark only the bar where each one starts."""

from collections.abc import Sequence
from dataclasses import replace

from handrix_core.music.score import Bar


def with_whole_endings(bars: Sequence[Bar]) -> tuple[Bar, ...]:
    """An ending runs on to its closing repeat, and endings that share one sign each get their own."""
    whole = list(bars)
    for first, bar in enumerate(bars):
        if bar.endings and not bar.repeat_times and (last := _closing(bars, first)):
            whole[first : last + 1] = [
                replace(other, endings=bar.endings) for other in bars[first : last + 1]
            ]
    for index in reversed(range(1, len(whole))):
        if _is_left_open(whole[index - 1], whole[index]):
            rest = (whole[later] for later in range(index, len(whole)))
            closing = next((bar for bar in rest if bar.repeat_times or not bar.endings), whole[index])
            whole[index - 1] = replace(
                whole[index - 1], repeat_times=closing.repeat_times * bool(closing.endings)
            )
    return tuple(whole)


def _closing(bars: Sequence[Bar], first: int) -> int | None:
    """The unmarked bar that closes this ending. After a last ending, a sign is another repeat's."""
    for index in range(first + 1, len(bars)):
        if bars[index].endings or bars[index].repeat_start:
            return None
        if bars[index].repeat_times:
            following = bars[index + 1].endings if index + 1 < len(bars) else frozenset()
            another_follows = following and not following & bars[first].endings
            return (
                index if another_follows or (first and _is_left_open(bars[first - 1], bars[first])) else None
            )
    return None


def _is_left_open(bar: Bar, following: Bar) -> bool:
    return bool(bar.endings and following.endings) and not (
        bar.repeat_times or bar.endings & following.endings
    )
