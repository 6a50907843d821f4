"""Which exercise is asked for, with its notes and its title, whatever the instrument."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from handrix_core.errors import InputError
from handrix_core.fingering.piano.patterns import tables
from handrix_core.music.instrument import Instrument
from handrix_core.music.note_names import spelled_name
from handrix_core.music.score import ChordSymbol, Note, Score, Tempo, plain_bars
from handrix_core.music.spelling import LETTERS, Spelling, key_alter, spell

MOST_OCTAVES = 4
BOXES = 5
HIGHEST_POSITION = 12
EIGHTH = Fraction(1, 2)
_TEMPO = 72.0
_SIGNS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
_COUNTS = ("one octave", "two octaves", "three octaves", "four octaves")


class ExerciseKind(StrEnum):
    SCALE = "scale"
    ARPEGGIO = "arpeggio"
    CADENCE = "cadence"
    CHROMATIC = "chromatic"
    FIVE_FINGER = "five-finger"
    POSITION = "position"
    """Every note of the key that lies under the hand in one position."""
    BOX = "box"
    """One of the five pentatonic patterns."""
    CHANGES = "changes"

    @property
    def needs_frets(self) -> bool:
        return self in (ExerciseKind.POSITION, ExerciseKind.BOX, ExerciseKind.CHANGES)

    @property
    def has_octaves(self) -> bool:
        return self in (ExerciseKind.SCALE, ExerciseKind.ARPEGGIO, ExerciseKind.CHROMATIC)


class Mode(StrEnum):
    MAJOR = "major"
    MINOR = "minor"
    """A scale is the harmonic one."""
    MELODIC = "melodic"
    NATURAL = "natural"


_SCALE_NAMES = dict(zip(Mode, (tables.MAJOR, tables.HARMONIC, tables.MELODIC, tables.NATURAL), strict=True))


class Tone(NamedTuple):
    """A note of an exercise, before it is given an octave."""

    semitones: int
    """Above the keynote."""
    alter: int
    degree: int
    """Counted along the scale or the arpeggio from 0, through the octaves."""
    scale: str
    """Which scale or triad it belongs to: a melodic minor comes down as the natural."""


@dataclass(frozen=True)
class Exercise:
    kind: ExerciseKind
    instrument: Instrument
    key: str = "C"
    mode: Mode = Mode.MAJOR
    octaves: int = 1
    position: int | None = None
    """Guitar: the fret under the first finger, or the number of a box. None takes the lowest that suits."""
    chords: tuple[str, ...] = ()
    """For chord changes. Without any, the commonest four of the key."""

    def __post_init__(self) -> None:
        if not re.fullmatch("[A-Ga-g][#♯b♭]?", self.key):
            raise InputError(f"the key must be a letter with or without # or b, such as F#, not {self.key!r}")
        if not 1 <= self.octaves <= MOST_OCTAVES:
            raise InputError(f"an exercise has 1 to {MOST_OCTAVES} octaves, not {self.octaves}")
        if not self.instrument.fretted and (self.kind.needs_frets or self.position is not None):
            raise InputError(f"positions, boxes and chord changes are not for {self.instrument}")
        if self.chords and self.kind is not ExerciseKind.CHANGES:
            raise InputError("only the exercise called changes takes chords")
        name, most = ("box", BOXES) if self.kind is ExerciseKind.BOX else ("position", HIGHEST_POSITION)
        if self.position is not None and not 1 <= self.position <= most:
            raise InputError(f"the {name} must be 1 to {most}, not {self.position}")

    @cached_property
    def signature(self) -> int:
        """Sharps, or flats when negative. A key that would need more than seven is respelled."""
        fifths = "FCGDAEB".index(self.key[0].upper()) - 1 + 7 * _SIGNS[self.key[1:]] - 3 * self.is_minor
        return fifths if abs(fifths) <= 7 else (fifths + 6) % 12 - 6

    @property
    def is_minor(self) -> bool:
        return self.mode is not Mode.MAJOR

    @cached_property
    def keynote(self) -> Spelling:
        """In the octave of middle C."""
        step = 4 * len(LETTERS) + (4 * self.signature + 5 * self.is_minor) % 7
        return Spelling(step, key_alter(step, self.signature))

    @property
    def triad(self) -> str:
        return tables.MINOR if self.is_minor else tables.MAJOR

    @property
    def scale(self) -> str:
        return _SCALE_NAMES[self.mode]

    @property
    def key_name(self) -> str:
        return spelled_name(self.keynote.pitch, self.signature, self.keynote.alter)

    @property
    def title(self) -> str:
        key, octaves = f"{self.key_name} {self.triad}", _COUNTS[self.octaves - 1]
        five = "note" if self.instrument.fretted else "finger"
        return {
            ExerciseKind.SCALE: f"{self.key_name} {self.scale} scale, {octaves}",
            ExerciseKind.ARPEGGIO: f"{key} arpeggio, {octaves}",
            ExerciseKind.CHROMATIC: f"Chromatic scale on {self.key_name}, {octaves}",
            ExerciseKind.CADENCE: f"Cadence in {key}",
            ExerciseKind.FIVE_FINGER: f"Five-{five} pattern in {key}",
            ExerciseKind.POSITION: f"{self.key_name} {self.scale}",
            ExerciseKind.BOX: f"{key} pentatonic, box {self.position or 1}",
            ExerciseKind.CHANGES: f"Chord changes in {key}",
        }[self.kind]

    def tone(self, degree: int, scale: str) -> Tone:
        semitones = 12 * (degree // 7) + tables.SCALE_DEGREES[scale][degree % 7]
        natural = Spelling(self.keynote.step + degree, 0).pitch
        return Tone(semitones, self.keynote.pitch + semitones - natural, degree, scale)

    def scale_between(self, low: int, high: int) -> list[Tone]:
        """From one degree up to another, and back."""
        down = tables.NATURAL if self.mode is Mode.MELODIC else self.scale
        top = self.tone(high, self.scale)._replace(scale=down)
        return [
            *(self.tone(degree, self.scale) for degree in range(low, high)),
            top,
            *(self.tone(degree, down) for degree in range(high - 1, low - 1, -1)),
        ]

    def line(self) -> list[Tone]:
        """A scale, an arpeggio or five notes, up and down."""
        if self.kind is ExerciseKind.CHROMATIC:
            top = 12 * self.octaves
            return [self._chromatic(top - abs(at), rising=at < 0) for at in range(-top, top + 1)]
        if self.kind is ExerciseKind.ARPEGGIO:
            up = [
                self.tone(7 * (at // 3) + 2 * (at % 3), self.scale)._replace(degree=at, scale=self.triad)
                for at in range(3 * self.octaves + 1)
            ]
            return up + up[-2::-1]
        return self.scale_between(0, 4 if self.kind is ExerciseKind.FIVE_FINGER else 7 * self.octaves)

    def _chromatic(self, semitones: int, rising: bool) -> Tone:
        """The key's own notes keep their spelling; the others are raised going up and lowered going down."""
        pitch = self.keynote.pitch + semitones
        own = spell(pitch, None, self.signature)
        if own.alter != key_alter(own.step, self.signature):
            own = spell(pitch, 0) if spell(pitch, 0).alter == 0 else spell(pitch, 1 if rising else -1)
        return Tone(semitones, own.alter, semitones, "")

    @property
    def time(self) -> tuple[int, int]:
        return (3, 4) if self.kind is ExerciseKind.ARPEGGIO else (4, 4)

    def rhythm(self, count: int, length: Fraction = EIGHTH) -> list[tuple[Fraction, Fraction]]:
        """Onsets and lengths of even notes, of which the last fills its bar."""
        last, bar = (count - 1) * length, self.time[0]
        return [*((at * length, length) for at in range(count - 1)), (last, bar - last % bar)]

    def score(self, notes: Iterable[Note], title: str = "", chords: Iterable[ChordSymbol] = ()) -> Score:
        notes = tuple(notes)
        bars = plain_bars(max(note.end for note in notes), self.time, self.signature)
        tempos = (Tempo(Fraction(0), _TEMPO),)
        return Score(self.instrument, notes, bars, tempos, title=title or self.title, chords=tuple(chords))
