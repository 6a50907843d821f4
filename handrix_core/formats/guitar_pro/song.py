"""What the binary and the XML versions of Guitar Pro have in common."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from handrix_core.music.score import DEFAULT_VELOCITY, Bar, Technique

THUMB = 0
"""Guitar Pro's number for it; the index finger is 1."""
FRETTING_THUMB = 5
"""A score's number for it on a guitar."""
ARPEGGIO_VALUE = 16
"""The note value over which gp5 spreads a rolled chord."""
MAX_SONG_BEATS = 500_000
# The flags of a note in PyGuitarPro, by the technique that each stands for.
EFFECT_FLAGS = {
    Technique.GHOST: "ghostNote",
    Technique.LET_RING: "letRing",
    Technique.PALM_MUTE: "palmMute",
    Technique.STACCATO: "staccato",
    Technique.VIBRATO: "vibrato",
}
# And its classes of harmonic.
HARMONIC_CLASSES = {
    Technique.HARMONIC: "NaturalHarmonic",
    Technique.ARTIFICIAL_HARMONIC: "ArtificialHarmonic",
    Technique.PINCH_HARMONIC: "PinchHarmonic",
    Technique.TAPPED_HARMONIC: "TappedHarmonic",
    Technique.SEMI_HARMONIC: "SemiHarmonic",
}

Details = tuple[tuple[str, str], ...]
"""The names and values of GPIF's marks that a score does not hold, kept for the conversion to gp5."""


@dataclass(frozen=True, slots=True)
class Stroke:
    """One note head."""

    string: int | None
    fret: int
    pitch: int | None = None
    """For a note that is on no string."""
    tied: bool = False
    techniques: frozenset[Technique] = frozenset()
    leads_on: Technique | None = None
    """HAMMER_ON or SLIDE, to the next note on the string."""
    bend: float = 0.0
    finger: int | None = None
    """Of the left hand, from `THUMB`."""
    right_finger: int | None = None
    details: Details = ()


class Diagram(NamedTuple):
    name: str
    frets: tuple[int, ...]
    """As in `ChordSymbol`."""


@dataclass(frozen=True, slots=True)
class Beat:
    length: Fraction
    """0 for a grace note."""
    strokes: tuple[Stroke, ...]
    velocity: int = DEFAULT_VELOCITY
    text: str = ""
    chord: Diagram | None = None
    barre: tuple[int, int] | None = None
    """The fret, and the number of strings."""
    details: Details = ()


@dataclass
class TrackStaff:
    tuning: tuple[int, ...]
    capo: int
    bars: list[list[list[Beat]]] = field(default_factory=list)
    """By bar and voice."""
    has_partial_capo: bool = False


@dataclass
class SongTrack:
    name: str
    program: int | None
    """General MIDI, from 0."""
    is_drums: bool
    staves: list[TrackStaff]
    kind: str = ""
    """Guitar Pro's own word for the instrument, such as "steelGuitar"."""

    @property
    def note_count(self) -> int:
        beats = (beat for staff in self.staves for bar in staff.bars for voice in bar for beat in voice)
        return sum(not stroke.tied for beat in beats for stroke in beat.strokes)


@dataclass
class Song:
    title: str
    composer: str
    bars: list[Bar]
    """Each with the length of its time signature, and not yet placed in time."""
    tracks: list[SongTrack]
    tempos: list[tuple[int, Fraction, float, bool]]
    """The bar, the quarters into it, the quarters a minute, and whether the mark is printed."""
    may_have_pickup: bool


def bend_techniques(semitones: list[float]) -> frozenset[Technique]:
    """From the height of a bend at each of its points."""
    if not semitones or max(semitones) <= 0:
        return frozenset()
    return frozenset(
        {Technique.BEND, Technique.RELEASE} if semitones[-1] < max(semitones) else {Technique.BEND}
    )
