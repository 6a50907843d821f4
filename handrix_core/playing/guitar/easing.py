"""The one curve by which the hand starts and stops."""

import numpy as np

from handrix_core.arrays import Floats

PEAK_PER_MEAN = 1.5
"""The top speed of `ease` over its mean."""


def share_of(times: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """0 up to `start`, rising evenly to 1 at `end`."""
    return np.asarray(np.clip((times - start) / np.maximum(end - start, 1e-9), 0.0, 1.0))


def ease(times: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """0 up to `start` and 1 from `end`, with no speed at either."""
    share = share_of(times, start, end)
    return np.asarray(share * share * (3.0 - 2.0 * share))


def swell(times: Floats, start: float, peak: float, end: float) -> Floats:
    """From 0 up to 1 and back."""
    return ease(times, start, peak) - ease(times, peak, end)
