"""From a signed-distance function to an even triangle mesh."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.kinematics import dot, unit
from handrix_core.body.skeleton import Vector

Field = Callable[[Floats], Floats]
"""Points (n, 3) -> about their distance from a surface, negative inside."""

_STRIDE = 3
_CHUNK = 20_000
_RELAXATIONS = 3
_TETRAHEDRON = np.array([[1.0, -1, -1], [-1, -1, 1], [-1, 1, -1], [1, 1, 1]])


class Surface(NamedTuple):
    vertices: Floats
    normals: Floats
    triangles: Ints


def mesh_box(field: Field, low: Vector, high: Vector, cell: float) -> Surface:
    """The surface inside a box, with edges about `cell` mm long."""
    return mesh_grid(field, [np.arange(a, b + cell, cell) for a, b in zip(low, high, strict=True)])


def mesh_grid(field: Field, axes: Sequence[Floats]) -> Surface:
    """The surface on a grid whose x, y and z planes may be spaced unevenly, to spend triangles on detail."""
    from skimage.measure import marching_cubes

    indices, triangles, _, _ = marching_cubes(_sample(field, axes), 0.0, allow_degenerate=False)
    vertices = np.stack([np.interp(indices[:, k], np.arange(len(a)), a) for k, a in enumerate(axes)], axis=1)
    cell = min(float(np.diff(axis).min()) for axis in axes)
    # Marching cubes leaves slivers, which shade and bend badly: even them out, staying on the surface.
    normals = unit(_probe(field, vertices, cell / 4)[1])
    for _ in range(_RELAXATIONS):
        pull = _neighbour_means(vertices, triangles) - vertices
        vertices = vertices + 0.8 * (pull - normals * dot(pull, normals)[:, None])
        distances, slopes = _probe(field, vertices, cell / 8)
        normals = unit(slopes)
        steps = distances / np.maximum(dot(slopes, normals), 0.3)
        vertices -= normals * np.clip(steps, -cell / 2, cell / 2)[:, None]
    return Surface(vertices, unit(_probe(field, vertices, cell / 4)[1]), triangles)


def _sample(field: Field, axes: Sequence[Floats]) -> Floats:
    """The field on the grid; far from the surface, only its sign is right."""
    sparse = [axis[np.minimum(np.arange(1, len(axis) + 2, _STRIDE), len(axis) - 1)] for axis in axes]
    rough = _evaluate(field, np.stack(np.meshgrid(*sparse, indexing="ij"), axis=-1).reshape(-1, 3))
    nearest = np.ix_(*(np.arange(len(axis)) // _STRIDE for axis in axes))
    values = rough.reshape([len(axis) for axis in sparse])[nearest]
    x, y, z = np.ix_(*(np.gradient(axis) for axis in axes))
    near = np.nonzero(np.abs(values) < 2.5 * np.sqrt(x * x + y * y + z * z))
    values[near] = _evaluate(field, np.stack([a[i] for a, i in zip(axes, near, strict=True)], axis=1))
    return values


def _evaluate(field: Field, points: Floats) -> Floats:
    return np.concatenate([field(points[at : at + _CHUNK]) for at in range(0, len(points), _CHUNK)])


def _probe(field: Field, points: Floats, step: float) -> tuple[Floats, Floats]:
    """The field and its gradient, from four samples round each point."""
    samples = np.stack([_evaluate(field, points + step * corner) for corner in _TETRAHEDRON], axis=1)
    return samples.mean(axis=1), samples @ _TETRAHEDRON / (4 * step)


def _neighbour_means(vertices: Floats, triangles: Ints) -> Floats:
    own, other = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    sums = np.stack([np.bincount(own, vertices[other, k], len(vertices)) for k in range(3)], axis=1)
    counts = np.bincount(own, minlength=len(vertices))[:, None]
    return np.where(counts > 0, sums / np.maximum(counts, 1), vertices)
