"""An arm with its hand: how it is built, and one pose of it or many."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import ArmPose
from handrix_core.body.collision import Flesh
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import HandSkeleton, hand_skeleton
from handrix_core.body.kinematics import Frames
from handrix_core.body.torso.skeleton import STANDARD_BUILD, ArmBuild
from handrix_core.motion.clip import Track
from handrix_core.side import DIGITS, Side
from handrix_core.signing.articulators import ARTICULATORS, Articulator
from handrix_core.signing.handshapes import handshape_angles
from handrix_core.signing.reshaping import Shape, reshaped
from handrix_core.signing.shape_fitting import ShapeFitter


@dataclass(frozen=True, eq=False)
class LimbBuild:
    arm: ArmBuild
    hand: HandSkeleton
    capsules: Sequence[Capsule]
    """Of the digits and the palm."""
    spots: Mapping[str, Articulator]
    """The articulators, and on a character the sites of the arm too."""
    fitter: ShapeFitter | None = None
    """For a hand that is not the standard one."""

    @cached_property
    def flesh(self) -> Flesh:
        # The forearm is taken at its thinner width, and not near the elbow, which rests against the trunk.
        forearm = Capsule("forearm", (0, 0, 0), (0, -0.65 * self.arm.lengths[1], 0), 18.0, 29.0)
        return Flesh.of(self.hand, [*self.capsules, forearm])

    def shaped(self, shape: Shape) -> Floats:
        return self.fitter.shaped(shape) if self.fitter else handshape_angles(*shape)

    def reshaped(self, start: Shape, end: Shape, shares: Floats) -> Floats:
        return (self.fitter.reshaped if self.fitter else reshaped)(start, end, shares)


@cache
def standard_limb(side: Side) -> LimbBuild:
    hand = hand_skeleton(side)
    digits = [capsule for digit in DIGITS for capsule in digit_capsules(hand, digit)]
    return LimbBuild(STANDARD_BUILD.arms[side], hand, (*digits, *palm_capsules(hand)), ARTICULATORS)


@dataclass(frozen=True, eq=False)
class Limb:
    """Its arrays have one row a pose. It is in the frame of the chest, which is the world's while upright."""

    build: LimbBuild
    arm: ArmPose
    swing: Floats
    """(poses, 2): the collarbone's."""
    digits: Floats
    """(poses, hinges): a pose of the hand, whose wrist is replaced by the arm's."""
    bearings: Floats
    """Of the head and trunk beside it."""

    @cached_property
    def track(self) -> Track:
        angles = np.hstack([self.arm.wrist_angles[:, :2], self.digits[:, 2:]])
        return Track(self.build.hand, self.arm.wrist, self.arm.forearm, angles)

    @cached_property
    def frames(self) -> Frames:
        return self.track.frames()
