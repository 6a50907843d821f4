"""A skin: a triangle mesh that follows a skeleton."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from handrix_core.arrays import Floats, Ints

INFLUENCES = 4
"""How many joints move one vertex."""


class Detail(StrEnum):
    COARSE = "coarse"
    """For motion on a software renderer."""
    FINE = "fine"


@dataclass(frozen=True, eq=False)
class SkinTextures:
    """What is too fine for vertices, such as creases and nails, as two images of (rows, columns, 4) bytes."""

    tint: Ints
    """Red, green and blue multiply the colour, 128 leaving it as it is; alpha multiplies the pigment."""
    relief: Ints
    """The surface's slope across and along the grain, 128 being level; then its gloss."""


@dataclass(frozen=True, eq=False)
class UvMap:
    """Where each vertex lies on the markings."""

    markings: SkinTextures
    places: Floats
    """(vertices, 2): column and row, 0 to 1."""
    grain: Floats
    """(vertices, 4): the direction of rising rows; then 1 if columns rise along grain × normal, or -1."""


@dataclass(frozen=True, eq=False)
class Skin:
    """Modelled round the skeleton posed by `bind_angles`, with the root at the origin and not turned."""

    vertices: Floats
    normals: Floats
    triangles: Ints
    """(triangles, 3), anticlockwise from outside."""
    colours: Floats
    """(vertices, 3): sRGB from 0 to 1, as they are on a person whose skin is `tones.SKIN_COLOUR`."""
    pigment: Floats
    """(vertices,): how far the colour follows the skin tone; 1 for skin, 0 for cloth, hair and eyes."""
    joints: Ints
    """(vertices, INFLUENCES): indices into the skeleton's joints."""
    weights: Floats
    bind_angles: Floats
    chart: UvMap | None = None
    slack: Floats | None = None
    """(vertices,): 0 to 1, how far a hand's skin is pulled toward the thumb's base as its joints part."""


def strongest_weights(weights: Floats) -> tuple[Ints, Floats]:
    """A skin's `joints` and `weights` from a (vertices, joints) table, the strongest first."""
    padded = np.pad(weights, ((0, 0), (0, max(0, INFLUENCES - weights.shape[1]))))
    joints = np.argsort(-padded, axis=1, kind="stable")[:, :INFLUENCES]
    kept = np.take_along_axis(padded, joints, axis=1)
    kept = np.where(kept > 1e-3 * kept[:, :1], kept, 0.0)
    return np.where(kept > 0, joints, 0), kept / kept.sum(axis=1, keepdims=True)


def nearness(distances: Floats, softness: Floats | float) -> Floats:
    """Shares (points, shapes) that sum to 1 and fall by e for each `softness` mm beyond the nearest shape."""
    shares = np.exp((distances.min(axis=1, keepdims=True) - distances) / softness)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
