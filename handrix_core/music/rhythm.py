"""Durations as they are written: note values, dots, tuplets, ties and beams. Lengths are quarter notes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from handrix_core.music.score import Bar

Ratio = tuple[int, int]
"""So many notes in the time of so many: (3, 2) is a triplet."""

SHORTEST = Fraction(1, 64)
LONGEST = Fraction(8)
_USUAL_TUPLETS = ((3, 2), (5, 4), (7, 4), (9, 8), (11, 8), (13, 8))
_DOTTED = {1: 0, 3: 1, 7: 2}
_MOST_IN_A_BEAT = 16
_SHORTEST_TUPLET = Fraction(1, 4)


@dataclass(frozen=True, slots=True)
class Value:
    base: Fraction
    """4 for a whole note, 1/2 for an eighth."""
    dots: int = 0
    tuplet: Ratio | None = None

    @property
    def length(self) -> Fraction:
        actual, normal = self.tuplet or (1, 1)
        return self.base * (2 - Fraction(1, 2**self.dots)) * normal / actual

    @property
    def flags(self) -> int:
        """Or beams: 1 for an eighth."""
        return self.base.denominator.bit_length() - 1


class Span(NamedTuple):
    """A note, chord or rest that lasts until `end`, counted from the start of its bar."""

    end: Fraction
    is_rest: bool = False


@dataclass(frozen=True, slots=True)
class Figure:
    """One written note or rest. The figures of one span are tied."""

    span: int
    start: Fraction
    length: Fraction
    """The value's length, but for a remainder too fine to write."""
    value: Value
    opens_tuplet: bool = False
    closes_tuplet: bool = False


@lru_cache(maxsize=1024)
def written_value(duration: Fraction) -> Value:
    """The one value that lasts this long, or else the longest that fits in it."""
    for ratio in (None, *_USUAL_TUPLETS):
        if value := _single(duration, ratio):
            return value
    base = min(max(_power_below(max(duration, SHORTEST)), SHORTEST), LONGEST)
    return Value(base, int(duration >= base * 3 / 2))


def beat_length(time: tuple[int, int]) -> Fraction:
    """A dotted beat in 3/8, 6/8 and their like."""
    count, unit = time
    return Fraction(12 if count % 3 == 0 and (unit >= 8 or count > 3) else 4, unit)


def upbeat_offset(bar: Bar) -> Fraction:
    """How far into a full bar the pickup at the start of a piece begins."""
    return Fraction(0) if bar.start else max(Fraction(0), Fraction(4 * bar.time[0], bar.time[1]) - bar.length)


@lru_cache(maxsize=4096)
def write_rhythm(
    spans: tuple[Span, ...], time: tuple[int, int], offset: Fraction = Fraction(0)
) -> tuple[Figure, ...]:
    """One voice's bar, whatever its durations. `offset` is the bar's `upbeat_offset`."""
    metre = _Metre(time)
    edges = [offset, *(offset + span.end for span in spans)]
    anchors = [i for i, edge in enumerate(edges) if i in (0, len(spans)) or _is_binary(edge)]
    figures: list[Figure] = []
    index = 0
    for first, last in pairwise(anchors):
        for points, ratio in _tuplets(edges[first : last + 1], metre):
            for start, end in pairwise(points):
                index += start == edges[index + 1]
                lengths = (
                    _tuplet_lengths(end - start, ratio)
                    if ratio
                    else metre.split(start, end, spans[index].is_rest)
                )
                for length in lengths:
                    value = _single(length, ratio) or Value(SHORTEST, 0, ratio)
                    opens, closes = start == points[0], start + length == points[-1]
                    figures.append(
                        Figure(
                            index,
                            start - offset,
                            length,
                            value,
                            bool(ratio) and opens,
                            bool(ratio) and closes,
                        )
                    )
                    start += length
    return tuple(figures)


def beam_groups(figures: Sequence[Figure], spans: Sequence[Span], bar: Bar) -> list[list[int]]:
    """Indices of the figures that share a beam. Rests break beams."""
    offset, beat = upbeat_offset(bar), beat_length(bar.time)
    beat = Fraction(1) if beat < 1 and bar.time[0] % 3 else beat
    keys: list[object] = []
    held = None
    for figure in figures:
        own = (figure.start + offset) // beat
        held = own if figure.opens_tuplet else held
        is_beamed = figure.value.flags and not spans[figure.span].is_rest
        keys.append((own if held is None else held) if is_beamed else None)
        held = None if figure.closes_tuplet else held
    runs = [list(run) for key, run in groupby(range(len(keys)), keys.__getitem__) if key is not None]
    groups: list[list[int]] = []
    for run in runs:
        joined = [*groups[-1], *run] if groups else []
        in_fours = bar.time == (4, 4) and len(joined) == 4 and joined[3] - joined[0] == 3
        if (
            in_fours
            and (figures[joined[0]].start + offset) % 2 == 0
            and all(figures[i].length * 2 == 1 for i in joined)
        ):
            groups[-1] = joined
        else:
            groups.append(run)
    return [group for group in groups if len(group) > 1]


class _Metre:
    def __init__(self, time: tuple[int, int]) -> None:
        self.beat = beat_length(time)
        self._unit = _power_below(Fraction(4, time[1]))
        if not _is_binary(self.beat):
            self.beat = self._unit
        whole = Fraction(4 * time[0], time[1])
        halves = [2 * self.beat] if whole % (4 * self.beat) == 0 else []
        finer = [self._unit / 2**level for level in range(9) if self._unit / 2**level >= SHORTEST]
        self._steps = [*halves, self.beat, *finer]

    def cuts(self, start: Fraction, end: Fraction) -> Iterator[Fraction]:
        """The first and the last point inside of each metrical level, strongest level first."""
        for step in self._steps:
            first, last = (start // step + 1) * step, -(-end // step + 1) * step
            if first < end:
                yield from (first, last) if start % step else (last, first)

    def split(self, start: Fraction, end: Fraction, is_rest: bool) -> list[Fraction]:
        if self._fits(start, end, is_rest):
            return [end - start]
        if end - start > LONGEST:
            count = int((end - start - SHORTEST) // LONGEST)
            if count:
                return [LONGEST] * count + self.split(start + count * LONGEST, end, is_rest)
        cuts = list(self.cuts(start, end))
        if not cuts:
            return [end - start]
        on_beats = (cut for cut in cuts if cut % self.beat == 0)
        in_two = (c for c in on_beats if self._fits(start, c, is_rest) and self._fits(c, end, is_rest))
        cut = next(in_two, cuts[0])
        return self.split(start, cut, is_rest) + self.split(cut, end, is_rest)

    def _fits(self, start: Fraction, end: Fraction, is_rest: bool) -> bool:
        value = _single(end - start, None)
        if value is None or not is_rest:
            return value is not None
        if self.beat == self._unit:
            return not value.dots and start % value.base == 0
        if end - start >= self.beat:
            return start % (end - start) == 0 and (end - start) % self.beat == 0
        return (
            not value.dots
            and (start % self.beat) % value.base == 0
            and start % self.beat + value.base <= self.beat
        )


def _tuplets(points: list[Fraction], metre: _Metre) -> Iterator[tuple[list[Fraction], Ratio | None]]:
    """Cut a stretch into plain parts and tuplets, each with the points that lie in it."""
    start, end = points[0], points[-1]
    grid = math.lcm(*((point - start).denominator for point in points))
    if grid.bit_count() == 1:
        yield points, None
        return
    count = int((end - start) * grid) // math.gcd(*(int((point - start) * grid) for point in points))
    cut = next(metre.cuts(start, end), None)
    in_a_beat = cut is None or cut % metre.beat != 0
    is_even_run = count % 2 and 2 * (len(points) - 1) > count
    is_whole = is_even_run or (in_a_beat and count <= _MOST_IN_A_BEAT and count % 2)
    if cut is None or is_whole or end - start <= _SHORTEST_TUPLET:
        yield points, _ratio(end - start, count, grid)
    else:
        yield from _tuplets([*(point for point in points if point < cut), cut], metre)
        yield from _tuplets([cut, *(point for point in points if point > cut)], metre)


def _ratio(length: Fraction, count: int, grid: int) -> Ratio:
    normal = length / (2 * _power_below(length / count))
    if normal.denominator == 1:
        return count, int(normal)
    odd = grid // (grid & -grid)
    return odd, int(_power_below(Fraction(odd)))


def _tuplet_lengths(length: Fraction, ratio: Ratio) -> Iterator[Fraction]:
    scale = Fraction(ratio[1], ratio[0])
    while not _single(length, ratio) and length / scale > SHORTEST:
        part = min(_power_below(length / scale), LONGEST) * scale
        yield part
        length -= part
    yield length


@lru_cache(maxsize=4096)
def _single(length: Fraction, ratio: Ratio | None) -> Value | None:
    plain = length * Fraction(*ratio) if ratio else length
    if plain <= 0 or not _is_binary(plain):
        return None
    dots = _DOTTED.get(plain.numerator // (plain.numerator & -plain.numerator))
    base = _power_below(plain)
    return Value(base, dots, ratio) if dots is not None and SHORTEST <= base <= LONGEST else None


def _is_binary(value: Fraction) -> bool:
    return value.denominator.bit_count() == 1


def _power_below(value: Fraction) -> Fraction:
    """The greatest power of two that is not more than `value`."""
    power = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length())
    return power if power <= value else power / 2
