"""Piano exercises, for both hands an octave apart."""

from collections.abc import Iterator
from fractions import Fraction

from handrix_core.fingering.piano.patterns import tables
from handrix_core.music.score import Note, Score
from handrix_core.side import Side
from handrix_core.teaching.exercises.request import EIGHTH, Exercise, ExerciseKind, Tone

_HIGHEST_LOW_START = 66
"""Longer exercises on a higher keynote start below middle C."""
_CADENCE = (
    ((0, 2, 4), "135", "531"),
    ((0, 3, 5), "135", "521"),
    ((0, 2, 4), "135", "531"),
    ((-1, 3, 4), "145", "521"),
    ((0, 2, 4), "135", "531"),
)
"""I IV I V7 I: the degrees from the lowest up, and the right and the left hand's fingers."""


def piano_exercise(exercise: Exercise) -> Score:
    return exercise.score(note for hand in Side for note in _notes(exercise, hand))


def _notes(exercise: Exercise, hand: Side) -> Iterator[Note]:
    octaves = exercise.octaves if exercise.kind.has_octaves else 1
    start = exercise.keynote.pitch - 12 * (hand is Side.LEFT)
    start -= 12 * ((octaves > 1 and exercise.keynote.pitch > _HIGHEST_LOW_START) or octaves > 2)
    if exercise.kind is ExerciseKind.CADENCE:
        scale, length = tables.HARMONIC if exercise.is_minor else tables.MAJOR, Fraction(2)
        steps = [
            [
                (exercise.tone(d, scale), int(f))
                for d, f in zip(degrees, fingers[hand is Side.LEFT], strict=True)
            ]
            for degrees, *fingers in _CADENCE
        ]
    else:
        line = exercise.line()
        length = Fraction(1) if exercise.kind is ExerciseKind.FIVE_FINGER else EIGHTH
        steps = [[pair] for pair in zip(line, _fingers(exercise, line, hand), strict=True)]
    staff = exercise.instrument.staff_of(hand)
    for index, (onset, duration) in enumerate(exercise.rhythm(len(steps), length)):
        for tone, finger in steps[index]:
            name, pitch = f"{hand.value[0]}{index + 1}-{finger}", start + tone.semitones
            yield Note(name, onset, duration, pitch, hand, staff, finger=finger, alter=tone.alter)


def _fingers(exercise: Exercise, line: list[Tone], hand: Side) -> list[int]:
    keynote, kind = exercise.keynote.pitch, exercise.kind
    if kind is ExerciseKind.FIVE_FINGER:
        return [1 + tone.degree if hand is Side.RIGHT else 5 - tone.degree for tone in line]
    if kind is ExerciseKind.CHROMATIC:
        fingers = [tables.chromatic_cycle(hand)[(keynote + tone.semitones) % 12] + 1 for tone in line]
    else:
        cycle_of = tables.scale_cycle if kind is ExerciseKind.SCALE else tables.arpeggio_cycle
        cycles = (cycle_of(keynote, tone.scale, hand) for tone in line)
        fingers = [cycle[tone.degree % len(cycle)] + 1 for tone, cycle in zip(line, cycles, strict=True)]
    top = len(line) // 2
    bottoms, tops = ((0, 1), (-1, -2)), ((top, top - 1),)
    outer, inner = (tops, bottoms) if hand is Side.RIGHT else (bottoms, tops)
    # Where the run ends, nothing more is to be crossed to.
    for end, beside in outer:
        if fingers[end] == 1 and kind is not ExerciseKind.CHROMATIC:
            fingers[end] = 5 if kind is ExerciseKind.ARPEGGIO else fingers[beside] + 1
    for end, beside in inner:
        if kind is ExerciseKind.CHROMATIC:
            fingers[end] = 1 if fingers[end] == 2 else fingers[end]
        elif fingers[end] == 4 and fingers[beside] == 1:
            fingers[end] = 2
    return fingers
