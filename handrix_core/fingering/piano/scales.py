"""Where each step stands in a scale or an arpeggio, whose fingers come round again in every octave."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints

_KEY_WINDOW = 8
_SHARPS = np.arange(-6, 6)
_TONICS = 7 * _SHARPS % 12
_IN_MAJOR_KEY = np.isin((np.arange(12)[:, None] - _TONICS) % 12, (0, 2, 4, 5, 7, 9, 11))


class Runs(NamedTuple):
    """For each step, the longest run in one direction that it belongs to."""

    inner: Ints
    """The step at which the run ends on the thumb's side."""
    outer: Ints

    @property
    def length(self) -> Ints:
        return abs(self.outer - self.inner)


def find_runs(x: Floats, narrowest: float, widest: float) -> Runs:
    """Of moves wider than `narrowest` and at most `widest`, in the units of `x`."""
    moves = np.diff(x, prepend=x[0], append=x[-1])
    way = np.sign(moves) * ((abs(moves) > narrowest) & (abs(moves) <= widest))
    begins = np.append(True, (way[1:] != way[:-1]) | (way[1:] == 0))
    run = np.cumsum(begins) - 1
    first, length = np.flatnonzero(begins)[run] - 1, np.bincount(run)[run] * (way != 0)
    steps = np.arange(len(x))
    move = steps + (length[1:] >= length[:-1])
    first, last = first[move], first[move] + length[move]
    return Runs(*np.where(way[move] > 0, (first, last), (last, first)))


def major_degrees(pitch: Ints, signature: Ints) -> Floats:
    """(steps, 12): semitones above the tonic of the major key that holds all the notes around, if one does.

    The key signature only settles ties, since pieces change key and MIDI files may have none.
    """
    strangers = np.cumsum(
        np.pad(~_IN_MAJOR_KEY[pitch % 12], ((_KEY_WINDOW + 1, _KEY_WINDOW), (0, 0))), axis=0
    )
    nearby: Ints = strangers[2 * _KEY_WINDOW + 1 :] - strangers[: len(pitch)]
    key = (nearby + abs((_SHARPS - signature[:, None] + 6) % 12 - 6) / 12).argmin(axis=1)
    return np.asarray(np.eye(12)[(pitch - _TONICS[key]) % 12] * (nearby.min(axis=1, keepdims=True) == 0))
