"""A motion of the standard hand on a character's, with the fingertips where they were."""

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.hand import HandSkeleton, digit_joints, hand_skeleton
from handrix_core.body.jacobians import point_jacobians
from handrix_core.body.kinematics import cross, length, rotation_from_vector
from handrix_core.body.skin.shapes import bell
from handrix_core.character.hand import CharacterHand, locate
from handrix_core.motion.clip import Track
from handrix_core.side import DIGITS, Side

_HAND = hand_skeleton(Side.RIGHT)
_TIPS, _LAST_JOINTS = (np.array([_HAND.joint_index[digit_joints(d)[at]] for d in DIGITS]) for at in (3, 2))
_PINCH_WITHIN = 14.0
_STEPS = 8
_MOST_STEP = 15.0
_LEEWAY = 10.0
# What a degree of change costs, against a millimetre by which a fingertip misses. The wrist keeps its bend.
_STIFFNESS = np.array([1e3, 1e3, *[0.07] * (len(_HAND.hinges) - 2)])
_SHIFT_STIFFNESS = 0.08
_TURN_STIFFNESS = 0.15
_LAST_BONE_WEIGHT = 0.12


def fit_fingertips(hand: CharacterHand, source: Track, on_instrument: bool, fretting: bool = False) -> Track:
    """The thumb keeps its pinches. On an instrument each tip keeps its place, and the wrist gives way.

    A `fretting` hand also turns, since it has tips on both sides of the neck and no shift suits them all.
    """
    # A held grip is the same for many frames, and is fitted once.
    columns = source.positions, source.rotations, source.angles
    rows = np.hstack([column.reshape(len(column), -1) for column in columns])
    changed = np.append(True, (rows[1:] != rows[:-1]).any(axis=1))
    distinct = Track(source.skeleton, *(column[changed] for column in columns))
    values = _fit(hand, distinct, on_instrument, fretting)
    return _changed(hand.skeleton, source, values[np.cumsum(changed) - 1])


def _fit(hand: CharacterHand, source: Track, on_instrument: bool, fretting: bool) -> Floats:
    skeleton, posed = hand.skeleton, source.frames()
    tips = posed.positions[:, _TIPS]
    last_bones = tips - posed.positions[:, _LAST_JOINTS]
    pinches = tips[:, 1:] - tips[:, :1]
    closeness = bell(length(pinches), _PINCH_WITHIN)[..., None] * (not on_instrument)
    root = (_SHIFT_STIFFNESS if on_instrument else 1e3, _TURN_STIFFNESS if fretting else 1e3)
    stiffness = np.append(_STIFFNESS, np.repeat(root, 3))
    low, high = (
        np.append(limits, [far] * 6)
        for limits, far in ((skeleton.low - _LEEWAY, -1e3), (skeleton.high + _LEEWAY, 1e3))
    )
    asked = np.hstack([source.angles, np.zeros((len(tips), 6))])
    values, joints = asked.copy(), np.append(_TIPS, _LAST_JOINTS)
    for _ in range(_STEPS):
        frames = _changed(skeleton, source, values).frames()
        points = frames.positions[:, joints]
        points[:, : len(DIGITS)] = np.stack([locate(hand.tips[digit], frames) for digit in DIGITS], axis=1)
        by_shift = np.broadcast_to(np.eye(3), (*points.shape, 3))
        by_turn = np.radians(cross((points - frames.positions[:, :1])[:, :, None], np.eye(3)))
        moves = np.concatenate(
            [point_jacobians(skeleton, frames, joints, points), by_shift, by_turn], axis=-1
        )
        (own, last), (own_moves, last_moves) = np.split(points, 2, axis=1), np.split(moves, 2, axis=1)
        terms = [(closeness, own[:, 1:] - own[:, :1] - pinches, own_moves[:, 1:] - own_moves[:, :1])]
        if on_instrument:
            wanted = last_bones * (length(own - last) / length(last_bones))[..., None]
            terms.append((np.ones(1), own - tips, own_moves))
            terms.append((np.full(1, _LAST_BONE_WEIGHT), own - last - wanted, own_moves - last_moves))
        misses = np.hstack([(weight * miss).reshape(len(tips), -1) for weight, miss, _ in terms])
        jacobian = np.hstack([(w[..., None] * rows).reshape(len(tips), -1, len(low)) for w, _, rows in terms])
        values = (
            values + _step(jacobian, misses, stiffness, values - asked, values <= low, values >= high)
        ).clip(low, high)
    return values


def _changed(skeleton: HandSkeleton, source: Track, values: Floats) -> Track:
    """`values` are the hinges, then the hand's shift and its turn about the world's axes."""
    angles, shifts, turns = np.split(values, [-6, -3], axis=1)
    rotations = rotation_from_vector(np.radians(turns)) @ source.rotations
    return Track(skeleton, source.positions + shifts, rotations, angles)


def _step(
    jacobian: Floats, misses: Floats, stiffness: Floats, away: Floats, at_low: Bools, at_high: Bools
) -> Floats:
    gradient = (misses[:, None] @ jacobian)[:, 0] + stiffness**2 * away
    free = ~((at_low & (gradient > 0)) | (at_high & (gradient < 0)))
    jacobian = jacobian * free[:, None]
    curvature = np.swapaxes(jacobian, 1, 2) @ jacobian + np.diag(stiffness**2 + 0.01)
    step = np.linalg.solve(curvature, -(gradient * free)[..., None])[..., 0]
    return np.asarray(step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / _MOST_STEP, 1.0))
