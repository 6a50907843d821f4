"""Shares a known length among notes in proportion to their spacing, in values that a musician would write."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints

_TICKS = 24
# What it costs to start a note on each tick of a quarter, and to give a note each length.
_ONSET_COSTS = {0: 0.0, 12: 0.01, 6: 0.08, 18: 0.06, 8: 0.16, 16: 0.16, 4: 0.22, 20: 0.22} | dict.fromkeys(
    (3, 9, 15, 21), 0.25
)
_LENGTH_COSTS = dict.fromkeys((3, 6, 8, 12, 24, 48, 96), 0.0) | {
    4: 0.06,
    36: 0.03,
    72: 0.02,
    18: 0.08,
    16: 0.2,
}
_ODD_LENGTH_COST = 0.3
_OFFBEAT_LONG_COST = 0.1
_LONGEST_QUARTERS = 16


@lru_cache(maxsize=4096)
def share_out(gaps: tuple[int, ...], length: Fraction) -> tuple[Fraction, ...]:
    """One value for each gap, which add up to `length`."""
    ticks = length * _TICKS
    if ticks.denominator != 1 or length > _LONGEST_QUARTERS or len(gaps) > 8 * length:
        step = length / 2 ** (len(gaps) - 1).bit_length()
        return (*[step] * (len(gaps) - 1), length - step * (len(gaps) - 1))
    points, logs, costs = _grid(int(ticks))
    best = np.full(len(points), np.inf)
    best[0] = 0.0
    choices = []
    for wanted in np.log(np.array(gaps) * float(ticks) / sum(gaps)):
        totals = best[:, None] + costs + (logs - wanted) ** 2
        choices.append(totals.argmin(axis=0))
        best = totals.min(axis=0)
    values, point = [], len(points) - 1
    for choice in reversed(choices):
        values.append(Fraction(int(points[point] - points[choice[point]]), _TICKS))
        point = choice[point]
    return tuple(reversed(values))


@lru_cache(maxsize=64)
def _grid(ticks: int) -> tuple[Ints, Floats, Floats]:
    """Where notes may start; and from each of those to each other, the log of the length and its cost."""
    points = np.array([tick for tick in range(ticks) if tick % _TICKS in _ONSET_COSTS] + [ticks])
    lengths = points[None, :] - points[:, None]
    by_length = np.array(
        [_LENGTH_COSTS.get(n, _ODD_LENGTH_COST * (1 if n % 6 == 0 else 4)) for n in range(ticks + 1)]
    )
    by_length[:3] = np.inf
    by_onset = np.array([_ONSET_COSTS.get(point % _TICKS, 0.0) for point in points])
    syncopated = (points[:, None] % _TICKS > 0) & (points[:, None] % _TICKS + lengths > _TICKS)
    costs = by_length[lengths.clip(0)] + by_onset[:, None] + _OFFBEAT_LONG_COST * syncopated
    return points, np.log(lengths.clip(1)), costs
