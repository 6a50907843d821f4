"""A curve through timed keys that never overshoots them (Fritsch and Butland's monotone cubic)."""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats

_LEAST_STEP = 1e-4


class KeyedCurve:
    """A key is a time and some values. It rests at its ends, and wherever a value turns or repeats.

    scipy has the same curve, but importing it would delay the first frame by a third of a second.
    """

    def __init__(self, keys: Sequence[Sequence[float]]) -> None:
        table = np.array([keys[0], *keys, keys[-1]], dtype=float)
        table[[0, -1], 0] += (-1.0, 1.0)
        nudges = _LEAST_STEP * np.arange(len(table))
        self._times = np.maximum.accumulate(table[:, 0] - nudges) + nudges
        self._values = table[:, 1:]
        steps = np.diff(self._times)[:, None]
        rates = np.diff(self._values, axis=0) / steps
        near, far = 2 * steps[1:] + steps[:-1], steps[1:] + 2 * steps[:-1]
        product = rates[:-1] * rates[1:]
        weighted = np.where(product > 0, near * rates[1:] + far * rates[:-1], 1.0)
        self._slopes = np.zeros_like(self._values)
        self._slopes[1:-1] = (near + far) * np.maximum(product, 0.0) / weighted

    def __call__(self, times: Floats) -> Floats:
        """(times, values)"""
        before = (np.searchsorted(self._times, times, "right") - 1).clip(0, len(self._times) - 2)
        step = (self._times[before + 1] - self._times[before])[:, None]
        part = ((times - self._times[before])[:, None] / step).clip(0.0, 1.0)
        start, end = self._values[before], self._values[before + 1]
        leaving, arriving = self._slopes[before] * step, self._slopes[before + 1] * step
        bend = part * (1 - part) * ((1 - part) * leaving - part * arriving)
        return np.asarray(start + (end - start) * part * part * (3 - 2 * part) + bend)
