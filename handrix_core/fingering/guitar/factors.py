"""The small tables that all costs are looked up in.

A factor is a grid of cases, such as (finger, string, fret, position). A feature gives a number for every case
of a factor, and a case costs the weighted sum of its features. The cases of all factors are numbered in one
run, from 1; case 0 costs nothing.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from handrix_core.arrays import Ints
from handrix_core.fingering.guitar.frettings import FINGER_PAIRS, FINGERS, FRETS, STRINGS, WIDEST_FRETS
from handrix_core.fingering.guitar.steps import PACES, LinkKind, MetricPlace, MusicTexture
from handrix_core.fingering.guitar.tone import TONE_LEVELS
from handrix_core.fingering.result import Term

FRETS_TOLD_APART = 4
STRINGS_TOLD_APART = 4


class Factor:
    def __init__(self, after: "Factor | None", *shape: int) -> None:
        self.shape = shape
        start = after.cases.stop if after else 1
        self.cases: slice = slice(start, start + math.prod(shape))
        self._strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]

    def axes(self) -> tuple[Ints, ...]:
        return np.indices(self.shape, sparse=True)

    def offset(self, *indices: Any) -> Ints:
        """The share of a case's number that these indices give."""
        parts = (
            np.multiply(index, stride, dtype=np.int32)
            for index, stride in zip(indices, self._strides, strict=True)
        )
        return np.asarray(sum(parts))

    def case(self, *indices: Any) -> Ints:
        return np.asarray(self.offset(*indices) + self.cases.start)


class Feature(NamedTuple):
    """Features of one name share a weight, even in different factors. None stands for a fixed weight of 1."""

    name: str | None
    term: Term
    values: NDArray[Any]


_FINGERS, _PAIRS, _PACES = len(FINGERS), len(FINGER_PAIRS), len(PACES) + 1
_ACROSS, _ALONG = 2 * STRINGS_TOLD_APART + 1, 2 * FRETS_TOLD_APART + 1

PRESS = Factor(None, _FINGERS, STRINGS, FRETS, FRETS)
"""A finger that strikes: finger, string, fret, position. λ multiplies all of it."""
STRETCH = Factor(PRESS, 2, 2, _PAIRS, FRETS, max(WIDEST_FRETS) + 1)
"""Chord, whether the lower finger only hovers, pair of fingers, lower fret, frets apart."""
FINGER = Factor(STRETCH, 3, _FINGERS, 4, STRINGS, _ALONG)
"""A finger that is down: in parts, in a chord or alone;  finger, role, string, frets from its own."""
PAIR = Factor(FINGER, 2, _PAIRS, FRETS_TOLD_APART + 1, 2 * STRINGS - 1, 2, 2, 2)
"""Chord, pair, frets apart, strings toward the bass, lower is flat, higher is flat, one only lingers."""
BARRE = Factor(PAIR, 2, _FINGERS, STRINGS, 4, 3, 3, 2, 2, 4, 2)
"""Chord, finger, width, notes, silent strings under it, what lies to its treble side, first fret, lingers,
fretted notes of the grip (2, 3, 4, more), open strings in the grip."""
NOTE = Factor(BARRE, STRINGS, FRETS, FRETS, 5, TONE_LEVELS)
"""A struck note with a choice of strings: string, fret, position, level of tone; and between them its
voice (alone, over a held note, lowest, middle, top)."""
HAND = Factor(NOTE, 2, 2**_FINGERS, FRETS, 3, 3, 2, 2, 2)
"""Chord, the fingers down, position, ringing strings stopped, held notes let go, a choice of strings,
the thumb, a higher note on a lower string."""
SHIFT = Factor(HAND, _PACES, len(MetricPlace), FRETS, 3, FRETS, 3)
"""Pace, place in the bar; before and after: position, and fingers sounding (none, some, the index too)."""
CHANGE = Factor(SHIFT, _PACES, len(MusicTexture), _FINGERS, 2, 3, _FINGERS, 2, _ACROSS, _ALONG)
"""Pace, texture; an earlier finger, flat, lingering or sounding or in the air; a striking finger, flat;
strings and frets from the one to the other."""
LINK = Factor(CHANGE, len(LinkKind), 3, 3, 2, 3, 3)
"""Kind of link; nothing, open or fretted, before and after; same string; change of finger; change of fret."""

CASE_COUNT = LINK.cases.stop
