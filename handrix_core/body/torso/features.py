"""The eyes, brows, nostrils and lips: small patches laid on the face, so that their edges stay crisp."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import cross, unit
from handrix_core.body.skeleton import Vector
from handrix_core.body.skin.shapes import bell
from handrix_core.body.skin.surface import Surface
from handrix_core.body.torso.head import EYE_OUT, HEAD_CENTRE, MOUTH_HEIGHT, face
from handrix_core.body.torso.solid import first_hit


class Paint(NamedTuple):
    colour: Vector
    pigment: float = 0.0


HAIR = Paint((0.23, 0.155, 0.115))
_LASHES = Paint((0.13, 0.09, 0.08))
_WHITE = Paint((0.93, 0.92, 0.9))
_IRIS = Paint((0.34, 0.22, 0.13))
_PUPIL = Paint((0.04, 0.035, 0.035))
_GLINT = Paint((1.0, 1.0, 1.0))
_FOLD = Paint((0.75, 0.55, 0.47), 1.0)
_LIPS = Paint((0.78, 0.47, 0.44), 0.8)
_SHADOW = Paint((0.46, 0.26, 0.23), 0.8)

_ALONG = -np.cos(np.linspace(0.0, np.pi, 17))
_ACROSS = np.linspace(0.0, 1.0, 5)[:, None]
_ROUND = np.sqrt(1.0 - _ALONG**2)
_POINTED = 1.0 - _ALONG**2


def brow(side: float) -> Surface:
    """`side` is 1 for the left one and -1 for the right."""
    height = 18.5 + 4.0 * bell(_ALONG - 0.25, 0.85)
    half_width = (2.5 - 0.9 * _ALONG) * _POINTED**0.35
    return _patch(side * (EYE_OUT + 1 + 21 * _ALONG), height - half_width, height + half_width, 1.2, 0.8)


def features() -> Iterator[tuple[Surface, Paint]]:
    for side in (1.0, -1.0):
        yield from _eye(side)
        nostril = -41.0 + 0.5 * _ALONG
        yield _patch(side * (8 + 3.6 * _ALONG), nostril - 1.1 * _ROUND, nostril + 1.1 * _ROUND, 0.6), _SHADOW
    x = 24.0 * _ALONG
    parting = MOUTH_HEIGHT + 3.6 * _ALONG**2
    bow = 6.2 * _POINTED - 1.5 * bell(_ALONG, 0.14)
    yield _patch(x, parting, parting + bow, 0.5, 1.6), _LIPS
    yield _patch(x, parting - 8.5 * _POINTED**0.8, parting, 0.5, 2.6), _LIPS
    yield _patch(1.05 * x, parting - 0.6 * _ROUND + 0.2, parting + 0.6 * _ROUND + 0.2, 1.3), _SHADOW


def _eye(side: float) -> Iterator[tuple[Surface, Paint]]:
    x = EYE_OUT + 14.5 * _ALONG
    corners = -0.8 + 0.9 * _ALONG
    upper = corners + 6.8 * _POINTED**0.75 * (1 - 0.12 * _ALONG)
    lower = corners - 4.2 * _POINTED**0.85
    yield _patch(side * x, lower, upper, 0.5), _WHITE
    discs = ((0.0, 0.6, 6.2, _IRIS), (0.0, 0.6, 2.9, _PUPIL), (2.0 * side, 2.6, 1.1, _GLINT))
    for layer, (aside, height, radius, paint) in enumerate(discs):
        disc_x = EYE_OUT - 0.5 + aside + radius * _ALONG
        lids = np.interp(disc_x, x, lower), np.interp(disc_x, x, upper)
        low, high = (np.clip(height + sign * radius * _ROUND, *lids) for sign in (-1, 1))
        yield _patch(side * disc_x, low, high, 0.8 + 0.25 * layer), paint
    yield _patch(side * x, upper - 0.3, upper + (1.3 + 0.5 * _ALONG) * _POINTED**0.3, 1.4), _LASHES
    yield _patch(side * x, lower - 0.8 * _ROUND, lower, 0.9), _FOLD
    yield _patch(side * x, upper + 3.2, upper + 3.2 + 0.8 * _ROUND, 0.5), _FOLD


def _patch(x: Floats, lower: Floats, upper: Floats, lift: float, bulge: float = 0.0) -> Surface:
    """The face between two curves as seen from the front, raised by `lift` and domed by `bulge`."""
    heights = lower + _ACROSS * (upper - lower + 1e-2)
    grid = np.stack(np.broadcast_arrays(x, heights, 130.0), axis=-1) + HEAD_CENTRE
    grid = first_hit(face, grid.reshape(-1, 3), np.array([0.0, 0.0, -1.0])).reshape(grid.shape)
    grid[..., 2] += lift + bulge * _ROUND * np.sin(np.pi * _ACROSS)
    if x[0] > x[-1]:
        grid = grid[:, ::-1]
    normals = unit(cross(np.gradient(grid, axis=1), np.gradient(grid, axis=0)))
    corner = np.arange(heights.size).reshape(heights.shape)[:-1, :-1].reshape(-1, 1)
    row = len(x)
    triangles = np.vstack([corner + np.array([0, 1, row + 1]), corner + np.array([0, row + 1, row])])
    return Surface(grid.reshape(-1, 3), normals.reshape(-1, 3), triangles)
