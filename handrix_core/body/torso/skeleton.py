"""The skeleton of the "body" track. Each arm ends in the frame of its hand's root."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import (
    HANGING,
    STANDARD_LENGTHS,
    ArmPose,
    mirrored_frames,
    yxz_angles,
)
from handrix_core.body.arm.reach import BEND_RANGE
from handrix_core.body.arm.shoulder import (
    COLLARBONE_LENGTH,
    FORWARD_AXIS,
    MOST_SWING,
    UP_AXIS,
    swung_collarbone,
)
from handrix_core.body.hand import place
from handrix_core.body.kinematics import turn
from handrix_core.body.skeleton import Hinge, Joint, Skeleton, Vector
from handrix_core.side import Side

SHOULDER_OUT = 178.0
WAIST: Vector = (0.0, -430.0, 0.0)

NECK_SHARE = 0.4
"""Of each turn of the head; the rest is at the top of the neck."""
BEARING_SIZE = 7
"""A bearing is the head's nod, turn and tilt, the same for the trunk, and the brows from -1 to 1.

Turns and tilts are positive toward the signer's left.
"""

_BEARING_AXES: tuple[Vector, ...] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, -1.0))
_BROW_PIVOT: Vector = (-50.0, 62.0, 20.0)
_RAISED_BROW, _FURROWED_BROW = (6.5, 2.0), (-2.0, -8.0)
"""The lift and the slant."""


@dataclass(frozen=True)
class ArmBuild:
    """Places are in the world, at rest."""

    collarbone: Vector
    shoulder: Vector
    lengths: tuple[float, float]
    """Of the upper arm and the forearm."""


@dataclass(frozen=True, eq=False)
class TorsoBuild:
    """Where a body has its joints, with the origin midway between its shoulders."""

    waist: Vector
    neck: Vector
    head: Vector
    arms: Mapping[Side, ArmBuild]

    @cached_property
    def skeleton(self) -> Skeleton:
        """Its root belongs at `waist`. Every build has the same joints and hinges."""
        origin = (0.0, 0.0, 0.0)
        return Skeleton(
            (
                Joint("waist", None, origin),
                Joint("spine", "waist", origin, _bending("trunk", ("lean", "turn", "sway"))),
                Joint("chest", "spine", _between(self.waist, origin)),
                Joint("neck", "chest", self.neck, _bending("neck", ("nod", "turn", "tilt"))),
                Joint(
                    "head", "neck", _between(self.neck, self.head), _bending("head", ("nod", "turn", "tilt"))
                ),
                *(joint for side in (Side.RIGHT, Side.LEFT) for joint in _arm(side, self.arms[side])),
                *map(_brow, (Side.RIGHT, Side.LEFT)),
            )
        )

    def head_motion(self, bearings: Floats) -> tuple[Floats, Floats]:
        """The rotations (n, 3, 3) and then the shifts (n, 3) that move the head against the chest."""
        lower = _bent(NECK_SHARE * bearings[:, :3])
        whole = lower @ _bent((1 - NECK_SHARE) * bearings[:, :3])
        return whole, self.neck + lower @ _between(self.neck, self.head) - whole @ self.head

    def chest_motion(self, bearings: Floats) -> tuple[Floats, Floats]:
        """The same for the chest against the world."""
        rotations = _bent(bearings[:, 3:6])
        return rotations, self.waist - rotations @ self.waist


def _between(start: Vector, end: Vector) -> Vector:
    return end[0] - start[0], end[1] - start[1], end[2] - start[2]


def _bending(part: str, names: tuple[str, str, str]) -> tuple[Hinge, ...]:
    return tuple(
        Hinge(f"{part}_{name}", axis, -90, 90) for name, axis in zip(names, _BEARING_AXES, strict=True)
    )


def _bent(angles: Floats) -> Floats:
    first, second, third = (turn(axis, angles[:, column]) for column, axis in enumerate(_BEARING_AXES))
    return first @ second @ third


def _brow(side: Side) -> Joint:
    """It swings about a point behind its outer end, and so keeps to the curve of the forehead."""
    inner_end_up = (0.0, 0.0, 1.0 if side is Side.RIGHT else -1.0)
    hinges = (
        Hinge(f"{side}_brow_lift", (-1.0, 0.0, 0.0), -10, 10),
        Hinge(f"{side}_brow_slant", inner_end_up, -10, 10),
    )
    return Joint(f"{side}_brow", "head", place(_BROW_PIVOT, side, 1.0), hinges)


def _arm(side: Side, build: ArmBuild) -> list[Joint]:
    def hinge(name: str, axis: Vector, low: float = -180.0, high: float = 180.0) -> Hinge:
        x, y, z = axis
        return Hinge(f"{side}_{name}", (x, y, z) if side is Side.RIGHT else (x, -y, -z), low, high)

    collarbone = (
        hinge("collarbone_forward", FORWARD_AXIS, -MOST_SWING, MOST_SWING),
        hinge("collarbone_up", UP_AXIS, -MOST_SWING, MOST_SWING),
    )
    shoulder = (
        hinge("shoulder_flexion", (0.0, 0.0, 1.0)),
        hinge("shoulder_abduction", (1.0, 0.0, 0.0)),
        hinge("shoulder_rotation", (0.0, -1.0, 0.0)),
    )
    elbow = (hinge("elbow", (0.0, 0.0, 1.0), *BEND_RANGE),)
    twist = (hinge("twist", (0.0, -1.0, 0.0)),)
    outer_end = _between(build.collarbone, build.shoulder)
    return [
        Joint(f"{side}_collarbone", "chest", build.collarbone, collarbone),
        Joint(f"{side}_shoulder", f"{side}_collarbone", outer_end, shoulder, mirrored_frames(HANGING, side)),
        Joint(f"{side}_elbow", f"{side}_shoulder", (0.0, build.lengths[0], 0.0), elbow),
        Joint(f"{side}_radius", f"{side}_elbow", (0.0, build.lengths[1], 0.0), twist),
    ]


def _standard_arm(side: Side) -> ArmBuild:
    inner_end, shoulder = (
        place((x, 0, 0), side, 1.0) for x in (COLLARBONE_LENGTH - SHOULDER_OUT, -SHOULDER_OUT)
    )
    return ArmBuild(inner_end, shoulder, STANDARD_LENGTHS)


STANDARD_BUILD = TorsoBuild(
    WAIST, (0.0, 65.0, -10.0), (0.0, 175.0, 10.0), {s: _standard_arm(s) for s in Side}
)


def torso_angles(
    arms: Mapping[Side, ArmPose], swings: Mapping[Side, Floats], bearings: Floats | None = None
) -> Floats:
    """(frames, hinges), from each arm's poses and its collarbone's swings. No curve jumps by a whole turn."""
    bearings = np.zeros((len(swings[Side.RIGHT]), BEARING_SIZE)) if bearings is None else bearings
    head, brows = bearings[:, :3], bearings[:, 6:]
    columns = [bearings[:, 3:6], NECK_SHARE * head, (1 - NECK_SHARE) * head]
    for side in (Side.RIGHT, Side.LEFT):
        arm, swing = arms[side], swings[side]
        resting = swung_collarbone(swing) @ HANGING
        # Turns about z, x and y are the inverse of turns about y, x and z.
        inverse = np.swapaxes(mirrored_frames(arm.upper_arm, side), 1, 2) @ resting
        shoulder = yxz_angles(inverse)[:, ::-1] * (-1.0, -1.0, 1.0)
        columns += [swing, shoulder, arm.bend[:, None], arm.wrist_angles[:, 2:]]
    columns += [np.maximum(brows, 0.0) * _RAISED_BROW + np.maximum(-brows, 0.0) * _FURROWED_BROW] * 2
    return np.unwrap(np.hstack(columns), period=360.0, axis=0)
