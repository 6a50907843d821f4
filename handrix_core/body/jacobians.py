"""How points on a skeleton move with its hinges, for many poses at once."""

from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.kinematics import Frames, cross
from handrix_core.body.skeleton import Skeleton


@lru_cache(maxsize=16)
def hinge_tables(skeleton: Skeleton) -> tuple[Ints, Floats]:
    """Each hinge's joint; and for each joint and hinge, the radians that a degree of it turns that joint."""
    owners = np.array([index for index, joint in enumerate(skeleton.joints) for _ in joint.hinges])
    turned = np.equal.outer(np.arange(len(skeleton.joints)), owners)
    for joint, parent in enumerate(skeleton.parents):
        if parent is not None:
            turned[joint] |= turned[parent]
    return owners, np.radians(turned.astype(float))


def point_jacobians(skeleton: Skeleton, frames: Frames, joints: Ints, points: Floats) -> Floats:
    """(poses, points, 3, hinges): mm a degree, for `points` (poses, points, 3) that `joints` carry."""
    owners, turned = hinge_tables(skeleton)
    moves = cross(frames.hinge_axes[:, None], points[:, :, None] - frames.positions[:, None, owners])
    return np.swapaxes(moves * turned[joints][..., None], -1, -2)
