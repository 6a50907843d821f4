"""Changing from one handshape to another without the digits passing through each other."""

from functools import lru_cache
from itertools import product

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh, digit_pairs, gaps
from handrix_core.body.kinematics import forward
from handrix_core.side import FINGERS
from handrix_core.signing.handshapes import HAND, JointAngles, handshape_angles

Shape = tuple[str, JointAngles]

_CHECKED_AT = np.linspace(0.0, 1.0, 9)
_HARMLESS_OVERLAP = 2.0
_MILLIMETRES_PER_DEGREE = 0.012
_THUMB_MOVES = (
    HAND.pose(thumb_cmc=-18, thumb_mcp=-12, thumb_ip=-10),
    HAND.pose(thumb_cmc_spread=14, thumb_ip=-8),
)
_OPENING = np.array([HAND.pose(**{f"{f}_mcp": -14, f"{f}_pip": -18, f"{f}_dip": -12}) for f in FINGERS])


def reshaped(start: Shape, end: Shape, shares: Floats) -> Floats:
    """Poses (shares, hinges) on the way between two handshapes."""
    detour = np.zeros(len(HAND.hinges)) if start == end else _detour(*sorted((start, end)))
    return _on_the_way(handshape_angles(*start), handshape_angles(*end), detour, shares)


def finger_overlap(angles: Floats) -> Floats:
    """How deep any two digits are in each other, for poses (..., hinges)."""
    rods, pairs = digit_flesh(HAND).placed(forward(HAND, angles)), digit_pairs()
    return np.asarray(-gaps(rods.take(pairs[:, 0]), rods.take(pairs[:, 1])).widths.min(axis=-1))


def _on_the_way(start: Floats, end: Floats, detours: Floats, shares: Floats) -> Floats:
    share = shares[:, None]
    return HAND.clamp(start + share * (end - start) + np.sin(np.pi * share) * detours[..., None, :])


@lru_cache(maxsize=2048)
def _detour(start: Shape, end: Shape) -> Floats:
    """The least swing of the thumb and opening of some fingers, at half way, that keeps them apart."""
    first, last = handshape_angles(*start), handshape_angles(*end)
    direct = finger_overlap(_on_the_way(first, last, np.zeros_like(first), _CHECKED_AT))
    allowed = max(direct[0], direct[-1], _HARMLESS_OVERLAP)
    if direct.max() <= allowed:
        return np.zeros_like(first)
    openings = [times * _OPENING[:count].sum(axis=0) for count, times in ((0, 0), (1, 2), (4, 1), (3, 2))]
    swings = product(range(4), range(3), openings)
    detours = np.array(
        [out * _THUMB_MOVES[0] + away * _THUMB_MOVES[1] + opening for out, away, opening in swings]
    )
    overlaps = finger_overlap(_on_the_way(first, last, detours, _CHECKED_AT[1:-1]))
    costs = np.maximum(overlaps - allowed, 0.0).mean(axis=1) + _MILLIMETRES_PER_DEGREE * np.linalg.norm(
        detours, axis=1
    )
    return np.asarray(detours[costs.argmin()])
