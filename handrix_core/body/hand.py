"""The one hand skeleton, for guitar, piano and signing.

The root, `forearm`, is the far end of the forearm at the centre of the wrist. In its frame y runs toward
the fingers and z out of the back of the hand; x is toward the little finger of a right hand and the thumb
of a left one, which is the mirror image. Each bone runs along the y of its joint.

The digits have 21 hinges. With the wrist's place and orientation these are the 27 degrees of freedom of
ElKoura and Singh; two more hinges say how the hand is bent against its forearm. Flexion is positive.
Spread and deviation are positive toward the thumb, and the thumb's own spread away from the palm.

Bone lengths are from Buryanov and Kotiuk (2010). The layout of the palm and the thickness of the flesh
are estimates.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import turn
from handrix_core.body.profile import AVERAGE_HAND_LENGTH
from handrix_core.body.skeleton import Hinge, Joint, Skeleton, Vector
from handrix_core.side import FINGERS, Digit, Side

FOREARM_LENGTH = 255.0

_FLEX: Vector = (-1.0, 0.0, 0.0)
_ALONG: Vector = (0.0, 1.0, 0.0)
_SPREAD: Vector = (0.0, 0.0, 1.0)

# The point that presses lies this far round the fingertip from its axis, toward the pad.
_PRESS_ANGLE = np.radians(30.0)


@dataclass(frozen=True)
class DigitShape:
    """One digit of the average right hand."""

    base: Vector
    bones: tuple[float, float, float]
    """The last includes the soft tip."""
    radii: tuple[float, float, float, float]
    """Of the flesh at each joint and at the tip."""


DIGIT_SHAPES = {
    Digit.THUMB: DigitShape((-19.0, 21.0, -8.0), (46.2, 31.6, 27.4), (15.0, 11.5, 9.8, 8.0)),
    Digit.INDEX: DigitShape((-24.0, 91.0, 0.0), (39.8, 22.4, 19.6), (10.5, 8.8, 7.5, 6.4)),
    Digit.MIDDLE: DigitShape((-2.5, 92.7, 2.5), (44.6, 26.3, 21.4), (10.5, 9.0, 7.6, 6.5)),
    Digit.RING: DigitShape((17.5, 86.0, 0.0), (41.4, 25.7, 21.3), (10.0, 8.5, 7.2, 6.2)),
    Digit.LITTLE: DigitShape((35.5, 77.0, -4.5), (32.7, 18.1, 19.7), (9.2, 7.6, 6.6, 5.7)),
}
_SPREAD_RANGES = {
    Digit.INDEX: (-20.0, 35.0),
    Digit.MIDDLE: (-22.0, 22.0),
    Digit.RING: (-25.0, 20.0),
    Digit.LITTLE: (-40.0, 20.0),
}


def digit_joints(digit: Digit) -> tuple[str, ...]:
    """Joint names from the base of a digit to its tip."""
    parts = ("cmc", "mcp", "ip", "tip") if digit is Digit.THUMB else ("mcp", "pip", "dip", "tip")
    return tuple(f"{digit}_{part}" for part in parts)


DRAWN_JOINTS = ("wrist", *(name for digit in Digit for name in digit_joints(digit)))
FLEXION_HINGES = tuple(name for finger in FINGERS for name in digit_joints(finger)[:3])
"""The 12 joints that move in sympathy."""


@dataclass(frozen=True, eq=False)
class HandSkeleton(Skeleton):
    side: Side
    length: float

    @property
    def scale(self) -> float:
        return self.length / AVERAGE_HAND_LENGTH

    def __reduce__(self) -> tuple[object, ...]:
        """Caches know a skeleton by identity, so another process must get its own, not a copy."""
        return hand_skeleton, (self.side, self.length)


@lru_cache(maxsize=64)
def hand_skeleton(side: Side, length: float = AVERAGE_HAND_LENGTH) -> HandSkeleton:
    """Every hand has the same joints and hinges in the same order, so a pose fits any side and size."""
    wrist = (Hinge("wrist_flexion", _FLEX, -70, 80), Hinge("wrist_deviation", _SPREAD, -35, 20))
    joints = [Joint("forearm", None, (0, 0, 0)), Joint("wrist", "forearm", (0, 0, 0), wrist), *_thumb()]
    for finger in FINGERS:
        joints += _finger(finger)
    scale = length / AVERAGE_HAND_LENGTH
    return HandSkeleton(tuple(_fit(joint, side, scale) for joint in joints), side, length)


def _thumb() -> list[Joint]:
    # At zero it points out and a little below the palm, rolled so that flexion sweeps it across the palm.
    rest = turn(_SPREAD, 38.0) @ turn(_FLEX, 15.0) @ turn(_ALONG, -65.0)
    away: Vector = (0.0, 0.0, 1.0)
    hinges = (
        (Hinge("thumb_cmc_spread", away, -35, 55), Hinge("thumb_cmc", _FLEX, -30, 55)),
        (Hinge("thumb_mcp_spread", away, -15, 20), Hinge("thumb_mcp", _FLEX, -10, 55)),
        (Hinge("thumb_ip", _FLEX, -15, 80),),
    )
    return _digit(Digit.THUMB, hinges, rest)


def _finger(finger: Digit) -> list[Joint]:
    # Spread follows flexion, so that a bent finger still leans sideways instead of twisting.
    hinges = (
        (Hinge(f"{finger}_mcp", _FLEX, -45, 90), Hinge(f"{finger}_spread", _SPREAD, *_SPREAD_RANGES[finger])),
        (Hinge(f"{finger}_pip", _FLEX, 0, 100),),
        (Hinge(f"{finger}_dip", _FLEX, 0, 80, give=15),),
    )
    return _digit(finger, hinges, np.eye(3))


def _digit(digit: Digit, hinges: tuple[tuple[Hinge, ...], ...], rest: Floats) -> list[Joint]:
    shape = DIGIT_SHAPES[digit]
    base, second, third, tip = digit_joints(digit)
    radius = shape.radii[3]
    press = (0.0, shape.bones[2] - radius * (1 - np.cos(_PRESS_ANGLE)), -radius * np.sin(_PRESS_ANGLE))
    return [
        Joint(base, "wrist", shape.base, hinges[0], rest),
        Joint(second, base, (0.0, shape.bones[0], 0.0), hinges[1]),
        Joint(third, second, (0.0, shape.bones[1], 0.0), hinges[2]),
        Joint(tip, third, press),
    ]


def place(point: Vector, side: Side, scale: float) -> Vector:
    """A point of the average right hand, on a hand of this side and scale."""
    x, y, z = point
    return (float(x * scale if side is Side.RIGHT else -x * scale), float(y * scale), float(z * scale))


def _fit(joint: Joint, side: Side, scale: float) -> Joint:
    joint = replace(joint, offset=place(joint.offset, side, scale))
    if side is Side.RIGHT:
        return joint
    mirror = np.diag([-1.0, 1.0, 1.0])
    hinges = tuple(replace(h, axis=(h.axis[0], -h.axis[1], -h.axis[2])) for h in joint.hinges)
    return replace(joint, hinges=hinges, rest=mirror @ joint.rest @ mirror)
