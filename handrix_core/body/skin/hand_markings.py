"""The nails, creases and veins of the hand, and where each vertex lies on them.

They are painted flat, as the hand is seen from its back and from its palm. The thumb is turned against
both, so it has two views of its own. Nothing is painted where views meet, so no seam shows.
"""

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats, Ints
from handrix_core.body.kinematics import dot
from handrix_core.body.skin.canvas import Canvas
from handrix_core.body.skin.hand_shape import AXES, THUMB, DigitAxis
from handrix_core.body.skin.mesh import SkinTextures
from handrix_core.body.skin.shapes import bell, ramp
from handrix_core.body.skin.surface import Surface
from handrix_core.side import Digit

_VIEW_SIZE = (190.0, 300.0)
_CANVAS_SIZE = (2 * _VIEW_SIZE[0], _VIEW_SIZE[1])
_WRIST_PLACE = np.array([100.0, 105.0, 0.0])
_THUMB_PLACE = np.array([24.0, 185.0, 0.0])
_ARM_START, _ARM_SQUEEZE = 45.0, 0.18
_BACK, _PALM = 0, 1
_CREASE = (0.80, 0.66, 0.63)
_WRINKLE = (0.90, 0.83, 0.81)

# Each is its strength and the points that it bends through, as x and y in the wrist's frame.
_PALM_CREASES = (
    (1.0, ((46, 68), (27, 71), (6, 78), (-13, 91))),
    (1.0, ((-38, 79), (-16, 73), (6, 63), (30, 49))),
    (1.1, ((-37, 75), (-15, 61), (-2, 37), (0, 8))),
    (0.4, ((5, 12), (6, 40), (2, 74))),
    (0.25, ((-33, 55), (-20, 43), (-13, 24))),
    (0.2, ((-36, 44), (-27, 36), (-21, 24))),
    (0.25, ((11, 22), (20, 43), (27, 64))),
    (0.8, ((-25, 3), (-8, 4.5), (8, 3), (27, 4))),
    (0.45, ((-24, -6), (0, -4), (25, -5))),
    (0.25, ((-19, -14), (0, -13), (21, -15))),
)
_BACK_VEINS = (
    ((-14, 78), (-13, 55), (-4, 34), (-11, 8), (-16, -40)),
    ((8, 78), (9, 58), (2, 44), (-5, 30)),
    ((27, 70), (21, 50), (13, 30), (12, 4), (8, -36)),
    ((8, 56), (14, 48), (17, 36)),
)
_WRIST_VEINS = (((-13, 2), (-12, -25), (-6, -48), (-9, -70)), ((7, 0), (5, -22), (10, -45), (6, -68)))


def chart_hand(surface: Surface) -> tuple[Ints, Ints, Floats, Floats]:
    """Split the mesh where views meet: each new vertex's old one, the triangles, `places` and `grain`."""
    vertices, normals, triangles = surface
    x, y, z = THUMB.local(vertices[triangles].mean(axis=1)).T
    on_thumb = (y > THUMB.stations[1] - 9.0) & (np.hypot(x, z) < 15.0)
    upward = np.where(on_thumb[:, None], THUMB.rotation[:, 2], (0.0, 0.0, 1.0))
    views = 2 * on_thumb + (dot(normals[triangles].sum(axis=1), upward) < 0)
    keys, corners = np.unique(triangles * 4 + views[:, None], return_inverse=True)
    sources, thumb, side = keys // 4, (keys % 4 >= 2)[:, None], keys % 2
    places = np.where(thumb, THUMB.local(vertices[sources]) + _THUMB_PLACE, vertices[sources] + _WRIST_PLACE)
    # The forearm is plain, so it is squeezed onto little of the canvas.
    places[:, 1] -= (1.0 - _ARM_SQUEEZE) * np.minimum(places[:, 1] - _ARM_START, 0.0)
    places[:, 0] += side * _VIEW_SIZE[0]
    grain = np.column_stack([np.where(thumb, THUMB.rotation[:, 1], (0.0, 1.0, 0.0)), 1.0 - 2.0 * side])
    return sources, corners.reshape(-1, 3), places[:, :2] / _CANVAS_SIZE, grain


def paint_hand() -> SkinTextures:
    canvas, random = Canvas(_CANVAS_SIZE), np.random.default_rng(1)
    for axis in AXES.values():
        _paint_nail(canvas, axis)
        _paint_knuckles(canvas, axis, random)
        _paint_digit_creases(canvas, axis, random)
    for strength, points in _PALM_CREASES:
        _crease(canvas, _on_hand(points, _PALM), strength, 0.55)
    for vein in _BACK_VEINS:
        canvas.line(_on_hand(vein, _BACK), 1.5, 0.24, (0.965, 0.985, 1.0))
    for vein in _WRIST_VEINS:
        canvas.line(_on_hand(vein, _PALM), 1.1, 0.08, (0.93, 0.97, 1.0))
    for y in (-7.0, -2.0, 3.0):
        canvas.line(_on_hand(((-19, y + 1), (0, y), (20, y - 1)), _BACK), 0.45, -0.03, (0.98, 0.965, 0.96))
    canvas.roughen(random, 0.007, _ARM_START)
    return canvas.markings()


def _on_hand(points: ArrayLike, view: int) -> Floats:
    return np.asarray(np.pad(points, ((0, 0), (0, 1))) + _WRIST_PLACE + (view * _VIEW_SIZE[0], 0, 0))


def _on_digit(axis: DigitAxis, points: ArrayLike, view: int) -> Floats:
    flat = np.pad(np.asarray(points, dtype=float), ((0, 0), (0, 1)))
    if axis is THUMB:
        return np.asarray(flat + _THUMB_PLACE + (view * _VIEW_SIZE[0], 0, 0))
    return _on_hand((axis.origin + flat @ axis.rotation.T)[:, :2], view)


def _crease(canvas: Canvas, through: Floats, strength: float, width: float) -> None:
    canvas.line(
        through, width, -0.21 * strength, 1 + strength * 0.62 * (np.array(_CREASE) - 1), 0.8 * strength
    )


def _paint_digit_creases(canvas: Canvas, axis: DigitAxis, random: np.random.Generator) -> None:
    _, second, third, _ = axis.stations
    creases = [(second - 1.3, 0.9), (second + 1.2, 0.7), (third - 1.0, 0.85), (third + 0.8, 0.25)]
    if axis.digit is not Digit.THUMB:
        creases += [(0.47 * second, 0.85), (0.47 * second + 2.2, 0.35)]
    for y, strength in creases:
        half = float(axis.radius(y)) + 0.4
        bends = y + random.uniform(-0.45, 0.45, 3)
        _crease(canvas, _on_digit(axis, np.column_stack([(-half, 0, half), bends]), _PALM), strength, 0.36)


def _paint_knuckles(canvas: Canvas, axis: DigitAxis, random: np.random.Generator) -> None:
    """Wrinkles bow away from the middle of a joint, like brackets."""
    base, second, third, _ = axis.stations
    if axis is THUMB:
        joints = [(second, 3, 0.45), (third, 5, 1.0)]
    else:
        joints = [(base + 1.0, 3, 0.3), (second, 7, 1.0), (third, 3, 0.8)]
    for station, count, strength in joints:
        for step in np.arange(count) - (count - 1) / 2:
            half = float(axis.radius(station)) * (0.86 - 0.06 * abs(step)) * random.uniform(0.85, 1.05)
            y = station + step * np.array([0.75, 1.5, 0.75]) + random.uniform(-0.35, 0.35, 3)
            through = _on_digit(axis, np.column_stack([(-half, 0, half), y]), _BACK)
            depth = strength * random.uniform(0.65, 1.0) * (1.0 - 0.13 * abs(step))
            canvas.line(through, 0.3, -0.13 * depth, 1 + depth * (np.array(_WRINKLE) - 1), 0.15 * depth)


def _paint_nail(canvas: Canvas, axis: DigitAxis) -> None:
    _, _, third, end = axis.stations
    half_length, half_width = 0.285 * (end - third), 0.80 * float(axis.radius(end))
    middle = end - 0.9 - half_length
    centre, right, ahead = _on_digit(axis, ((0, middle), (1, middle), (0, middle + 1)), _BACK)
    patch = canvas.patch(centre[None], half_length + 5.0)
    x, y = dot(patch.points - centre, right - centre), dot(patch.points - centre, ahead - centre)
    u, v = x / (half_width * (1.0 + 0.05 * y / half_length)), y / half_length
    outside = ((np.abs(u) ** 2.9 + np.abs(v) ** 2.9) ** (1 / 2.9) - 1.0) * half_width
    plate = ramp(outside, 0.15, -0.15)
    rooted = ramp(v, 0.95, 0.45)
    moon = ramp(np.hypot(u / 0.72, (v + 1.12) / 0.56), 1.12, 0.85)
    free_edge = ramp(v + 0.26 * u * u, 0.70, 0.78)
    patch.stain(plate, (1.03, 1.02, 1.10))
    patch.stain(plate * bell(v + 0.26 * u * u - 0.55, 0.25), (0.99, 0.93, 0.94))
    patch.stain(plate * moon, (1.04, 1.12, 1.13))
    patch.stain(plate * free_edge, (1.08, 1.25, 1.25))
    patch.stain(bell(outside - 0.1, 0.3) * (0.5 + 0.5 * rooted), (0.87, 0.77, 0.75))
    patch.stain(bell(outside - 1.2, 1.3) * rooted, (0.99, 0.95, 0.95))
    patch.pigment[...] *= 1.0 - plate * (0.55 + 0.2 * free_edge)
    patch.gloss[...] = np.maximum(patch.gloss, plate)
    fold = 0.14 * bell(outside - 1.0, 0.9) - 0.2 * bell(outside, 0.4)
    patch.height[...] += rooted * fold + plate * (0.15 * (1.0 - rooted) + 0.003 * np.sin(6.0 * x))
