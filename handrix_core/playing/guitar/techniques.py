"""What hammer-ons, pull-offs, bends and vibrato add to the plain motion. Slides are in the schedule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.easing import pulse, smoothstep
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Technique
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.guitar.schedule import SETTLE

HAMMER_HEIGHT = 17.0
PULL_OFF_FLICK = 11.0
WHOLE_TONE_BEND = 12.0
"""Millimetres across the neck. Pitch rises with the square of the push."""
VIBRATO_HERTZ = 5.5
VIBRATO_ROCK = 4.5
VIBRATO_PUSH = 1.2
_FINGERS = range(1, 5)
_BEND_SPEED = 400.0
_WIND_UP = 0.22
_FOLLOW_THROUGH = 0.2
_SHOWN = frozenset(
    {Technique.HAMMER_ON, Technique.PULL_OFF, Technique.BEND, Technique.RELEASE, Technique.VIBRATO}
)


@dataclass(frozen=True, eq=False)
class TechniqueOffsets:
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
    def __init__(self, guitar: Guitar, played_notes: Sequence[PlayedNote], supported: set[int]) -> None:
        self._guitar = guitar
        self._marked: list[tuple[PlayedNote, PlayedNote | None, bool]] = []
        before: dict[int | None, PlayedNote] = {}
        for index, played_note in enumerate(played_notes):
            if not _SHOWN.isdisjoint(played_note.note.techniques):
                self._marked.append(
                    (played_note, before.get(played_note.placement.string), index in supported)
                )
            before[played_note.placement.string] = played_note
        self._starts = np.array([played_note.start - _WIND_UP for played_note, _, _ in self._marked])
        self._ends = np.array([played_note.end + _FOLLOW_THROUGH for played_note, _, _ in self._marked])

    def at(self, times: Floats) -> TechniqueOffsets:
        count = len(times)
        shapes = ((count, 4, 3), (count, 4), (count, 3), (count, self._guitar.string_count))
        offsets = TechniqueOffsets(*(np.zeros(shape) for shape in shapes))
        for index in np.flatnonzero((self._starts <= times.max()) & (self._ends >= times.min())):
            self._add(offsets, times, *self._marked[index])
        return offsets

    def _add(
        self,
        offsets: TechniqueOffsets,
        times: Floats,
        played_note: PlayedNote,
        before: PlayedNote | None,
        supported: bool,
    ) -> None:
        techniques, start = played_note.note.techniques, played_note.start
        if Technique.PULL_OFF in techniques and before and before.placement.finger in _FINGERS:
            # The finger that leaves plucks the string toward the palm.
            flick = pulse(times, start - SETTLE, start + 0.05, start + _FOLLOW_THROUGH)
            offsets.in_air[:, (before.placement.finger or 1) - 1, 1] += PULL_OFF_FLICK * flick
        number, string = played_note.placement.finger, played_note.placement.string
        if not (number and string) or number not in _FINGERS:
            return
        if Technique.HAMMER_ON in techniques:
            wound = pulse(times, start - _WIND_UP, start - 0.07, start - SETTLE)
            offsets.in_air[:, number - 1, 2] += HAMMER_HEIGHT * wound
        push = _bend(times, played_note)
        if Technique.VIBRATO in techniques:
            wave = _vibrato(times, played_note)
            offsets.hand[:, 0] += VIBRATO_ROCK * wave
            push = push + VIBRATO_PUSH * wave
        # Toward the middle of the neck, where there is room.
        push = push * (-1.0 if string <= (self._guitar.string_count + 1) / 2 else 1.0)
        pushing = slice(number - 1 - supported, number)
        offsets.on_string[:, pushing] = _larger(offsets.on_string[:, pushing], push[:, None])
        offsets.hand[:, 1] = _larger(offsets.hand[:, 1], 0.7 * push)
        offsets.strings[:, string - 1] += push


def _bend(times: Floats, played_note: PlayedNote) -> Floats:
    """A bend rises and is held, or is released half-way; a release alone starts already bent."""
    bent, released = (each in played_note.note.techniques for each in (Technique.BEND, Technique.RELEASE))
    if not (bent or released):
        return np.zeros(len(times))
    start, length = played_note.start, played_note.end - played_note.start
    push = min(
        WHOLE_TONE_BEND * math.sqrt(min(abs(played_note.note.bend) or 2.0, 5.0) / 2), _BEND_SPEED * length / 4
    )
    rise = min(0.2, 0.35 * length)
    up = (
        smoothstep(times, start + 0.3 * rise, start + 1.3 * rise)
        if bent
        else smoothstep(times, start - 0.04, start)
    )
    if released:
        return push * (up - smoothstep(times, start + 0.55 * length, start + 0.9 * length))
    return push * (up - smoothstep(times, played_note.end - min(0.07, 0.25 * length), played_note.end))


def _vibrato(times: Floats, played_note: PlayedNote) -> Floats:
    fade = min(0.15, (played_note.end - played_note.start) / 3)
    depth = smoothstep(times, played_note.start, played_note.start + fade) - smoothstep(
        times, played_note.end - fade, played_note.end
    )
    return np.asarray(depth * np.sin(2 * np.pi * VIBRATO_HERTZ * (times - played_note.start)))


def _larger(first: Floats, second: Floats) -> Floats:
    """Two strings bent together move a finger once."""
    return np.where(np.abs(first) >= np.abs(second), first, second)
