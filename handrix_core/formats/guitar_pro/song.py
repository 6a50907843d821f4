"""What the binary and the XML versions of Guitar Pro have in common."""

from dataclasses import dataclass, field
from fractions import Fraction

from handrix_core.music.score import DEFAULT_VELOCITY, Bar, Technique

THUMB = 0
MAX_SONG_BEATS = 500_000
# The flags of a note in PyGuitarPro, by the technique that each stands for.
EFFECT_FLAGS = {
    Technique.GHOST: "ghostNote",
    Technique.LET_RING: "letRing",
    Technique.PALM_MUTE: "palmMute",
    Technique.STACCATO: "staccato",
    Technique.VIBRATO: "vibrato",
}


@dataclass(frozen=True, slots=True)
class Stroke:
    """One note head."""

    string: int | None
    fret: int
    pitch: int | None = None
    """For an instrument without strings."""
    tied: bool = False
    techniques: frozenset[Technique] = frozenset()
    leads_on: Technique | None = None
    """HAMMER_ON or SLIDE, to the next note on the string."""
    bend: float = 0.0
    finger: int | None = None
    """`THUMB`, or 1 for the index finger."""


@dataclass(frozen=True, slots=True)
class Beat:
    length: Fraction
    """0 for a grace note."""
    strokes: tuple[Stroke, ...]
    velocity: int = DEFAULT_VELOCITY


@dataclass
class SongTrack:
    name: str
    tuning: tuple[int, ...]
    capo: int
    is_drums: bool
    staves: list[list[list[list[Beat]]]] = field(default_factory=list)
    """By staff, bar and voice."""

    @property
    def note_count(self) -> int:
        beats = (beat for staff in self.staves for bar in staff for voice in bar for beat in voice)
        return sum(not stroke.tied for beat in beats for stroke in beat.strokes)


@dataclass
class Song:
    title: str
    composer: str
    bars: list[Bar]
    """Each with the length of its time signature, and not yet placed in time."""
    tracks: list[SongTrack]
    tempos: list[tuple[int, Fraction, float]]
    """The bar, the quarters into it, and the quarters a minute."""
    may_have_pickup: bool
    jumps: list[int]
    """The bars with a da capo, dal segno or to coda."""


def bend_techniques(semitones: list[float]) -> frozenset[Technique]:
    """From the height of a bend at each of its points."""
    if not semitones or max(semitones) <= 0:
        return frozenset()
    return frozenset(
        {Technique.BEND, Technique.RELEASE} if semitones[-1] < max(semitones) else {Technique.BEND}
    )
