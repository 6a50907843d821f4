"""Edits to a sign. Each gives a new one."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from handrix_core.arrays import Floats
from handrix_core.body.skeleton import Vector
from handrix_core.errors import InputError
from handrix_core.side import Side
from handrix_core.signing.controls import Controls
from handrix_core.signing.handshapes import JointAngles
from handrix_core.signing.posing import PlacedHand, SignOptions, place_key
from handrix_core.signing.sign import OFFSETS, HandPose, Key, Looseness, Sign, SignTarget
from handrix_core.signing.signer import Signer, standard_signer
from handrix_core.signing.sites import in_world

RAISED = HandPose(SignTarget("shoulder level, side, near"), articulator="palm", wrist=(-25, 0, 65), swivel=20)
"""Where an idle hand goes when it is first given something to do."""
NEW_SIGN = Sign("Untitled sign", (Key(RAISED, hold=0.3),))


@dataclass(frozen=True)
class HandAtKey:
    sign: Sign
    index: int
    dominant: bool
    signer: Signer | None = None
    """None is the standard one."""

    @property
    def key(self) -> Key:
        return self.sign.keys[self.index]

    @property
    def side(self) -> Side:
        return self.sign.side(self.dominant)

    @property
    def pose(self) -> HandPose:
        return self.key.pose(self.dominant)

    @property
    def copies(self) -> bool:
        """Whether this hand is the mirror image of the dominant one, which then takes its edits."""
        return self.key.mirrored and not self.dominant

    @property
    def idle(self) -> bool:
        return (self.key.dominant if self.dominant or self.copies else self.key.other) is None

    @property
    def keeps_contact(self) -> bool:
        """Whether it touches one place with one point all the way from the key before."""
        before = self.sign.keys[self.index - 1].pose(self.dominant)
        return self.index > 0 and self.pose.target.touches and before.stays_for(self.pose)

    @cached_property
    def placed(self) -> PlacedHand:
        return place_key(self.key, SignOptions.of(self.sign, self.signer))[self.side]

    @property
    def arm_angles(self) -> tuple[float, float, float, float]:
        """Flexion, deviation, twist and ψ, also where a palm direction or gravity sets some of them."""
        shaped = self.pose.looseness is Looseness.SHAPED
        wrists = self._as_asked.wrists if shaped else self.placed.limb.arm.wrist_angles
        flexion, deviation, twist = wrists[0].tolist()
        return flexion, deviation, twist, self.pose.swivel

    def with_key(self, **changes: Any) -> Sign:
        keys = list(self.sign.keys)
        keys[self.index] = replace(self.key, **changes)
        return replace(self.sign, keys=tuple(keys))

    def with_pose(self, **changes: Any) -> Sign:
        return self._holding(replace(self.pose, **changes))

    def with_looseness(self, looseness: Looseness | None) -> Sign:
        """None leaves the hand idle. A hand that was a mirror image keeps its pose and becomes its own."""
        pose = RAISED if self.idle and looseness is Looseness.SHAPED else self.pose
        own = None if looseness is None else replace(pose, looseness=looseness)
        return self.with_key(dominant=own) if self.dominant else self.with_key(other=own, mirrored=False)

    def with_shape(self, handshape: str, joints: JointAngles = ()) -> Sign:
        pose = RAISED if self.idle else self.pose
        return self._holding(replace(pose, handshape=handshape, joints=joints, looseness=Looseness.SHAPED))

    def with_target(self, target: SignTarget) -> Sign:
        return self._holding(replace(RAISED if self.idle else self.pose, target=target))

    def dragged_to(self, point: Floats) -> Sign:
        """`point` is in the frame of the chest."""
        point = (self.signer or standard_signer()).from_space(point)
        out, up, forward = in_world(point, self.side).clip(*OFFSETS).round().tolist()
        return self.with_pose(target=SignTarget(offset=(out, up, forward)))

    def with_arm_angle(self, which: int, degrees: float) -> Sign:
        """One of `arm_angles`. Turning the wrist lets go of a palm direction, and moves nothing else."""
        if which == 3:
            return self.with_pose(swivel=degrees)
        wrist, swivel = self._own_wrist()
        wrist[which] = degrees
        return self.with_pose(wrist=tuple(wrist), swivel=swivel, palm=None, fingers=None)

    def with_facing(self, palm: Vector | None, fingers: Vector | None) -> Sign:
        """With no palm direction the arm stays as it is."""
        if palm is None:
            wrist, swivel = self._own_wrist()
            return self.with_pose(wrist=tuple(wrist), swivel=swivel, palm=None, fingers=None)
        return self.with_pose(palm=palm, fingers=fingers)

    @property
    def _as_asked(self) -> Controls:
        """Without the turn that fits a character's hand to its body, which is no part of the sign."""
        return self.placed.seat.asked if self.placed.seat else self.placed.controls

    def _own_wrist(self) -> tuple[list[float], float]:
        controls = self._as_asked
        return controls.wrists[0].round(2).tolist(), round(float(controls.swivels[0]), 2)

    def _holding(self, pose: HandPose) -> Sign:
        return self.with_key(dominant=pose) if self.dominant or self.copies else self.with_key(other=pose)


def with_angle(angles: JointAngles, hinge: str, degrees: float) -> JointAngles:
    return tuple(sorted({**dict(angles), hinge: degrees}.items()))


def copy_key(sign: Sign, index: int) -> Sign:
    """A key after this one, with its pose, so that a contact carries on until it is changed."""
    key = sign.keys[index]
    dominant, other = (pose and replace(pose, path=RAISED.path) for pose in (key.dominant, key.other))
    copy = Key(dominant, other, key.mirrored, hold=key.hold, bearing=key.bearing)
    return replace(sign, keys=(*sign.keys[: index + 1], copy, *sign.keys[index + 1 :]))


def delete_key(sign: Sign, index: int) -> Sign:
    if len(sign.keys) == 1:
        raise InputError("a sign needs at least one key")
    return replace(sign, keys=sign.keys[:index] + sign.keys[index + 1 :])


def swap_keys(sign: Sign, first: int, second: int) -> Sign:
    keys = list(sign.keys)
    keys[first], keys[second] = keys[second], keys[first]
    return replace(sign, keys=tuple(keys))
