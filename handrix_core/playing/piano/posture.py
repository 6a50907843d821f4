"""The best posture of a hand with some fingers on their keys and others over keys to come."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.ik import Goal, SolverOptions
from handrix_core.body.sympathy.database import FLEXION_COLUMNS
from handrix_core.easing import lerp, smoothstep
from handrix_core.music.keyboard import BLACK_FRONT, IS_BLACK, KEY_TRAVEL, KEY_X, WHITE_LENGTH
from handrix_core.playing.piano.arm import forearm_yaw
from handrix_core.playing.piano.evaluation import (
    HOVER,
    Ends,
    Near,
    collisions,
    hovering,
    in_order,
    joints_together,
    off_the_nail,
    sound_quality,
)
from handrix_core.playing.piano.keys import TAIL_X, TOP, KeyBed, sunk
from handrix_core.playing.piano.model import OPEN, ROUNDED, STROKE, THUMB_HINGES, THUMB_STROKE, PianoHand
from handrix_core.playing.piano.spans import HOME_X

ON_KEY = 3.0
"""The weight of a millimetre by which a finger is off its key."""
RESTING_YAW = -6.0
"""Degrees toward the thumb. Turned a little outward, the hand lays its thumb on the keys without a claw."""
_FAR = 1e4
_IS_THUMB = np.arange(5) == 0
# For the average hand: how far ahead of the wrist each finger's end presses, and how much less when open.
_HOME_Y = np.array([109.0, 144.0, 148.0, 142.0, 118.0])
_OPEN_Y = np.array([23.0, 2.0, 0.0, 5.0, 17.0])
# How far onto a white key each finger's end must be, and how near the edge it may come when the hand is open.
_ONTO_KEY = np.array([6.0, 9.0, 9.0, 9.0, 9.0])
_AT_EDGE = np.array([4.0, 9.0, 9.0, 9.0, 7.0])
_WRIST_HEIGHT = 38.0
_BLACK_RISE = np.array([14.0, 6.0, 6.0, 6.0, 8.0])
# The thumb touches with the corner nearest the fingers, which must be on a narrow black key.
_THUMB_OFF_CENTRE = 1.5
_BEHIND_NEIGHBOUR = 28.0
_OVER_IN, _OVER_UP, _OVER_TILT, _UNDER_DOWN = 45.0, 36.0, 12.0, 4.0
_PITCH, _ROLL = 6.5, -1.0
_PASSING = np.array([8.0, 0.0, 4.0, 0.0, 0.0, 8.0])
_WRIST_WEIGHTS = np.array([0.01, 0.05, 0.4, 0.45, 0.35, 0.2])
_HINGE_WEIGHTS = np.array([0, 0, 0.05, 0.04, 0.15, 0.07, 0.07, *(0.05, 0.1, 0.07, 0.02) * 4])


class PostureTargets(NamedTuple):
    """What is asked of the hand in each of several postures. Arrays are (postures, 5) unless said."""

    keys: Ints
    """(postures, 5, 2): the pitches that each finger is on or makes for; 0 for none."""
    x: Floats
    """Where those keys are, or as near as an idle finger can come."""
    down: Bools
    care: Floats
    """How much each finger cares to be there: 1 when down, and 0 with no key."""
    mirror: Floats
    """(postures,): -1 for a left hand."""

    @property
    def black(self) -> Bools:
        return np.asarray(IS_BLACK[self.keys[..., 0]])

    @property
    def commitment(self) -> Floats:
        """How fully the whole hand makes room for each finger."""
        return np.asarray(np.minimum(1.0, 1.4 * self.care))

    def key_depths(self) -> Floats:
        depths = np.zeros((len(self.x), len(KEY_X)))
        depths[np.nonzero(self.down)[0][:, None], self.keys[self.down]] = 1.0
        return depths


@dataclass(frozen=True, eq=False)
class PostureGoals:
    """`PostureTargets` as goals."""

    down: Bools
    comfort: Near
    """Its poses are also where the search starts."""
    bounds: Ends
    aims: Ends
    touch: list[Goal]
    contact: list[Goal]

    @property
    def shaping(self) -> list[Goal]:
        return [
            self.comfort,
            joints_together(self.comfort.vectors[:, 6:]),
            self.bounds,
            self.aims,
            *self.touch,
        ]

    @property
    def goals(self) -> list[Goal]:
        return [*self.shaping, *self.contact]

    def best(self) -> Floats:
        """Shaped without collisions first, so that no finger is caught on the wrong side of a key."""
        hand = self.bounds.hand
        return hand.solve(
            hand.solve(self.comfort.vectors, self.shaping, SolverOptions(3, 0.02, 0.03)),
            self.goals,
            SolverOptions(3, 0.02, 0.03),
        )


def resting_pose(hand: PianoHand, x: Floats) -> Floats:
    """Pose vectors of a hand with its wrist at `x`, waiting just over the white keys."""
    y = BLACK_FRONT - 6.0 - hand.ball_radii[2] - _HOME_Y[2] * hand.scale
    poses = _rounded_pose(hand, x, np.full(len(x), y), np.zeros(len(x)))
    poses[:, 2] += HOVER - (hand.balls(poses)[..., 2] - hand.ball_radii).min(axis=1)
    return poses


def posture_goals(hand: PianoHand, grips: PostureTargets, lift: Floats, inward: Floats) -> PostureGoals:
    """`lift` is 1 over the other hand and -1 under it; `inward` is the least that the hand moves in."""
    scale = hand.scale
    wrist_x, openness, passing = _placing(grips, scale)
    ahead = (_HOME_Y - _OPEN_Y * openness[:, None]) * scale
    # A long hand keeps its thumb nearer the edge, or its fingers would be among the black keys.
    onto_key = _ONTO_KEY - 8.5 * max(scale - 1, 0) * _IS_THUMB
    front = np.where(
        grips.black, BLACK_FRONT + 8.0, lerp(onto_key, _AT_EDGE, np.minimum(openness[:, None], 1))
    )
    front[:, 2] += _BEHIND_NEIGHBOUR * _shares_black_key(grips)
    out = (front * ~grips.black + 2.0 - ahead).max(axis=1)
    # The hand moves in until every finger that plays a black key, or soon will, is over it.
    wrist_y = out + (np.maximum(front - ahead - out[:, None], 0) * grips.commitment).max(axis=1)
    over, under = np.maximum(lift, 0), np.maximum(-lift, 0)
    wrist_y = np.maximum(wrist_y, out + np.maximum(_OVER_IN * scale * over, inward))
    ideal = _rounded_pose(hand, wrist_x, wrist_y, openness)
    ideal[:, 2] += scale * (_OVER_UP * over - _UNDER_DOWN * under)
    # The wrist leads outward as the thumb passes under, so that the thumb need not fold into the palm.
    ideal[:, :6] += passing[:, None] * _PASSING * [scale, scale, scale, 1, 1, 1]
    ideal[:, 3] -= _OVER_TILT * over
    ideal[:, 2] += (_BLACK_RISE * grips.black * grips.care).max(axis=1)
    ideal[:, 6 + FLEXION_COLUMNS] += np.kron(grips.down[:, 1:], STROKE)
    ideal[:, 6 + THUMB_HINGES] += grips.down[:, :1] * THUMB_STROKE
    weights = np.concatenate([_WRIST_WEIGHTS / [scale, scale, scale, 1, 1, 1], _HINGE_WEIGHTS])
    return PostureGoals(
        grips.down,
        Near(ideal, weights),
        *_ends(hand, grips, front, wrist_y[:, None] + ahead),
        [
            sound_quality(hand, grips.down * 1.0),
            off_the_nail(grips.down * 1.0),
            hovering(hand, ~grips.down),
            in_order(hand, grips.x, grips.down * 1.0),
        ],
        collisions(hand, KeyBed(grips.key_depths(), grips.mirror)),
    )


def _ends(hand: PianoHand, grips: PostureTargets, front: Floats, y: Floats) -> tuple[Ends, Ends]:
    """Where each finger's end must stay, and where it would like to be. `y` is where it falls naturally."""
    radii, down, black, pitch = hand.ball_radii, grips.down, grips.black, grips.keys[..., 0]
    among_black = smoothstep(y + radii, BLACK_FRONT - 2.0, BLACK_FRONT + 6.0) * ~_IS_THUMB
    x = (
        _within_span(grips.x, down, hand.scale)
        + among_black * (TAIL_X - KEY_X)[pitch] * grips.mirror[:, None]
        - _THUMB_OFF_CENTRE * (black & _IS_THUMB)
    )
    z = TOP[pitch] - sunk(1.0) + hand.press_heights
    slack = np.where(black | (pitch != grips.keys[..., 1]), 1.0, lerp(4.0, 1.5, among_black))
    before_black = BLACK_FRONT - radii - 1.5
    back = np.where(_IS_THUMB & ~black & down, before_black, WHITE_LENGTH - 6.0 - radii)
    idle_front = lerp(front.min(axis=1, keepdims=True).clip(max=8.0), front, grips.commitment)
    firmness = np.where(down[..., None], ON_KEY, [0.0, 0.35, 0.0])
    bounds = Ends(
        hand, _xyz(x - slack, np.where(down, front, idle_front), z), _xyz(x + slack, back, z), firmness
    )
    keep_in_front = (
        0.2 * (1 - black * grips.commitment) * (1 - smoothstep(y, BLACK_FRONT + 4.0, BLACK_FRONT + 16.0))
    )
    pull = _xyz(np.where(down, 0.4, 0.3 * grips.care), keep_in_front, 0.0)
    return bounds, Ends(hand, _xyz(x, -_FAR, z), _xyz(x, before_black, z), pull)


def _shares_black_key(grips: PostureTargets) -> Bools:
    """Whether finger 3 is on one with 2 or 4. There is no room side by side, so 3 goes further in."""
    held = np.where(grips.down & grips.black, grips.keys[..., 0], -np.arange(5))
    return np.asarray((held[:, [1, 3]] == held[:, [2]]).any(axis=1))


def _xyz(*coordinates: Floats | float) -> Floats:
    return np.stack(np.broadcast_arrays(*coordinates), axis=-1)


def _placing(grips: PostureTargets, scale: float) -> tuple[Floats, Floats, Floats]:
    """The wrist's x, how far the hand opens, and how far the thumb passes under.

    Both are 0 over five keys. The first is 1 over an octave, and the second with the thumb past finger 3.
    """
    wrists = grips.x - HOME_X * scale
    wrist_x = np.average(wrists, axis=1, weights=grips.care**2)
    outward = (wrists - wrist_x[:, None]) * grips.commitment
    stretch = np.maximum(-outward[:, 0], 0) + np.maximum(outward[:, 1:].max(axis=1), 0)
    return (
        wrist_x,
        np.minimum(stretch / (70.0 * scale), 1.1),
        np.clip(outward[:, 0] / (35.0 * max(scale, scale**3)), 0, 1.4),
    )


def _within_span(x: Floats, down: Bools, scale: float) -> Floats:
    """A chord that is too wide is played as wide as the hand goes, without contorting it."""
    least, most = np.where(down, x, _FAR).min(axis=1), np.where(down, x, -_FAR).max(axis=1)
    middle = (least + most)[:, None] / 2
    shrink = np.minimum(1.0, 215.0 * scale / np.maximum(most - least, 1.0))[:, None]
    return np.where(down, middle + (x - middle) * shrink, x)


def _rounded_pose(hand: PianoHand, x: Floats, y: Floats, openness: Floats) -> Floats:
    height = (_WRIST_HEIGHT - 2.0 * openness + KEY_TRAVEL) * hand.scale - KEY_TRAVEL
    # A very long hand has no room to lie low before the black keys.
    height = height + 45.0 * max(hand.scale - 1.1, 0)
    # An open hand turns outward, which brings the thumb forward to the fifth finger's line.
    yaw = 0.3 * forearm_yaw(x, hand.scale) + lerp(RESTING_YAW, -7.0, openness)
    return np.hstack(
        [
            _xyz(x, y, height),
            _xyz(_PITCH, _ROLL * (1 - openness), yaw),
            lerp(ROUNDED, OPEN, openness[:, None]),
        ]
    )
