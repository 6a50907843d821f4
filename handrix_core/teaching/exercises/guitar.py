"""Guitar exercises, in standard tuning: one finger to a fret, and the chord shapes of the method books."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from handrix_core.errors import InputError
from handrix_core.fingering.guitar.shapes import MUTED
from handrix_core.fingering.guitar.textbook import ChordShape, textbook_shapes
from handrix_core.fingering.piano.patterns import tables
from handrix_core.music.chord_names import parse_chord
from handrix_core.music.guitar import Guitar
from handrix_core.music.note_names import spelled_name
from handrix_core.music.pitch import STEP_SEMITONES
from handrix_core.music.score import ChordSymbol, Note, Score
from handrix_core.music.sign_names import roman
from handrix_core.teaching.exercises.request import EIGHTH, Exercise, ExerciseKind, Mode, Tone

_GUITAR = Guitar()
_LOWEST, _HIGHEST_OPEN = _GUITAR.tuning[-1], _GUITAR.tuning[0]
_HIGHEST_FRET = 19
_PENTATONIC = {False: (0, 1, 2, 4, 5), True: (0, 2, 3, 4, 6)}
"""Degrees, by whether the key is minor."""
_CADENCES = {
    False: ((0, ""), (3, ""), (0, ""), (4, "7"), (0, "")),
    True: ((0, "m"), (3, "m"), (0, "m"), (4, "7"), (0, "m")),
}
_CHANGES = {False: ((0, ""), (4, ""), (5, "m"), (3, "")), True: ((0, "m"), (5, ""), (2, ""), (6, ""))}

_STRETCH = 1.6
_SHIFT = 1.0
_A_FRET_SHIFTED = 0.25
_AWKWARD_SHIFT = 1.5
_STRING_BACK = 8.0
_SAME_FINGER = 0.9
_SKIPPED_STRING = 0.7
_A_POSITION = 0.004


class _Stop(NamedTuple):
    string: int
    fret: int
    finger: int
    position: int


def guitar_exercise(exercise: Exercise) -> Score:
    if exercise.kind in (ExerciseKind.CADENCE, ExerciseKind.CHANGES):
        if exercise.position is not None:
            raise InputError("chords take their usual shapes, so they cannot be given a position")
        return _chords(exercise)
    keynote, position = _LOWEST + (exercise.keynote.pitch - _LOWEST) % 12, exercise.position
    if exercise.kind is ExerciseKind.BOX:
        keynote, line, stops = _box(exercise, keynote)
        return _melody(exercise, keynote, line, stops, exercise.title)
    if exercise.kind is ExerciseKind.POSITION:
        position = position or 1
        frets = range(_LOWEST + position * (position > 1), _HIGHEST_OPEN + position + 4)
        degrees = [d for d in range(-7, 28) if keynote + exercise.tone(d, exercise.scale).semitones in frets]
        # A melodic minor cannot start on a note that is another on the way down.
        while exercise.mode is Mode.MELODIC and degrees[0] % 7 > 4:
            del degrees[0]
        line = exercise.scale_between(degrees[0], degrees[-1])
    else:
        line = exercise.line()
        keynote += 12 * (position is not None and keynote < _LOWEST + (position - 1))
    stops = _finger_line([keynote + tone.semitones for tone in line], position)
    if not stops:
        where = f"in position {roman(position)}" if position else f"within {_HIGHEST_FRET} frets"
        raise InputError(f"{exercise.title} does not fit {where}; ask for fewer octaves")
    title = exercise.title + (f", position {roman(position)}" if position else "")
    return _melody(exercise, keynote, line, stops, title)


def _melody(exercise: Exercise, keynote: int, line: list[Tone], stops: list[_Stop], title: str) -> Score:
    length = Fraction(1) if exercise.kind is ExerciseKind.FIVE_FINGER else EIGHTH
    notes = (
        Note(
            f"n{index}",
            *time,
            keynote + tone.semitones,
            string=stop.string,
            fret=stop.fret,
            finger=stop.finger,
            alter=tone.alter,
        )
        for index, (tone, stop, time) in enumerate(
            zip(line, stops, exercise.rhythm(len(line), length), strict=True), 1
        )
    )
    return exercise.score(notes, title)


def _finger_line(pitches: list[int], position: int | None) -> list[_Stop]:
    """With the fewest shifts and stretches, and down as it went up. Empty if it cannot be played."""
    top = len(pitches) // 2
    rising, falling = pitches[: top + 1], pitches[: top - 1 : -1]
    choices = []
    for first in _stops(pitches[0], position):
        ups = _ascents(first, rising, position)
        downs = ups if falling == rising else _ascents(first, falling, position)
        choices += [
            (ups[end][0] + downs[end][0], ups[end][1] + downs[end][1][-2::-1]) for end in downs if end in ups
        ]
    return min(choices)[1] if choices else []


def _ascents(
    first: tuple[_Stop, float], pitches: list[int], position: int | None
) -> dict[_Stop, tuple[float, list[_Stop]]]:
    """The cheapest way up to each place of the top note."""
    paths = {first[0]: (first[1], [first[0]])}
    for pitch in pitches[1:]:
        paths = {
            stop: min((cost + own + _move(end, stop), [*path, stop]) for end, (cost, path) in paths.items())
            for stop, own in _stops(pitch, position)
            if paths
        }
    return paths


def _stops(pitch: int, position: int | None) -> Iterator[tuple[_Stop, float]]:
    for string, fret in _GUITAR.places(pitch):
        if fret == 0 and position in (None, 1):
            yield _Stop(string, 0, 0, 1), 0.0
        for at in range(max(1, fret - 4), fret + 2) if 0 < fret <= _HIGHEST_FRET else ():
            if position in (None, at):
                finger = min(max(fret - at + 1, 1), 4)
                yield _Stop(string, fret, finger, at), _STRETCH * (finger != fret - at + 1) + _A_POSITION * at


def _move(before: _Stop, after: _Stop) -> float:
    """To a higher note."""
    cost = _SKIPPED_STRING * max(0, before.string - after.string - 1)
    cost += _STRING_BACK * (after.string > before.string)
    if before.finger == after.finger != 0:
        is_rolled = before.fret == after.fret or before.string == after.string
        cost += _SAME_FINGER * (1 if is_rolled else 4)
    if shift := after.position - before.position:
        # The first finger leads a shift, and a long one is made along a string.
        is_awkward = after.finger > 1 or (abs(shift) > 1 and after.string != before.string)
        cost += _SHIFT + _A_FRET_SHIFTED * abs(shift) + _AWKWARD_SHIFT * is_awkward
    return cost


def _box(exercise: Exercise, keynote: int) -> tuple[int, list[Tone], list[_Stop]]:
    """Two notes on each string. Box 1 starts on the keynote, and each next box a note higher."""
    scale, first = tables.NATURAL if exercise.is_minor else tables.MAJOR, (exercise.position or 1) - 1
    degrees = _PENTATONIC[exercise.is_minor]
    up = [exercise.tone(7 * (at // 5) + degrees[at % 5], scale) for at in range(first, first + 12)]
    frets = [keynote + tone.semitones - _GUITAR.pitch(6 - at // 2, 0) for at, tone in enumerate(up)]
    octave = -12 * (min(frets) // 12)
    frets = [fret + octave for fret in frets]
    lowest = max(1, min(frets))
    fingers = [max(0, fret - lowest + 1) for fret in frets]
    if max(fingers) > 4:
        fingers = [1 + fret - frets[at - at % 2] for at, fret in enumerate(frets)]
    stops = [_Stop(6 - at // 2, fret, fingers[at], lowest) for at, fret in enumerate(frets)]
    return keynote + octave, up + up[-2::-1], stops + stops[-2::-1]


def _chords(exercise: Exercise) -> Score:
    is_cadence = exercise.kind is ExerciseKind.CADENCE
    degrees = (_CADENCES if is_cadence else _CHANGES)[exercise.is_minor]
    names = list(exercise.chords) or [_chord_name(exercise, *each) for each in degrees]
    shapes = {name: _shape(name) for name in names}
    title = f"Chord changes: {' '.join(names)}" if exercise.chords else exercise.title
    # Changes come round twice, four strums to a bar, and end where they began.
    strums = names if is_cadence else [*(name for name in names * 2 for _ in range(4)), names[0]]
    times = exercise.rhythm(len(strums), Fraction(2 if is_cadence else 1))
    notes, symbols = [], []
    for index, (name, (onset, length)) in enumerate(zip(strums, times, strict=True)):
        shape = shapes[name]
        if is_cadence or index % 4 == 0:
            symbols.append(ChordSymbol(onset, name, shape.frets, fixed=True))
        notes += [
            Note(
                f"n{index + 1}-{string}",
                onset,
                length,
                _GUITAR.pitch(string, fret),
                string=string,
                fret=fret,
                finger=finger,
            )
            for string, fret, finger in zip(range(6, 0, -1), shape.frets, shape.fingerings[0], strict=True)
            if fret != MUTED
        ]
    return exercise.score(notes, title, symbols)


def _chord_name(exercise: Exercise, degree: int, quality: str) -> str:
    tone = exercise.tone(degree, tables.NATURAL if exercise.is_minor else tables.MAJOR)
    root = spelled_name(exercise.keynote.pitch + tone.semitones, exercise.signature, tone.alter)
    return root.replace("♯", "#").replace("♭", "b") + quality


def _shape(name: str) -> ChordShape:
    """An open shape, or else the barre that lies nearest the nut."""
    chord = parse_chord(name)
    parts = re.fullmatch("([A-G][#b]?)([^/]*)(?:/([A-G][#b]?))?", str(chord)) if chord else None
    if not parts:
        raise InputError("this is not a chord name, such as F#m7", f"chord {name!r}")
    wanted = _pitch_class(parts[1]), parts[2], _pitch_class(parts[3] or parts[1])
    shapes = [s for s in textbook_shapes() if (s.root, s.quality, s.bass) == wanted]
    if not shapes:
        raise InputError("it has no standard shape; enter it in the Chords bar instead", f"chord {name!r}")
    barres = (shape for shape in shapes if shape.frets[-1] in shape.frets[:2] and shape.frets[-1] != MUTED)
    return next(barres, shapes[0]) if shapes[0].movable else shapes[0]


def _pitch_class(name: str) -> int:
    return (STEP_SEMITONES[name[0]] + name.count("#") - name.count("b")) % 12
