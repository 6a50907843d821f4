"""Breaking bars into systems from an estimate of their widths, so that each can be engraved on its own."""

from itertools import pairwise
from typing import NamedTuple

from handrix_core.music.sheet.sheet import Sheet
from handrix_core.music.spelling import key_alter

# In staff spaces, as measured on Verovio's spacing.
_QUARTER = 3.9
_GROWTH = 0.6
_NARROWEST_COLUMN = 2.1
_NARROWEST_BAR = 11.0
_ACCIDENTAL = 1.1
_GRACE = 2.0
_SIGN = 3.0
_BAR_LINE = 1.5


class SystemPlan(NamedTuple):
    bars: range
    width: float
    """What its music needs, in staff spaces. One crowded bar may need more than there is."""


def plan_systems(sheet: Sheet, width: float) -> list[SystemPlan]:
    plans = []
    first, filled = 0, _opening(sheet, 0) + _SIGN
    for index in range(len(sheet.score.bars)):
        needed = _bar_width(sheet, index)
        if index > first and filled + needed > width:
            plans.append(SystemPlan(range(first, index), filled))
            first, filled = index, _opening(sheet, index)
        filled += needed
    return [*plans, SystemPlan(range(first, len(sheet.score.bars)), filled)]


def _opening(sheet: Sheet, index: int) -> float:
    return 2 * _SIGN + _ACCIDENTAL * abs(sheet.score.bars[index].key)


def _bar_width(sheet: Sheet, index: int) -> float:
    bar, before = sheet.score.bars[index], sheet.score.bars[max(0, index - 1)]
    start, end = float(bar.start), float(bar.end)
    columns, graces, altered = {start, end}, set(), {}
    for notes in sheet.sounding[index].values():
        for note, spelling in notes:
            onset = max(start, float(note.onset))
            columns.update((onset, min(end, round(onset + float(note.duration), 9))))
            if note.grace:
                graces.add((onset, note.grace))
            if spelling.alter != key_alter(spelling.step, bar.key):
                altered.setdefault(spelling, onset)
    gaps = (right - left for left, right in pairwise(sorted(columns)))
    music = sum(max(_NARROWEST_COLUMN, _QUARTER * gap**_GROWTH) for gap in gaps if gap > 1e-6)
    music += _GRACE * len(graces) + _ACCIDENTAL * len(set(altered.values()))
    signs = (
        (bar.time != before.time) + bar.repeat_start + bool(bar.repeat_times) + 2 * (bar.key != before.key)
    )
    return float(max(_NARROWEST_BAR * min(1.0, (end - start) / 2), music + _BAR_LINE) + _SIGN * signs)
