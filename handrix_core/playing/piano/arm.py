"""The forearm behind a posed hand."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import FOREARM_LENGTH, hand_skeleton
from handrix_core.body.kinematics import turn
from handrix_core.motion.clip import Track
from handrix_core.playing.piano.model import HINGE, as_poses
from handrix_core.playing.piano.release import toward_fifth
from handrix_core.side import Side

# Estimates for a seated player: where the elbow hangs from the body's middle, and how it follows the hand.
_ELBOW_X = 195.0
_ELBOW_FOLLOWS = 0.62
_ELBOW_HEIGHT = 42.0
_CROSSING_SLOPE = 0.2


def forearm_yaw(wrist_x: Floats, scale: float) -> Floats:
    """Degrees by which the forearm points toward the thumb's side."""
    outward = (1 - _ELBOW_FOLLOWS) * (_ELBOW_X * scale - wrist_x)
    return np.asarray(np.degrees(np.arctan2(outward, 1.15 * FOREARM_LENGTH * scale)))


def hand_track(vectors: Floats, side: Side, length: float, lift: Floats) -> Track:
    """The drawn hand of this side, from its pose vectors. `lift` takes its arm over or under the other."""
    skeleton = hand_skeleton(side, length)
    positions, rotations, angles = as_poses(vectors)
    yaw = np.radians(0.75 * forearm_yaw(positions[:, 0], skeleton.scale) + 0.35 * vectors[:, 5])
    rise = 0.6 * (positions[:, 2] / skeleton.scale - _ELBOW_HEIGHT) / FOREARM_LENGTH - _CROSSING_SLOPE * lift
    forearm = np.stack([-np.sin(yaw), np.cos(yaw), rise], axis=1)
    x, y, z = (forearm[:, None] @ rotations)[:, 0].T
    angles = angles.copy()
    angles[:, HINGE["wrist_flexion"]] = np.degrees(np.arctan2(z, np.hypot(x, y)))
    angles[:, HINGE["wrist_deviation"]] = np.degrees(np.arctan2(x, y))
    angles = skeleton.clamp(angles)
    bend = turn((-1.0, 0.0, 0.0), angles[:, HINGE["wrist_flexion"]])
    bend = bend @ turn((0.0, 0.0, 1.0), angles[:, HINGE["wrist_deviation"]])
    mirror = np.array([toward_fifth(side), 1.0, 1.0])
    return Track(
        skeleton, positions * mirror, rotations @ bend.swapaxes(1, 2) * np.outer(mirror, mirror), angles
    )
