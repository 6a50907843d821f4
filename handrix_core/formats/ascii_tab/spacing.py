"""Gives every event a written value from the room that it takes on the line.

The commonest narrow gap is the unit, and other gaps are multiples of it. Where bar lines mark out bars of
like size, each bar is then fitted to one time signature, beat by beat if the beats are marked above it.
The time changes only where the tab says so: a bar that does not add up is made to fit.
"""

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from math import ceil, log2
from statistics import median, mode

from handrix_core.formats.ascii_tab.measures import Event, Measure
from handrix_core.formats.ascii_tab.quantise import share_out
from handrix_core.music.edits.common import full_length

Time = tuple[int, int]
_EIGHTH = Fraction(1, 2)
# By the units in a bar: the time signature.
_METERS = {
    1: (4, 4),
    2: (2, 4),
    3: (3, 4),
    4: (4, 4),
    6: (3, 4),
    8: (4, 4),
    12: (3, 4),
    16: (4, 4),
    24: (3, 4),
    32: (4, 4),
}
_LEAST_UNIT_SHARE = 0.2
_LIKE_SIZE = (0.6, 1.6)
_MOST_NOTES_A_QUARTER = 8
_LONGEST_TAIL_UNITS = 4
_CLOSE_TO_DRAWN = (0.8, 1.25)


def time_from_spacing(measures: list[Measure], stated: Time | None, usual: Time | None = None) -> Time:
    """Fill in the events' values and the length of each measure that is one bar. Gives the first time.

    `usual` is taken, in place of a guess from the spacing, if the tab gives no time and marks no beats.
    """
    spaced = [measure for measure in measures if not measure.events or measure.events[0].value is None]
    for measure in measures:
        if measure.events and measure.events[0].value is not None:
            measure.length = (
                sum((event.value for event in measure.events if event.value), Fraction(0)) or None
            )
    lengths = [measure.length for measure in measures if measure.length]
    stated = measures[0].time or stated or (signature_of(mode(lengths)) if lengths else None)
    if not any(measure.events for measure in spaced):
        return stated or (4, 4)
    ruler = _Ruler(spaced)
    _find_one_bar_lines(measures, stated)
    barred = [measure for measure in spaced if measure.events and not measure.whole_staff]
    sizes = [sum(ruler.units(measure)) for measure in barred]
    size = median(sizes) if barred else None
    beats = mode(len(measure.beats) for measure in barred) if barred else 0
    if stated and beats and (full_length(stated) / beats) not in _marked_beats(stated):
        beats = 0
    opening = stated or ((beats, 4) if 2 <= beats <= 6 else None)
    # Of two unlike bars, one is a pickup or an ending, and either may be the usual one.
    has_usual_bar = len(sizes) > 2 or (len(sizes) == 2 and min(sizes) >= _LIKE_SIZE[0] * max(sizes))
    if opening is None and size and has_usual_bar:
        opening = usual or _odd_time([ruler.units(measure) for measure in barred])
        opening = opening or next((time for units, time in _METERS.items() if units >= 0.93 * size), None)
    time, unit = opening, _EIGHTH
    if opening and size:
        unit = Fraction(2) ** min(0, max(-3, round(log2(full_length(opening) / size))))
    untimed = set(map(id, spaced))
    for measure, following in zip(measures, [*measures[1:], None], strict=True):
        count = len(measure.beats)
        if not stated and following and 1 < beats < count <= 6 and len(following.beats) == count:
            beats, time = count, (count, 4)
            measure.time = time
        else:
            stated = measure.time or stated
        time = measure.time or time
        if id(measure) not in untimed:
            continue
        first = measure is measures[0]
        if not first or (stated and not measure.whole_staff and len(measure.beats) != 1):
            ruler.add_opening_rest(measure)
        units = ruler.units(measure)
        share = sum(units) / (size or float(full_length(time or (4, 4)) / unit))
        one_bar = _LIKE_SIZE[0] <= share <= _LIKE_SIZE[1] and size is not None
        if stated and not measure.whole_staff:
            one_bar = one_bar or share > 1 or not first
        marked = count == beats > 1
        if time and (one_bar or marked) and len(units) <= _MOST_NOTES_A_QUARTER * full_length(time):
            measure.length = full_length(time)
            if not (marked and _fit_to_beats(measure, measure.length / count)):
                _fit(measure, ruler, measure.length, unit, strict=bool(stated or marked))
        else:
            for event, size_in_units in zip(measure.events, ruler.units(measure, cut_tail=True), strict=True):
                event.value = _value(size_in_units, unit)
    return opening or (4, 4)


def _find_one_bar_lines(measures: list[Measure], stated: Time | None) -> None:
    """A line with no bar line inside is one bar if its beats, or the bars' numbers, say so."""
    numbered = [measure for measure in measures if measure.number is not None]
    counted = len(numbered) > 1 and all(m.whole_staff for m in numbered)
    counted = counted and all(b.number == (a.number or 0) + 1 for a, b in pairwise(numbered))
    for measure in measures:
        beats = len(measure.beats)
        marked = stated is not None and beats > 1 and full_length(stated) / beats in _marked_beats(stated)
        if measure.whole_staff and (marked or (counted and measure.number is not None)):
            measure.whole_staff = False


def _odd_time(bars: list[list[float]]) -> Time | None:
    """Five or seven even notes in every bar are no accident."""
    count = len(bars[0])
    return (count, 8) if count in (5, 7) and all(bar == [1] * count for bar in bars) else None


def signature_of(length: Fraction) -> Time:
    """The plainest time signature that holds this many quarters."""
    unit = next((unit for unit in (4, 8, 16) if (length * unit / 4).denominator == 1), 4)
    return ceil(length * unit / 4), unit


def _marked_beats(time: Time) -> tuple[Fraction, ...]:
    """What one mark above the staff may stand for."""
    written = Fraction(4, time[1])
    return (written, 3 * written) if time[1] >= 8 and time[0] % 3 == 0 else (written, written / 2)


class _Ruler:
    """Measures gaps in the way that makes this tab most regular."""

    def __init__(self, measures: list[Measure]) -> None:
        pairs = [pair for measure in measures for pair in pairwise(measure.events)]
        # Some typists keep the columns even, and others the dashes between frets.
        by_column = Counter(after.column - before.column for before, after in pairs)
        by_dashes = Counter(max(1, after.column - before.end + 1) for before, after in pairs)
        self._by_dashes = max(by_dashes.values(), default=0) > max(by_column.values(), default=0)
        gaps = by_dashes if self._by_dashes else by_column
        common = [gap for gap, count in gaps.items() if count >= _LEAST_UNIT_SHARE * len(pairs)]
        self.unit = max(1, min(common or [gap for gap, _ in gaps.most_common(1)] or [4]))
        leads = sorted(m.events[0].column - m.start for m in measures if m.events)
        self._lead = leads[len(leads) // 3]

    def gaps(self, measure: Measure) -> list[int]:
        ends = [event.column for event in measure.events[1:]] + [measure.end]
        gaps = [
            max(1, end - (event.end - 1 if self._by_dashes else event.column))
            for event, end in zip(measure.events, ends, strict=False)
        ]
        # As many dashes after the last note as before the first are only a margin.
        if len(gaps) > 2 and len(set(gaps[:-1])) == 1 and measure.end - measure.events[-1].end <= self._lead:
            gaps[-1] = min(gaps[-2:])
        return gaps

    def units(self, measure: Measure, cut_tail: bool = False) -> list[float]:
        """With `cut_tail`, the dashes that only fill out the line count for little."""
        counts = [_in_units(gap, self.unit) for gap in self.gaps(measure)]
        if counts:
            last = max(1, int(counts[-1]))
            longest = max([*counts[:-1], _LONGEST_TAIL_UNITS])
            counts[-1] = min(last, longest) if cut_tail and measure.ends_staff else last
        return counts

    def add_opening_rest(self, measure: Measure) -> None:
        column = measure.start + self._lead
        room = measure.events[0].column - column if measure.events else measure.end - column
        if not measure.events or (room >= max(2, self.unit) and not measure.whole_staff):
            measure.events.insert(0, Event(column, column + 1))


@lru_cache(maxsize=1024)
def _in_units(gap: int, unit: int) -> float:
    """Always a whole number of quarters of a unit, which a float holds exactly."""
    ratio = gap / unit
    if ratio < 3 / 4:
        return 1 / 2 if ratio > 1 / 3 else 1 / 4
    return ratio if ratio == 3 / 2 else int(ratio + 1 / 2)


@lru_cache(maxsize=1024)
def _value(units: float, unit: Fraction) -> Fraction:
    return Fraction(units) * unit


def _fit(measure: Measure, ruler: _Ruler, length: Fraction, unit: Fraction, strict: bool) -> None:
    """Unless `strict`, `length` is only a guess, so the values stay as near to the spacing as they can."""
    values = [_value(count, unit) for count in ruler.units(measure)]
    if sum(values) != length:
        gaps = ruler.gaps(measure)
        gaps[-1] = max(gaps[-1], min(gaps[-2:]), min(gaps[:-1], default=1))
        shared = share_out(tuple(gaps), length)
        inner = sorted(zip(gaps[:-1], shared, strict=False))
        low, high = _CLOSE_TO_DRAWN
        close = all(low <= value * ruler.unit / (gap * unit) <= high for gap, value in inner)
        in_order = all(a == b if gap == wider else a <= b for (gap, a), (wider, b) in pairwise(inner))
        even = len(values) > 2 and len(set(values)) == 1
        if in_order and (strict or (close and (not even or len(set(shared)) == 1))):
            values = list(shared)
        elif strict:
            while sum(values[:-1]) >= length:
                values = [value / 2 for value in values]
            values[-1] += length - sum(values)
        elif not even and min(values) <= (last := length - sum(values[:-1])) <= 2 * values[-1]:
            values[-1] = last
        elif sum(values) < length:
            values[-1] += length - sum(values)
        else:
            values = list(shared)
    for event, value in zip(measure.events, values, strict=True):
        event.value = value


def _fit_to_beats(measure: Measure, beat: Fraction) -> bool:
    """A mark may be a column away from its note. A beat with no note of its own lengthens the one before."""
    events = [event for event in measure.events if event.notes or event is not measure.events[0]]
    columns = [event.column for event in events]
    marks = [min(columns, key=lambda column: abs(column - mark), default=mark) for mark in measure.beats]
    marks = [near if abs(near - mark) <= 1 else mark for near, mark in zip(marks, measure.beats, strict=True)]
    if not events or columns[0] < marks[0] - 2 or len(set(marks)) < len(marks) or marks[-1] >= measure.end:
        return False
    marks[0] = min(marks[0], columns[0])
    if marks[0] < columns[0]:
        events.insert(0, Event(marks[0], marks[0] + 1))
    by_column = {event.column: event for event in events}
    sounding = events[0]
    for start, end in pairwise([*marks, measure.end + 1]):
        points = [start, *(column for column in columns if start < column < end), end]
        values = share_out(tuple(after - before for before, after in pairwise(points)), beat)
        if all(column in by_column and by_column[column].in_tuplet for column in points[:-1]):
            values = (beat / len(values),) * len(values)
        for column, value in zip(points, values, strict=False):
            sounding = by_column.get(column, sounding)
            sounding.value = (sounding.value or 0) + value
    measure.events = events
    return True
