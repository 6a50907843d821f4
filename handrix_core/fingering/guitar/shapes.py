"""Chord shapes as guitarists write them: a fret for each string from the lowest, and x for a muted one."""

import re
from collections.abc import Sequence
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.fingering.result import Fingering
from handrix_core.music.guitar import (
    EIGHT_STRING_TUNING,
    FRET_COUNT,
    SEVEN_STRING_TUNING,
    STANDARD_TUNING,
    STRING_COUNTS,
    Guitar,
)
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import Note, Score

MUTED = -1
_TUNINGS = {4: STANDARD_TUNING[:4], 5: STANDARD_TUNING[:5], 6: STANDARD_TUNING}
_TUNINGS |= {7: SEVEN_STRING_TUNING, 8: EIGHT_STRING_TUNING}


def parse_shape(text: str) -> tuple[int, ...]:
    """Reads `x32010`, or `x-10-12-12-11-10` with dashes, commas or spaces between the frets."""
    place = f"chord {text!r}"
    words = re.split(r"\s*[-–,]\s*|\s+", text.strip())
    frets = []
    for word in words[0] if len(words) == 1 else words:
        if not re.fullmatch(r"[xX×]|[0-9]{1,3}", word):
            raise InputError(f"{word!r} is not a fret; write a number, or x for a muted string", place)
        frets.append(int(word) if word.isdigit() else MUTED)
    # Run together, more than six digits are far more likely two-digit frets than extra strings.
    if len(frets) not in STRING_COUNTS or (len(words) == 1 and len(frets) > len(STANDARD_TUNING)):
        cause = "write one fret for each string, as in x32010; for two-digit frets, or 7 or 8 strings, put"
        raise InputError(f"{cause} dashes between them, as in x-10-12-12-11-10", place)
    if max(frets) > FRET_COUNT:
        raise InputError(f"fret {max(frets)} is past the last one, {FRET_COUNT}", place)
    return tuple(frets)


def shape_score(frets: Sequence[int]) -> Score:
    """The chord alone, in standard tuning."""
    guitar = Guitar(_TUNINGS[len(frets)])
    notes = tuple(
        Note(f"n{string}", Fraction(0), Fraction(4), guitar.pitch(string, fret), string=string, fret=fret)
        for string, fret in enumerate(reversed(frets), 1)
        if fret != MUTED
    )
    return Score(TAB_INSTRUMENT, notes, guitar=guitar)


def shape_fingers(score: Score, fingering: Fingering) -> list[int | None]:
    """From the lowest string up: 0 for an open or muted string, None for a note that cannot be reached."""
    fingers = {placement.string: placement.finger for placement in fingering.placements}
    return [fingers.get(string, 0) for string in range(score.guitar.string_count, 0, -1)]
