"""The headers of gp5's bars, which all its tracks share."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import guitarpro as gp

from handrix_core.errors import InputError
from handrix_core.music.edits.common import full_length
from handrix_core.music.rhythm import upbeat_offset
from handrix_core.music.score import Bar

MOST_ENDINGS = 8
_MOST_BEATS = 127


def bar_header(bar: Bar, number: int, was: tuple[Bar, Any] | None = None) -> Any:
    """`was` is the bar as it was read, with its header, whose section name, swing and beaming are kept."""
    old, header = (was[0], copy(was[1])) if was else (None, gp.MeasureHeader())
    header.number = number
    if old is None or (old.time, old.length, upbeat_offset(old)) != (
        bar.time,
        bar.length,
        upbeat_offset(bar),
    ):
        count, unit = _time(bar, number)
        header.timeSignature = gp.TimeSignature(count, gp.Duration(unit), _beams(count, unit))
    if old is None or old.key != bar.key:
        header.keySignature = gp.KeySignature((max(-7, min(7, bar.key)), 0))
    header.isRepeatOpen, header.repeatClose = bar.repeat_start, bar.repeat_times - 1
    header.repeatAlternative = sum(1 << (ending - 1) for ending in bar.endings if 0 < ending <= MOST_ENDINGS)
    return header


def set_measures(track: Any, measures: Sequence[Any]) -> None:
    for measure, header in zip(measures, track.song.measureHeaders, strict=True):
        measure.track, measure.header = track, header
    track.measures = list(measures)


def _time(bar: Bar, number: int) -> tuple[int, int]:
    """Only the first bar may be shorter than its time signature."""
    time = bar.time
    if bar.length != full_length(time) and not upbeat_offset(bar):
        unit = next((unit for unit in (4, 8, 16, 32) if (bar.length * unit / 4).denominator == 1), 32)
        time = (max(1, int(bar.length * unit / 4)), unit)
    if time[0] > _MOST_BEATS or time[1] not in (1, 2, 4, 8, 16, 32):
        raise InputError(f"Guitar Pro 5 cannot hold a bar of {time[0]}/{time[1]}", f"bar {number}")
    return time


def _beams(count: int, unit: int) -> list[int]:
    """How many eighths each of up to four groups holds."""
    left, group = min(255, max(1, 8 * count // unit)), 3 if unit == 8 and count % 3 == 0 else 2
    beams = []
    for _ in range(3):
        beams.append(left if left < 2 * group else group)
        left -= beams[-1]
    return [*beams, left]
