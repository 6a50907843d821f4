"""The course of each guitar string, as fingers press and bend it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.music.guitar import FRET_HEIGHT, Guitar
from handrix_core.music.score import Pluck, Technique
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.stage.guitar import CAPO_SETBACK, NUT_LENGTH, peg_point

SOUNDING_PIECES = slice(4, -1)
"""Of the straight pieces between a course's points, those from behind the finger to the saddle."""

_WOUND_FROM = 0.5
_PRESS_SETBACK = 5.0
_WIDEST_SWING, _SWINGS_A_SECOND, _VIBRATING_PIECES = 3.0, 11.0, 8
_RINGING_SECONDS, _DAMPED_SECONDS = 0.7, 0.08
_DAMPED = {Technique.PALM_MUTE, Technique.DEAD}
_ONLY_TOUCHED = {Technique.HARMONIC, Technique.DEAD}


class Course(NamedTuple):
    points: Floats
    """(9, 3): post, back and front of the nut, capo, fret behind the finger, finger, fret, saddle, pin."""
    diameter: float
    played_note: PlayedNote | None

    @property
    def colour(self) -> tuple[float, float, float]:
        return (0.80, 0.66, 0.45) if self.diameter >= _WOUND_FROM else (0.86, 0.87, 0.88)


def vibrating(course: Course, seconds: float) -> Floats:
    """Its points, with more between fret and saddle. The swing is slowed, so that frames can show it."""
    points, played = course.points, course.played_note
    if played is None:
        return points
    age, note = max(seconds - played.start, 0.0), played.note
    lasts = _DAMPED_SECONDS if note.techniques & _DAMPED else _RINGING_SECONDS
    size = _WIDEST_SWING * note.velocity / 127 * (1.0 if played.placement.pluck else 0.5)
    way = 1.0 if played.placement.pluck in (Pluck.THUMB, Pluck.DOWN) else -1.0
    swing = way * size * np.exp(-age / lasts) * np.sin(2 * np.pi * _SWINGS_A_SECOND * age)
    along = np.linspace(0.0, 1.0, _VIBRATING_PIECES + 1)[1:-1, None]
    between = points[6] + along * (points[7] - points[6]) + np.sin(np.pi * along) * (0.0, swing, 0.0)
    return np.concatenate([points[:7], between, points[7:]])


def string_courses(
    guitar: Guitar, played_notes: Sequence[PlayedNote] = (), bends: Floats | None = None
) -> list[Course]:
    """String 1 first. `bends` is one row of the string-bend signal."""
    sounding = {played_note.placement.string: played_note for played_note in played_notes}
    strings = range(1, guitar.string_count + 1)
    frets = [(sounding[string].placement.fret or 0) if string in sounding else 0 for string in strings]
    pushes = np.zeros(len(frets)) if bends is None else bends
    # A bend pushes the strings beside it too, at the same fret.
    bent_fret = frets[int(np.argmax(np.abs(pushes) * np.sign(frets)))] or max(frets)
    courses = []
    for string, fret, push in zip(strings, frets, pushes, strict=True):
        played_note, diameter = sounding.get(string), guitar.string_diameter(string)
        capo = guitar.fret_x(0.0)
        wire, behind = (guitar.fret_x(float(max((fret or bent_fret) - back, 0))) for back in (0, 1))
        held = max(capo - CAPO_SETBACK, 0.0)
        if not fret:
            behind = capo
        x = np.array(
            [-NUT_LENGTH, 0.0, held, behind, max(wire - _PRESS_SETBACK, behind), wire, guitar.scale_length]
        )
        on_fret = FRET_HEIGHT + diameter / 2
        z = guitar.string_z(x)
        if guitar.capo:
            z = np.interp(x, (0.0, held, capo, x[-1]), (z[1], on_fret, on_fret, z[-1]))
        if fret and played_note and not played_note.note.techniques & _ONLY_TOUCHED:
            z[3:6] = (on_fret if behind else z[3], on_fret - 0.4 * FRET_HEIGHT, on_fret)
        y = guitar.string_y(string, x) + push * np.interp(x, (held, x[4] + 1e-6, x[-1]), (0.0, 1.0, 0.0))
        pin = (x[-1] + 14.0, y[-1], 2.4)
        courses.append(
            Course(
                np.array([peg_point(guitar, string), *np.column_stack([x, y, z]), pin]), diameter, played_note
            )
        )
    return courses
