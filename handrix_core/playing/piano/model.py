"""The pianist's hand as the solver sees it: a right hand whose root is the wrist, and its good postures.

A pose is also written as one vector, which can be interpolated: the wrist's place, its turn as a rotation
vector in degrees, and the hinges.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import digit_flesh
from handrix_core.body.hand import digit_joints, hand_skeleton
from handrix_core.body.ik import ROOT_VARIABLES, Goal, Poses, SolverOptions, solve
from handrix_core.body.kinematics import forward, rotation_from_vector, rotation_vector
from handrix_core.side import DIGITS, FINGERS, Side

_AVERAGE = hand_skeleton(Side.RIGHT)
HINGE = _AVERAGE.hinge_index
VARIABLES = ROOT_VARIABLES + len(HINGE)
TIPS = np.array([_AVERAGE.joint_index[digit_joints(digit)[3]] for digit in DIGITS])
LAST_BONES = np.array([_AVERAGE.joint_index[digit_joints(digit)[2]] for digit in DIGITS])
THUMB_HINGES = np.array([index for name, index in HINGE.items() if name.startswith("thumb")])
_FREE = np.array([True] * ROOT_VARIABLES + [not name.startswith("wrist") for name in HINGE])
"""The wrist's own hinges are set afterwards, from where the elbow is."""


def _posture(thumb: tuple[float, ...], *fingers: tuple[float, ...]) -> Floats:
    """The thumb's five hinges; then each finger's MCP, spread, PIP and DIP."""
    return np.array([0.0, 0.0, *thumb, *np.ravel(fingers)])


ROUNDED = _posture((-4, 4, 8, 5, 14), (18, 10, 45, 22), (13, 7, 52, 26), (14, 4, 44, 22), (21, -3, 34, 18))
"""Over five neighbouring keys."""
OPEN = _posture((20, -16, 5, 4, 22), (16, 8, 38, 22), (14, 0, 44, 25), (14, -7, 38, 22), (16, -30, 26, 16))
"""Over an octave."""
STROKE = np.array([17.0, -9.0, -5.0])
"""How a finger's MCP, PIP and DIP bend to take its tip straight down with a key."""
THUMB_STROKE = np.array([2.0, 11.0, 8.0, -4.0, -4.0])
"""The same for the thumb's five hinges: it goes down from its root, and does not pull the wrist after it."""


def _limits() -> tuple[Floats, Floats]:
    """Narrower than the skeleton's: no joint collapses, and no finger curls under or points at the sky."""
    low, high = _AVERAGE.low.copy(), _AVERAGE.high.copy()
    ranges = {
        "thumb_cmc": (-30, 48),
        "thumb_mcp_spread": (-10, 19),
        "thumb_mcp": (-3, 48),
        "thumb_ip": (-2, 62),
    }
    for finger in FINGERS:
        ranges |= {f"{finger}_mcp": (-25, 72), f"{finger}_pip": (3, 95), f"{finger}_dip": (2, 66)}
    for name, (least, most) in ranges.items():
        low[HINGE[name]], high[HINGE[name]] = least, most
    return low, high


_LIMITS = _limits()
_SOFTER = np.array([0.5, 0, 0, 0, 0])
"""Millimetres by which the side of an average thumb gives more than a fingertip."""


class PianoHand:
    """A finger's end is a ball; the tip joint, which presses, is on its surface."""

    def __init__(self, length: float) -> None:
        self.skeleton = hand_skeleton(Side.RIGHT, length)
        self.scale = self.skeleton.scale
        self.flesh = digit_flesh(self.skeleton)
        self.ball_offsets = self.flesh.local.ends[2::3]
        self.ball_radii = self.flesh.local.end_radii[2::3]
        self.press_heights = self.ball_radii - _SOFTER * self.scale
        """Of the balls' centres, over the keys that they touch."""
        tips = np.array([self.skeleton.joints[tip].offset for tip in TIPS])
        self.press_directions = (tips - self.ball_offsets) / self.ball_radii[:, None]

    def balls(self, vectors: Floats) -> Floats:
        """(poses, 5, 3): the centres of the fingers' ends."""
        poses = as_poses(vectors)
        frames = forward(self.skeleton, poses.angles, poses.positions, poses.rotations)
        return self.flesh.placed(frames).ends[:, 2::3]

    def solve(self, start: Floats, goals: Sequence[Goal], options: SolverOptions) -> Floats:
        """The best pose vectors near `start`."""
        return self.solve_with_costs(start, goals, options)[0]

    def solve_with_costs(
        self, start: Floats, goals: Sequence[Goal], options: SolverOptions
    ) -> tuple[Floats, Floats]:
        poses, costs = solve(
            self.skeleton, as_poses(start), goals, free=_FREE, limits=_LIMITS, options=options
        )
        return as_vectors(poses), costs


piano_hand = lru_cache(maxsize=8)(PianoHand)


def as_poses(vectors: Floats) -> Poses:
    return Poses(vectors[:, :3], rotation_from_vector(np.radians(vectors[:, 3:6])), vectors[:, 6:])


def as_vectors(poses: Poses) -> Floats:
    return np.hstack([poses.positions, np.degrees(rotation_vector(poses.rotations)), poses.angles])
