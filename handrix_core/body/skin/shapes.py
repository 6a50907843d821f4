"""Signed distances to simple shapes, negative inside. Points are (n, 3) and distances (n,)."""

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import dot, length


def ramp(values: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """0 at `start` and 1 at `end`, with a smooth step between."""
    share = np.clip((values - start) / (end - start), 0.0, 1.0)
    return np.asarray(share * share * (3.0 - 2.0 * share))


def bell(values: Floats, width: Floats | float) -> Floats:
    """1 at zero, falling to 1/e at `width`."""
    return np.asarray(np.exp(-np.square(values / width)))


def capsule(
    points: Floats,
    start: ArrayLike,
    end: ArrayLike,
    start_radius: Floats | float = 0.0,
    end_radius: Floats | float | None = None,
) -> Floats:
    """With no radius, the distance to the line from `start` to `end`."""
    offsets, axis = points - np.asarray(start), np.subtract(end, start, dtype=float)
    share = np.clip(dot(offsets, axis) / (dot(axis, axis) + 1e-12), 0.0, 1.0)
    taper = 0.0 if end_radius is None else end_radius - start_radius
    return np.asarray(length(offsets - share[..., None] * axis) - start_radius - share * taper)


def ellipsoid(points: Floats, centre: ArrayLike, radii: ArrayLike, rotation: Floats | None = None) -> Floats:
    """Exact on the surface and close near it. The columns of `rotation` are its axes."""
    offsets = points - np.asarray(centre)
    scaled = (offsets if rotation is None else offsets @ rotation) / np.asarray(radii) + 1e-9
    size = length(scaled)
    return np.asarray((size - 1.0) * size / length(scaled / np.asarray(radii)))


def smooth_union(blend: Floats | float, *distances: Floats) -> Floats:
    """Shapes joined by a fillet about `blend` mm wide, which adds at most a quarter of that."""

    def join(first: Floats, second: Floats) -> Floats:
        overlap = np.maximum(blend - np.abs(first - second), 0.0)
        return np.asarray(np.minimum(first, second) - overlap * overlap / (4.0 * blend))

    return reduce(join, distances)


def smooth_cut(blend: Floats | float, shape: Floats, cutter: Floats) -> Floats:
    """`shape` without `cutter`, the edge rounded."""
    return -smooth_union(blend, -shape, cutter)
