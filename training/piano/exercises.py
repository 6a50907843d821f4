"""First-year patterns that the published scores hardly mark, with their conventional fingers.

These are model-labelled. They join the fit, and are never counted in a figure.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, plain_bars
from handrix_core.side import Side
from training.piano.corpus import Edition

EXERCISES = "exercises"
_MAJOR, _HARMONIC_MINOR = (0, 2, 4, 5, 7, 9, 11), (0, 2, 3, 5, 7, 8, 11)
_WHITE_TONICS = {60: 0, 62: 2, 64: 4, 53: -1, 55: 1, 57: 3, 59: 5}
"""With the sharps of their major keys."""
_EIGHTH = Fraction(1, 2)

Step = Sequence[int]
Drill = tuple[Sequence[Step], str, str, Sequence[Fraction]]
"""Steps, the fingers of the right and of the left hand from the lowest note of each, and lengths to cycle."""


def _there_and_back(pitches: list[int], right: str, left: str, length: Fraction) -> Drill:
    return (
        [[pitch] for pitch in pitches + pitches[-2::-1]],
        right + right[-2::-1],
        left + left[-2::-1],
        [length],
    )


def _scale(tonic: int, degrees: Sequence[int], octaves: int) -> Drill:
    pitches = [tonic + 12 * (step // 7) + degrees[step % 7] for step in range(7 * octaves + 1)]
    right = "1234123" * octaves + "4" if tonic % 12 == 5 else "1231234" * octaves + "5"
    left = "4" + "3214321" * octaves if tonic % 12 == 11 else "5" + "4321321" * octaves
    return _there_and_back(pitches, right, left, _EIGHTH / (1 + (octaves > 2)))


def _chromatic(tonic: int) -> Drill:
    pitches = list(range(tonic, tonic + 25))
    right, left = (
        "".join(fingers[pitch % 12] for pitch in pitches) for fingers in ("231312313131", "131321313132")
    )
    return _there_and_back(pitches, "1" + right[1:], left[:-1] + "1", _EIGHTH / 2)


def _chords(tonic: int, third: int) -> Iterator[Drill]:
    tones = [tonic + 12 * octave + degree for octave in range(3) for degree in (0, third, 7)]
    triads = [tones[start : start + 3] for start in range(4)]
    yield triads, "135125135135", "531531521531", [Fraction(2)]
    yield [[pitch] for triad in triads for pitch in triad], "135125135135", "531531521531", [Fraction(1, 3)]
    home, fourth, dominant = (
        triads[0],
        [tonic, tonic + 5, tonic + 5 + third],
        [tonic - 1, tonic + 5, tonic + 7],
    )
    cadence = [home, fourth, home, dominant, home]
    yield cadence, "135135135145135", "531521531521531", [Fraction(2)]
    alberti = [[chord[place]] for chord in cadence for place in (0, 2, 1, 2) * 2]
    yield alberti, "", "".join(fingers * 2 for fingers in ("5131", "5121", "5131", "5121", "5131")), [_EIGHTH]


def _five_finger_tune(tonic: int, degrees: Sequence[int], rng: np.random.Generator) -> Drill:
    places = [int(rng.choice((0, 2, 4)))]
    while len(places) < 16 or len(set(places)) < 5:
        if 0 <= (place := places[-1] + rng.choice((-2, -1, -1, -1, 0, 1, 1, 1, 2))) < 5:
            places.append(place)
    right, left = ("".join(fingers[place] for place in places) for fingers in ("12345", "54321"))
    lengths = [Fraction(int(beats)) for beats in rng.choice((1, 1, 1, 2), 7)]
    return [[tonic + degrees[place]] for place in places], right, left, lengths


def _edition(tonic: int, sharps: int, drill: Drill) -> Edition:
    steps, right, left, lengths = drill
    notes, printed = [], {}
    for hand, fingers, shift in ((Side.RIGHT, right, 0), (Side.LEFT, left, -12)):
        onset, remaining = Fraction(0), iter(fingers)
        for index, step in enumerate(steps if fingers else ()):
            length = lengths[index % len(lengths)]
            for pitch in step:
                notes.append(Note(f"n{len(notes)}", onset, length, pitch + shift, hand))
                printed[notes[-1].id] = (int(next(remaining)),)
            onset += length
    score = Score(Instrument.PIANO, tuple(notes), plain_bars(onset, key=sharps))
    return Edition(f"{EXERCISES}-{tonic}", score, tuple(printed[note.id] for note in score.notes), tonic % 12)


def exercises() -> Iterator[Edition]:
    rng = np.random.default_rng(0)
    for count, (tonic, sharps) in enumerate(_WHITE_TONICS.items()):
        for degrees, key, octaves in ((_MAJOR, sharps, (1, 3)), (_HARMONIC_MINOR, sharps - 3, (2,))):
            drills = [_scale(tonic, degrees, each) for each in octaves]
            drills += [_five_finger_tune(tonic, degrees, rng) for _ in range(2)]
            if count % 2 == (degrees is _HARMONIC_MINOR):
                drills += _chords(tonic, degrees[2])
            yield from (_edition(tonic, key, drill) for drill in drills)
        if count % 2 == 0:
            yield _edition(tonic, 0, _chromatic(tonic))
