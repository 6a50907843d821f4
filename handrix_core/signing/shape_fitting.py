"""Handshapes on a hand of other proportions: what touches on the standard hand touches on this one too."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import Flesh, gaps
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import HandSkeleton, digit_joints, hand_skeleton
from handrix_core.body.kinematics import Frames, forward, length
from handrix_core.body.skin.shapes import bell
from handrix_core.character.hand import SkinPoint, locate
from handrix_core.side import DIGITS, FINGERS, Digit
from handrix_core.signing.detours import ShapeChange
from handrix_core.signing.digit_gaps import PAIRS
from handrix_core.signing.handshapes import DIGIT_HINGES, HAND, handshape_angles
from handrix_core.signing.lookalikes import straight_digits
from handrix_core.signing.reshaping import Shape, in_order, standard_way

_TIPS_MEET_WITHIN = 10.0
_TOUCHING_WITHIN = 1.5
_NEIGHBOURHOOD = 26.0
_LEEWAY = HAND.pose(thumb_cmc=30, thumb_cmc_spread=25, thumb_mcp_spread=10, ring_spread=10, little_spread=20)
_STEP = 0.05
_MOST_KEPT = 512

_THUMB = [HAND.joint_index[name] for name in digit_joints(Digit.THUMB)[2:]]
_FINGERS = [HAND.joint_index[name] for finger in FINGERS for name in digit_joints(finger)]
_TIPS = [HAND.joint_index[f"{digit}_tip"] for digit in DIGITS]
_OF_DIGIT = np.array([HAND.pose(**dict.fromkeys(hinges, 1.0)) for hinges in DIGIT_HINGES.values()])
_FLEXES = np.array([HAND.pose(**dict.fromkeys(hinges[:3], 1.0)) for hinges in DIGIT_HINGES.values()])
# After the digits' own pairs, each last bone with each capsule of the palm.
_PAIRS = np.vstack([PAIRS, [(3 * digit + 2, 15 + palm) for digit in range(5) for palm in range(4)]])
_DIGIT_PAIRS = [
    (pair == _PAIRS // 3).all(axis=1) for pair in ((0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4))
]


@dataclass(frozen=True, eq=False)
class ShapeFitter:
    hand: HandSkeleton
    capsules: Sequence[Capsule]
    """Of the digits, and then the palm."""
    tips: Mapping[Digit, SkinPoint]
    _shapes: dict[Shape, Floats] = field(default_factory=dict)
    _ways: dict[tuple[Shape, Shape], tuple[ShapeChange, Floats]] = field(default_factory=dict)

    def __reduce__(self) -> tuple[object, ...]:
        return ShapeFitter, (self.hand, self.capsules, self.tips)

    def shaped(self, shape: Shape) -> Floats:
        angles = self._shapes.get(shape)
        if angles is None:
            if len(self._shapes) > _MOST_KEPT:
                self._shapes.clear()
            angles = self._shapes[shape] = self._fit(handshape_angles(*shape))
        return angles

    def reshaped(self, start: Shape, end: Shape, shares: Floats) -> Floats:
        """The standard hand's way, bent as little as keeps these digits apart."""
        start, end, shares = in_order(start, end, shares)
        if start == end:
            return np.tile(self.shaped(start), (len(shares), 1))
        way = self._ways.get((start, end))
        if way is None:
            if len(self._ways) > _MOST_KEPT:
                self._ways.clear()
            change = ShapeChange(
                self.hand, Flesh.of(self.hand, self.capsules), self.shaped(start), self.shaped(end)
            )
            usual = standard_way(start, end)[1]
            way = self._ways[start, end] = change, change.improve(usual, usual, steps=10)
        return way[0].poses(way[1], shares)

    def _fit(self, usual: Floats) -> Floats:
        from scipy.optimize import least_squares

        misses = self._misses(usual)

        def jacobian(angles: Floats) -> Floats:
            nudged = misses(np.vstack([angles, angles + _STEP * np.eye(len(angles))]))
            return np.asarray((nudged[1:] - nudged[0]).T / _STEP)

        # A character's thumb may be rooted anywhere and its palm cannot cup, so they get more room.
        leeway = 1.0 + _LEEWAY
        bounds = HAND.low - leeway, HAND.high + leeway
        found = least_squares(
            lambda angles: misses(angles[None])[0],
            usual,
            jacobian,
            bounds,
            ftol=1e-3,
            x_scale=0.1,
            max_nfev=40,
        )
        return np.asarray(found.x)

    def _misses(self, usual: Floats) -> Callable[[Floats], Floats]:
        """What is wrong with some poses as this shape, in weighted millimetres and degrees."""
        standard = hand_skeleton(self.hand.side, self.hand.length)
        frames, flesh = forward(standard, usual), Flesh.of(self.hand, self.capsules)
        digits = [capsule for digit in DIGITS for capsule in digit_capsules(standard, digit)]
        widths = _widths(Flesh.of(standard, [*digits, *palm_capsules(standard)]), frames)
        touching = [pairs for pairs in _DIGIT_PAIRS if widths[pairs].min() < _TOUCHING_WITHIN]
        apart = length(frames.positions[_TIPS[1:]] - frames.positions[_TIPS[0]])
        met = FINGERS[apart.argmin()] if apart.min() < _TIPS_MEET_WITHIN * standard.scale else None
        ways = _thumb_to_fingers(frames)
        nearness = 0.4 * bell(length(ways) / standard.scale, _NEIGHBOURHOOD)[..., None]
        stiffness = 0.14 - 0.06 * _OF_DIGIT[0] + 0.5 * straight_digits(usual)[0] @ _FLEXES
        least = np.minimum(widths, -1.0) - 2.0 * (_PAIRS[:, 0] >= 3) - 3.0 * (_PAIRS[:, 1] >= 15)

        def misses(angles: Floats) -> Floats:
            posed = forward(self.hand, angles)
            own = _widths(flesh, posed)
            parts = [
                stiffness * (angles - usual),
                (nearness * (_thumb_to_fingers(posed) - ways)).reshape(len(angles), -1),
                np.minimum(own - least, 0.0),
                *(0.7 * np.maximum(own[:, pairs].min(axis=1, keepdims=True), 0.0) for pairs in touching),
            ]
            if met:
                parts.append(4.0 * (locate(self.tips[Digit.THUMB], posed) - locate(self.tips[met], posed)))
            return np.hstack(parts)

        return misses


def _widths(flesh: Flesh, frames: Frames) -> Floats:
    rods = flesh.placed(frames)
    return gaps(rods.take(_PAIRS[:, 0]), rods.take(_PAIRS[:, 1])).widths


def _thumb_to_fingers(frames: Frames) -> Floats:
    """From the thumb's last joint and tip to every joint of the fingers."""
    return frames.positions[..., None, _FINGERS, :] - frames.positions[..., _THUMB, None, :]
