"""The pick, in the frame of the wrist that holds it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.kinematics import Frames
from handrix_core.body.skeleton import Skeleton
from handrix_core.playing.picking.attacks import Hold
from handrix_core.playing.picking.grips import held_shape
from handrix_core.playing.stage.solids import Material, Solid, slab

_CELLULOID = Material((0.80, 0.16, 0.10), gloss=0.7)
# Half of a standard pick, 30 mm by 26 mm, from its point.
_HALF = ((1.6, -0.7), (4.6, -4.2), (8.6, -10.5), (11.8, -17.5), (12.9, -22.5), (11.4, -26.6), (6.5, -29.2))
_THICKNESS = 0.9


@lru_cache(maxsize=8)
def pick_solid(hand: Skeleton) -> Solid:
    assert isinstance(hand, HandSkeleton)
    outline = np.array([(0.0, 0.0), *((-x, y) for x, y in _HALF), (0.0, -30.0), *reversed(_HALF)])
    flat, shape = slab(outline, -_THICKNESS / 2, _THICKNESS / 2, 0.2, _CELLULOID), held_shape(hand, Hold.PICK)
    axes = shape.pick_axes
    return replace(flat, vertices=flat.vertices @ axes.T + shape.point, normals=flat.normals @ axes.T)


def pick_point(hand: Skeleton, frames: Frames) -> Floats:
    """(..., 3): where its point is in the world."""
    assert isinstance(hand, HandSkeleton)
    wrist, point = hand.joint_index["wrist"], held_shape(hand, Hold.PICK).point
    return np.asarray(frames.positions[..., wrist, :] + frames.rotations[..., wrist, :, :] @ point)
