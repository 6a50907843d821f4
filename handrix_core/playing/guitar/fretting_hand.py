"""One left hand on one guitar: its parts by index, its limits, and what it must never pass through."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh, digit_pairs
from handrix_core.body.goals import Apart, Outside
from handrix_core.body.hand import FLEXION_HINGES, digit_joints, hand_skeleton
from handrix_core.body.ik import Goal, Posed, Poses
from handrix_core.body.kinematics import forward
from handrix_core.music.guitar import Guitar
from handrix_core.playing.guitar.neck import PALM, NeckSolid, hand_balls
from handrix_core.side import DIGITS, FINGERS, Side

PALM_CLEARANCE = 4.0
_THUMB_OVER_EXTENSION = 12.0
SQUEEZE = 0.8
"""Millimetres by which fingers that touch may flatten each other."""

# A teacher stops a student well short of the joints' own limits. The last joint also leaves room for the
# fingertip, which lies 9° toward the pad from its bone.
_PLAYING_RANGES = {
    "wrist_flexion": (-25.0, 50.0),
    "wrist_deviation": (-28.0, 16.0),
    "thumb_mcp": (-8.0, 40.0),
    "thumb_ip": (-15.0, 35.0),
    **{f"{finger}_mcp": (-25.0, 80.0) for finger in FINGERS},
    **{f"{finger}_pip": (0.0, 99.0) for finger in FINGERS},
    **{f"{finger}_dip": (-15.0, 69.0) for finger in FINGERS},
}


class FrettingHand:
    def __init__(self, guitar: Guitar, length: float, steel: bool = False) -> None:
        self.steel = steel
        """Whether the thumb rides high, as a steel-string player's does."""
        self.guitar = guitar
        self.skeleton = hand = hand_skeleton(Side.LEFT, length)
        self.scale = hand.scale
        self.digits = np.array([[hand.joint_index[name] for name in digit_joints(digit)] for digit in DIGITS])
        """(5, 4): the joints of each digit from base to tip, thumb first."""
        self.flexions = np.array([hand.hinge_index[name] for name in FLEXION_HINGES])
        ranges = [_PLAYING_RANGES.get(hinge.name, (hinge.low, hinge.high)) for hinge in hand.hinges]
        self.limits = (np.array([low for low, _ in ranges]), np.array([high for _, high in ranges]))
        self.thumb_over_limits = (
            self.limits[0] - hand.pose(wrist_flexion=_THUMB_OVER_EXTENSION),
            np.maximum(self.limits[1], hand.pose(thumb_mcp=50.0, thumb_ip=69.0)),
        )
        self.flesh = digit_flesh(hand)
        self._balls = hand_balls(hand)
        first_bones = [(3, 6), (6, 9), (9, 12)]
        past_one = [
            (near + 3 * digit, far + 3 * digit + 6) for digit in (1, 2) for near in (1, 2) for far in (1, 2)
        ]
        self._pairs = np.vstack([digit_pairs([(1, 2), (2, 3), (3, 4)]), first_bones, past_one])

    def joints(self, poses: Poses) -> Floats:
        """(poses, joints, 3)"""
        return forward(self.skeleton, poses.angles, poses.positions, poses.rotations).positions

    def sunk(self, poses: Poses) -> Floats:
        """(poses,): how deep flesh is in the guitar, or in other flesh beyond the squeeze allowed."""
        posed = Posed(self.skeleton, poses, np.arange(len(poses.angles)))
        return np.asarray(-np.hstack([goal(posed)[0] for goal in self.solid(1.0)]).min(axis=1))

    def solid(self, weight: float, arches: Floats | None = None, cupped: bool = False) -> list[Goal]:
        """Keep out of the neck and of each other.

        With `arches` (poses, 4), the palm and each finger's first two bones also keep their distance. A
        `cupped` palm, as under a fretting thumb, may touch the neck.
        """
        balls = self._balls
        radii = balls.radii
        if arches is not None:
            margins = np.zeros((len(arches), PALM + 1))
            margins[:, 1:PALM] = arches
            margins[:, PALM] = 0.0 if cupped else PALM_CLEARANCE * self.scale
            radii = radii + margins[:, balls.owners] * (balls.bones < 2)
        return [
            Outside(balls.joints, balls.offsets, radii, NeckSolid(self.guitar), weight, most=10),
            Apart(self.flesh, self._pairs, weight, -SQUEEZE),
        ]
