"""What the network that chooses strings is told about each note. It never sees a string or a finger."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.music.guitar import STANDARD_TUNING

_PITCHES = np.arange(40, 82)
_INTERVALS = np.arange(-12, 13)
_SECONDS = np.array([0.001, 0.06, 0.12, 0.25, 0.5, 1.0])
_HIGHEST_FRET = 19
_NEAR, _FAR = 6, 32


def possible_strings(pitches: Ints) -> Bools:
    """(notes, 6), in standard tuning."""
    frets = pitches[:, None] - np.array(STANDARD_TUNING)
    return np.asarray((frets >= 0) & (frets <= _HIGHEST_FRET))


def string_features(pitches: Ints, onsets: Floats, ends: Floats) -> Floats:
    """(notes, features). Notes are in order of time, and pitches are as if in standard tuning."""
    count = len(pitches)
    frets = pitches[:, None] - np.array(STANDARD_TUNING)
    rise, gap = np.diff(pitches, prepend=pitches[0]), np.diff(onsets, prepend=onsets[0] - 2)
    first, last = np.searchsorted(onsets, onsets), np.searchsorted(onsets, onsets, "right") - 1
    overlap = np.r_[-1.0, ends[:-1] - onsets[1:]]
    classes = pitches[:, None] % 12 == np.arange(12)
    of_note = (pitches[:, None] + np.arange(12)) % 12
    columns = [
        pitches.clip(_PITCHES[0], _PITCHES[-1])[:, None] == _PITCHES,
        (pitches - 58) / 8,
        np.where(possible_strings(pitches), frets / 8, -1),
        (frets == 0).any(axis=1),
        *(each.clip(-12, 12)[:, None] == _INTERVALS for each in (rise, np.roll(rise, -1))),
        *(each[:, None] > _SECONDS for each in (gap, np.roll(gap, -1), ends - onsets)),
        *(each > 0.05 for each in (overlap, np.roll(overlap, -1))),
        (np.arange(count) - first) / 2,
        (last - np.arange(count)) / 2,
        (pitches - pitches[first]) / 12,
        (pitches[last] - pitches) / 12,
    ]
    for radius in (_NEAR, _FAR):
        around = sliding_window_view(np.pad(pitches, radius, "edge"), 2 * radius + 1)
        sums = np.pad(classes, ((radius + 1, radius), (0, 0))).cumsum(axis=0)
        shares = np.sqrt((sums[2 * radius + 1 :] - sums[:count]) / radius)
        columns += [(summary(around, axis=1) - 58) / 8 for summary in (np.min, np.mean, np.max)]
        columns.append(np.take_along_axis(shares, of_note, axis=1))
    return np.column_stack(columns).astype(np.float32)
