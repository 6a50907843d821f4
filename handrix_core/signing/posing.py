"""From an animator's controls to a posed arm and hand."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.arm.palm import solve_palm
from handrix_core.body.arm.reach import solve_arm, swivel_of
from handrix_core.body.arm.shoulder import collarbone_swing, shoulder_shift
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import forward
from handrix_core.body.relaxed import RelaxedHand, RelaxedTuning
from handrix_core.body.torso.skeleton import resting_shoulder
from handrix_core.side import Side
from handrix_core.signing.articulators import ARTICULATORS
from handrix_core.signing.handshapes import handshape_angles
from handrix_core.signing.limb import Limb
from handrix_core.signing.sign import HandPose, Key, Looseness, Sign, Target
from handrix_core.signing.sites import LimbSite, in_world, site_named

UP_AXIS = 1
ROWS = ("targets", "wrists", "swivels", "digits")
"""The arrays of `Controls`."""
# Gravity bends the wrist, which tilts the forearm under a fixed articulator, which changes the bend a little.
_RELAXING_PASSES = 2


@dataclass(frozen=True)
class SignOptions:
    """What a sign sets for all of its keys."""

    dominant: Side
    shoulder_follows: bool
    tuning: RelaxedTuning

    @classmethod
    def of(cls, sign: Sign) -> "SignOptions":
        return cls(sign.dominant, sign.shoulder_follows, sign.tuning())


@dataclass(frozen=True, eq=False)
class Controls:
    """The arm's seven degrees of freedom and the hand's pose, with one row a pose."""

    side: Side
    shoulder_follows: bool
    targets: Floats
    wrists: Floats
    swivels: Floats
    digits: Floats
    articulators: dict[str, Floats]
    """Each one's share in every row: between keys, one point of the hand hands over to another."""

    def take(self, rows: Ints) -> "Controls":
        articulators = {name: shares[rows] for name, shares in self.articulators.items()}
        return replace(self, articulators=articulators, **{name: getattr(self, name)[rows] for name in ROWS})

    def articulator_points(self) -> Floats:
        straight = np.hstack([np.zeros((len(self.digits), 2)), self.digits[:, 2:]])
        frames = forward(hand_skeleton(self.side), straight)
        shares = self.articulators.items()
        return np.asarray(sum(s[:, None] * ARTICULATORS[n].locate(frames, self.side)[0] for n, s in shares))

    def shoulders(self) -> tuple[Floats, Floats]:
        """Where the shoulder is, and the swing of the collarbone that puts it there."""
        rest = resting_shoulder(self.side)
        swing = collarbone_swing(self.targets - rest) * self.shoulder_follows
        return rest + shoulder_shift(swing, self.side), swing

    def solve(self) -> Limb:
        shoulders, swing = self.shoulders()
        arm = solve_arm(
            self.targets, self.articulator_points(), self.wrists, self.swivels, self.side, shoulders
        )
        return Limb(arm, swing, self.digits)

    def facing(self, palms: Floats, fingers: Floats | None) -> "Controls":
        """With the wrist and ψ that give the hand this orientation in the world."""
        points, shoulders = self.articulator_points(), self.shoulders()[0]
        arm = solve_palm(self.targets, points, palms, fingers, self.swivels, self.side, shoulders)
        return replace(self, wrists=arm.wrist_angles, swivels=swivel_of(arm))

    def toward(self, angles: Floats, shares: Floats) -> "Controls":
        """With the digits and the wrist's bend moved by a share of the way to other poses of the hand."""
        wrists = self.wrists.copy()
        wrists[:, :2] += shares[:, None] * (angles[:, :2] - wrists[:, :2])
        return replace(self, wrists=wrists, digits=self.digits + shares[:, None] * (angles - self.digits))

    def relaxed(self, shares: Floats, tuning: RelaxedTuning) -> "Controls":
        loose, result = shares > 0, self
        for _ in range(_RELAXING_PASSES if loose.any() else 0):
            angles = self.digits.copy()
            angles[loose] = RelaxedHand(tuning).pose(self.side, result.solve().arm.forearm[loose], UP_AXIS)
            result = self.toward(angles, shares)
        return result


@dataclass(frozen=True, eq=False)
class PlacedHand:
    """One hand at one key; its arrays have one row."""

    pose: HandPose
    controls: Controls
    """Before gravity has its say."""
    normal: Floats
    limb: Limb


def place_target(target: Target, side: Side, other: Limb | None) -> tuple[Floats, Floats]:
    """Points and normals (poses, 3) in the world. `other` is needed for a site on the other hand or arm."""
    point: Floats = np.zeros(3)
    normal: Floats = np.array([0.0, 0.0, 1.0])
    if target.site:
        site = site_named(target.site)
        if isinstance(site, LimbSite):
            assert other is not None
            point, normal = site.place(other)
        else:
            point, normal = site.place(side.other if target.across else side)
    return np.atleast_2d(point + in_world(target.offset, side)), np.atleast_2d(normal)


def place_key(key: Key, style: SignOptions) -> dict[Side, PlacedHand]:
    """Both hands, standing still."""
    poses = {style.dominant: key.pose(True), style.dominant.other: key.pose(False)}
    first, second = sorted(poses, key=lambda side: poses[side].target.on_other_limb)
    leader = _place(poses[first], first, style, None)
    leading = leader.limb if poses[second].target.on_other_limb else None
    return {first: leader, second: _place(poses[second], second, style, leading)}


@lru_cache(maxsize=512)
def _place(pose: HandPose, side: Side, style: SignOptions, other: Limb | None) -> PlacedHand:
    point, normal = place_target(pose.target, side, other)
    digits = handshape_angles(pose.handshape, pose.joints)[None]
    wrists, swivels = np.array([pose.wrist], dtype=float), np.array([pose.swivel], dtype=float)
    shares = np.ones(1)
    controls = Controls(
        side, style.shoulder_follows, point, wrists, swivels, digits, {pose.articulator: shares}
    )
    if pose.palm:
        controls = controls.facing(in_world(pose.palm, side), pose.fingers and in_world(pose.fingers, side))
    loose = shares * (pose.looseness is not Looseness.SHAPED)
    return PlacedHand(pose, controls, normal, controls.relaxed(loose, style.tuning).solve())
