"""How deep a hand is inside the head, the body or the other hand."""

from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import Flesh, Rods, gaps
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import FOREARM_LENGTH, hand_skeleton
from handrix_core.body.skin.shapes import length
from handrix_core.body.torso.solid import body_distance
from handrix_core.side import DIGITS, Side
from handrix_core.signing.limb import Limb

GIVE = 6.0
"""Millimetres by which skin and cloth give way to a touch."""

# The forearm is taken at its thinner width, and not near the elbow, which rests against the trunk.
_FOREARM = Capsule("forearm", (0, 0, 0), (0, -0.65 * FOREARM_LENGTH, 0), 18.0, 29.0)
_BALLS_ALONG = np.array([0.0, 0.5, 1.0])[:, None, None]
_HAND_REACH = 230.0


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
    near = length(first.starts[:, :, None] - second.starts[:, None]).min(axis=(1, 2)) < _HAND_REACH
    one = Rods(
        first.starts[near, :, None],
        first.ends[near, :, None],
        first.start_radii[:, None],
        first.end_radii[:, None],
    )
    two = second._replace(starts=second.starts[near, None], ends=second.ends[near, None])
    depths = np.zeros(len(near))
    depths[near] = np.maximum(-gaps(one, two).widths.min(axis=(1, 2)), 0.0)
    return depths
