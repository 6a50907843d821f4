"""The physical costs, which follow the size of the hand and the effort of the wrist."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.basis import DISTANCES
from handrix_core.fingering.piano.lattice import CELL_SHAPES, GroupKind
from handrix_core.fingering.piano.layouts import RELEASED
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

Amount = Callable[[float], Floats]
"""From the hand's reach to (columns of the context, *cells), never negative."""


class ErgonomicCost(NamedTuple):
    context: str
    term: Term
    amount: Amount
    least: float
    """The fit may only raise the weight from here, so that the sliders keep their sense."""


_DISTANCE = DISTANCES[:, None, None]
_LONGEST_STRETCH = 3.0
_EASY_CROSSING = 2.0


def _beyond(spans: Floats, pairs: Bools = IN_ORDER) -> Amount:
    """White keys past these spans. Much further, and the hand jumps instead."""
    return lambda reach: (_DISTANCE - spans * reach).clip(0, _LONGEST_STRETCH) * pairs


def _for_a_small_hand(reach: float) -> Floats:
    """A smaller hand's extra stretch; the learned features cover only the average hand's."""
    extra = [(_beyond(spans)(reach) - _beyond(spans)(1)).clip(0) for spans in (RELAXED, COMFORTABLE)]
    return np.asarray(np.mean(extra, axis=0))


def _travel(reach: float) -> Floats:
    """The white keys that the hand must move for two fingers to play in turn."""
    overreach = (_DISTANCE - COMFORTABLE * reach).clip(0)
    return np.asarray(np.where(IN_ORDER, overreach, _DISTANCE + INNER - OUTER))


def _moved(reach: float) -> Floats:
    return _travel(reach).clip(0, 1)


def _moved_far(reach: float) -> Floats:
    return np.sqrt(1 + _travel(reach)) - 1


def _while_held(amount: Amount) -> Amount:
    """The held finger may be on either side, and once released it costs nothing."""

    def either_side(reach: float) -> Floats:
        pairs = amount(reach)
        return np.concatenate([pairs + pairs.swapaxes(1, 2), np.zeros_like(pairs[:, :1])], axis=1)

    return either_side


def _around(amount: Amount) -> Amount:
    """Between the first and last fingers of three."""
    return lambda reach: np.repeat(amount(reach)[:, :, None, :], FINGER_COUNT, axis=2)


def _fixed(cells: Bools) -> Amount:
    return lambda _: cells[None].astype(float)


def _between_keys(pairs: Bools) -> Amount:
    return lambda _: ((_DISTANCE > 0) & pairs).astype(float)


_FIRST, _, _LAST = np.indices(CELL_SHAPES[GroupKind.TURN])
_IS_RELEASED = np.indices(CELL_SHAPES[GroupKind.HOLD])[0] == RELEASED

ERGONOMIC_COSTS: dict[GroupKind, dict[str, ErgonomicCost]] = {
    GroupKind.NOTE: {
        "thumb on black": ErgonomicCost(
            "black in scale", terms.BLACK_KEYS, _fixed(np.arange(FINGER_COUNT) == 0), 3.0
        ),
    },
    GroupKind.CHORD: {
        "past relaxed": ErgonomicCost("span", terms.STRETCH, _beyond(RELAXED), 0.2),
        "past comfortable": ErgonomicCost("span", terms.STRETCH, _beyond(COMFORTABLE), 1.0),
        "small hand": ErgonomicCost("span", terms.STRETCH, _for_a_small_hand, 4.0),
        "thumb on two keys": ErgonomicCost("pair", terms.CHORD_SHAPE, _fixed(SAME), 6.0),
    },
    GroupKind.HOLD: {
        "past relaxed": ErgonomicCost("span", terms.STRETCH, _while_held(_beyond(RELAXED)), 0.1),
        "past comfortable": ErgonomicCost("span", terms.STRETCH, _while_held(_beyond(COMFORTABLE)), 0.3),
        "released": ErgonomicCost("loss", terms.LEGATO, _fixed(_IS_RELEASED), 25.0),
    },
    GroupKind.MOVE: {
        "past relaxed": ErgonomicCost("joined span", terms.STRETCH, _beyond(RELAXED), 0.15),
        "past comfortable": ErgonomicCost("joined span", terms.STRETCH, _beyond(COMFORTABLE), 0.3),
        "past widest": ErgonomicCost("joined span", terms.STRETCH, _beyond(WIDEST), 0.3),
        "small hand": ErgonomicCost("joined span", terms.STRETCH, _for_a_small_hand, 4.0),
        "moved": ErgonomicCost("span", terms.SHIFT, _moved, 0.3),
        "moved far": ErgonomicCost("span", terms.SHIFT, _moved_far, 0.1),
        "moved far in haste": ErgonomicCost("joined span", terms.SHIFT, _moved_far, 0.3),
        "crossed without the thumb": ErgonomicCost(
            "joined span", terms.CROSSING, _between_keys(CROSSED & ~WITH_THUMB), 1.0
        ),
        "crossed far": ErgonomicCost(
            "joined span", terms.CROSSING, _beyond(_EASY_CROSSING * CROSSED, CROSSED), 0.1
        ),
        "crossed short": ErgonomicCost(
            "scale going on", terms.CROSSING, _fixed((INNER == 1) & (OUTER == 0)), 7.0
        ),
        "hopped": ErgonomicCost("joined span", terms.LEGATO, _between_keys(SAME), 1.0),
        "chord refingered": ErgonomicCost("same chord", terms.REPEATS, _fixed(~SAME), 8.0),
    },
    GroupKind.TURN: {
        "moved": ErgonomicCost("span", terms.SHIFT, _around(_moved), 0.2),
        "past comfortable": ErgonomicCost("span", terms.STRETCH, _around(_beyond(COMFORTABLE)), 0.05),
        "walked on two fingers": ErgonomicCost(
            "scale", terms.FLOW, _fixed((_FIRST == _LAST) & (_FIRST == 0)), 6.0
        ),
    },
}
