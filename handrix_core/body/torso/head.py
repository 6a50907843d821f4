"""The shape of the head as signed distances. Its proportions are estimates of an average adult's."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import turn
from handrix_core.body.skin.shapes import bell, capsule, ellipsoid, ramp, smooth_cut, smooth_union

HEAD_CENTRE = np.array([0.0, 206.0, 16.0])
"""At the height of the eyes, between the ears. The shapes below count from here."""
EYE_OUT = 32.0
MOUTH_HEIGHT = -67.0

_EAR = np.array([76.0, -14.0, -6.0])
_EAR_AXES = turn((0.0, 1.0, 0.0), -28.0) @ turn((1.0, 0.0, 0.0), -12.0) @ turn((0.0, 0.0, 1.0), -8.0)
# The hairline's height, by degrees round the head from the middle of the forehead.
_HAIRLINE = ((0, 28, 46, 60, 74, 82, 90, 104, 116, 140, 180), (70, 70, 58, 30, -6, -6, 20, 18, -22, -52, -60))


def face(points: Floats) -> Floats:
    """The skull, the face and the neck."""
    half = _half(points)
    x, y, z = half.T
    jaw = smooth_union(
        20.0,
        ellipsoid(half, (0, -28, 30), (63, 76, 62)),
        capsule(half, (36, -58, 14), (12, -86, 56), 17, 17),
        ellipsoid(half, (0, -89, 62), (24, 18, 20)),
    )
    head = smooth_union(16.0, _skull(half), jaw)
    front = ramp(z, 30.0, 70.0)
    sockets = 6.0 * (bell(x - EYE_OUT + 2, 21) + bell(x + EYE_OUT - 2, 21)) * bell(y, 14)
    eyeballs = 4.2 * bell(x - EYE_OUT, 14) * bell(y, 9)
    cheeks = 3.0 * bell(x - 42, 20) * bell(y + 32, 20)
    muzzle = 6.5 * bell(x, 27) * bell(y - MOUTH_HEIGHT, 17)
    chin = 4.0 * bell(x, 20) * bell(y + 95, 12)
    head = head + front * (sockets - eyeballs - cheeks - muzzle - chin)
    nose = smooth_union(
        6.0,
        capsule(half, (0, 2, 83), (0, -32, 101), 5.0, 8.5),
        ellipsoid(half, (0, -37, 92), (17, 7, 10)),
    )
    neck = capsule(half, (0, -50, -10), (0, -150, -26), 46, 49)
    return smooth_union(12.0, smooth_union(7.0, head, nose), neck)


def ears(points: Floats) -> Floats:
    local = (_half(points) - _EAR) @ _EAR_AXES
    shell = smooth_union(
        8.0,
        ellipsoid(local, (0, 7, -2), (7, 22, 17)),
        ellipsoid(local, (0, -15, 2), (5.5, 14, 10)),
        ellipsoid(local, (-7, -2, 4), (9, 17, 11)),
    )
    hollow = smooth_union(
        4.0, ellipsoid(local, (7, 9, -1), (5, 15, 11)), ellipsoid(local, (5, -3, 3), (7, 9, 7))
    )
    return smooth_cut(3.0, shell, hollow)


def hair(points: Floats) -> Floats:
    """Short, so that it hides no site; below the hairline it sinks under the skin."""
    half = _half(points)
    around = np.degrees(np.arctan2(half[:, 0], half[:, 2]))
    sweep = 9.0 * np.tanh(points[:, 0] / 30.0 - 0.8) * bell(around, 45)
    above = half[:, 1] - np.interp(around, *_HAIRLINE) - sweep
    thickness = 5.0 + 9.0 * ramp(half[:, 1], 0.0, 90.0)
    return smooth_cut(9.0, _skull(half) - thickness, above)


def _skull(half: Floats) -> Floats:
    return smooth_union(
        14.0, ellipsoid(half, (0, 22, -8), (72, 82, 88)), ellipsoid(half, (0, 30, 30), (60, 62, 60))
    )


def _half(points: Floats) -> Floats:
    """In the head's frame, with both sides folded onto one."""
    half: Floats = points - HEAD_CENTRE
    half[:, 0] = np.abs(half[:, 0])
    return half
