"""A posed arm, and the frames that describe it.

The upper arm and the forearm have the axes of the hand's skeleton: y runs along the bone, and z is the
elbow's axis, which points outward while the arm hangs. The forearm's twist is zero with the thumb toward the
shoulder, as in a handshake, and positive as the palm turns down.
"""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.hand import FOREARM_LENGTH
from handrix_core.body.kinematics import MIRROR
from handrix_core.side import Side

UPPER_ARM_LENGTH = 295.0
STANDARD_LENGTHS = (UPPER_ARM_LENGTH, FOREARM_LENGTH)
REACHED_WITHIN = 1e-6
"""Millimetres."""

HANGING = np.array([[0.0, 0.0, -1.0], [0.0, -1.0, 0.0], [-1.0, 0.0, 0.0]])
"""The frame of a right upper arm that hangs straight down, ready to bend forward."""

_MIRROR_FRAME = np.outer(MIRROR, MIRROR)


@dataclass(frozen=True, eq=False)
class ArmPose:
    """Every array has the leading batch axes of the request. Points are (..., 3), in the world."""

    side: Side
    shoulder: Floats
    elbow: Floats
    wrist: Floats
    articulator: Floats
    upper_arm: Floats
    """(..., 3, 3)"""
    forearm: Floats
    """(..., 3, 3), with its twist: the rotation of the hand skeleton's root."""
    bend: Floats
    """Degrees at the elbow, zero when straight: the paper's 180° − γ."""
    wrist_angles: Floats
    """(..., 3): flexion, deviation and twist."""
    miss: Floats
    """Millimetres from the articulator to its target."""

    @property
    def reached(self) -> Bools:
        return self.miss <= REACHED_WITHIN


def mirrored(vectors: Floats, side: Side) -> Floats:
    """A right arm's vectors for this side, or this side's for a right arm."""
    return vectors if side is Side.RIGHT else vectors * MIRROR


def mirrored_frames(frames: Floats, side: Side) -> Floats:
    return frames if side is Side.RIGHT else frames * _MIRROR_FRAME


def yxz_angles(rotations: Floats) -> Floats:
    """(..., 3): degrees about y, then the new x, then the new z. Exact in gimbal lock too."""
    x, y, z = (rotations[..., row, :] for row in range(3))
    first = np.arctan2(x[..., 2], z[..., 2])
    second = np.arctan2(-y[..., 2], np.hypot(x[..., 2], z[..., 2]))
    unturned = np.cos(first)[..., None] * x - np.sin(first)[..., None] * z
    third = np.arctan2(-unturned[..., 1], unturned[..., 0])
    return np.asarray(np.degrees(np.stack([first, second, third], axis=-1)))
