"""Changing from one handshape to another, with the digits clear of each other and no third shape between."""

import json
from functools import cache, lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh, gaps
from handrix_core.body.kinematics import forward
from handrix_core.resources import resource_path
from handrix_core.signing.detours import WAVES, ShapeChange
from handrix_core.signing.digit_gaps import PAIRS
from handrix_core.signing.handshapes import HAND, JointAngles, handshape_angles, handshapes
from handrix_core.signing.lookalikes import Lookalikes

Shape = tuple[str, JointAngles]


def reshaped(start: Shape, end: Shape, shares: Floats) -> Floats:
    """Poses (shares, hinges) on the way between two handshapes."""
    start, end, shares = in_order(start, end, shares)
    change, detour = standard_way(start, end)
    return change.poses(detour, shares)


def in_order(start: Shape, end: Shape, shares: Floats) -> tuple[Shape, Shape, Floats]:
    """The same change as it is stored: one way serves for both directions."""
    start, end = ((first_name(name), changes) for name, changes in (start, end))
    return (end, start, 1.0 - shares) if end < start else (start, end, shares)


def finger_overlap(angles: Floats) -> Floats:
    """How deep any two digits are in each other, for poses (..., hinges)."""
    rods = digit_flesh(HAND).placed(forward(HAND, angles))
    return np.asarray(-gaps(rods.take(PAIRS[:, 0]), rods.take(PAIRS[:, 1])).widths.min(axis=-1))


@cache
def first_name(name: str) -> str:
    """One name for all the shapes that differ only in how they are held."""
    angles = handshape_angles(name)
    return next(other for other, shape in handshapes().items() if np.array_equal(shape.angles, angles))


def standard_change(start: Shape, end: Shape) -> ShapeChange:
    first, last = handshape_angles(*start), handshape_angles(*end)
    return ShapeChange(HAND, digit_flesh(HAND), first, last, Lookalikes(first, last))


@cache
def _fitted() -> dict[str, list[list[int]]]:
    """In tenths of a degree. Searching for each pair of a long word would take many seconds."""
    return dict(json.loads(resource_path("fitted", "detours.json").read_text(encoding="utf-8")))


@lru_cache(maxsize=2048)
def standard_way(start: Shape, end: Shape) -> tuple[ShapeChange, Floats]:
    change, none = standard_change(start, end), np.zeros((WAVES, len(HAND.hinges)))
    if start == end:
        return change, none
    tenths = None if start[1] or end[1] else _fitted().get(f"{start[0]} {end[0]}")
    if tenths is None:
        return change, change.search(patience=0)
    return change, np.array(tenths) / 10 if tenths else none
