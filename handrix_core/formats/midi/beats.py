"""Finds the metre, the beat and the tempo of a performance.

A hidden Markov model: the state at each onset is its place in the bar and the tempo. Its costs, in nats, are
for the step between two places, for a gap that does not suit that step at that tempo, for a change of tempo,
and for an accent in the wrong place. `training/fit_beats.py` fits the first and the last.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import log_softmax

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.weights import shipped_weights
from handrix_core.formats.midi.accents import Onsets
from handrix_core.progress import cancellation_point

UNITS = 24
"""To a quarter note."""
METRES = ((4, 4), (3, 4), (2, 4), (6, 8))
LEVEL_COUNT = 5
_PLACES_IN_A_QUARTER = (0, 3, 4, 6, 8, 9, 12, 15, 16, 18, 20, 21)
_TEMPO_STEP = 0.04
_PERIODS = 0.24 * np.exp(_TEMPO_STEP * np.arange(60))
"""Seconds to a quarter note: from 250 a minute to 24."""
_BEAM = 30.0
_BLOCK, _OVERLAP = 3000, 60
_ONSETS_FOR_METRE = 500
_CLOSING_ONSETS = 24

# These were chosen on performances synthesised from the training scores.
_RELATIVE_ERROR, _ABSOLUTE_ERROR = 0.07, 0.02
"""Of a gap, as a share and in seconds."""
_TEMPO_CHANGE = 0.03
"""The change of log tempo that costs one nat, between onsets a quarter of a second apart."""
_ENDING = 0.5
"""What the cost of a change of tempo is multiplied by in the closing onsets, where nearly everyone slows."""
_USUAL_PERIOD, _TEMPO_PRIOR = 0.62, 1.4
_STEADINESS = 2.0
"""Holds the second reading near the tempo of the first."""
_ACCENTS, _PARALLELISM = 0.7, 2.5
_OWN_STEPS = 6.0
"""How many of a piece's own steps from a place weigh as much as the fitted ones."""
_DISCOUNT, _UNUSED = 0.8, 1.2
_SPREAD_CHORD = 2.5


@dataclass(frozen=True, eq=False)
class Beats:
    time: tuple[int, int]
    units: Ints
    """Each onset's position, from the bar line before the first. Those of a spread chord are equal."""
    periods: Floats
    """Seconds to a quarter note on the way to each onset."""
    cost: float


def bar_units(time: tuple[int, int]) -> int:
    return 4 * UNITS * time[0] // time[1]


@cache
def places(time: tuple[int, int]) -> Ints:
    return np.add.outer(np.arange(0, bar_units(time), UNITS), _PLACES_IN_A_QUARTER).ravel()


@cache
def step_units(time: tuple[int, int]) -> Ints:
    """(from, to): the distance onward, which is a whole bar from a place to itself."""
    return np.asarray((places(time)[None] - places(time)[:, None] - 1) % bar_units(time) + 1)


@cache
def levels(time: tuple[int, int]) -> Ints:
    """For each place: 0 on the bar line, 1 halfway through the bar, 2 on a beat, 3 on an eighth, else 4."""
    bar, beat = bar_units(time), UNITS * 3 // 2 if time[1] == 8 else UNITS
    spans = (bar, bar // 2 if time[0] in (4, 6) else bar, beat, UNITS // 2, 1)
    return np.array([next(level for level, span in enumerate(spans) if not at % span) for at in places(time)])


def steps_key(time: tuple[int, int]) -> str:
    return f"steps in {time[0]}/{time[1]}"


def find_beats(
    onsets: Onsets,
    metres: tuple[tuple[int, int], ...] = METRES,
) -> Beats:
    """The likeliest of `metres` is chosen on the opening. The whole is then read with its own habits."""
    weights = shipped_weights("beats")
    level_odds = log_softmax(onsets.features @ weights["accents"] + weights["bias"], axis=1)
    accents = -_ACCENTS * (level_odds - np.log(weights["level shares"]))
    usual = _TEMPO_PRIOR * np.log(_PERIODS / _USUAL_PERIOD) ** 2
    opening = slice(_ONSETS_FOR_METRE)
    trials = [
        _Search(time, weights[steps_key(time)], usual).run(onsets.seconds[opening], accents[opening])
        for time in metres
    ]
    best = min(trials, key=lambda trial: trial.cost - _PARALLELISM * _parallelism(trial, onsets))
    steady = _STEADINESS * np.log(_PERIODS / np.median(best.periods)) ** 2
    own = _own_steps(best, weights[steps_key(best.time)])
    return _Search(best.time, own, steady).run(onsets.seconds, accents)


def _parallelism(beats: Beats, onsets: Onsets) -> float:
    """How many onsets move as the one did a beat, a bar or two bars before: figures recur with the metre."""
    units, firsts = np.unique(beats.units, return_index=True)
    moves = np.diff(onsets.outline[firsts], axis=0, append=onsets.outline[firsts[-1:]])
    bar = bar_units(beats.time)
    counts = []
    for lag in (bar // (3 if beats.time[0] == 3 else 2), bar, 2 * bar):
        earlier = np.searchsorted(units, units - lag)
        is_alike = (np.abs(moves - moves[earlier]) <= 1).mean(axis=1) * (units[earlier] == units - lag)
        counts.append(is_alike.sum() * len(units) / max(8, (units >= units[0] + lag).sum()))
    return float(np.mean(counts))


def _own_steps(beats: Beats, fitted: Floats) -> Floats:
    """A piece repeats its own rhythms, so a gap that is in doubt is read as the others were."""
    grid = places(beats.time)
    at = np.searchsorted(grid, np.unique(beats.units) % bar_units(beats.time))
    counts = np.zeros(fitted.shape)
    np.add.at(counts, (at[:-1], at[1:]), 1.0)
    # A step that was found once may be a mistake, which must not vouch for itself.
    counts = np.maximum(0, counts - _DISCOUNT) + _OWN_STEPS * np.exp(-fitted)
    # Nor is a triplet likely in a piece that has next to none.
    uses = np.bincount(grid[at] % UNITS, minlength=UNITS)[grid % UNITS]
    rarity = np.maximum(0, np.log(0.1 * uses.max() / (uses + 1)))
    return np.asarray(-np.log(counts / counts.sum(axis=1, keepdims=True)) + _UNUSED * rarity)


class _Search:
    """Viterbi's search. Its tables are (places, tempos)."""

    def __init__(self, time: tuple[int, int], steps: Floats, tempo_costs: Floats) -> None:
        self._time = time
        self._steps, self._tempo_costs = steps.astype(np.float32), tempo_costs
        self._values, which = np.unique(step_units(time), return_inverse=True)
        self._value_of = which.reshape(steps.shape)
        expected = np.outer(self._values / UNITS, _PERIODS)
        self._expected = np.log(expected)
        self._scale = np.hypot(_RELATIVE_ERROR, _ABSOLUTE_ERROR / expected)
        self._flat = np.log(self._scale) + tempo_costs

    def run(self, seconds: Floats, accents: Floats) -> Beats:
        gaps = np.maximum(np.diff(seconds), 1e-3)
        slopes = _TEMPO_STEP / _TEMPO_CHANGE / np.clip(np.sqrt(4 * gaps), 0.7, 3.0)
        slopes[-min(_CLOSING_ONSETS, len(gaps) // 4 + 1) :] *= _ENDING
        accents = accents[:, levels(self._time)].astype(np.float32)
        # Most pieces start on a bar line, or else on a beat.
        table = np.add.outer(accents[0] + 1.5 * levels(self._time), self._tempo_costs).astype(np.float32)
        path: list[tuple[int, int, int]] = []
        cost = 0.0
        # In blocks, so that the memory is bounded.
        while True:
            done = max(0, len(path) - 1)
            block = slice(done, done + _BLOCK + _OVERLAP)
            found, block_cost = self._best_path(table, gaps[block], slopes[block], accents[1:][block])
            cost += block_cost
            is_last = block.stop >= len(gaps)
            path += found[bool(path) : None if is_last else _BLOCK + 1]
            if is_last:
                break
            table = np.full_like(table, np.inf)
            table[path[-1][:2]] = 0.0
        at, tempos, advances = np.array(path).T
        periods = _PERIODS[tempos]
        # A silence that outlasts the longest step holds whole bars.
        bar = bar_units(self._time)
        spare = gaps / periods[1:] * UNITS - advances[1:]
        advances[1:] += bar * np.floor(np.maximum(0, spare / bar + 0.25)).astype(int) * (advances[1:] > 0)
        return Beats(self._time, places(self._time)[at[0]] + np.cumsum(advances), periods, cost)

    def _best_path(
        self, table: Floats, gaps: Floats, slopes: Floats, accents: Floats
    ) -> tuple[list[tuple[int, int, int]], float]:
        """The place, the tempo and the units advanced, at the first onset and after each gap."""
        tables, cost = [table], 0.0
        for gap, slope, accent in zip(gaps.tolist(), slopes.tolist(), accents, strict=True):
            cancellation_point()
            live = np.flatnonzero(table.min(axis=1) < table.min() + _BEAM)
            moved = self._gap_costs(gap)[self._value_of[live]]
            moved += self._steps[live, :, None]
            moved += _with_tempo_changes(table[live], slope)[:, None]
            table = np.minimum(moved.min(axis=0) + accent[:, None], table + self._spread_cost(gap))
            cost += float(lowest := table.min())
            tables.append(table := table - lowest)
        at, tempo = map(int, np.unravel_index(table.argmin(), table.shape))
        path = []
        for gap, slope, accent, before in reversed(
            list(zip(gaps.tolist(), slopes, accents, tables, strict=False))
        ):
            arrival = self._steps[:, at] + self._gap_costs(gap)[self._value_of[:, at], tempo] + accent[at]
            ways = before + arrival[:, None] + slope * np.abs(np.arange(len(_PERIODS)) - tempo)
            if before[at, tempo] + self._spread_cost(gap) < ways.min():
                path.append((at, tempo, 0))
                continue
            origin, earlier = map(int, np.unravel_index(ways.argmin(), ways.shape))
            path.append((at, tempo, int(step_units(self._time)[origin, at])))
            at, tempo = origin, earlier
        return [(at, tempo, 0), *reversed(path)], cost

    def _gap_costs(self, gap: float) -> Floats:
        """(values, tempos). Student's t with four degrees of freedom, whose tails allow for a pause."""
        errors = (np.log(gap) - self._expected) / self._scale
        return np.asarray(2.5 * np.log1p(errors * errors / 4) + self._flat, np.float32)

    def _spread_cost(self, gap: float) -> float:
        """For an onset that is part of a rolled chord, or follows a grace note, and so takes no time."""
        return _SPREAD_CHORD + max(0.0, float(np.log(gap / 0.05)) / 0.35) ** 2 / 2


def _with_tempo_changes(table: Floats, slope: float) -> Floats:
    """The cheapest way to each tempo from any, at `slope` a step: a distance transform."""
    ramp = (slope * np.arange(table.shape[1])).astype(np.float32)
    rising = np.minimum.accumulate(table - ramp, axis=1) + ramp
    falling = np.minimum.accumulate((table + ramp)[:, ::-1], axis=1)[:, ::-1] - ramp
    return np.asarray(np.minimum(rising, falling))
