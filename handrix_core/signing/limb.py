"""An arm with its hand, in one pose or in many."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import ArmPose
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import Frames
from handrix_core.motion.clip import Track


@dataclass(frozen=True, eq=False)
class Limb:
    """Its arrays have one row a pose."""

    arm: ArmPose
    swing: Floats
    """(poses, 2): the collarbone's."""
    digits: Floats
    """(poses, hinges): a pose of the hand, whose wrist is replaced by the arm's."""

    @cached_property
    def track(self) -> Track:
        angles = np.hstack([self.arm.wrist_angles[:, :2], self.digits[:, 2:]])
        return Track(hand_skeleton(self.arm.side), self.arm.wrist, self.arm.forearm, angles)

    @cached_property
    def frames(self) -> Frames:
        return self.track.frames()
