"""The features whose weights are fitted, and the named term that each belongs to.

A feature costs context × weight × pattern, where a pattern gives a number to each choice of fingers.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.contexts import DISTANCES
from handrix_core.fingering.piano.lattice import CELL_SHAPES, Kind
from handrix_core.fingering.piano.layouts import RELEASED
from handrix_core.fingering.piano.phrase import SIGHT
from handrix_core.fingering.piano.spans import (
    COMFORTABLE,
    CROSSED,
    FINGER_COUNT,
    IN_ORDER,
    INNER,
    OUTER,
    RELAXED,
    SAME,
    WIDEST,
    WITH_THUMB,
)
from handrix_core.fingering.result import Term


@dataclass(frozen=True, eq=False)
class Habit:
    """What players tend to do: a weight, of either sign, for each column of the context and each pattern."""

    kind: Kind
    context: str
    term: Term
    patterns: Floats
    """(patterns, cells)."""
    sight: int = 0
    """How many steps ahead a player must read to know the context."""
    freedom: float = 1.0
    """How far the fit lets the weights stray from 0."""

    @property
    def key(self) -> str:
        return f"{self.kind.value}: {self.context}"


@dataclass(frozen=True, eq=False)
class Strain:
    """A physical cost with one weight, which is never below `least` so that the sliders keep their sense."""

    kind: Kind
    context: str
    term: Term
    name: str
    amount: Callable[[float], Floats]
    """From the hand's reach to (columns of the context, cells), never negative."""
    least: float

    @property
    def key(self) -> str:
        return f"{self.kind.value}: {self.context}, {self.name}"


_DISTANCE = DISTANCES[:, None, None]
_LONGEST_STRETCH = 3.0


def _beyond(spans: Floats) -> Callable[[float], Floats]:
    """White keys past these spans. Much further, and the hand jumps instead."""
    return lambda reach: (_DISTANCE - spans * reach).clip(0, _LONGEST_STRETCH) * IN_ORDER


def _travel(reach: float) -> Floats:
    """The white keys that the hand must move for two fingers to play in turn."""
    return np.where(IN_ORDER, (_DISTANCE - COMFORTABLE * reach).clip(0), _DISTANCE + INNER - OUTER)


def _moved(reach: float) -> Floats:
    return _travel(reach).clip(0, 1)


def _moved_far(reach: float) -> Floats:
    return np.sqrt(1 + _travel(reach)) - 1


def _while_held(amount: Callable[[float], Floats]) -> Callable[[float], Floats]:
    """The held finger may be on either side, and once released it costs nothing."""

    def either_side(reach: float) -> Floats:
        pairs = amount(reach)
        return np.pad(pairs + pairs.swapaxes(1, 2), ((0, 0), (0, 1), (0, 0)))

    return either_side


def _around(amount: Callable[[float], Floats]) -> Callable[[float], Floats]:
    """Between the first and last fingers of three."""
    return lambda reach: np.repeat(amount(reach)[:, :, None, :], FINGER_COUNT, axis=2)


def _fixed(cells: Bools) -> Callable[[float], Floats]:
    return lambda _: cells[None].astype(float)


def _patterns(*masks: Bools) -> Floats:
    return np.array(masks, float).reshape(len(masks), -1)


_FINGERS = np.eye(FINGER_COUNT)
_PAIRS = np.eye(FINGER_COUNT**2)
_ORDERED_PAIRS = _PAIRS[(IN_ORDER | (INNER + OUTER == 0)).ravel()]
_PAIR_SORTS = _patterns(
    SAME,
    CROSSED & WITH_THUMB,
    CROSSED & ~WITH_THUMB,
    IN_ORDER & WITH_THUMB,
    *(apart == OUTER - INNER for apart in range(1, 5)),
    *(finger == INNER for finger in (0, 3, 4)),
    *(finger == OUTER for finger in (3, 4)),
)
_FIRST, _MIDDLE, _LAST = np.indices(CELL_SHAPES[Kind.TURN])
_OUTER_PAIRS = _patterns(*((a == _FIRST) & (b == _LAST) for a, b in np.ndindex(SAME.shape)))
_TRIPLES = np.eye(FINGER_COUNT**3)
_IS_RELEASED = np.indices(CELL_SHAPES[Kind.HOLD])[0] == RELEASED

HABITS = (
    Habit(Kind.NOTE, "note", terms.EFFORT, _FINGERS),
    Habit(Kind.NOTE, "black", terms.BLACK_KEYS, _FINGERS),
    Habit(Kind.NOTE, "rhythm", terms.EFFORT, _FINGERS),
    Habit(Kind.NOTE, "left rhythm", terms.EFFORT, _FINGERS),
    Habit(Kind.NOTE, "chord place", terms.CHORD_SHAPE, _FINGERS),
    *(
        Habit(Kind.NOTE, f"{name} {way}", terms.PREPARATION, _FINGERS, sight if way == "ahead" else 0)
        for name, sight in (("near", 3), ("octave", SIGHT), ("fifth", SIGHT), ("run", 8), ("sweep", 6))
        for way in ("ahead", "behind")
    ),
    Habit(Kind.CHORD, "interval", terms.CHORD_SHAPE, _ORDERED_PAIRS),
    Habit(Kind.CHORD, "colours", terms.BLACK_KEYS, _ORDERED_PAIRS),
    Habit(Kind.MOVE, "interval", terms.SPACING, _PAIRS),
    Habit(Kind.MOVE, "melodic interval", terms.SPACING, _PAIRS),
    Habit(Kind.MOVE, "voice interval", terms.SPACING, _PAIRS),
    Habit(Kind.MOVE, "manner", terms.SPACING, _PAIRS),
    Habit(Kind.MOVE, "manner interval", terms.SPACING, _PAIR_SORTS),
    Habit(Kind.MOVE, "colours", terms.BLACK_KEYS, _PAIRS),
    Habit(Kind.MOVE, "colour interval", terms.BLACK_KEYS, _PAIR_SORTS),
    Habit(Kind.MOVE, "repeat", terms.REPEATS, np.vstack([_PAIRS, _patterns(SAME, INNER == OUTER + 1)])),
    Habit(Kind.TURN, "interval", terms.FLOW, _OUTER_PAIRS),
    Habit(Kind.TURN, "return", terms.REPEATS, np.vstack([_OUTER_PAIRS, _patterns(_FIRST == _LAST)])),
    Habit(Kind.TURN, "through", terms.FLOW, _TRIPLES),
    Habit(Kind.TURN, "turn", terms.FLOW, _TRIPLES),
    Habit(
        Kind.TURN,
        "through colours",
        terms.FLOW,
        _patterns(*(f == n for f in (_FIRST, _MIDDLE, _LAST) for n in range(5))),
    ),
)

STRAINS = (
    Strain(Kind.CHORD, "span", terms.STRETCH, "past relaxed", _beyond(RELAXED), 0.2),
    Strain(Kind.CHORD, "span", terms.STRETCH, "past comfortable", _beyond(COMFORTABLE), 0.8),
    Strain(Kind.HOLD, "span", terms.STRETCH, "past relaxed", _while_held(_beyond(RELAXED)), 0.1),
    Strain(Kind.HOLD, "span", terms.STRETCH, "past comfortable", _while_held(_beyond(COMFORTABLE)), 0.3),
    Strain(Kind.HOLD, "loss", terms.LEGATO, "released", _fixed(_IS_RELEASED), 6.0),
    Strain(Kind.MOVE, "joined span", terms.STRETCH, "past relaxed", _beyond(RELAXED), 0.15),
    Strain(Kind.MOVE, "joined span", terms.STRETCH, "past comfortable", _beyond(COMFORTABLE), 0.3),
    Strain(Kind.MOVE, "joined span", terms.STRETCH, "past widest", _beyond(WIDEST), 0.3),
    Strain(Kind.MOVE, "span", terms.SHIFT, "moved", _moved, 0.3),
    Strain(Kind.MOVE, "span", terms.SHIFT, "moved far", _moved_far, 0.1),
    Strain(Kind.MOVE, "joined span", terms.SHIFT, "moved far", _moved_far, 0.3),
    Strain(
        Kind.MOVE,
        "joined span",
        terms.CROSSING,
        "without the thumb",
        lambda _: (_DISTANCE > 0) * 1.0 * (CROSSED & ~WITH_THUMB),
        1.0,
    ),
    Strain(
        Kind.MOVE,
        "joined span",
        terms.CROSSING,
        "wide",
        lambda reach: (_DISTANCE - 2 * reach).clip(0, _LONGEST_STRETCH) * CROSSED,
        0.1,
    ),
    Strain(Kind.MOVE, "joined span", terms.LEGATO, "hop", lambda _: (_DISTANCE > 0) * 1.0 * SAME, 1.0),
    Strain(Kind.MOVE, "same chord", terms.REPEATS, "changed", _fixed(~SAME), 4.0),
    Strain(Kind.TURN, "span", terms.SHIFT, "moved", _around(_moved), 0.2),
    Strain(Kind.TURN, "span", terms.STRETCH, "past comfortable", _around(_beyond(COMFORTABLE)), 0.05),
)
