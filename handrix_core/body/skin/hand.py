"""The skin of a hand and its forearm. One mesh is built; other sizes and the left hand are images of it."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import FOREARM_LENGTH, HandSkeleton
from handrix_core.body.skin.cache import Arrays, cached_arrays
from handrix_core.body.skin.hand_markings import chart_hand, paint_hand
from handrix_core.body.skin.hand_shape import AXES, BIND_ANGLES, ELBOW_RADIUS, THUMB, hand_distance
from handrix_core.body.skin.hand_weights import hand_slack, hand_weights
from handrix_core.body.skin.mesh import Detail, Skin, SkinTextures, UvMap, strongest_weights
from handrix_core.body.skin.shapes import bell, capsule, ramp
from handrix_core.body.skin.surface import mesh_grid
from handrix_core.body.skin.tones import SKIN_COLOUR
from handrix_core.side import Side

_CELLS = {Detail.COARSE: 4.0, Detail.FINE: 1.6}
_FLUSH = np.array([0.985, 0.87, 0.87])
_PALM = np.array([1.035, 1.02, 1.05])


@lru_cache(maxsize=8)
def hand_skin(hand: HandSkeleton, detail: Detail) -> Skin:
    arrays = dict(_average_hand(detail))
    places, grain = arrays.pop("places"), arrays.pop("grain")
    skin = Skin(**arrays, bind_angles=BIND_ANGLES)
    if hand.side is Side.LEFT:
        mirror = np.array([-1.0, 1.0, 1.0])
        grain = grain * (*mirror, -1.0)
        skin = replace(
            skin,
            vertices=skin.vertices * mirror,
            normals=skin.normals * mirror,
            triangles=skin.triangles[:, ::-1],
        )
    return replace(skin, vertices=skin.vertices * hand.scale, chart=UvMap(_markings(), places, grain))


@cache
def _markings() -> SkinTextures:
    return SkinTextures(**cached_arrays("hand-markings", lambda: vars(paint_hand())))


@cache
def _average_hand(detail: Detail) -> Arrays:
    return cached_arrays(f"hand-{detail}", lambda: _build(_CELLS[detail]))


def _build(cell: float) -> Arrays:
    # The forearm is nearly a cylinder, so its rings of vertices lie ever further apart.
    arm = [-20.0]
    while arm[-1] > -FOREARM_LENGTH - ELBOW_RADIUS - cell:
        arm.append(arm[-1] - (min(cell - 0.25 * (arm[-1] + 20), 7 * cell) if arm[-1] > -235 else 3 * cell))
    along = np.concatenate([arm[:0:-1], np.arange(arm[0], 196.0, cell)])
    surface = mesh_grid(hand_distance, [np.arange(-110.0, 90.0, cell), along, np.arange(-60.0, 44.0, cell)])
    sources, triangles, places, grain = chart_hand(surface)
    vertices, normals = surface.vertices[sources], surface.normals[sources]
    shares = hand_weights(vertices)
    joints, weights = strongest_weights(shares)
    colours, pigment = _complexion(vertices, normals)
    return {
        "vertices": vertices,
        "normals": normals,
        "triangles": triangles,
        "colours": colours,
        "pigment": pigment,
        "joints": joints,
        "weights": weights,
        "slack": hand_slack(vertices, shares),
        "places": places,
        "grain": grain,
    }


def _complexion(points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """The palm has little pigment; blood shows at the knuckles, the fingertips and the mounds."""
    x, y, _ = points.T
    on_thumb = ramp(capsule(points, THUMB.point(0, 25), THUMB.point(0, 110)), 26.0, 12.0)
    upward = normals[:, 2] + on_thumb * (normals @ THUMB.rotation[:, 2] - normals[:, 2])
    palm = ramp(upward, 0.25, -0.45) * (0.3 + 0.7 * ramp(y, -14.0, 8.0))
    knuckles, tips = np.zeros(len(points)), np.zeros(len(points))
    for axis in AXES.values():
        across, along, up = axis.local(points).T
        near = ramp(np.hypot(across, up), 15.0, 11.0)
        strengths = (0.0 if axis is THUMB else 0.6, 0.7, 0.45)
        knuckles += near * sum(
            s * bell(along - at, 7.0) for s, at in zip(strengths, axis.stations, strict=False)
        )
        tips += near * ramp(along, axis.stations[2] - 6.0, axis.stations[3])
    mounds = (
        bell(x - 27, 13) * bell(y - 36, 28) + bell(x + 20, 14) * bell(y - 28, 20) + bell(y - 90 + 0.2 * x, 11)
    )
    waves = np.random.default_rng(2).normal(0.0, 0.2, (24, 4)) * (1, 1, 1, 50)
    mottle = np.sin(points @ waves[:, :3].T + waves[:, 3]).mean(axis=1)
    flush = 0.62 * knuckles * (1 - palm) + 0.65 * tips + 0.5 * palm * mounds + mottle * (0.3 + 0.3 * palm)
    flush += 0.15 * ramp(y, -30.0, 110.0) - 0.1
    colours = SKIN_COLOUR * _FLUSH ** flush[:, None] * _PALM ** palm[:, None]
    return colours, 1.0 - 0.58 * palm + 0.16 * knuckles * (1 - palm)
