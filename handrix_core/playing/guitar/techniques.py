"""What hammer-ons, pull-offs, bends and vibrato add to the plain motion. Slides are in the schedule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.easing import eased, swell
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Technique
from handrix_core.playing.guitar.schedule import SETTLE
from handrix_core.playing.touches import Touch

HAMMER_HEIGHT = 17.0
PULL_OFF_FLICK = 11.0
WHOLE_TONE_BEND = 12.0
"""Millimetres across the neck. Pitch rises with the square of the push."""
VIBRATO_HERTZ = 5.5
VIBRATO_ROCK = 4.5
VIBRATO_PUSH = 1.2
_BEND_SPEED = 400.0
_WIND_UP = 0.22
_FOLLOW_THROUGH = 0.2
_SHOWN = frozenset(
    {Technique.HAMMER_ON, Technique.PULL_OFF, Technique.BEND, Technique.RELEASE, Technique.VIBRATO}
)


@dataclass(frozen=True, eq=False)
class Flourish:
    """Offsets by frame, in millimetres."""

    in_air: Floats
    """(frames, 4, 3), for fingertips as far as they are lifted."""
    on_string: Floats
    """(frames, 4): fingertips across the neck."""
    hand: Floats
    """(frames, 3)"""
    strings: Floats
    """(frames, strings), across the neck."""


class Techniques:
    def __init__(self, guitar: Guitar, touches: Sequence[Touch], supported: set[int]) -> None:
        self._guitar = guitar
        self._marked: list[tuple[Touch, Touch | None, bool]] = []
        before: dict[int | None, Touch] = {}
        for index, touch in enumerate(touches):
            if not _SHOWN.isdisjoint(touch.note.techniques):
                self._marked.append((touch, before.get(touch.placement.string), index in supported))
            before[touch.placement.string] = touch
        self._starts = np.array([touch.start - _WIND_UP for touch, _, _ in self._marked])
        self._ends = np.array([touch.end + _FOLLOW_THROUGH for touch, _, _ in self._marked])

    def at(self, times: Floats) -> Flourish:
        count = len(times)
        shapes = ((count, 4, 3), (count, 4), (count, 3), (count, self._guitar.string_count))
        flourish = Flourish(*(np.zeros(shape) for shape in shapes))
        for index in np.flatnonzero((self._starts <= times.max()) & (self._ends >= times.min())):
            self._add(flourish, times, *self._marked[index])
        return flourish

    def _add(
        self, flourish: Flourish, times: Floats, touch: Touch, before: Touch | None, supported: bool
    ) -> None:
        techniques, start = touch.note.techniques, touch.start
        if Technique.PULL_OFF in techniques and before and before.placement.finger:
            # The finger that leaves plucks the string toward the palm.
            flick = swell(times, start - SETTLE, start + 0.05, start + _FOLLOW_THROUGH)
            flourish.in_air[:, before.placement.finger - 1, 1] += PULL_OFF_FLICK * flick
        number, string = touch.placement.finger, touch.placement.string
        if not (number and string):
            return
        if Technique.HAMMER_ON in techniques:
            wound = swell(times, start - _WIND_UP, start - 0.07, start - SETTLE)
            flourish.in_air[:, number - 1, 2] += HAMMER_HEIGHT * wound
        push = _bend(times, touch)
        if Technique.VIBRATO in techniques:
            wave = _vibrato(times, touch)
            flourish.hand[:, 0] += VIBRATO_ROCK * wave
            push = push + VIBRATO_PUSH * wave
        # Toward the middle of the neck, where there is room.
        push = push * (-1.0 if string <= (self._guitar.string_count + 1) / 2 else 1.0)
        pushing = slice(number - 1 - supported, number)
        flourish.on_string[:, pushing] = _larger(flourish.on_string[:, pushing], push[:, None])
        flourish.hand[:, 1] = _larger(flourish.hand[:, 1], 0.7 * push)
        flourish.strings[:, string - 1] += push


def _bend(times: Floats, touch: Touch) -> Floats:
    """A bend rises and is held, or is released half-way; a release alone starts already bent."""
    bent, released = (each in touch.note.techniques for each in (Technique.BEND, Technique.RELEASE))
    if not (bent or released):
        return np.zeros(len(times))
    start, length = touch.start, touch.end - touch.start
    push = min(
        WHOLE_TONE_BEND * math.sqrt(min(abs(touch.note.bend) or 2.0, 5.0) / 2), _BEND_SPEED * length / 4
    )
    rise = min(0.2, 0.35 * length)
    up = eased(times, start + 0.3 * rise, start + 1.3 * rise) if bent else eased(times, start - 0.04, start)
    if released:
        return push * (up - eased(times, start + 0.55 * length, start + 0.9 * length))
    return push * (up - eased(times, touch.end - min(0.07, 0.25 * length), touch.end))


def _vibrato(times: Floats, touch: Touch) -> Floats:
    fade = min(0.15, (touch.end - touch.start) / 3)
    depth = eased(times, touch.start, touch.start + fade) - eased(times, touch.end - fade, touch.end)
    return np.asarray(depth * np.sin(2 * np.pi * VIBRATO_HERTZ * (times - touch.start)))


def _larger(first: Floats, second: Floats) -> Floats:
    """Two strings bent together move a finger once."""
    return np.where(np.abs(first) >= np.abs(second), first, second)
