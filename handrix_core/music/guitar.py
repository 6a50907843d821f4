"""A guitar's tuning and geometry, in millimetres.

The origin is at the middle of the nut on the fretboard's surface. x runs toward the bridge, y toward
string 1 (the edge that the fingers come round) and z rises from the fretboard. Sizes are those of a
typical crossover nylon-string guitar with a deep cutaway, and are estimates.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError
from handrix_core.music.pitch import HIGHEST_PITCH

Along = TypeVar("Along", float, Floats)

STANDARD_TUNING = (64, 59, 55, 50, 45, 40)
SEVEN_STRING_TUNING = (*STANDARD_TUNING, 35)
EIGHT_STRING_TUNING = (*SEVEN_STRING_TUNING, 30)
BASS_TUNING = (43, 38, 33, 28)
FIVE_STRING_BASS_TUNING = (*BASS_TUNING, 23)
UKULELE_TUNING = (69, 64, 60, 67)
STRING_COUNTS = range(4, 9)
FRET_COUNT = 24
FRET_HEIGHT = 1.0
FRET_WIDTH = 2.2
NUT_STRING_GAP = 7.8
BRIDGE_STRING_GAP = 11.0
EDGE_MARGIN = 3.8
NUT_STRING_HEIGHT = 1.6
BRIDGE_STRING_HEIGHT = 6.0
FRETBOARD_THICKNESS = 5.0
NUT_NECK_DEPTH = 20.5
NECK_DEPTH_GAIN = 0.008


@dataclass(frozen=True)
class Guitar:
    """`tuning` is the open pitch of each string without the capo, string 1 first."""

    tuning: tuple[int, ...] = STANDARD_TUNING
    capo: int = 0
    scale_length: float = 650.0

    def __post_init__(self) -> None:
        if len(self.tuning) not in STRING_COUNTS:
            raise InputError(f"a guitar has 4 to 8 strings, not {len(self.tuning)}")
        if not all(0 <= pitch <= HIGHEST_PITCH for pitch in self.tuning):
            raise InputError(f"each string must be tuned to a MIDI pitch, 0 to 127, not {self.tuning}")
        if not 300 <= self.scale_length <= 1100:
            raise InputError(f"the scale length must be 300 to 1,100 mm, not {self.scale_length:g}")
        if not 0 <= self.capo < FRET_COUNT:
            raise InputError(f"the capo must be at fret 0 to {FRET_COUNT - 1}, not {self.capo}")

    @property
    def string_count(self) -> int:
        return len(self.tuning)

    @property
    def highest_fret(self) -> int:
        """Counted from the capo, as every note's fret is."""
        return FRET_COUNT - self.capo

    def pitch(self, string: int, fret: int) -> int:
        return self.tuning[string - 1] + self.capo + fret

    def places(self, pitch: int) -> list[tuple[int, int]]:
        """Every (string, fret) that sounds this pitch."""
        frets = ((string, pitch - self.pitch(string, 0)) for string in range(1, self.string_count + 1))
        return [(string, fret) for string, fret in frets if 0 <= fret <= self.highest_fret]

    def fret_x(self, fret: Along) -> Along:
        """Where the wire of a fret lies, counting frets from the capo."""
        left: Along = 2.0 ** (-(fret + self.capo) / 12.0)
        return self.scale_length * (1.0 - left)

    def string_gap(self, x: Along) -> Along:
        return NUT_STRING_GAP + (BRIDGE_STRING_GAP - NUT_STRING_GAP) * x / self.scale_length

    def string_y(self, string: float, x: Along) -> Along:
        return ((self.string_count + 1) / 2 - string) * self.string_gap(x)

    def string_z(self, x: Along) -> Along:
        """The height of a string that is not pressed."""
        return NUT_STRING_HEIGHT + (BRIDGE_STRING_HEIGHT - NUT_STRING_HEIGHT) * x / self.scale_length

    def string_diameter(self, string: int) -> float:
        """A light set runs from 0.30 mm at E4 to 1.35 mm at E2."""
        return float(np.clip(0.30 * 4.5 ** ((64 - self.tuning[string - 1]) / 24), 0.23, 2.6))

    def half_width(self, x: Along) -> Along:
        return self.string_y(1, x) + EDGE_MARGIN

    def neck_depth(self, x: Along) -> Along:
        """From the fretboard's surface to the back of the neck, which is half an ellipse under the board."""
        return NUT_NECK_DEPTH + NECK_DEPTH_GAIN * x

    @property
    def fretboard_end(self) -> float:
        return self.fret_x(float(self.highest_fret)) + 8.0

    @property
    def body_start(self) -> float:
        """Where the body meets the back and the treble side of the neck."""
        return self.fretboard_end
