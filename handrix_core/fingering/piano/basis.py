"""Turning facts about groups of strokes into the columns of a context."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from handrix_core.arrays import Bools, Floats

Column = NDArray[Any]
Contexts = Iterator[tuple[str, Floats]]
"""Named arrays (groups, columns), mostly of shares between 0 and 1."""

DISTANCES = np.array([*np.arange(0, 10, 0.5), 10, 12, 16, 30])
"""The white keys at which ergonomic costs are worked out; between them they are linear."""
INTERVALS = (0.5, 1, 1.5, 2, 3, 4, 5, 7, 9)
"""The same for learned features."""


def hats(values: Column, knots: Sequence[float] | Floats) -> Floats:
    """Each value shared between the knots on either side, so that weights make a line through the knots."""
    place = np.interp(values, knots, np.arange(len(knots))).astype(np.float32)
    return np.maximum(0, 1 - abs(place[:, None] - np.arange(len(knots), dtype=np.float32)))


def hats_of_each(columns: Iterable[Column], knots: Sequence[float], skip: int = 0) -> Floats:
    """Side by side, without the first `skip` knots."""
    return np.hstack([hats(column, knots)[:, skip:] for column in columns])


def each(*columns: Column) -> Floats:
    return np.stack(columns, axis=1, dtype=np.float32)


def crossed(*parts: Column) -> Floats:
    """The products of one column from each part; a plain vector is one column."""
    result = np.ones((len(parts[0]), 1), np.float32)
    for part in parts:
        columns = part[:, None] if part.ndim == 1 else part
        both = np.multiply(result[:, :, None], columns[:, None, :], dtype=np.float32)
        result = both.reshape(len(part), result.shape[1] * columns.shape[1])
    return result


def colours(inner_black: Bools, outer_black: Bools) -> Floats:
    return each(inner_black & ~outer_black, ~inner_black & outer_black, inner_black & outer_black)
