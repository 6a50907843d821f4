"""Costs that tie a stroke to a distant one: music that comes back, and the two sides of a jump.

A search over neighbouring steps cannot hold them, so they are set from one solution and added to the next.
"""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.basis import DISTANCES, hats
from handrix_core.fingering.piano.costs import TermCosts
from handrix_core.fingering.piano.patterns.outline import Outline, linked_runs
from handrix_core.fingering.piano.spans import BREAKS_LEGATO, FINGER_COUNT, SAME
from handrix_core.fingering.repeats import CONSISTENCY, first_occurrences
from handrix_core.fingering.settings import Level

INCONSISTENCY = 35.0
"""For each note that has another finger than when its music first came."""
CHANGED_FIGURE = {Level.BEGINNER: 5.0, Level.ADVANCED: 2.5}
"""For each note of a short figure that has another finger than the figure mostly has."""
_FREE_ROUNDS, _MOST_ROUNDS = 2, 4
_FIGURE_STEPS = 6
_STEPS_TO_ADAPT = 4
_JOINED_SECONDS = 1.5
_BROKEN_LEGATO = 8.0
_OTHER_FINGER_ON_THE_KEY = 2.0


def first_strokes(outline: Outline) -> tuple[Ints, Ints]:
    """For each stroke, the earliest in the same long run of music, and in the same short figure."""
    keys: list[object] = [tuple(outline.keys(step)) for step in range(len(outline))]
    # A fast repeated note needs its changes of finger, though every run of it is like the last.
    for run in linked_runs(outline.fast_repeat, _FIGURE_STEPS):
        keys[run.start : run.stop] = [(keys[run.start], place) for place in range(len(run))]
    step, first = outline.passage.strokes.step, outline.passage.steps.first
    stresses = outline.passage.steps.stress.tolist()
    figures = [(key, stress > 0) for key, stress in zip(keys, stresses, strict=True)]
    runs, short = (
        np.arange(len(step)) - first[step] + first[earliest][step]
        for earliest in (first_occurrences(keys), _first_figures(figures, stresses))
    )
    return runs, short


def _first_figures(steps: Sequence[object], stresses: list[float]) -> Ints:
    """A figure is a short run that came before, or a shorter bar that is played twice running."""
    earliest = first_occurrences(steps, _FIGURE_STEPS, 0)
    bars = [*(step for step, stress in enumerate(stresses) if stress == 1), len(steps)]
    for before, start, stop in zip(bars, bars[1:], bars[2:], strict=False):
        if stop - start > 1 and steps[before:start] == steps[start:stop]:
            alone = earliest[start:stop] == np.arange(start, stop)
            earliest[start:stop][alone] = earliest[before:start][alone]
    return np.asarray(earliest[earliest])


def pooled(costs: Floats, twins: Ints) -> Floats:
    """The mean over the strokes that share a finger. Their total is the same, and they choose alike."""
    totals = np.zeros(costs.shape, costs.dtype)
    np.add.at(totals, twins, costs)
    return np.asarray(totals[twins] / np.bincount(twins)[twins, None], costs.dtype)


class DistantCosts:
    """`costs` (strokes, 5) is what the next search should add.

    Twins first copy their earliest, which is free to adapt. Then all are held to the same fingers, and a
    stroke that still pays to differ has a strong reason, so its twins take its finger.
    """

    def __init__(
        self,
        outline: Outline,
        twins: Ints,
        figures: Ints,
        penalties: Floats,
        only_here: Bools,
        level: Level,
        moves: tuple[Floats, Floats] | None,
    ) -> None:
        self._outline, self._level, self._moves = outline, level, moves
        self._given: Bools = np.sort(penalties, axis=1)[:, 1] > 0
        required = penalties.argmin(axis=1)
        usual = required[_led_by(np.flatnonzero(self._given & ~only_here), twins)]
        different = only_here | (self._given & (required != usual))
        self._twins, self._figures = (_set_apart(each, different, outline) for each in (twins, figures))
        self._sources = np.where(
            self._given, np.arange(len(twins)), _led_by(np.flatnonzero(self._given), self._twins)
        )
        self._targets = required[self._sources]
        self._rounds = 0
        self._local: Floats = np.zeros(penalties.shape)
        self.costs = _for_differing(self._targets, INCONSISTENCY * self._given[self._sources])

    def update(self, fingers: Ints) -> bool:
        """After a search. Whether another could do better."""
        self._rounds += 1
        strokes, before = np.arange(len(fingers)), self.costs
        if self._rounds <= _FREE_ROUNDS:
            self._targets = fingers[self._sources]
            self._local = sum((costs for _, costs in self.term_costs(fingers)[1:]), np.zeros(1))
        else:
            refusing = np.flatnonzero((fingers != self._targets) & ~self._given[self._sources])
            leaders = _led_by(refusing, self._twins)
            self._targets = np.where(np.isin(leaders, refusing), fingers[leaders], self._targets)
        held = self._sources != strokes
        if self._rounds >= _FREE_ROUNDS:
            held[self._sources[held]] = True
        self.costs = self._local + _for_differing(self._targets, INCONSISTENCY * held)
        return bool((self.costs - before)[strokes, fingers].max() > 0.5) and self._rounds < _MOST_ROUNDS

    def term_costs(self, fingers: Ints) -> TermCosts:
        copies = self._sources != np.arange(len(fingers))
        costs = [
            (CONSISTENCY, _for_differing(fingers[self._sources], INCONSISTENCY * copies)),
            (terms.REPEATS, _figure_costs(self._figures, fingers, self._level)),
        ]
        return (
            [*costs, (terms.JOIN, _join_costs(self._outline, fingers, self._moves))] if self._moves else costs
        )


def _led_by(leaders: Ints, twins: Ints) -> Ints:
    """For each stroke, the first of `leaders` among its twins, or else its first twin."""
    leader_of = np.arange(len(twins))
    leader_of[twins[leaders[::-1]]] = leaders[::-1]
    return np.asarray(leader_of[twins])


def _set_apart(twins: Ints, different: Bools, outline: Outline) -> Ints:
    """Strokes that are meant to differ have no twins, nor have their neighbours, which must suit them."""
    step = outline.passage.strokes.step
    apart = np.isin(step, step[different, None] + np.arange(-_STEPS_TO_ADAPT, _STEPS_TO_ADAPT + 1))
    return np.where(apart, np.arange(len(twins)), _led_by(np.flatnonzero(~apart), twins))


def _for_differing(fingers: Ints, costs: Floats) -> Floats:
    return np.asarray(costs[:, None] * (fingers[:, None] != np.arange(FINGER_COUNT)))


def _figure_costs(figures: Ints, fingers: Ints, level: Level) -> Floats:
    """(strokes, 5), for another finger than most strokes of the figure have; among equals, the first's."""
    votes = np.zeros((len(figures), FINGER_COUNT))
    np.add.at(votes, (figures, fingers), 1 + 0.5 * (figures == np.arange(len(figures))))
    repeated = np.bincount(figures)[figures] > 1
    usual = votes.argmax(axis=1)[figures]
    return _for_differing(usual, CHANGED_FIGURE[level] * repeated)


def _join_costs(outline: Outline, fingers: Ints, moves: tuple[Floats, Floats]) -> Floats:
    """(strokes, 5): the side of each jump that is later on the page adapts to the other.

    `moves` are the ergonomic costs of any move and of a legato one, by `DISTANCES`, inner and outer finger.
    """
    strokes = outline.passage.strokes
    costs = np.zeros((len(fingers), FINGER_COUNT))
    for source, target, seconds in outline.passage.steps.jumps:
        free, fixed = (np.arange(*outline.edges[step : step + 2]) for step in sorted((source, target))[::-1])
        last = outline.edges[source]
        legato = strokes.end[last] - strokes.onset[last] > seconds - 0.1 and seconds < _JOINED_SECONDS
        table = moves[0] + (moves[1] + _BROKEN_LEGATO * BREAKS_LEGATO) * legato
        for stroke in free if source != target else ():
            offsets = strokes.x[stroke] - strokes.x[fixed]
            for offset, finger, cells in zip(
                offsets, fingers[fixed], np.tensordot(hats(abs(offsets), DISTANCES), table, 1), strict=True
            ):
                if offset == 0:
                    cells = _OTHER_FINGER_ON_THE_KEY * ~SAME
                costs[stroke] += (cells[finger] if offset > 0 else cells[:, finger]) / max(
                    len(free), len(fixed)
                )
    return np.asarray(costs - costs.min(axis=1, keepdims=True))
