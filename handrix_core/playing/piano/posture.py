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
    Ends,
    InOrder,
    Near,
    collisions,
    hovering,
    joints_together,
    off_the_nail,
    sound_quality,
)
from handrix_core.playing.piano.keys import TAIL_X, TOP, KeyBed, sunk
from handrix_core.playing.piano.model import OPEN, ROUNDED, STROKE, PianoHand
from handrix_core.playing.piano.spans import HOME_X

ON_KEY = 3.0
"""The weight of a millimetre by which a finger is off its key."""
_FAR = 1e4
_IS_THUMB = np.arange(5) == 0
# For the average hand: how far ahead of the wrist each finger's end presses, and how much less when open.
_HOME_Y = np.array([104.0, 140.0, 147.0, 140.0, 117.0])
_OPEN_Y = np.array([20.0, 0.0, 0.0, 4.0, 16.0])
# How far onto a white key each finger's end must be, and how near the edge it may come when the hand is open.
_ONTO_KEY = np.array([6.0, 9.0, 9.0, 9.0, 9.0])
_AT_EDGE = np.array([4.0, 9.0, 9.0, 9.0, 7.0])
_WRIST_HEIGHT = 45.0
_BLACK_RISE = 6.0
_OVER_IN, _OVER_UP, _OVER_TILT, _UNDER_DOWN = 45.0, 30.0, 12.0, 10.0
_PITCH, _ROLL = 5.0, -3.0
_WRIST_WEIGHTS = np.array([0.01, 0.05, 0.2, 0.35, 0.35, 0.2])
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
    """Pose vectors of a hand with its wrist at `x`, lifted clear and drawn back from the keys."""
    poses = _rounded_pose(hand, x, np.full(len(x), 15.0 - _HOME_Y[2] * hand.scale), np.zeros(len(x)))
    poses[:, 2] += 22.0
    return poses


def posture_goals(hand: PianoHand, grips: PostureTargets, lift: Floats, inward: Floats) -> PostureGoals:
    """`lift` is 1 over the other hand and -1 under it; `inward` is the least that the hand moves in."""
    scale = hand.scale
    wrist_x, openness = _placing(grips, scale)
    ahead = (_HOME_Y - _OPEN_Y * openness[:, None]) * scale
    # A long hand keeps its thumb nearer the edge, or its fingers would be among the black keys.
    onto_key = _ONTO_KEY - 8.5 * max(scale - 1, 0) * _IS_THUMB
    front = np.where(
        grips.black, BLACK_FRONT + 8.0, lerp(onto_key, _AT_EDGE, np.minimum(openness[:, None], 1))
    )
    out = (front * ~grips.black + 2.0 - ahead).max(axis=1)
    # The hand moves in until every finger that plays a black key, or soon will, is over it.
    wrist_y = out + (np.maximum(front - ahead - out[:, None], 0) * grips.commitment).max(axis=1)
    over, under = np.maximum(lift, 0), np.maximum(-lift, 0)
    wrist_y = np.maximum(wrist_y, out + np.maximum(_OVER_IN * scale * over, inward))
    ideal = _rounded_pose(hand, wrist_x, wrist_y, openness)
    ideal[:, 2] += scale * (_OVER_UP * over - _UNDER_DOWN * under)
    ideal[:, 3] -= _OVER_TILT * over
    ideal[:, 2] += _BLACK_RISE * (grips.black * grips.care).max(axis=1)
    ideal[:, 6 + FLEXION_COLUMNS] += np.kron(grips.down[:, 1:], STROKE)
    weights = np.concatenate([_WRIST_WEIGHTS / [scale, scale, scale, 1, 1, 1], _HINGE_WEIGHTS])
    return PostureGoals(
        grips.down,
        Near(ideal, weights),
        *_ends(hand, grips, front, wrist_y[:, None] + ahead),
        [
            sound_quality(hand, grips.down * 1.0),
            off_the_nail(grips.down * 1.0),
            hovering(hand, ~grips.down),
            InOrder(hand),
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


def _xyz(*coordinates: Floats | float) -> Floats:
    return np.stack(np.broadcast_arrays(*coordinates), axis=-1)


def _placing(grips: PostureTargets, scale: float) -> tuple[Floats, Floats]:
    """The wrist's x, and how far the hand opens: 0 over five keys and 1 over an octave."""
    wrists = grips.x - HOME_X * scale
    wrist_x = np.average(wrists, axis=1, weights=grips.care**2)
    outward = (wrists - wrist_x[:, None]) * grips.commitment
    stretch = np.maximum(-outward[:, 0], 0) + np.maximum(outward[:, 1:].max(axis=1), 0)
    return wrist_x, np.minimum(stretch / (70.0 * scale), 1.1)


def _within_span(x: Floats, down: Bools, scale: float) -> Floats:
    """A chord that is too wide is played as wide as the hand goes, without contorting it."""
    least, most = np.where(down, x, _FAR).min(axis=1), np.where(down, x, -_FAR).max(axis=1)
    middle = (least + most)[:, None] / 2
    shrink = np.minimum(1.0, 215.0 * scale / np.maximum(most - least, 1.0))[:, None]
    return np.where(down, middle + (x - middle) * shrink, x)


def _rounded_pose(hand: PianoHand, x: Floats, y: Floats, openness: Floats) -> Floats:
    height = (_WRIST_HEIGHT - 8.0 * openness + KEY_TRAVEL) * hand.scale - KEY_TRAVEL
    # An open hand turns outward, which brings the thumb forward to the fifth finger's line.
    yaw = 0.3 * forearm_yaw(x, hand.scale) - 7.0 * openness
    return np.hstack(
        [
            _xyz(x, y, height),
            _xyz(_PITCH, _ROLL * (1 - openness), yaw),
            lerp(ROUNDED, OPEN, openness[:, None]),
        ]
    )
