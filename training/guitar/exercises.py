"""Tablature that the classical scores lack, made by rule: broken chords, moved shapes and scales in position.

The chords keep the fingers of chords-db. `_FIRST_CHORDS` and the scales are model-labelled. None of this is
counted in the agreement figures.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from handrix_core.fingering.guitar.shapes import parse_shape
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from training.guitar.corpus import Example, chord_example, is_common, pitches_only

_MAJOR, _PENTATONIC = (0, 2, 4, 5, 7, 9, 11), (0, 2, 4, 7, 9)
_SCALE_POSITIONS = (2, 5, 7, 9)
_ONE_SHAPE_IN = 8
_FIRST_CHORDS = {"D major": ("xx0232", "000132"), "G 5": ("355xxx", "134000"), "C 5": ("x355xx", "013400")}
"""Chords of the first lessons that the data lacks."""
_SCALE_IMPORTANCE = 0.2
"""At full weight the scales pull the pieces toward one finger to a fret, which editors often depart from."""


def _example(
    name: str,
    group: str,
    steps: Sequence[Sequence[tuple[int, int, int | None]]],
    length: Fraction,
    importance: float = 1.0,
) -> Example:
    """Each step lists (string, fret, finger)."""
    guitar = Guitar()
    notes = [
        Note(
            f"n{number}.{string}",
            number * length,
            length,
            guitar.pitch(string, fret),
            string=string,
            fret=fret,
            finger=finger,
        )
        for number, step in enumerate(steps)
        for string, fret, finger in step
    ]
    bare = tuple(replace(note, finger=None) for note in notes)
    return Example(
        name, group, Score(Instrument.GUITAR, tuple(notes)), Score(Instrument.GUITAR, bare), importance
    )


def _places(chord: Example) -> list[tuple[int, int, int]]:
    return sorted(((note.string, note.fret, note.finger) for note in chord.marked.notes), reverse=True)


def exercises(chords: list[Example]) -> list[Example]:
    first = first_chords()
    return [*first, *from_chords(chords + first), *scales(), *first_position_scales()]


def first_chords() -> list[Example]:
    return [
        replace(chord_example(name, parse_shape(frets), [int(finger) for finger in fingers]), importance=12.0)
        for name, (frets, fingers) in _FIRST_CHORDS.items()
    ]


def from_chords(chords: list[Example]) -> list[Example]:
    """Each keeps its chord's group, so that leaving a shape out leaves these out too."""
    shapes = list({chord.group: chord for chord in chords}.values())
    examples = []
    for chord in [*filter(is_common, chords), *shapes[::_ONE_SHAPE_IN]]:
        places = _places(chord)
        broken = [[place] for place in places + places[-2:0:-1]]
        examples.append(
            _example(
                f"{chord.name}, broken", chord.group, broken, Fraction(1, 2), 4.0 if is_common(chord) else 0.4
            )
        )
    for chord in shapes:
        places = _places(chord)
        if chord.name.split()[-1] in ("major", "minor", "5") and all(0 < fret < 14 for _, fret, _ in places):
            moved = [[(string, fret + rise, finger) for string, fret, finger in places] for rise in (0, 2, 0)]
            examples.append(_example(f"{chord.name}, moved", chord.group, moved, Fraction(1)))
    return examples


def _first_position(degrees: tuple[int, ...], root: int) -> list[list[tuple[int, int, int]]]:
    guitar = Guitar()
    lowest = {guitar.pitch(s, fret): (s, fret, fret) for fret in range(4, -1, -1) for s in range(1, 7)}
    return [[lowest[pitch]] for pitch in sorted(lowest) if (pitch - root) % 12 in degrees]


def first_position_scales() -> list[Example]:
    """By step and in thirds, as tablature and from pitches alone."""
    examples = []
    for root in (0, 7, 5):
        scale = _first_position(_MAJOR, root)
        thirds = [step for pair in zip(scale, scale[2:], strict=False) for step in pair]
        for steps in (scale + scale[-2::-1], thirds):
            tab = _example("scale", "scales", steps, Fraction(1), _SCALE_IMPORTANCE)
            examples += [tab, replace(tab, problem=pitches_only(tab.marked))]
    return examples


def scales() -> list[Example]:
    """Up and down, wherever a whole scale lies under the four frets of a position."""
    guitar, examples = Guitar(), []
    for position in _SCALE_POSITIONS:
        box = {
            guitar.pitch(s, position + f): (s, position + f, f + 1) for s in range(6, 0, -1) for f in range(4)
        }
        for degrees in (_MAJOR, _PENTATONIC):
            for root in range(12):
                pitches = [pitch for pitch in range(min(box), max(box) + 1) if (pitch - root) % 12 in degrees]
                if all(pitch in box for pitch in pitches):
                    steps = [[box[pitch]] for pitch in pitches + pitches[-2::-1]]
                    examples.append(_example("scale", "scales", steps, Fraction(1, 2), _SCALE_IMPORTANCE))
    return examples
