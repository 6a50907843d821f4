"""The instruments, and the facts about each that scores, formats and editors need."""

from dataclasses import dataclass
from enum import StrEnum

from handrix_core.music.keyboard import HIGHEST_KEY, LOWEST_KEY
from handrix_core.music.pitch import HIGHEST_PITCH
from handrix_core.side import DIGITS, FINGERS, Digit, Side


@dataclass(frozen=True)
class Traits:
    digits: tuple[Digit, ...]
    hands: tuple[Side, ...]
    pitches: range
    """The MIDI pitches that an editor accepts."""
    fretted: bool
    has_pedal: bool
    sound_id: str
    """MusicXML's name for its sound."""
    program: int
    """General MIDI, from 1."""
    rare_digits: tuple[Digit, ...] = ()
    """Numbered after `digits`. They have no λ, and play only when asked for."""


class Instrument(StrEnum):
    GUITAR = "guitar"
    PIANO = "piano"

    @property
    def traits(self) -> Traits:
        return _TRAITS[self]

    @property
    def digits(self) -> tuple[Digit, ...]:
        """The digits that play, in the order of their numbers from 1."""
        return _TRAITS[self].digits

    @property
    def numbered_digits(self) -> tuple[Digit, ...]:
        """`digits`, then those that play only when asked for, such as a guitarist's thumb."""
        return _TRAITS[self].digits + _TRAITS[self].rare_digits

    @property
    def hands(self) -> tuple[Side, ...]:
        """The hands that notes are written for, one to a staff, from the top staff down."""
        return _TRAITS[self].hands

    @property
    def two_handed(self) -> bool:
        return len(self.hands) == 2

    @property
    def fretted(self) -> bool:
        """Whether notes have a string and a fret, and can be written as tab."""
        return _TRAITS[self].fretted

    @property
    def fingers(self) -> range:
        """The numbers that a note can be given; 0 is an open string."""
        return range(0 if self.fretted else 1, len(self.numbered_digits) + 1)

    def digit(self, finger: int | None) -> Digit | None:
        """The digit with this number; None for an open string or no finger."""
        return self.numbered_digits[finger - 1] if finger else None

    def finger_label(self, finger: int) -> str:
        """As it is printed: the number, or T for a fretting thumb."""
        return "T" if self.digit(finger) in _TRAITS[self].rare_digits else str(finger)

    def staff_of(self, hand: Side) -> int:
        return self.hands.index(hand) + 1 if hand in self.hands else 1


_TRAITS = {
    Instrument.GUITAR: Traits(
        digits=FINGERS,
        hands=(Side.LEFT,),
        pitches=range(12, HIGHEST_PITCH + 1),
        fretted=True,
        has_pedal=False,
        sound_id="pluck.guitar",
        program=25,
        rare_digits=(Digit.THUMB,),
    ),
    Instrument.PIANO: Traits(
        digits=DIGITS,
        hands=(Side.RIGHT, Side.LEFT),
        pitches=range(LOWEST_KEY, HIGHEST_KEY + 1),
        fretted=False,
        has_pedal=True,
        sound_id="keyboard.piano",
        program=1,
    ),
}

FALLBACK_INSTRUMENT = Instrument.PIANO
"""For a part whose instrument is unknown or is not one of these."""
TAB_INSTRUMENT = Instrument.GUITAR
"""What tablature and chord shapes are for."""
