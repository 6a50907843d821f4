"""The chin, the nose and the eyes of a character's head, from its profile."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError

_SLICES = 90
_NOSE_STANDS_OUT = 0.025
"""As a share of the head's height."""
_LONGEST_NOSE = 0.22


class Landmarks(NamedTuple):
    """Heights, but for the last three."""

    chin: float
    """Where its front turns under."""
    nose: float
    eyes: float
    top: float
    half_width: float
    """Of the cheeks, which have neither ears nor hair."""
    middle: float
    """The z halfway through the skull."""
    front: float
    """The z of the chin."""


STANDARD = Landmarks(chin=106.0, nose=174.0, eyes=206.0, top=324.0, half_width=65.0, middle=12.0, front=97.0)


def find_landmarks(head: Floats, top: float, eyes: float | None) -> Landmarks:
    """From points of the head's skin. A head with no face gets the standard one's proportions."""
    if len(head) < _SLICES:
        raise InputError("no part of the mesh moves with the head's bone")
    width = float(np.ptp(head[:, 0]))
    midline = head[np.abs(head[:, 0]) <= max(0.04 * width, np.abs(head[:, 0]).min())]
    _, chin, front = midline[(midline[:, 2] - midline[:, 1]).argmax()].tolist()
    height = top - chin
    shares = (np.array([STANDARD.nose, STANDARD.eyes]) - STANDARD.chin) / (STANDARD.top - STANDARD.chin)
    nose, usual_eyes = (chin + shares * height).tolist()

    levels = ((midline[:, 1] - chin) / height * _SLICES).astype(int).clip(0, _SLICES)
    profile = np.full(_SLICES + 1, -np.inf)
    np.maximum.at(profile, levels, midline[:, 2])
    low, high, span = _SLICES // 8, _SLICES // 2, _SLICES // 6
    tip = low + int(profile[low:high].argmax())
    below, above = profile[max(tip - span, 0) : tip], profile[tip : tip + 2 * span]
    if profile[tip] - max(below.min(), above[:span].min()) > _NOSE_STANDS_OUT * height:
        nose = chin + (tip + 0.5) / _SLICES * height
        # The eyes are level with the root of the nose, where its bridge stops receding.
        bridge = np.where(np.isfinite(above), above, np.inf)[: int(_LONGEST_NOSE * _SLICES)]
        usual_eyes = (
            nose + max(int((bridge < bridge.min() + 0.005 * height).argmax()) / _SLICES, 0.1) * height
        )
    eyes = eyes if eyes is not None and nose < eyes < top else usual_eyes
    skull = head[np.abs(head[:, 1] - eyes - 0.18 * height) < 0.06 * height]
    skull = skull if len(skull) else head
    middle = min(float(skull[:, 2].min() + skull[:, 2].max()) / 2, front - 0.1 * height)
    cheeks = head[
        (np.abs(head[:, 1] - nose) < 0.04 * height) & (head[:, 2] > middle + 0.35 * (front - middle))
    ]
    half_width = min(cheeks[:, 0].max(), -cheeks[:, 0].min()) if len(cheeks) else 0.0
    return Landmarks(chin, nose, eyes, top, max(float(half_width), 0.25 * width), middle, front)
