"""How far rebuilt curves are from the originals, in degrees and at the fingertips."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import forward
from handrix_core.motion.recording import Recording
from handrix_core.side import Digit

_MOST_POSED_FRAMES = 4000


@dataclass(frozen=True)
class Error:
    degrees: float
    """RMS over every curve and frame."""
    fingertip: float | None
    """Mean millimetres on the average hand, against its wrist. None when no hand is recognised."""
    worst_fingertip: float | None


def rebuilding_error(original: Recording, values: Floats) -> Error:
    degrees = float(np.sqrt(np.mean((values - original.curves.values) ** 2)))
    if not original.sides:
        return Error(degrees, None, None)
    apart = np.linalg.norm(_fingertips(original.with_values(values)) - _fingertips(original), axis=-1)
    return Error(degrees, float(apart.mean()), float(apart.max()))


def _fingertips(recording: Recording) -> Floats:
    frames = slice(None, None, -(-len(recording.curves.times) // _MOST_POSED_FRAMES))
    tips = []
    for side in recording.sides:
        track = recording.track(side, frames)
        skeleton = track.skeleton
        known = [h.name for h, given in zip(skeleton.hinges, recording.measured(side), strict=True) if given]
        joints = [
            skeleton.joint_index[f"{d}_tip"] for d in Digit if any(name.startswith(d) for name in known)
        ]
        posed = forward(skeleton, track.angles)
        wrist = posed.rotations[:, skeleton.joint_index["wrist"]]
        tips.append(posed.positions[:, joints or [skeleton.joint_index["wrist"]]] @ wrist)
    return np.concatenate(tips, axis=1)
