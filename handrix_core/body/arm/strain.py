"""Which joints of a posed arm are past what people can do."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import HANGING, ArmPose, mirrored_frames
from handrix_core.body.hand import hand_skeleton
from handrix_core.side import Side

NOTICED_FROM = 0.5
"""Degrees past a limit."""
MOST_BEND = 150.0


@dataclass(frozen=True)
class Limit:
    joint: str
    """"shoulder", "elbow" or "wrist": the point of an `ArmPose` at which to show it."""
    low: float
    high: float
    below: str
    above: str


_FLEXION, _DEVIATION = hand_skeleton(Side.RIGHT).hinges[:2]
# The wrist's ranges are the hand skeleton's. The others are estimates.
LIMITS = (
    Limit("wrist", _FLEXION.low, _FLEXION.high, "wrist is bent back", "wrist is bent forward"),
    Limit(
        "wrist",
        _DEVIATION.low,
        _DEVIATION.high,
        "wrist leans toward the little finger",
        "wrist leans toward the thumb",
    ),
    Limit("wrist", -95.0, 95.0, "forearm is twisted palm up", "forearm is twisted palm down"),
    Limit("elbow", -5.0, MOST_BEND, "elbow is bent backward", "elbow is folded"),
    Limit("shoulder", -50.0, 90.0, "upper arm is drawn back", "upper arm is drawn forward"),
    Limit("shoulder", -45.0, 90.0, "upper arm crosses the body", "upper arm is drawn outward"),
    Limit("shoulder", -100.0, 100.0, "shoulder is turned outward", "shoulder is turned inward"),
)
_LOW, _HIGH = np.array([(limit.low, limit.high) for limit in LIMITS]).T


@dataclass(frozen=True)
class JointStrain:
    joint: str
    what: str
    excess: float
    """Degrees past the limit."""

    def __str__(self) -> str:
        return f"{self.what} {self.excess:.0f}° too far"


def strain_excess(pose: ArmPose) -> Floats:
    """(..., limits): degrees past each of `LIMITS`; negative below its low end, and zero within it."""
    upper = HANGING.T @ mirrored_frames(pose.upper_arm, pose.side)
    # The turn about the bone that is left once the swing from hanging is taken out; it has no gimbal lock.
    turned_in = np.arctan2(upper[..., 2, 0] - upper[..., 0, 2], upper[..., 0, 0] + upper[..., 2, 2])
    forward, outward = np.arcsin(np.clip([-upper[..., 0, 1], upper[..., 2, 1]], -1.0, 1.0))
    shoulder = np.degrees(np.stack([forward, outward, turned_in], axis=-1))
    angles = np.concatenate([pose.wrist_angles, np.asarray(pose.bend)[..., None], shoulder], axis=-1)
    return np.asarray(angles - angles.clip(_LOW, _HIGH))


def strains(excess: Floats) -> list[JointStrain]:
    """One pose's row of `strain_excess`, in words."""
    return [
        JointStrain(limit.joint, limit.above if degrees > 0 else limit.below, abs(float(degrees)))
        for limit, degrees in zip(LIMITS, excess, strict=True)
        if abs(degrees) > NOTICED_FROM
    ]
