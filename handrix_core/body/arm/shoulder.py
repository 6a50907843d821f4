"""The shoulder follows a far reach by swinging its collarbone, which the paper leaves as future work."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import mirrored
from handrix_core.body.kinematics import dot, turn
from handrix_core.easing import smoothstep
from handrix_core.side import Side

COLLARBONE_LENGTH = 160.0
MOST_SWING = 25.0
"""Degrees, for a far target straight ahead or straight up. The shoulder drops a fifth as far as it rises."""

FORWARD_AXIS, UP_AXIS = (0.0, 1.0, 0.0), (0.0, 0.0, -1.0)
"""About which a right collarbone swings."""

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


def shoulder_shift(swing: Floats, side: Side, collarbone: Floats | None = None) -> Floats:
    """(..., 3): how far the shoulder has moved from rest. `collarbone` runs from its inner end to there."""
    bone = np.array([-COLLARBONE_LENGTH, 0.0, 0.0]) if collarbone is None else mirrored(collarbone, side)
    return mirrored(swung_collarbone(swing) @ bone - bone, side)


def swung_collarbone(swing: Floats) -> Floats:
    """(..., 3, 3): the turn of a right collarbone."""
    return turn(FORWARD_AXIS, swing[..., 0]) @ turn(UP_AXIS, swing[..., 1])
