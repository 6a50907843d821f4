"""How deep a hand is inside the head, the body or the other hand."""

from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import Flesh, Rods, gaps
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import FOREARM_LENGTH, hand_skeleton
from handrix_core.body.torso.solid import body_distance
from handrix_core.side import DIGITS, Side
from handrix_core.signing.limb import Limb

GIVE = 6.0
"""Millimetres by which skin and cloth give way to a touch."""

# The forearm is taken at its thinner width, and not near the elbow, which rests against the trunk.
_FOREARM = Capsule("forearm", (0, 0, 0), (0, -0.65 * FOREARM_LENGTH, 0), 18.0, 29.0)
_BALLS_ALONG = np.array([0.0, 0.5, 1.0])[:, None, None]
_POSES_AT_ONCE = 100


@cache
def _flesh(side: Side) -> Flesh:
    hand = hand_skeleton(side)
    digits = [capsule for digit in DIGITS for capsule in digit_capsules(hand, digit)]
    return Flesh.of(hand, [*digits, *palm_capsules(hand), _FOREARM])


def depth_in_body(limb: Limb) -> tuple[Floats, Floats]:
    """For each pose, the greatest depth of the hand or forearm in the head or body, and where that is."""
    centres, radii = _flesh(limb.arm.side).placed(limb.frames).at(_BALLS_ALONG)
    depths = np.hstack(list(radii - body_distance(centres)))
    deepest = np.arange(len(depths)), depths.argmax(axis=1)
    return np.maximum(depths[deepest], 0.0), np.hstack(list(centres))[deepest]


def depth_in_limb(limb: Limb, other: Limb) -> Floats:
    """For each pose, how far two hands with their forearms overlap."""
    first, second = (_flesh(each.arm.side).placed(each.frames) for each in (limb, other))
    (low, high), (other_low, other_high) = _box(first), _box(second)
    near = np.flatnonzero(((low < other_high) & (other_low < high)).all(axis=1))
    depths = np.zeros(len(low))
    for at in range(0, len(near), _POSES_AT_ONCE):
        rows = near[at : at + _POSES_AT_ONCE]
        radii = first.start_radii[:, None], first.end_radii[:, None]
        one = Rods(first.starts[rows, :, None], first.ends[rows, :, None], *radii)
        two = second._replace(starts=second.starts[rows, None], ends=second.ends[rows, None])
        depths[rows] = np.maximum(-gaps(one, two).widths.min(axis=(1, 2)), 0.0)
    return depths


def _box(rods: Rods) -> tuple[Floats, Floats]:
    """The low and the high corner (poses, 3) of the room that the rods take."""
    radii = np.maximum(rods.start_radii, rods.end_radii)[:, None]
    low, high = np.minimum(rods.starts, rods.ends) - radii, np.maximum(rods.starts, rods.ends) + radii
    return low.min(axis=1), high.max(axis=1)
