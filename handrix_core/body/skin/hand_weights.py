"""Which joints move each point of the hand's skin."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import digit_joints
from handrix_core.body.skin.hand_shape import (
    AXES,
    SKELETON,
    THUMB,
    DigitAxis,
    digit_distance,
    palm_distance,
    thumb_mound,
)
from handrix_core.body.skin.mesh import nearness
from handrix_core.body.skin.shapes import capsule, ramp
from handrix_core.side import FINGERS


def hand_weights(points: Floats) -> Floats:
    """(points, joints). Bends are short, so that bones stay straight and knuckles stand out in a fist."""
    weights = np.zeros((len(points), len(SKELETON.joints)))
    thumb = _thumb_share(points)
    _share_along(weights, THUMB, points, thumb)

    axes = [AXES[finger] for finger in FINGERS]
    distances = np.stack([capsule(points, axis.point(0, -30), axis.point(0, 100)) for axis in axes], axis=1)
    along = np.stack([axis.local(points)[:, 1] for axis in axes], axis=1)
    past = np.take_along_axis(along, distances.argmin(axis=1)[:, None], axis=1)
    # The web is shared between two fingers; beyond it each finger is on its own.
    shares = nearness(distances, 2.6 - 2.3 * ramp(past, 12.0, 27.0))
    for axis, share in zip(axes, shares.T, strict=True):
        _, y, z = axis.local(points).T
        back = ramp(z, -8.0, 6.0)
        _share_along(weights, axis, points, (1 - thumb) * share * ramp(y, -13 + 2 * back, 15 - 3 * back))

    palm = np.maximum(1.0 - weights.sum(axis=1), 0.0)
    hand = ramp(points[:, 1], -20.0, 16.0)
    weights[:, SKELETON.joint_index["wrist"]] = palm * hand
    weights[:, SKELETON.joint_index["forearm"]] = palm * (1.0 - hand)
    return weights


def hand_slack(points: Floats, weights: Floats) -> Floats:
    """The web of the thumb is drawn taut as it opens, where bones would keep it round."""
    palm = weights[:, SKELETON.joint_index["wrist"]]
    thumb = weights[:, SKELETON.joint_index["thumb_cmc"]]
    shared = ramp(palm, 0.0, 0.15) * ramp(thumb, 0.0, 0.15)
    return np.asarray(shared * ramp(THUMB.local(points)[:, 1], 18.0, 48.0) * ramp(points[:, 0], -8.0, -28.0))


def _thumb_share(points: Floats) -> Floats:
    y = THUMB.local(points)[:, 1]
    thumb = np.minimum(digit_distance(THUMB, points), thumb_mound(points) + 5.0)
    hand = np.minimum(palm_distance(points), digit_distance(AXES[FINGERS[0]], points))
    return ramp(hand - thumb, -15.0, 15.0) * ramp(y, -14.0, 20.0)


def _share_along(weights: Floats, axis: DigitAxis, points: Floats, share: Floats) -> None:
    """Divide a digit's share of each point among its three bones."""
    x, y, z = axis.local(points).T
    # A web reaches out beside the next joint, but stays with the bone that it grows from.
    y = y - 1.3 * np.maximum(np.hypot(x, z) - axis.radius(y) - 2.0, 0.0)
    under = 1.0 - ramp(z, -5.0, 4.0)
    bones = [SKELETON.joint_index[name] for name in digit_joints(axis.digit)[:3]]
    for bone, station in zip(bones, axis.stations[1:3], strict=False):
        reach = axis.radius(station) * (0.52 + 0.33 * under)
        beyond = ramp(y, station - reach, station + reach)
        weights[:, bone] += share * (1.0 - beyond)
        share = share * beyond
    weights[:, bones[2]] += share
