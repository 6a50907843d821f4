"""Curves from 0 to 1, by which a movement starts and stops."""

import numpy as np

from handrix_core.arrays import Floats

PEAK_PER_MEAN = 1.5
"""The top speed of `smoothstep` over its mean."""


def share(value: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """How far `value` has come from `start` to `end`."""
    return np.asarray(np.clip((value - start) / np.maximum(np.subtract(end, start), 1e-9), 0.0, 1.0))


def smoothstep(value: Floats, start: Floats | float = 0.0, end: Floats | float = 1.0) -> Floats:
    """`share`, leaving and arriving at rest."""
    part = share(value, start, end)
    return part * part * (3 - 2 * part)


def pulse(value: Floats, start: float, peak: float, end: float) -> Floats:
    """From 0 up to 1 and back."""
    return smoothstep(value, start, peak) - smoothstep(value, peak, end)


def lerp(first: Floats | float, second: Floats | float, part: Floats | float) -> Floats:
    return np.asarray(first + np.subtract(second, first) * part)
