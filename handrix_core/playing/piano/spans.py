"""Which keys two fingers can be on together. Fingers count from 0, the thumb; x runs toward the fifth."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.profile import AVERAGE_HAND_LENGTH, HandProfile
from handrix_core.fingering.piano.spans import COMFORTABLE, IN_ORDER, RELAXED, WIDEST
from handrix_core.music.keyboard import WHITE_PITCH

HOME_X = np.array([-49.0, -25.0, -2.0, 21.0, 44.0])
"""Where the tips of an average hand lie, from its wrist."""

# In white keys: how far the thumb passes under each finger.
_THUMB_UNDER = (3.05, 3.05, 2.05, 0.7)
_THUMB_LEANS_UNDER = (0.8, 0.5, 0.2, -1.0)


class Spans(NamedTuple):
    """(5, 5): the least and the most millimetres from the row's finger to the column's."""

    least: Floats
    most: Floats

    def allowed(self, x: Floats) -> tuple[Floats, Floats]:
        """(..., 5): each finger's range while the others are at `x`, which is NaN for a free one."""
        return np.fmax.reduce(x[..., None] + self.least, axis=-2), np.fmin.reduce(
            x[..., None] + self.most, axis=-2
        )

    def excess(self, first: Ints, second: Ints, distance: Floats) -> Floats:
        """By how much a distance is out of these fingers' range."""
        return np.asarray(
            np.abs(distance - distance.clip(self.least[first, second], self.most[first, second]))
        )


class HandSpans(NamedTuple):
    relaxed: Spans
    ready: Spans
    """For laying an idle finger over a key that it will play."""
    leaning: Spans
    """For a finger on its way over or under the thumb."""
    joined: Spans
    """For a legato in fast notes, when there is no time to stretch."""
    held: Spans
    """The most that the hand can hold."""


def hand_spans(hand: HandProfile) -> HandSpans:
    scale = hand.length / AVERAGE_HAND_LENGTH

    def spans(widest: Floats, thumb_under: tuple[float, ...] | None) -> Spans:
        most = widest * min(hand.reach, 1.08 * scale)
        # Two fingers cannot come closer than their flesh is thick.
        least = IN_ORDER * 0.35 * scale * (np.arange(5) - np.arange(5)[:, None])
        if thumb_under is not None:
            least[0, 1:] = -min(scale, 1.1) * np.array(thumb_under)
        return Spans((least - most.T) * WHITE_PITCH, (most - least.T) * WHITE_PITCH)

    ready, joined = COMFORTABLE + 0.05 * IN_ORDER, (COMFORTABLE + WIDEST) / 2 + 0.05 * IN_ORDER
    return HandSpans(
        spans(RELAXED, None),
        spans(ready, None),
        spans(ready, _THUMB_LEANS_UNDER),
        spans(joined, _THUMB_UNDER),
        spans(WIDEST, _THUMB_UNDER),
    )
