"""Changing from one handshape to another without the digits passing through each other."""

from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh, digit_pairs, gaps
from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.kinematics import forward
from handrix_core.body.skin.shapes import ramp
from handrix_core.signing.handshapes import DIGIT_HINGES, HAND, JointAngles, handshape_angles

Shape = tuple[str, JointAngles]

_PAIRS = digit_pairs()
_CHECKED_AT = np.linspace(0.0, 1.0, 15)
_HARMLESS_OVERLAP = 2.5
_COST_OF_EFFORT = 2.0
_MOST_STEPS = 6

_OPEN = HAND.pose(
    **dict.fromkeys(FLEXION_HINGES, 8.0), index_spread=10, middle_spread=-4, ring_spread=-6, little_spread=-12
)
_THUMB_ASIDE = HAND.pose(thumb_cmc=-25)
_THUMB_AHEAD = HAND.pose(thumb_cmc=5, thumb_cmc_spread=45, thumb_mcp=15)
_OF_DIGIT = np.array([HAND.pose(**dict.fromkeys(hinges, 1.0)) for hinges in DIGIT_HINGES.values()])

# A detour has eight numbers: how far each finger opens at half way; how far the thumb goes aside, and ahead;
# how much the thumb leads the change; and how much later the fingers open than the thumb gives way.
_STEPS = np.vstack(
    [
        0.3 * np.tril(np.ones((4, 8))),
        0.6 * np.tril(np.ones((4, 8))),
        0.3 * np.eye(8)[1:7],
        0.6 * np.eye(8)[4:],
        -0.6 * np.eye(8)[6:],
    ]
)
_LEAST = np.array([0.0] * 6 + [-1.0] * 2)


def reshaped(start: Shape, end: Shape, shares: Floats) -> Floats:
    """Poses (shares, hinges) on the way between two handshapes."""
    if end < start:
        start, end, shares = end, start, 1.0 - shares
    return _on_the_way(handshape_angles(*start), handshape_angles(*end), _detour(start, end), shares)


def finger_overlap(angles: Floats) -> Floats:
    """How deep any two digits are in each other, for poses (..., hinges)."""
    rods = digit_flesh(HAND).placed(forward(HAND, angles))
    return np.asarray(-gaps(rods.take(_PAIRS[:, 0]), rods.take(_PAIRS[:, 1])).widths.min(axis=-1))


def _on_the_way(start: Floats, end: Floats, detours: Floats, shares: Floats) -> Floats:
    share, thumb = shares[:, None], _OF_DIGIT[0]
    # The further the digits go out of each other's way, the more of the change waits until they have.
    waiting = detours[..., None, :6].max(axis=-1, keepdims=True)
    done = share + waiting * (ramp(share, 0.3, 0.7) - share)
    swell = 4 * share * (1 - share) * detours[..., None, :]
    late = detours[..., None, 7:] * (2 * share - 1)
    angles = start + (done + done * (1 - done) * detours[..., None, 6:7] * thumb) * (end - start)
    angles += np.minimum(swell[..., :4] * (1 + late), 1.0) @ _OF_DIGIT[1:] * (_OPEN - angles)
    angles += np.minimum(swell[..., 4:5] * (1 - late), 1.0) * thumb * (_THUMB_ASIDE - angles)
    return np.asarray(
        angles + np.minimum(swell[..., 5:6] * (1 - late), 1.0) * thumb * (_THUMB_AHEAD - angles)
    )


@lru_cache(maxsize=2048)
def _detour(start: Shape, end: Shape) -> Floats:
    """Built up step by step, for as long as a step takes away more overlap than it adds effort."""
    detour = np.zeros(len(_LEAST))
    if start == end:
        return detour
    first, last = handshape_angles(*start), handshape_angles(*end)
    direct = finger_overlap(_on_the_way(first, last, detour, _CHECKED_AT))
    allowed = max(direct[0], direct[-1], _HARMLESS_OVERLAP)
    overlap = float(np.maximum(direct - allowed, 0.0).sum())
    for _ in range(_MOST_STEPS):
        if overlap < 1.0:
            break
        tried = (detour + _STEPS).clip(_LEAST, 1.0)
        overlaps = finger_overlap(_on_the_way(first, last, tried, _CHECKED_AT[1:-1]))
        left = np.maximum(overlaps - allowed, 0.0).sum(axis=1)
        best = (left + _COST_OF_EFFORT * np.abs(tried).sum(axis=1)).argmin()
        if left[best] >= overlap:
            break
        detour, overlap = tried[best], left[best]
    return detour
