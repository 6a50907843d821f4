"""How far apart two fingers can play, in white keys, for an average hand.

Fingers count from 0, the thumb. Each table is (5, 5): the finger on the key nearer the thumb's side, then
the finger on the other key. The relaxed and comfortable spans follow Parncutt and others (1997), converted
from semitones; the widest are estimates for notes held down together.
"""

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.music.instrument import Instrument

KEYBOARD = Instrument.PIANO
FINGER_COUNT = len(KEYBOARD.digits)
INNER, OUTER = np.indices((FINGER_COUNT, FINGER_COUNT))
IN_ORDER = INNER < OUTER
SAME = INNER == OUTER
CROSSED = INNER > OUTER
WITH_THUMB = (INNER == 0) != (OUTER == 0)
BREAKS_LEGATO = SAME | (CROSSED & ~WITH_THUMB)

_THUMB_COVERS = 1.3


def _table(*spans: float) -> Floats:
    """From the pairs 1-2, 1-3, 1-4, 1-5, 2-3, 2-4, 2-5, 3-4, 3-5, 4-5."""
    table = np.zeros(IN_ORDER.shape)
    table[IN_ORDER] = spans
    return table


RELAXED = _table(3.0, 4.0, 5.0, 6.0, 1.3, 2.4, 3.6, 1.3, 2.4, 1.3)
COMFORTABLE = _table(4.6, 6.0, 7.0, 7.6, 2.0, 3.0, 4.6, 1.6, 3.0, 2.0)
WIDEST = _table(6.05, 6.85, 7.65, 8.45, 3.05, 4.3, 6.05, 2.45, 4.3, 2.7)


def widest_spans(reach: float) -> Floats:
    """`WIDEST` for a hand of this reach, and the width of two neighbours for the thumb alone."""
    spans = WIDEST * reach
    spans[0, 0] = _THUMB_COVERS
    return spans


def out_of_reach(distances: Floats, reach: float) -> Bools:
    """(distances, 5, 5): which pairs of fingers cannot hold two keys that far apart."""
    return distances[:, None, None] > widest_spans(reach)
