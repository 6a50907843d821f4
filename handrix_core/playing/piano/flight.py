"""Each finger's state, and where its end is bound, from frame to frame (section 3 of Kim)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.easing import lerp, share, smoothstep
from handrix_core.motion.signals import FingerState
from handrix_core.music.keyboard import BLACK_WIDTH, IS_BLACK, KEY_X, WHITE_WIDTH
from handrix_core.playing.piano.keys import TOP, skyline, sunk
from handrix_core.playing.piano.model import PianoHand
from handrix_core.playing.piano.path import HandPath
from handrix_core.playing.piano.strokes import NEVER, KeyStrokes, pick

_SETTLING_SECONDS = 0.12
"""After postfly, the time that a finger takes to join the idle ones."""
# A finger with less time than this between two strokes keeps its shape.
_RELAXING_SECONDS = (0.03, 0.08)
# The heights of the parabola for an average hand: to the next key, and over the thumb.
_ARC, _CROSSING_ARC = 5.0, 13.0
_FASTEST_RISE = 60.0
_LEAST_HOVER = 2.0
_OFF_KEY = 4.0
_FINGERS = np.arange(5)


class Phases:
    """Where each finger is in its strokes. Arrays are (frames, 5)."""

    def __init__(self, strokes: KeyStrokes, times: Floats) -> None:
        self.strokes, self.times = strokes, times[:, None]
        self.last, self.coming = last, coming = strokes.around(times, strokes.push)
        now = self.times
        self.depth = strokes.depth(last, now)
        self.up_at, idle = pick(strokes.postfly, last, -NEVER), pick(strokes.idle, last, -NEVER)
        self.take_off, self.due = pick(strokes.prefly, coming, NEVER), pick(strokes.push, coming, NEVER)
        self.rising = share(now, self.up_at, np.minimum(idle + 0.03, (self.up_at + self.due) / 2))
        self.gone = smoothstep(now, (self.up_at + idle) / 2, np.minimum(idle + _SETTLING_SECONDS, self.due))
        self.flown = share(now, self.take_off, self.due)
        begun = [now >= pick(start, last, -NEVER) for start in (strokes.sound, strokes.pull, strokes.postfly)]
        self.states = np.where(now < idle, FingerState.PUSH + np.sum(begun, axis=0), now >= self.take_off)
        near_key = np.maximum(1 - smoothstep(self.rising, 0.0, 0.5), smoothstep(self.flown, 0.4, 1.0))
        self.engaged: Floats = np.maximum(near_key, 1 - smoothstep(self.due - self.up_at, *_RELAXING_SECONDS))
        """1 on the key, falling to 0 for an idle finger."""

    def unreached(self, balls: Floats, radii: Floats) -> Floats:
        """1 for a finger whose end, at `balls`, is off the key that it should hold down."""
        strokes = self.strokes
        beside = np.abs(balls[..., 0] - pick(strokes.x, self.last, 0.0))
        pitch = pick(strokes.keys[:, 0], self.last, 0).astype(int)
        off = beside > np.where(IS_BLACK[pitch], BLACK_WIDTH, WHITE_WIDTH) / 2
        off |= balls[..., 2] - radii > TOP[pitch] - sunk(self.depth) + _OFF_KEY
        return 1.0 * ((off & (self.depth > 0.5)) | strokes.missing(self.times[:, 0]))

    def key_depths(self) -> Floats:
        """(frames, 128), by pitch."""
        depths = np.zeros((len(self.times), len(KEY_X)))
        frames, fingers = np.nonzero(self.depth)
        keys = self.strokes.keys[self.last[frames, fingers]]
        np.maximum.at(depths, (frames[:, None], keys), self.depth[frames, fingers, None])
        return depths


@dataclass(frozen=True, eq=False)
class Flight:
    hand: PianoHand
    path: HandPath
    phases: Phases
    changes: Floats
    """To the path's pose vectors in these frames: sympathy, and giving way to the other hand."""

    @cached_property
    def poses(self) -> Floats:
        return self.path(self.phases.times[:, 0]) + self.changes

    def ends(self) -> Floats:
        """(frames, 5, 3): the centres of the fingers' ends."""
        carried, plain = self.hand.balls(self.poses), self.hand.balls(self.poses - self.changes)
        phases, strokes, radii = self.phases, self.phases.strokes, self.hand.ball_radii
        near_last, near_next = phases.gone < 1, phases.flown > 0
        left, reached = self._spots(phases.last, near_last), self._spots(phases.coming, near_next)
        leaving, coming = 1 - phases.gone[..., None], smoothstep(phases.flown)[..., None]
        from_key = self._lag(phases.last, strokes.postfly, left, near_last) * leaving
        to_key = self._lag(phases.coming, strokes.push, reached, near_next) * coming
        idle = lerp(plain, carried, (1 - leaving) * (1 - coming))[..., :2]
        touching = phases.times < phases.up_at
        place = np.where(touching[..., None], left, idle + from_key + to_key)

        tops = [pick(TOP[strokes.keys[:, 0]], which, 0.0) for which in (phases.last, phases.coming)]
        clear = skyline(place[..., 1], radii)
        height = np.maximum(carried[..., 2] - radii, clear + _LEAST_HOVER)
        height = lerp(tops[0], height, 1 - (1 - phases.rising) ** 2)
        height = lerp(height, tops[1], phases.flown**2) + 4 * phases.flown * (1 - phases.flown) * self._arcs()
        astray = np.minimum(*(np.abs(place - spot)[..., 0] for spot in (left, reached)))
        height = np.maximum(height, clear * smoothstep(astray, 1.0, 7.0))
        height = np.where(touching, tops[0] - sunk(phases.depth), height)
        return np.concatenate([place, (height + self.hand.press_heights)[..., None]], axis=-1)

    def _spots(self, strokes: Ints, wanted: Bools) -> Floats:
        """Where these strokes meet their keys, by the key poses around each frame; far off if unwanted."""
        before, part = self.path.place(self.phases.times[:, 0])
        count = len(self.path.balls)
        on_key = (self.path.down[None] == strokes[:, None]) & (strokes[:, None] >= 0)
        first, last = on_key.argmax(axis=1), count - 1 - on_key[:, ::-1].argmax(axis=1)
        spots = [self.path.balls[(before[:, None] + step).clip(first, last), _FINGERS, :2] for step in (0, 1)]
        return np.where(wanted[..., None], lerp(spots[0], spots[1], smoothstep(part)[:, None, None]), NEVER)

    def _lag(self, strokes: Ints, times: Floats, spots: Floats, wanted: Bools) -> Floats:
        """How far each stroke's spot is from where the path carries its finger, at that stroke's time."""
        lags = np.zeros(spots.shape)
        some, inverse = np.unique(strokes[wanted], return_inverse=True)
        if len(some):
            carried = self.hand.balls(self.path(times[some]))
            lags[wanted] = spots[wanted] - carried[inverse, np.nonzero(wanted)[1], :2]
        return lags

    def _arcs(self) -> Floats:
        """The parabola rises for a finger that crosses over the thumb; the thumb keeps low, to pass under."""
        crossing = pick(self.phases.strokes.crossing, self.phases.coming, 0.0)
        arcs = lerp(_ARC, _CROSSING_ARC, crossing) * [0.3, 1, 1, 1, 1]
        return np.minimum(arcs * self.hand.scale, _FASTEST_RISE * (self.phases.due - self.phases.take_off))
