"""The skeleton of the "body" track. Each arm ends in the frame of its hand's root."""

from collections.abc import Mapping

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import (
    HANGING,
    UPPER_ARM_LENGTH,
    ArmPose,
    mirrored,
    mirrored_frames,
    yxz_angles,
)
from handrix_core.body.arm.reach import BEND_RANGE
from handrix_core.body.arm.shoulder import COLLARBONE_LENGTH, MOST_SWING
from handrix_core.body.hand import FOREARM_LENGTH, place
from handrix_core.body.kinematics import turn
from handrix_core.body.skeleton import Hinge, Joint, Skeleton, Vector
from handrix_core.side import Side

SHOULDER_OUT = 178.0
WAIST: Vector = (0.0, -430.0, 0.0)

_FORWARD: Vector = (0.0, 1.0, 0.0)
_UP: Vector = (0.0, 0.0, -1.0)


def resting_shoulder(side: Side) -> Floats:
    return mirrored(np.array([-SHOULDER_OUT, 0.0, 0.0]), side)


def _arm(side: Side) -> list[Joint]:
    def hinge(name: str, axis: Vector, low: float = -180.0, high: float = 180.0) -> Hinge:
        x, y, z = axis
        return Hinge(f"{side}_{name}", (x, y, z) if side is Side.RIGHT else (x, -y, -z), low, high)

    collarbone = (
        hinge("collarbone_forward", _FORWARD, -MOST_SWING, MOST_SWING),
        hinge("collarbone_up", _UP, -MOST_SWING, MOST_SWING),
    )
    shoulder = (
        hinge("shoulder_flexion", (0.0, 0.0, 1.0)),
        hinge("shoulder_abduction", (1.0, 0.0, 0.0)),
        hinge("shoulder_rotation", (0.0, -1.0, 0.0)),
    )
    elbow = (hinge("elbow", (0.0, 0.0, 1.0), *BEND_RANGE),)
    twist = (hinge("twist", (0.0, -1.0, 0.0)),)
    inner_end = place((COLLARBONE_LENGTH - SHOULDER_OUT, 0, 0), side, 1.0)
    outer_end = place((-COLLARBONE_LENGTH, 0, 0), side, 1.0)
    return [
        Joint(f"{side}_collarbone", "chest", inner_end, collarbone),
        Joint(f"{side}_shoulder", f"{side}_collarbone", outer_end, shoulder, mirrored_frames(HANGING, side)),
        Joint(f"{side}_elbow", f"{side}_shoulder", (0.0, UPPER_ARM_LENGTH, 0.0), elbow),
        Joint(f"{side}_radius", f"{side}_elbow", (0.0, FOREARM_LENGTH, 0.0), twist),
    ]


TORSO = Skeleton(
    (
        Joint("waist", None, (0.0, 0.0, 0.0)),
        Joint("chest", "waist", (0.0, -WAIST[1], 0.0)),
        Joint("neck", "chest", (0.0, 65.0, -10.0)),
        Joint("head", "neck", (0.0, 110.0, 20.0)),
        *_arm(Side.RIGHT),
        *_arm(Side.LEFT),
    )
)
"""Its root belongs at `WAIST`."""


def torso_angles(arms: Mapping[Side, ArmPose], swings: Mapping[Side, Floats]) -> Floats:
    """(frames, hinges), from each arm's poses and its collarbone's swings. No curve jumps by a whole turn."""
    columns = []
    for side in (Side.RIGHT, Side.LEFT):
        arm, swing = arms[side], swings[side]
        resting = turn(_FORWARD, swing[:, 0]) @ turn(_UP, swing[:, 1]) @ HANGING
        # Turns about z, x and y are the inverse of turns about y, x and z.
        inverse = np.swapaxes(mirrored_frames(arm.upper_arm, side), 1, 2) @ resting
        shoulder = yxz_angles(inverse)[:, ::-1] * (-1.0, -1.0, 1.0)
        columns += [swing, shoulder, arm.bend[:, None], arm.wrist_angles[:, 2:]]
    return np.unwrap(np.hstack(columns), period=360.0, axis=0)
