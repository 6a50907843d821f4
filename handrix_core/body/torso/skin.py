"""The skin of the "body" track: a head and a plain dark shirt, against which the hands read well."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import UPPER_ARM_LENGTH
from handrix_core.body.kinematics import forward
from handrix_core.body.skeleton import Skeleton
from handrix_core.body.skin.cache import cached_skin
from handrix_core.body.skin.mesh import Detail, Skin, strongest_weights
from handrix_core.body.skin.shapes import ramp
from handrix_core.body.skin.surface import Field, Surface, mesh_box, mesh_grid
from handrix_core.body.skin.tones import SKIN_COLOUR
from handrix_core.body.torso.features import HAIR, Paint, brow, features
from handrix_core.body.torso.head import HEAD_CENTRE, ears, face, hair
from handrix_core.body.torso.skeleton import SHOULDER_OUT, WAIST
from handrix_core.body.torso.solid import CUFF, HEM, collar, lower_sleeve, shirt, upper_sleeve
from handrix_core.side import Side

_SKIN = Paint(SKIN_COLOUR, 1.0)
_SHIRT = Paint((0.15, 0.235, 0.33))
_COLLAR = Paint((0.125, 0.2, 0.285))
_CELL_SCALES = {Detail.COARSE: 2.2, Detail.FINE: 1.0}
_HIDDEN_DEPTH = 5.0


class _Part(NamedTuple):
    surface: Surface
    paint: Paint
    shares: dict[str, Floats | float]
    """How much each joint moves each vertex."""


@lru_cache(maxsize=4)
def torso_skin(skeleton: Skeleton, detail: Detail) -> Skin:
    return cached_skin(f"torso-{detail}", lambda: _build(skeleton, _CELL_SCALES[detail]))


def _build(skeleton: Skeleton, scale: float) -> Skin:
    parts = [*_head(scale), *_trunk(scale), *_sleeves(skeleton, scale)]
    counts = [len(part.surface.vertices) for part in parts]
    starts = np.cumsum([0, *counts])
    shares = np.zeros((starts[-1], len(skeleton.joints)))
    for part, start, end in zip(parts, starts, starts[1:], strict=False):
        for joint, share in part.shares.items():
            shares[start:end, skeleton.joint_index[joint]] = share
    return Skin(
        np.vstack([part.surface.vertices for part in parts]) - WAIST,
        np.vstack([part.surface.normals for part in parts]),
        np.vstack([part.surface.triangles + start for part, start in zip(parts, starts, strict=False)]),
        np.repeat([part.paint.colour for part in parts], counts, axis=0),
        np.repeat([part.paint.pigment for part in parts], counts),
        *strongest_weights(shares),
        skeleton.pose(),
    )


def _head(scale: float) -> Iterator[_Part]:
    def planes(axis: int, places: tuple[float, ...], cells: tuple[float, ...]) -> Floats:
        """Grid planes whose spacing runs through `cells` at `places`."""
        found = [places[0]]
        while found[-1] < places[-1]:
            found.append(found[-1] + scale * float(np.interp(found[-1], places, cells)))
        return np.asarray(np.array(found) + HEAD_CENTRE[axis])

    axes = (
        planes(0, (-85, -45, 0, 45, 85), (4.5, 3, 2, 3, 4.5)),
        planes(1, (-215, -120, -45, 10, 40, 115), (12, 3.5, 2, 2.5, 4, 7)),
        planes(2, (-105, 30, 80, 118), (8, 5, 2.5, 2)),
    )
    skin = _visible(mesh_grid(face, axes), hair, shirt)
    turning = ramp(skin.vertices[:, 1] + 0.5 * skin.vertices[:, 2], 85.0, 140.0)
    yield _Part(skin, _SKIN, {"head": turning, "neck": 1 - turning})
    lift = np.array([0.0, 0.0, scale - 1])
    rigid = [
        (_visible(mesh_box(ears, (-100, 150, -20), (100, 235, 40), 2.2 * scale), face), _SKIN),
        (_visible(mesh_box(hair, (-95, 135, -100), (95, 340, 135), 4.5 * scale), face), HAIR),
        # Coarser facets stand further off the true surface, and would show through the features.
        *((patch._replace(vertices=patch.vertices + lift), paint) for patch, paint in features()),
    ]
    for surface, paint in rigid:
        yield _Part(surface, paint, {"head": 1.0})
    for side, patch in ((Side.LEFT, brow(1.0)), (Side.RIGHT, brow(-1.0))):
        yield _Part(patch._replace(vertices=patch.vertices + lift), HAIR, {f"{side}_brow": 1.0})


def _trunk(scale: float) -> Iterator[_Part]:
    trunk = mesh_box(shirt, (-240, HEM - 15, -135), (240, 110, 135), 13.0 * scale)
    x, y, _ = trunk.vertices.T
    shoulder = ramp(np.abs(x), 40.0, SHOULDER_OUT - 20) * ramp(y, -190.0, -50.0)
    upper = ramp(y, WAIST[1], -200.0)
    shares: dict[str, Floats | float] = {
        "left_collarbone": shoulder * (x > 0),
        "right_collarbone": shoulder * (x < 0),
        "chest": upper * (1 - shoulder),
        "waist": 1 - upper,
    }
    yield _Part(trunk, _SHIRT, shares)
    yield _Part(mesh_box(collar, (-70, 30, -85), (70, 105, 65), 3.5 * scale), _COLLAR, {"chest": 1.0})


def _sleeves(skeleton: Skeleton, scale: float) -> Iterator[_Part]:
    """Each is rigid, and round at its joint, so that a folded elbow or a raised arm keeps its volume."""
    frames = forward(skeleton, skeleton.pose(), np.array(WAIST))
    sleeves = {
        "shoulder": mesh_box(upper_sleeve, (-60, -60, -60), (60, UPPER_ARM_LENGTH + 55, 60), 8.0 * scale),
        "elbow": mesh_box(lower_sleeve, (-55, -55, -55), (55, CUFF + 10, 55), 5.0 * scale),
    }
    for name, (vertices, normals, triangles) in sleeves.items():
        for side in Side:
            joint = skeleton.joint_index[f"{side}_{name}"]
            back = frames.rotations[joint].T
            placed = Surface(vertices @ back + frames.positions[joint], normals @ back, triangles)
            yield _Part(placed, _SHIRT, {f"{side}_{name}": 1.0})


def _visible(surface: Surface, *covers: Field) -> Surface:
    """Without the triangles that lie deep inside other parts."""
    hidden = np.min([cover(surface.vertices) for cover in covers], axis=0) < -_HIDDEN_DEPTH
    used, triangles = np.unique(
        surface.triangles[~hidden[surface.triangles].all(axis=1)], return_inverse=True
    )
    return Surface(surface.vertices[used], surface.normals[used], triangles.reshape(-1, 3))
