"""The best posture of a hand with some fingers on their keys and others over keys to come."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.ik import Goal
from handrix_core.music.keyboard import BLACK_FRONT, IS_BLACK, KEY_X, WHITE_LENGTH
from handrix_core.playing.piano.arm import forearm_yaw
from handrix_core.playing.piano.easing import eased, mixed
from handrix_core.playing.piano.evaluation import Ends, Near, collisions, joints_together, sound_quality
from handrix_core.playing.piano.keys import SINK, TAIL_X, TOP, KeyBed, skyline
from handrix_core.playing.piano.model import OPEN, ROUNDED, PianoHand
from handrix_core.playing.piano.spans import HOME_X

HOVER = 6.0
"""Millimetres between an idle fingertip and the keys."""
ON_KEY = 3.0
"""The weight of a millimetre by which a finger is off its key."""
_FAR = 1e4
# For the average hand: how far each finger's end lies ahead of the wrist, and how much further it can.
_HOME_Y = np.array([106.0, 140.0, 142.0, 138.0, 123.0])
_GIVE_Y = np.array([0.0, 10.0, 12.0, 10.0, 3.0])
_WRIST_HEIGHT = 47.0
_PITCH, _ROLL = 6.0, -3.0
_WRIST_WEIGHTS = np.array([0.01, 0.04, 0.16, 0.3, 0.3, 0.2])
_HINGE_WEIGHTS = np.array([0, 0, 0.05, 0.05, 0.15, 0.07, 0.07, *(0.05, 0.1, 0.06, 0.02) * 4])


@dataclass(frozen=True, eq=False)
class Grips:
    """What is asked of the hand in each of several postures. Arrays are (postures, 5) unless said."""

    keys: Ints
    """(postures, 5, 2): the pitches that each finger is on or makes for; 0 for none."""
    down: Bools
    readiness: Floats
    """How much an idle finger cares to be over its key, 0 to 1."""
    mirror: float


@dataclass(frozen=True, eq=False)
class Wishes:
    """`Grips` in millimetres and degrees."""

    ideal: Floats
    """Pose vectors: where the search starts, and what comfort is measured from."""
    weights: Floats
    bounds: Ends
    aims: Ends
    pressing: Floats
    bed: KeyBed

    def goals(self) -> list[Goal]:
        return [
            self.bounds,
            self.aims,
            Near(self.ideal, self.weights),
            joints_together(self.ideal[:, 6:]),
            sound_quality(self.pressing),
            *collisions(self.bounds.hand, self.bed),
        ]


def resting_pose(hand: PianoHand, x: Floats) -> Floats:
    """Pose vectors of a hand with its wrist at `x`, lifted clear and drawn back from the keys."""
    poses = _rounded_pose(hand, x, np.full(len(x), 8.0 - _HOME_Y[2] * hand.scale), np.zeros(len(x)))
    poses[:, 2] += 30.0
    return poses


def wishes(hand: PianoHand, grips: Grips) -> Wishes:
    radii, scale, down = hand.ball_radii, hand.scale, grips.down
    black = IS_BLACK[grips.keys[..., 0]]
    care = np.where(down, 1.0, grips.readiness) * (grips.keys[..., 0] > 0)
    x = KEY_X[grips.keys].mean(axis=-1) * grips.mirror
    wrist_x, openness = _placing(x, care, down, scale)
    x = _within_span(x, down, scale)

    front = np.where(black, BLACK_FRONT + 4.0, [4.0, 9.0, 9.0, 9.0, 5.0])
    out = 10.0 - _HOME_Y[0] * scale
    drawn_in = (
        front + 2.0 - (_HOME_Y + _GIVE_Y) * scale + openness[:, None] * scale * np.array([26, 0, 0, 0, 6])
    )
    wrist_y = out + (np.maximum(drawn_in - out, 0) * np.minimum(1.0, 1.4 * care)).max(axis=1)
    y = wrist_y[:, None] + _HOME_Y * scale
    among_black = eased(y + radii, BLACK_FRONT - 4.0, BLACK_FRONT + 4.0) * (np.arange(5) > 0)
    x += among_black * (TAIL_X - KEY_X)[grips.keys[..., 0]] * grips.mirror
    pressed_z = TOP[grips.keys[..., 0]] - SINK + radii
    idle_z = (
        HOVER * scale
        + radii
        + np.maximum(skyline(y, radii), TOP[grips.keys[..., 0]] * np.minimum(1.0, 1.4 * care))
    )

    paired = grips.keys[..., 0] != grips.keys[..., 1]
    slack = np.where(black | paired, 1.0, mixed(4.0, 1.5, among_black))
    back = np.full(down.shape, WHITE_LENGTH - 6.0 - radii)
    back[:, 0] = np.where(black[:, 0], back[:, 0], BLACK_FRONT - radii[0] - 1.0)
    low = np.stack([x - slack, front, np.where(down, pressed_z, idle_z)], axis=-1)
    high = np.stack([x + slack, back, np.where(down, pressed_z, _FAR)], axis=-1)
    firmness = np.where(down[..., None], ON_KEY, np.stack([0 * care, 0.3 * care, 0 * care + 0.8], axis=-1))

    aim_low = np.stack([x, np.full(x.shape, -_FAR), idle_z], axis=-1)
    aim_high = np.stack([x, BLACK_FRONT - radii - 2.0 + 0 * x, idle_z + 2.0], axis=-1)
    keep_in_front = 0.25 * care * ~black * (1 - eased(y, BLACK_FRONT, BLACK_FRONT + 12.0))
    pull = np.stack([np.where(down, 0.4, 0.3 * care), keep_in_front, 0.1 * ~down], axis=-1)

    ideal = _rounded_pose(hand, wrist_x, wrist_y, openness)
    ideal[:, 2] += 0.7 * TOP.max() * (black * care).max(axis=1)
    weights = np.tile(
        np.concatenate([_WRIST_WEIGHTS / [scale, scale, scale, 1, 1, 1], _HINGE_WEIGHTS]), (len(x), 1)
    )
    depths = np.zeros((len(x), len(KEY_X)))
    depths[np.nonzero(down)[0][:, None], grips.keys[down]] = 1.0
    bounds, aims = Ends(hand, low, high, firmness), Ends(hand, aim_low, aim_high, pull)
    return Wishes(ideal, weights, bounds, aims, down * 1.0, KeyBed(depths, grips.mirror))


def _placing(x: Floats, care: Floats, down: Bools, scale: float) -> tuple[Floats, Floats]:
    """The wrist's x, and how far the hand opens: 0 over five keys and 1 over an octave."""
    wrists = x - HOME_X * scale
    weights = care**2
    wrist_x = (wrists * weights).sum(axis=1) / weights.sum(axis=1)
    outward = (wrists - wrist_x[:, None]) * np.minimum(1.0, 1.4 * care)
    stretch = np.maximum(-outward[:, 0], 0) + np.maximum(outward[:, 1:].max(axis=1), 0)
    return wrist_x, np.minimum(stretch / (70.0 * scale), 1.1)


def _within_span(x: Floats, down: Bools, scale: float) -> Floats:
    """A chord that is too wide is played as wide as the hand goes, without contorting it."""
    least, most = np.where(down, x, _FAR).min(axis=1), np.where(down, x, -_FAR).max(axis=1)
    middle = (least + most)[:, None] / 2
    shrink = np.minimum(1.0, 215.0 * scale / np.maximum(most - least, 1.0))[:, None]
    return np.where(down, middle + (x - middle) * shrink, x)


def _rounded_pose(hand: PianoHand, x: Floats, y: Floats, openness: Floats) -> Floats:
    height = (_WRIST_HEIGHT - 10.0 * openness + 10.0) * hand.scale - 10.0
    turn = [_PITCH - 3.0 * openness, np.full(len(x), _ROLL), 0.35 * forearm_yaw(x, hand.scale)]
    return np.hstack([np.stack([x, y, height, *turn], axis=1), mixed(ROUNDED, OPEN, openness[:, None])])
