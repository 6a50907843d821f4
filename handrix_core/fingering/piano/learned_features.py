"""What players tend to do, as fitted to published fingerings.

A feature costs context × weights × patterns. A pattern gives a number to each choice of fingers. Its scale
is how freely the fit may use it: patterns that are smooth over the fingers carry over to other composers
better than those for one finger or pair.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.lattice import CELL_SHAPES, GroupKind
from handrix_core.fingering.piano.spans import CROSSED, FINGER_COUNT, IN_ORDER, INNER, OUTER, SAME, WITH_THUMB
from handrix_core.fingering.result import Term


class LearnedFeature(NamedTuple):
    term: Term
    patterns: Floats
    """(patterns, cells). There is a weight for each of them and each column of the context."""


def _patterns(*cells: ArrayLike) -> Floats:
    return np.array(cells, float).reshape(len(cells), -1)


def _mix(*scaled: tuple[float, Floats]) -> Floats:
    return np.vstack([scale * patterns for scale, patterns in scaled if scale])


_FINGER = np.arange(FINGER_COUNT)
_ACROSS_THE_HAND = _patterns((_FINGER - 2) / 2, _FINGER == 0, _FINGER == 4)
_PAIR_SHAPES = _patterns(
    SAME,
    CROSSED & WITH_THUMB,
    CROSSED & ~WITH_THUMB,
    IN_ORDER & WITH_THUMB,
    IN_ORDER * (OUTER - INNER - 2) / 1.5,
    (IN_ORDER & WITH_THUMB) * (OUTER - 2.5) / 1.5,
    (CROSSED & WITH_THUMB) * (INNER - 2.5) / 1.5,
    (INNER + OUTER - 4) / 4,
)
_REPEAT_SHAPES = _patterns(SAME, IN_ORDER, CROSSED, INNER == OUTER + 1)
_FIRST, _MIDDLE, _LAST = np.indices(CELL_SHAPES[GroupKind.TURN])
_ENDS = (_FIRST * FINGER_COUNT + _LAST).ravel()
_TRIPLES = np.eye(FINGER_COUNT**3)
_EACH_OF_THREE = _patterns(*(place == finger for place in (_FIRST, _MIDDLE, _LAST) for finger in _FINGER))


def _fingers(smooth: float, each: float = 0) -> Floats:
    return _mix((smooth, _ACROSS_THE_HAND), (each, np.eye(FINGER_COUNT)))


def _pairs(smooth: float, each: float = 0) -> Floats:
    return _mix((smooth, _PAIR_SHAPES), (each, np.eye(FINGER_COUNT**2)))


LEARNED_FEATURES: dict[GroupKind, dict[str, LearnedFeature]] = {
    GroupKind.NOTE: {
        "note": LearnedFeature(terms.EFFORT, _fingers(0, 0.3)),
        "black": LearnedFeature(terms.BLACK_KEYS, _fingers(0.4, 0.3)),
        "rhythm": LearnedFeature(terms.EFFORT, _fingers(1, 0.3)),
        "left rhythm": LearnedFeature(terms.EFFORT, _fingers(1.5)),
        "chord place": LearnedFeature(terms.CHORD_SHAPE, _fingers(1.2)),
        "chord middle": LearnedFeature(terms.CHORD_SHAPE, _fingers(0, 0.6)),
        "degree": LearnedFeature(terms.PREPARATION, _fingers(0.7, 0.8)),
        "scale place": LearnedFeature(terms.PREPARATION, _fingers(0, 1)),
        "arpeggio place": LearnedFeature(terms.PREPARATION, _fingers(0, 1)),
        "chromatic": LearnedFeature(terms.BLACK_KEYS, _fingers(0, 1)),
        "run ahead": LearnedFeature(terms.PREPARATION, _fingers(0.4, 0.3)),
        "sweep ahead": LearnedFeature(terms.PREPARATION, _fingers(0.6)),
        "keys ahead": LearnedFeature(terms.PREPARATION, _fingers(0.5, 0.3)),
        "keys behind": LearnedFeature(terms.PREPARATION, _fingers(0.3, 0.3)),
        "notes ahead": LearnedFeature(terms.PREPARATION, _fingers(0.5)),
        "notes behind": LearnedFeature(terms.PREPARATION, _fingers(0.6)),
        "room ahead": LearnedFeature(terms.PREPARATION, _fingers(0.3)),
        "room around": LearnedFeature(terms.PREPARATION, _fingers(0.5, 0.3)),
        "room in beat": LearnedFeature(terms.PREPARATION, _fingers(0.5)),
        "room in bar": LearnedFeature(terms.PREPARATION, _fingers(0.8, 0.4)),
    },
    GroupKind.CHORD: {
        "interval": LearnedFeature(terms.CHORD_SHAPE, _pairs(0.7, 0.4)),
        "colours": LearnedFeature(terms.BLACK_KEYS, _pairs(0.2, 0.3)),
    },
    GroupKind.HOLD: {},
    GroupKind.MOVE: {
        "interval": LearnedFeature(terms.SPACING, _pairs(0.6, 0.15)),
        "melodic interval": LearnedFeature(terms.SPACING, _pairs(0.6, 0.2)),
        "voice interval": LearnedFeature(terms.SPACING, _pairs(0.6)),
        "double notes": LearnedFeature(terms.SPACING, _pairs(0, 0.4)),
        "colours": LearnedFeature(terms.BLACK_KEYS, _pairs(0.5)),
        "colour interval": LearnedFeature(terms.BLACK_KEYS, _pairs(0.5)),
        "semitone": LearnedFeature(terms.SPACING, _pairs(0, 0.4)),
        "manner": LearnedFeature(terms.SPACING, _pairs(0.8)),
        "sequence": LearnedFeature(terms.REPEATS, _pairs(0.4)),
        "onward": LearnedFeature(terms.SPACING, _pairs(0.3, 0.15)),
        "repeat": LearnedFeature(terms.REPEATS, _mix((0.6, _REPEAT_SHAPES), (1, _pairs(0, 0.15)))),
        "repeat heading": LearnedFeature(terms.REPEATS, _REPEAT_SHAPES),
    },
    GroupKind.TURN: {
        "interval": LearnedFeature(terms.FLOW, _pairs(0.8, 0.4)[:, _ENDS]),
        "return": LearnedFeature(terms.REPEATS, _pairs(0.4, 0.3)[:, _ENDS]),
        "bend": LearnedFeature(terms.FLOW, 0.5 * _TRIPLES),
        "run": LearnedFeature(terms.FLOW, _TRIPLES),
        "run colours": LearnedFeature(terms.BLACK_KEYS, _EACH_OF_THREE),
    },
}
"""By the name of their context."""
