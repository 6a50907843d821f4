"""The hand as rigid bodies: its masses, and the pull of gravity on each hinge.

Always the average right hand: angles are the same on a mirrored one. Units are grams, millimetres,
seconds and radians.
"""

from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import Frames
from handrix_core.side import Digit, Side

GRAVITY = 9810.0
_DENSITY = 1.16e-3  # g/mm³, of the hand in Dempster's tables

HAND = hand_skeleton(Side.RIGHT)


class RigidBodies:
    """Each capsule is six point masses with its mass, centre and inertia."""

    def __init__(self) -> None:
        capsules = [*palm_capsules(HAND), *(c for digit in Digit for c in digit_capsules(HAND, digit))]
        masses, points = zip(*map(_point_masses, capsules), strict=True)
        self.masses = np.concatenate(masses)
        self._points = np.concatenate(points)
        self._carriers = np.repeat([HAND.joint_index[capsule.joint] for capsule in capsules], 6)
        self._pivots = np.array([i for i, joint in enumerate(HAND.joints) for _ in joint.hinges])
        carries = np.eye(len(HAND.joints), dtype=bool)
        for joint, parent in enumerate(HAND.parents):
            if parent is not None:
                carries[:, joint] |= carries[:, parent]
        self._moves = carries[self._pivots][:, self._carriers].astype(float)
        self._precedes = np.triu(carries[self._pivots][:, self._pivots])

    def points(self, frames: Frames) -> Floats:
        """(..., points, 3) in the world."""
        turned = np.einsum("...pij,pj->...pi", frames.rotations[..., self._carriers, :, :], self._points)
        return np.asarray(frames.positions[..., self._carriers, :] + turned)

    def jacobian(self, frames: Frames, points: Floats) -> Floats:
        """(hinges, points, 3) for one pose."""
        levers = points[None] - frames.positions[self._pivots][:, None]
        return np.asarray(np.cross(frames.hinge_axes[:, None], levers) * self._moves[..., None])

    def weight(self, frames: Frames, down: Floats) -> tuple[Floats, Floats]:
        """Gravity's torque on each hinge (..., hinges), and its Jacobian (..., hinges, hinges)."""
        carried = self._moves * self.masses
        moments = (
            carried @ self.points(frames) - carried.sum(1)[:, None] * frames.positions[..., self._pivots, :]
        )
        swings = np.cross(frames.hinge_axes, moments)
        pull = GRAVITY * down[..., None, :]
        upper = (np.cross(pull, frames.hinge_axes) @ swings.swapaxes(-1, -2)) * self._precedes
        return (swings * pull).sum(-1), upper + np.triu(upper, 1).swapaxes(-1, -2)


@cache
def rigid_bodies() -> RigidBodies:
    return RigidBodies()


def _point_masses(capsule: Capsule) -> tuple[Floats, Floats]:
    """As a solid cylinder; a fingertip also has its round end."""
    start, end = np.array(capsule.start, dtype=float), np.array(capsule.end, dtype=float)
    radius = (capsule.start_radius + capsule.end_radius) / 2
    along = (end - start) / np.linalg.norm(end - start)
    if capsule.joint.endswith(("_dip", "_ip")):
        end = end + along * capsule.end_radius * 2 / 3
    length = float(np.linalg.norm(end - start))
    across = np.cross(along, (0.0, 0.0, 1.0))
    across /= np.linalg.norm(across)
    arms = np.array(
        [along * length / 2, *(np.array([across, np.cross(along, across)]) * radius * 3**0.5 / 2)]
    )
    mass = _DENSITY * np.pi * radius**2 * length
    return np.full(6, mass / 6), (start + end) / 2 + np.vstack([arms, -arms])
