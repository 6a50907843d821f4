"""The handshapes that a hand could be taken for, on its way between two others."""

from functools import cache

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.jacobians import point_jacobians
from handrix_core.body.kinematics import Frames, forward
from handrix_core.side import FINGERS
from handrix_core.signing.handshapes import DIGIT_HINGES, HAND, handshapes

_FLEXIONS = np.array([[HAND.hinge_index[name] for name in hinges[:3]] for hinges in DIGIT_HINGES.values()])
_STRAIGHT_WITHIN = 25.0
_JOINTS = np.arange(2, len(HAND.joints))
_TIPS = np.array([HAND.joint_index[f"{digit}_tip"] for digit in DIGIT_HINGES])
_FINGER_HINGES = HAND.pose(**dict.fromkeys(FLEXION_HINGES, 1.0))


def straight_digits(angles: Floats) -> Bools:
    """(..., 2, 5): the digits that are straight beyond the knuckle, and those that also stand up from it."""
    base, middle, last = np.moveaxis(angles[..., _FLEXIONS], -1, 0)
    beyond = middle + last < 2 * _STRAIGHT_WITHIN
    beyond[..., 0] = (middle + last)[..., 0] < _STRAIGHT_WITHIN
    return np.stack(
        [beyond, beyond & (base < np.array([0.0, *[_STRAIGHT_WITHIN + 5] * len(FINGERS)]))], axis=-2
    )


@cache
def _all_shapes() -> Floats:
    return np.unique([shape.angles for shape in handshapes().values()], axis=0)


class Lookalikes:
    """The shapes with a straight digit that neither end of a change has. To pass near one is to sign it."""

    def __init__(self, first: Floats, last: Floats) -> None:
        extra = straight_digits(_all_shapes()) & ~straight_digits(first) & ~straight_digits(last)
        barred = extra.any(axis=(1, 2))
        shapes = np.vstack([first, last, _all_shapes()[barred]])
        self._shapes = _features(shapes, forward(HAND, shapes))
        # The fingers' flexion alone cannot tell shapes apart that differ by the thumb.
        self._judged = [*[np.ones(barred.sum(), bool)] * 3, extra[barred][..., 1:].any(axis=(1, 2))]

    def margins(self, angles: Floats, frames: Frames) -> Floats:
        """(measures, poses): how much nearer each pose is to an end of the change than to any lookalike."""
        return np.array([margin for margin, _ in self._compare(angles, frames)])

    def gradients(self, angles: Floats, frames: Frames) -> Floats:
        """(measures, poses, hinges), of the margins."""
        every, tips = (
            point_jacobians(HAND, frames, joints, frames.positions[:, joints]).reshape(
                len(angles), -1, len(HAND.hinges)
            )
            / np.sqrt(len(joints))
            for joints in (_JOINTS, _TIPS)
        )
        identity = np.eye(len(HAND.hinges))
        jacobians = (identity / np.sqrt(len(identity)), every, tips, identity * _FINGER_HINGES / np.sqrt(12))
        ways = (way for _, way in self._compare(angles, frames))
        return np.array(
            [(way[:, None] @ jacobian)[:, 0] for way, jacobian in zip(ways, jacobians, strict=True)]
        )

    def _compare(self, angles: Floats, frames: Frames) -> list[tuple[Floats, Floats]]:
        """For each measure the margins, and the direction of its features in which they grow."""
        found, rows = [], np.arange(len(angles))
        for own, shapes, judged in zip(_features(angles, frames), self._shapes, self._judged, strict=True):
            if not judged.any():
                found.append((np.full(len(own), np.inf), np.zeros_like(own)))
                continue
            apart = own[:, None] - shapes[np.append([True, True], judged)]
            distances = np.linalg.norm(apart, axis=-1) + 1e-9
            end, other = (rows, distances[:, :2].argmin(axis=1)), (rows, 2 + distances[:, 2:].argmin(axis=1))
            way = apart[other] / distances[other][:, None] - apart[end] / distances[end][:, None]
            found.append((distances[other] - distances[end], way))
        return found


def _features(angles: Floats, frames: Frames) -> list[Floats]:
    """Scaled so that a distance is an RMS: of all angles, all joints, the tips, and the flexions."""
    every, tips = (
        frames.positions[:, at].reshape(len(angles), -1) / np.sqrt(len(at)) for at in (_JOINTS, _TIPS)
    )
    return [angles / np.sqrt(len(HAND.hinges)), every, tips, angles * _FINGER_HINGES / np.sqrt(12)]
