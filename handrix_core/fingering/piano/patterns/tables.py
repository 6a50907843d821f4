"""The standard fingerings of method books. Scales and arpeggios agree with Beringer and Dunhill (1900).

A string gives the finger of each degree from the keynote up, as in the middle octaves of a long run.
"""

from handrix_core.side import Side

MAJOR, HARMONIC, MELODIC, NATURAL = "major", "harmonic minor", "melodic minor", "natural minor"
MINOR = "minor"

SCALE_DEGREES = {
    MAJOR: (0, 2, 4, 5, 7, 9, 11),
    HARMONIC: (0, 2, 3, 5, 7, 8, 11),
    MELODIC: (0, 2, 3, 5, 7, 9, 11),
    NATURAL: (0, 2, 3, 5, 7, 8, 10),
}
TRIAD_DEGREES = {MAJOR: (0, 4, 7), MINOR: (0, 3, 7)}

_C, _C_SHARP, _D, _E_FLAT, _E, _F, _F_SHARP, _G, _A_FLAT, _A, _B_FLAT, _B = range(12)
_Table = dict[int, tuple[str, str]]
"""The right and the left hand, by keynote."""

_MAJOR_SCALES: _Table = dict.fromkeys((_C, _G, _D, _A, _E), ("1231234", "1432132")) | {
    _B: ("1231234", "1321432"),
    _F: ("1234123", "1432132"),
    _B_FLAT: ("4123123", "3214321"),
    _E_FLAT: ("3123412", "3214321"),
    _A_FLAT: ("3412312", "3214321"),
    _C_SHARP: ("2312341", "3214321"),
    _F_SHARP: ("2341231", "4321321"),
}
_HARMONIC_SCALES: _Table = _MAJOR_SCALES | {
    _B_FLAT: ("4123123", "2132143"),
    _E_FLAT: ("3123412", "2143213"),
    _C_SHARP: ("3412312", "3214321"),
    _F_SHARP: ("3412312", "4321321"),
}
_SCALES: dict[str, _Table] = {
    MAJOR: _MAJOR_SCALES,
    HARMONIC: _HARMONIC_SCALES,
    MELODIC: _HARMONIC_SCALES | {_C_SHARP: ("2312341", "3214321"), _F_SHARP: ("2312341", "4321321")},
    NATURAL: _HARMONIC_SCALES | {_A_FLAT: ("3412312", "3213214")},
}
_ARPEGGIOS: dict[str, _Table] = {
    MAJOR: dict.fromkeys((_C, _F, _G), ("123", "142"))
    | dict.fromkeys((_D, _E, _A, _B, _F_SHARP), ("123", "132"))
    | dict.fromkeys((_C_SHARP, _E_FLAT, _A_FLAT), ("412", "214"))
    | {_B_FLAT: ("412", "321")},
    MINOR: dict.fromkeys((_C, _D, _E, _F, _G, _A, _B, _E_FLAT), ("123", "142"))
    | dict.fromkeys((_C_SHARP, _F_SHARP, _A_FLAT), ("412", "214"))
    | {_B_FLAT: ("231", "321")},
}
_CHROMATIC = ("231312313131", "131321313132")

TRIAD_SHAPES = {
    **dict.fromkeys(((3, 4), (4, 3), (3, 3), (4, 4), (5, 3), (5, 4), (6, 3)), "135"),
    **dict.fromkeys(((3, 5), (4, 5), (3, 6), (2, 6)), "125"),
    (6, 2): "145",
}
"""The two intervals in semitones, and the fingers, from the thumb's side: the same for either hand."""


def from_zero(fingers: str) -> list[int]:
    return [int(finger) - 1 for finger in fingers]


def scale_cycle(keynote: int, mode: str, side: Side) -> list[int]:
    return from_zero(_SCALES[mode][keynote % 12][side is Side.LEFT])


def arpeggio_cycle(keynote: int, mode: str, side: Side) -> list[int]:
    return from_zero(_ARPEGGIOS[mode][keynote % 12][side is Side.LEFT])


def chromatic_cycle(side: Side) -> list[int]:
    """From C."""
    return from_zero(_CHROMATIC[side is Side.LEFT])
