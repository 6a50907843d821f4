"""The handshapes, read from `resources/handshapes/handshapes.json`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import digit_joints, hand_skeleton
from handrix_core.errors import InputError
from handrix_core.resources import resource_path
from handrix_core.side import FINGERS, Digit, Side
from handrix_core.signing.names import look_up

JointAngles = tuple[tuple[str, float], ...]
"""Pairs of a hinge's name and its degrees."""

HAND = hand_skeleton(Side.RIGHT)
DIGIT_HINGES: dict[Digit, tuple[str, ...]] = {
    Digit.THUMB: ("thumb_cmc", "thumb_mcp", "thumb_ip", "thumb_cmc_spread", "thumb_mcp_spread"),
    **{finger: (*digit_joints(finger)[:3], f"{finger}_spread") for finger in FINGERS},
}
"""In the order of the data: flexion from base to tip, then spread."""

_DIGIT_HINGE_INDEX = {name: HAND.hinge_index[name] for names in DIGIT_HINGES.values() for name in names}


@dataclass(frozen=True, eq=False)
class Handshape:
    name: str
    group: str
    angles: Floats
    """A pose of the hand skeleton, with a straight wrist."""


@cache
def handshapes() -> Mapping[str, Handshape]:
    groups = json.loads(resource_path("handshapes", "handshapes.json").read_text(encoding="utf-8"))
    entries = {name: digits for group in groups.values() for name, digits in group.items()}
    # A name in place of the angles is a shape that differs from that one only in how it is held.
    return {
        name: Handshape(name, group, _angles(entries[digits] if isinstance(digits, str) else digits))
        for group, members in groups.items()
        for name, digits in members.items()
    }


def handshape_angles(name: str, changes: JointAngles = ()) -> Floats:
    return _changed(look_up("handshape", name, handshapes()).angles, changes)


def _angles(digits: Mapping[str, list[float]]) -> Floats:
    pairs = (zip(hinges, digits[digit], strict=True) for digit, hinges in DIGIT_HINGES.items())
    return _changed(np.zeros(len(HAND.hinges)), tuple(pair for digit in pairs for pair in digit))


def _changed(angles: Floats, changes: JointAngles) -> Floats:
    angles = angles.copy()
    for name, angle in changes:
        index = look_up("finger joint", name, _DIGIT_HINGE_INDEX)
        hinge = HAND.hinges[index]
        if not hinge.low <= angle <= hinge.high:
            raise InputError(f"{name} must be {hinge.low:g}° to {hinge.high:g}°, not {angle:g}°")
        angles[index] = angle
    return angles
