"""The shoulder follows a far reach by swinging its collarbone, which the paper leaves as future work."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import mirrored
from handrix_core.body.kinematics import dot
from handrix_core.easing import smoothstep
from handrix_core.side import Side

COLLARBONE_LENGTH = 160.0
MOST_SWING = 25.0
"""Degrees, for a far target straight ahead or straight up. The shoulder drops a fifth as far as it rises."""

_FOLLOWS_BETWEEN = (430.0, 780.0)


def collarbone_swing(line: Floats) -> Floats:
    """(..., 2): degrees forward and up, for a target at `line` from the resting shoulder.

    It depends on the target alone, so the shoulder stays still while the wrist and ψ are turned.
    """
    near, far = _FOLLOWS_BETWEEN
    distance = np.maximum(np.sqrt(dot(line, line)), near)
    swing = MOST_SWING * smoothstep(distance, near, far) / distance
    up = line[..., 1]
    return np.stack([swing * line[..., 2], swing * np.maximum(up, 0.2 * up)], axis=-1)


def shoulder_shift(swing: Floats, side: Side) -> Floats:
    """(..., 3): how far the shoulder has moved from rest."""
    forward, up = np.radians(swing[..., 0]), np.radians(swing[..., 1])
    shift = np.stack([1 - np.cos(up) * np.cos(forward), np.sin(up), np.cos(up) * np.sin(forward)], axis=-1)
    return mirrored(COLLARBONE_LENGTH * shift, side)
