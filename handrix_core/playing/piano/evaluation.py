"""Kim's evaluation function (section 4.1) as goals for `body.ik`, which minimises their squares."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.collision import digit_pairs
from handrix_core.body.goals import Aim, Apart, Outside, Prefer
from handrix_core.body.hand import digit_joints
from handrix_core.body.ik import Goal, Posed
from handrix_core.body.kinematics import rotation_vector
from handrix_core.easing import lerp
from handrix_core.playing.piano.keys import KeyBed, skyline
from handrix_core.playing.piano.model import HINGE, LAST_BONES, VARIABLES, PianoHand
from handrix_core.side import FINGERS

HOVER = 3.5
"""Millimetres between an idle fingertip and the keys."""
_SPACING = 15.0
_MEETING = digit_pairs(((0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4)))
# Capsules of the flesh, and how far along each a ball stands for it.
_THUMB_BALLS = ((0, 0.5), (1, 0.0), (1, 0.5), (2, 0.0), (2, 0.5), (2, 1.0))
_ALONG_THUMB_PAD = np.array([0.4, 0.7])
_FINGER_BALLS = ((1, 0.0), (1, 0.5), (2, 0.0), (2, 0.5), (2, 1.0))
_BALLS = np.array(
    [*_THUMB_BALLS, *((3 * d + bone, part) for d in range(1, 5) for bone, part in _FINGER_BALLS)]
)
# w_f of 4.1.3, by the world's axis. The thumb plays on the corner of its tip, and may point any way.
_PRESS_DIRECTION = np.array([0, -0.15, -1.0])
_UPRIGHT = np.array([[0, 0, 0.55], *[[0.07, 0.05, 0.3]] * 3, [0.04, 0.04, 0.3]])
_TIP_RISE = 2.1
"""The most millimetres by which a tip that presses is above the bottom of its ball.

A large hand is allowed less, since its pad bulges further.
"""
_THUMB_PAD_GIVES, _PAD_GIVES = 0.65, 0.4


@dataclass(frozen=True, eq=False)
class Ends:
    """The ball at each finger's end keeps between `low` and `high` (poses, 5, 3)."""

    hand: PianoHand
    low: Floats
    high: Floats
    weights: Floats

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        centres = posed.points(LAST_BONES, self.hand.ball_offsets)
        low, high = self.low[posed.rows], self.high[posed.rows]
        weights = self.weights[posed.rows] * ((centres <= low) | (centres >= high))
        residuals = (weights * (centres - centres.clip(low, high))).reshape(len(centres), -1)
        directions = (weights[..., None] * np.eye(3)).reshape(len(centres), -1, 3)
        return residuals, posed.jacobian(LAST_BONES.repeat(3), centres.repeat(3, axis=1), directions)


@dataclass(frozen=True, eq=False)
class Near:
    """The pose stays near `vectors`. For the wrist's turn this is 4.1.2, since sin² φ is close to φ²."""

    vectors: Floats
    weights: Floats
    """(poses, variables) or (variables,)"""

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        turn = np.degrees(rotation_vector(posed.frames.rotations[:, 0]))
        misses = np.hstack([posed.frames.positions[:, 0], turn, posed.angles]) - self.vectors[posed.rows]
        weights = np.broadcast_to(posed.own(self.weights, 2), misses.shape)
        return weights * misses, weights[..., None] * np.eye(VARIABLES)


@dataclass(frozen=True, eq=False)
class InOrder:
    """4.1.1: fingers 2 to 5 do not cross."""

    hand: PianoHand
    spacing: Floats
    """(poses, 3): the least millimetres from each finger's end to the next."""
    weight: float

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        centres = posed.points(LAST_BONES[1:], self.hand.ball_offsets[1:])
        lacks = np.minimum(np.diff(centres[..., 0]) - self.spacing[posed.rows], 0)
        jacobians = posed.jacobian(LAST_BONES[1:], centres, np.broadcast_to([1.0, 0.0, 0.0], centres.shape))
        return self.weight * lacks, (self.weight * (lacks < 0))[..., None] * np.diff(jacobians, axis=1)


def in_order(hand: PianoHand, x: Floats, pressing: Floats, weight: float = 0.7) -> Goal:
    """Neighbours that press at `x`, both (poses, 5), may come as close as their keys are, or share one."""
    usual, both = _SPACING * hand.scale, np.minimum(pressing[:, 1:-1], pressing[:, 2:])
    return InOrder(hand, lerp(usual, np.diff(x[:, 1:]).clip(0, usual), both), weight)


def _couplings() -> tuple[Floats, Floats]:
    rows: list[tuple[dict[str, float], float]] = [({f"{f}_dip": 1, f"{f}_pip": -0.6}, 0.25) for f in FINGERS]
    rows.append(({"thumb_ip": 1, "thumb_mcp": -0.8}, 0.04))
    for one, other in pairwise(FINGERS):
        for hinge, weight in (("mcp", 0.03), ("pip", 0.04), ("spread", 0.06)):
            rows.append(({f"{one}_{hinge}": 1, f"{other}_{hinge}": -1}, weight))
    mix = np.array([[row.get(name, 0.0) for name in HINGE] for row, _ in rows])
    return mix, np.array([weight for _, weight in rows])


_MIX, _MIX_WEIGHTS = _couplings()
_CURLS = np.array([[name in digit_joints(finger) for name in HINGE] for finger in FINGERS], dtype=float)
_MOST_CURL, _CURL_WEIGHT = (104.0, 100.0), 0.5


def joints_together(angles: Floats) -> Goal:
    """A finger's last two joints bend together, and neighbours bend alike (4.2), as they do in `angles`."""
    return Prefer((angles[:, None] @ _MIX.T)[:, 0], _MIX_WEIGHTS, _MIX)


def off_the_nail(pressing: Floats) -> Goal:
    """No finger curls past upright while it presses, (poses, 5), or far past it while idle."""
    return Prefer(np.zeros(4), _CURL_WEIGHT, _CURLS, lerp(*_MOST_CURL, pressing[:, 1:]))


def sound_quality(hand: PianoHand, pressing: Floats, by_axis: Floats | float = 1.0) -> Goal:
    """4.1.3: a finger that presses, (poses, 5), has its tip under it. Its last bone then stands at 60°."""
    weights = pressing[..., None] * _UPRIGHT * by_axis
    slack = np.outer(np.degrees(_TIP_RISE / max(hand.scale, 1.0) ** 1.5 / hand.ball_radii), [0, 0, 1])
    return Aim(LAST_BONES, hand.press_directions, _PRESS_DIRECTION, weights, slack)


def hovering(hand: PianoHand, idle: Bools) -> Goal:
    """4.1.4: idle fingertips, (poses, 5), keep off the keys."""

    def over_skyline(points: Floats, rows: Ints) -> tuple[Floats, Floats]:
        low, high = (skyline(points[..., 1] + way, hand.ball_radii) for way in (-2.0, 2.0))
        gradients = np.stack([0 * low, (low - high) / 4, 0 * low + 1], axis=-1)
        return points[..., 2] - (low + high) / 2, gradients

    return Outside(LAST_BONES, hand.ball_offsets, hand.ball_radii + HOVER, over_skyline, 0.7 * idle, most=5)


def collisions(hand: PianoHand, bed: KeyBed, weight: float = 3.0) -> list[Goal]:
    """4.1.4, for all the flesh of the fingers and not only their tips."""
    return [
        Outside(*_skin(hand), bed, weight, most=8),
        Apart(hand.flesh, _MEETING, weight, margin=0.6, most=6),
    ]


@lru_cache(maxsize=8)
def _skin(hand: PianoHand) -> tuple[Ints, Floats, Floats]:
    """The joints, centres and radii of the balls that can meet the keys."""
    capsules = _BALLS[:, 0].astype(int)
    centres, radii = hand.flesh.local.take(capsules).at(_BALLS[:, 1])
    radii[_BALLS[:, 1] == 1] = hand.press_heights
    # A pad bulges on the side of the tip, and is soft.
    gives = np.array([_THUMB_PAD_GIVES, *[_PAD_GIVES / max(hand.scale, 1.0)] * 4])
    thumb = [hand.flesh.local.start_radii[2], hand.ball_radii[0]]
    tips = hand.ball_offsets + hand.press_directions * hand.ball_radii[:, None]
    pads = tips * (1 - hand.ball_radii / np.linalg.norm(tips, axis=1))[:, None]
    return (
        np.concatenate([hand.flesh.joints[capsules], LAST_BONES, LAST_BONES[[0, 0]]]),
        np.vstack([centres, pads, _ALONG_THUMB_PAD[:, None] * pads[0]]),
        np.concatenate(
            [
                radii,
                hand.ball_radii - gives,
                np.interp(_ALONG_THUMB_PAD, [0, 1], thumb) - 0.8,
            ]
        ),
    )
