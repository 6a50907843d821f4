"""Where the beats fall, in seconds of played time."""

import math
from bisect import bisect_right
from fractions import Fraction
from typing import NamedTuple

from handrix_core.music.rhythm import beat_length
from handrix_core.music.score import Bar
from handrix_core.music.timeline import Timeline


class Click(NamedTuple):
    seconds: float
    accented: bool


def _beat(bar: Bar) -> tuple[Fraction, int]:
    """Its length in quarters and how many make a bar; 6/8 is counted in two.

    3/8 and 6/4 are beamed by the dotted beat, but as a click that would be too slow to play to.
    """
    count, unit = bar.time
    length = beat_length(bar.time) if count > 3 and unit >= 8 else Fraction(4, unit)
    return length, Fraction(4 * count, unit) // length


def beats(timeline: Timeline) -> list[Click]:
    clicks = []
    for index, start in zip(timeline.bars, timeline.bar_starts, strict=True):
        bar = timeline.score.bars[index]
        length, count = _beat(bar)
        # A pickup's beats are counted back from its end.
        offset = (bar.length - length * count) % length if index == 0 else Fraction(0)
        whole = index > 0 or bar.length >= length * count
        shift = start - timeline.tempo.seconds(bar.start)
        while offset < bar.length:
            clicks.append(Click(shift + timeline.tempo.seconds(bar.start + offset), whole and offset == 0))
            offset += length
    return clicks


def count_in(timeline: Timeline, seconds: float) -> list[Click]:
    """A bar's worth of the beats before `seconds`, at the tempo there, so that a pickup stays an upbeat."""
    played = max(0, bisect_right(timeline.bar_starts, seconds + 1e-6) - 1)
    index = timeline.bars[played] if timeline.bars else 0
    bar = timeline.score.bars[index]
    length, count = _beat(bar)
    here = timeline.quarters_at(seconds)
    beat = (timeline.tempo.seconds(here + 1e-3) - timeline.tempo.seconds(here)) / 1e-3 * float(length)
    downbeat = bar.end - length * count if index == 0 and bar.length < length * count else bar.start
    into_bar = (here - float(downbeat)) / float(length)
    coming = math.ceil(into_bar - 1e-6)
    return [
        Click(seconds - (into_bar - number) * beat, number % count == 0)
        for number in range(coming - count, coming)
    ]
