"""How deep a hand is inside the head, the body or the other hand."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import Rods, gaps
from handrix_core.signing.limb import Limb
from handrix_core.signing.signer import Signer

GIVE = 6.0
"""Millimetres by which skin and cloth give way to a touch."""

_BALLS_ALONG = np.array([0.0, 0.5, 1.0])[:, None, None]
_POSES_AT_ONCE = 100


def depth_in_body(limb: Limb, signer: Signer) -> tuple[Floats, Floats]:
    """For each pose, the greatest depth of the hand or forearm in the head or body, and where that is."""
    centres, radii = limb.build.flesh.placed(limb.frames).at(_BALLS_ALONG)
    depths = np.hstack(list(radii - signer.distance(centres, limb.bearings)))
    deepest = np.arange(len(depths)), depths.argmax(axis=1)
    return np.maximum(depths[deepest], 0.0), np.hstack(list(centres))[deepest]


def depth_in_limb(limb: Limb, other: Limb) -> Floats:
    """For each pose, how far two hands with their forearms overlap. `other` may have one pose for all."""
    first, second = (each.build.flesh.placed(each.frames) for each in (limb, other))
    second = second._replace(
        starts=np.broadcast_to(second.starts, first.starts.shape),
        ends=np.broadcast_to(second.ends, first.ends.shape),
    )
    (low, high), (other_low, other_high) = _box(first), _box(second)
    near = np.flatnonzero(((low < other_high) & (other_low < high)).all(axis=1))
    depths = np.zeros(len(low))
    for at in range(0, len(near), _POSES_AT_ONCE):
        rows = near[at : at + _POSES_AT_ONCE]
        radii = first.start_radii[:, None], first.end_radii[:, None]
        one = Rods(first.starts[rows, :, None], first.ends[rows, :, None], *radii)
        two = second._replace(starts=second.starts[rows, None], ends=second.ends[rows, None])
        depths[rows] = np.maximum(-gaps(one, two).widths.min(axis=(1, 2)), 0.0)
    return depths


def _box(rods: Rods) -> tuple[Floats, Floats]:
    """The low and the high corner (poses, 3) of the room that the rods take."""
    radii = np.maximum(rods.start_radii, rods.end_radii)[:, None]
    low, high = np.minimum(rods.starts, rods.ends) - radii, np.maximum(rods.starts, rods.ends) + radii
    return low.min(axis=1), high.max(axis=1)
