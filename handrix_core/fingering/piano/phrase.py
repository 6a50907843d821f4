"""What lies around each stroke: the time between steps, and where the music comes from and goes."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano.line import Line

SIGHT = 12
"""The most steps that any cost looks ahead or back."""
_PHRASE_REST_SECONDS = 0.6
_LIFT_SECONDS = 0.05
_DETACHED_BOND = 0.3


class View(NamedTuple):
    """(strokes, SIGHT) offsets in white keys from a stroke to the steps on one side; NaN past the phrase."""

    inner: Floats
    outer: Floats

    def extent(self, steps: int) -> tuple[Floats, Floats]:
        """How far the music goes toward the thumb's and the little finger's side."""
        return (
            -np.fmin.reduce(self.inner[:, :steps], axis=1, initial=0),
            np.fmax.reduce(self.outer[:, :steps], axis=1, initial=0),
        )

    def within(self, span: float) -> "View":
        """Cut off where the keys so far no longer fit in `span`."""
        width = np.maximum.accumulate(np.maximum(self.outer, 0), axis=1)
        width -= np.minimum.accumulate(np.minimum(self.inner, 0), axis=1)
        return View(*(np.where(width <= span, side, np.nan) for side in self))

    def run(self, sign: int, widest: float) -> Ints:
        """For how many steps the outer voice keeps going one way, by at most `widest` a step."""
        moves = sign * np.diff(self.outer, axis=1, prepend=0)
        return np.asarray(np.logical_and.accumulate((moves > 0) & (moves <= widest), axis=1).sum(axis=1))


class Phrase:
    """Arrays by step describe the way into that step, and have a last entry for the end of the piece."""

    def __init__(self, line: Line) -> None:
        strokes, steps = line.strokes, line.steps
        onsets = strokes.onset[steps.first]
        ends = np.maximum.reduceat(strokes.end, steps.first)
        self.gap: Floats = np.diff(onsets, prepend=-np.inf, append=np.inf).clip(0.01, 4)
        """Seconds since the step before."""
        rest = np.maximum(0, np.append(onsets, np.inf) - np.append(-np.inf, ends))
        lifted = np.where(np.append(False, steps.detached), _DETACHED_BOND, 1)
        self.bond: Floats = np.exp(-((rest / _LIFT_SECONDS / 2) ** 2)) * lifted
        """1 for legato, falling to 0 across a rest."""
        self.last: Ints = steps.first + steps.count - 1
        phrases = np.cumsum(rest[:-1] > _PHRASE_REST_SECONDS)
        self.ahead = self._view(line, phrases, 1)
        self.behind = self._view(line, phrases, -1)

    def _view(self, line: Line, phrases: Ints, way: int) -> View:
        strokes = line.strokes
        wanted = strokes.step[:, None] + way * np.arange(1, SIGHT + 1)
        others = wanted.clip(0, len(phrases) - 1)
        seen = (others == wanted) & (phrases[others] == phrases[strokes.step, None])
        origin = np.where(seen, strokes.x[:, None], np.nan)
        return View(strokes.x[line.steps.first][others] - origin, strokes.x[self.last][others] - origin)
