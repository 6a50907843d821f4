"""The shape of the average right hand and its forearm, as a signed distance.

The digits and the palm follow the capsules of `flesh.py`. Mounds, webs, knuckles and tendons are laid over
them; their sizes are estimates.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.flesh import palm_capsules
from handrix_core.body.hand import DIGIT_SHAPES, FOREARM_LENGTH, digit_joints, hand_skeleton
from handrix_core.body.kinematics import forward, turn
from handrix_core.body.skin.shapes import bell, capsule, ellipsoid, ramp, smooth_union
from handrix_core.side import DIGITS, FINGERS, Digit, Side

SKELETON = hand_skeleton(Side.RIGHT)
BIND_ANGLES = SKELETON.pose(index_spread=13, middle_spread=1, ring_spread=-11, little_spread=-25)
"""Spread, so that no cell of the mesher touches two fingers."""
ELBOW_RADIUS = 35.0

# y, half the width, the top and the bottom of the forearm, which runs on into the heel of the hand.
_FOREARM_SECTIONS = np.array(
    [
        (-FOREARM_LENGTH, ELBOW_RADIUS, ELBOW_RADIUS, ELBOW_RADIUS),
        (-190, 39.0, 34.0, 36.0),
        (-130, 34.5, 28.0, 30.0),
        (-70, 28.5, 20.5, 22.5),
        (-28, 26.0, 16.8, 18.5),
        (-6, 26.8, 16.2, 18.0),
        (10, 27.5, 14.6, 18.4),
        (24, 27.0, 12.5, 16.0),
    ]
)


@dataclass(frozen=True, eq=False)
class DigitAxis:
    """A straight digit of the bind pose: x is across it, y along it and z out of its back."""

    digit: Digit
    origin: Floats
    rotation: Floats
    stations: Floats
    """How far along it its three joints and its end lie."""

    def local(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.rotation)

    def point(self, x: float, y: float, z: float = 0.0) -> Floats:
        return np.asarray(self.origin + self.rotation @ (x, y, z))

    def radius(self, y: Floats | float) -> Floats:
        radii = DIGIT_SHAPES[self.digit].radii
        return np.asarray(np.interp(y, self.stations - (0, 0, 0, radii[3]), radii))


def _digit_axes() -> dict[Digit, DigitAxis]:
    frames = forward(SKELETON, BIND_ANGLES)
    bases = {digit: SKELETON.joint_index[digit_joints(digit)[0]] for digit in DIGITS}
    return {
        digit: DigitAxis(
            digit, frames.positions[base], frames.rotations[base], np.cumsum((0, *DIGIT_SHAPES[digit].bones))
        )
        for digit, base in bases.items()
    }


AXES = _digit_axes()
THUMB = AXES[Digit.THUMB]


def hand_distance(points: Floats) -> Floats:
    distances = _forearm(points)
    near = points[:, 1] > -25.0
    points = points[near]
    palm = smooth_union(7.0, distances[near], palm_distance(points))
    palm = smooth_union(5.0, palm, _little_mound(points))
    palm = smooth_union(2.0, palm, _finger_webs(points))
    fingers = smooth_union(1.0, *(digit_distance(AXES[finger], points) for finger in FINGERS))
    hand = smooth_union(3.5, palm, fingers)
    hand = smooth_union(7.0, hand, _thumb_web(points))
    free_thumb = ramp(THUMB.local(points)[:, 1], THUMB.stations[1] - 14, THUMB.stations[1] + 12)
    thumb = smooth_union(7.0, digit_distance(THUMB, points), thumb_mound(points))
    distances[near] = smooth_union(7.5 - 3.0 * free_thumb, hand, thumb)
    return distances


def digit_distance(axis: DigitAxis, points: Floats) -> Floats:
    """The capsules, with bony joints and a flat nail above, and pads between creases below."""
    x, y, z = axis.local(points).T
    _, second, third, end = axis.stations
    radius = axis.radius(y)
    tip_radius = DIGIT_SHAPES[axis.digit].radii[3]
    last = ramp(y, third, end - tip_radius)
    joints = bell(y - second, 7.0) + 0.6 * bell(y - third, 4.5)
    broad = 0.3 * ramp(y, second, third) if axis.digit is Digit.THUMB else 0.0
    width = radius + 0.35 * joints + 0.7 * last + broad
    top = radius - 0.5 + 0.45 * joints - 0.8 * last - 0.5 * broad
    creases = bell(y - second, 3.2) + 0.8 * bell(y - third + 1.0, 2.8)
    bottom = radius + 0.6 - 1.1 * creases - 0.6 * ramp(y, end - 1.6 * tip_radius, end - 0.6 * tip_radius)
    upper = ramp(z, -3.0, 3.0)
    height = bottom + (top - bottom) * upper
    # The tip is an egg from above, and keeps the capsule's sphere where it presses.
    cap = tip_radius * 1.15
    along = np.where(y < 0, y / radius, np.maximum(y - (end + 0.3 - cap), 0.0) / cap)
    power = 2.15 + 0.3 * upper * last
    section = (np.abs(x / width) ** power + np.abs(z / height) ** power) ** (2.0 / power)
    return np.asarray((np.sqrt(section + along * along) - 1.0) * radius)


def palm_distance(points: Floats) -> Floats:
    """A capsule swept across the four of the palm, so that no grooves lie between them."""
    capsules = palm_capsules(SKELETON)
    table = np.array([(*c.start, *c.end, c.start_radius, c.end_radius) for c in capsules])
    starts, ends = table[:, :3], table[:, 3:6]
    x, y, z = points.T
    share = np.clip((y - starts[0, 1]) / (ends[:, 1].mean() - starts[0, 1]), 0.0, 1.0)
    narrowing = np.ptp(starts[:, 0]) / np.ptp(ends[:, 0])
    across = x / (narrowing + (1.0 - narrowing) * share)
    inside = -smooth_union(6.0, -smooth_union(6.0, across, ends[-1, 0]), -ends[0, 0])
    swept = np.polynomial.polynomial.polyval(inside, np.polynomial.polynomial.polyfit(ends[:, 0], table, 2)).T
    distances = capsule(points, swept[:, :3], swept[:, 3:6], swept[:, 6], swept[:, 7])

    back, past = ramp(z, -3.0, 5.0), y - swept[:, 4]
    between = 1.0 - sum(bell(across - knuckle, 7.0) for knuckle in ends[:, 0])
    valleys = between * bell(across - inside, 3.0) * ramp(past, -22.0, 10.0)
    tendons = sum(bell(across - knuckle, 3.4) for knuckle in ends[:, 0]) * bell(past + 20.0, 22.0)
    knuckles = (1.0 - between) * bell(past + 1.0, 8.0)
    arch = bell(across - 2.0, 26.0) * bell(y - 42.0, 28.0)
    hollow = bell(x - 4.0, 15.0) * bell(y - 54.0, 21.0)
    # The end of the palm slopes into the fingers above, where a capsule would leave a step.
    slope = ramp(past, 0.0, 12.0)
    relief = back * (4.2 * valleys - 0.55 * tendons - 0.7 * knuckles - 0.9 * arch + 0.8 * slope)
    return np.asarray(distances + relief + (1.0 - back) * 3.0 * hollow)


def thumb_mound(points: Floats) -> Floats:
    lie = turn((0.0, 0.0, 1.0), 30.0) @ turn((-1.0, 0.0, 0.0), 6.0)
    return ellipsoid(points, THUMB.origin + np.array([0.5, 12.5, -6.5]), (16.5, 28.0, 12.0), lie)


def _little_mound(points: Floats) -> Floats:
    return ellipsoid(points, (23.5, 40.0, -7.5), (14.0, 36.0, 13.0), turn((0.0, 0.0, 1.0), -11.0))


def _finger_webs(points: Floats) -> Floats:
    """On the palm's side the skin runs on to nearly the middle of the first bones."""
    webs = []
    for first, second in pairwise(AXES[finger] for finger in FINGERS):
        reach = 0.19 * (first.stations[1] + second.stations[1])
        start = (first.point(0, -3, -4.5) + second.point(0, -3, -4.5)) / 2
        end = (first.point(0, reach, -4.0) + second.point(0, reach, -4.0)) / 2
        # Hollowed at its free edge, so that the cleft is round.
        cleft = capsule(points, end + np.array([0, 6.5, -20]), end + np.array([0, 4.5, 20]), 2.5)
        web = smooth_union(
            2.0,
            *(
                capsule(points, start + side * (7, 0, 0), end + side * (5, 0, 0), 8.5, 4.2)
                for side in np.array([[-1.0], [0.0], [1.0]])
            ),
        )
        webs.append(-smooth_union(2.0, -web, cleft) + 0.5)
    return np.asarray(np.min(webs, axis=0))


def _thumb_web(points: Floats) -> Floats:
    """The muscle between the thumb and the index, thinning to a fold of skin."""
    index, knuckle = AXES[Digit.INDEX].origin, THUMB.stations[1]
    return smooth_union(
        6.0,
        capsule(points, THUMB.point(0, 16), index + np.array([-2.0, -22.0, -1.0]), 11.0, 8.5),
        capsule(points, THUMB.point(0, knuckle - 10, -2), index + np.array([0.0, -24.0, -4.0]), 7.0),
        capsule(points, THUMB.point(0, knuckle + 5, -4), index + np.array([-3.0, -14.0, -5.0]), 2.6),
    )


def _forearm(points: Floats) -> Floats:
    x, y, z = points.T
    stations = _FOREARM_SECTIONS[:, 0]
    width, top, bottom = (
        np.mean([np.interp(y + shift, stations, sizes) for shift in (-12.0, -6.0, 0.0, 6.0, 12.0)], axis=0)
        for sizes in _FOREARM_SECTIONS[:, 1:].T
    )
    height = bottom + (top - bottom) * ramp(z, -6.0, 6.0)
    along = np.minimum(y - stations[0], 0.0) / ELBOW_RADIUS + np.maximum(y - 8.0, 0.0) / 26.0
    power = 2.0 + 0.45 * ramp(y, -150.0, -30.0)
    section = (np.abs((x - 1.0) / width) ** power + np.abs(z / height) ** power) ** (2.0 / power)
    ulna = bell(x - 20.0, 7.0) * bell(y + 13.0, 8.0) * ramp(z, 0.0, 8.0)
    tendons = (bell(x + 9.0, 3.5) + bell(x + 0.5, 3.0)) * bell(y + 28.0, 26.0) * ramp(-z, 0.0, 8.0)
    return np.asarray((np.sqrt(section + along * along) - 1.0) * height - 1.9 * ulna - 0.6 * tendons)
