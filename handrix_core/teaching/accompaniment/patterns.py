"""Strumming and picking patterns, as one letter for each eighth note."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from handrix_core.errors import InputError

DOWN, UP, MUTE, REST = "D", "U", "X", "-"
BASS, OTHER_BASS, TREBLE, PINCH = "B", "A", "T", "P"
"""A digit is one of the three highest notes, from the top."""
DEFAULT_PATTERN = "beats"


class AccompanimentPattern(NamedTuple):
    label: str
    piano_label: str
    duple: str
    triple: str
    compound: str


PATTERNS = {
    "held": AccompanimentPattern("One strum a chord", "Held chords", DOWN, DOWN, DOWN),
    "beats": AccompanimentPattern("A strum on each beat", "A chord on each beat", "D-", "D-", "D--"),
    "eighths": AccompanimentPattern("Down and up", "Chords in eighths", "DU", "DU", "DDU"),
    "folk": AccompanimentPattern(
        "Folk strum (D DU UDU)", "Syncopated chords", "D-DU-UDU", "D-DUDU", "D-UDDU"
    ),
    "bass-strum": AccompanimentPattern("Bass and strum", "Bass and chord", "B-T-A-T-", "B-T-T-", "B-TA-T"),
    "arpeggio": AccompanimentPattern("Arpeggio", "Broken chords", "B3231323", "B32123", "B32123"),
    "travis": AccompanimentPattern("Alternating thumb", "Alternating bass", "P-A2B1A-", "P-A2A1", "P-2A-1"),
}
_ARROWS = str.maketrans("↓↑v^V._", "DUDUD--")
_LONGEST = 16


def typed_pattern(text: str) -> str | None:
    """From "D DU UDU" or "D-DU-UDU". With no dashes, downs fall on beats and ups between them."""
    text = re.sub(r"(?i)(d)own|(u)p", r"\1\2", text).translate(_ARROWS).upper()
    letters = re.sub(r"[\s,|]", "", text)
    if not re.fullmatch(r"[DX][DUX-]+", letters) or len(letters) > _LONGEST:
        return None
    in_place = all(letter != (UP, DOWN)[slot % 2] for slot, letter in enumerate(letters))
    if REST in letters and (in_place or len(letters) in (6, 8, 12, 16)) and len(letters) % 2 == 0:
        return letters
    slots = ""
    for letter in letters.replace(REST, ""):
        slots += REST * (letter == (UP, DOWN)[len(slots) % 2]) + letter
    return slots + REST * (len(slots) % 2) if len(slots) <= _LONGEST else None


def checked_pattern(text: str) -> str:
    if pattern := text if text in PATTERNS else typed_pattern(text):
        return pattern
    raise InputError(f"a pattern is one of {', '.join(PATTERNS)}, or strokes such as D-DU-UDU, not {text!r}")


def is_picked(pattern: str) -> bool:
    return pattern in PATTERNS and any(map(str.isdigit, PATTERNS[pattern].duple))


@lru_cache(maxsize=1024)
def strokes_in_bar(
    pattern: str, time: tuple[int, int], start: Fraction, end: Fraction
) -> tuple[tuple[Fraction, Fraction, str], ...]:
    """The onset, length and letter of each stroke of a chord that lasts this long, from the bar's start."""
    strokes = list(_strokes(pattern, time, start, end))
    ends = [*(onset for onset, _ in strokes[1:]), end]
    return tuple((onset, until - onset, letter) for (onset, letter), until in zip(strokes, ends, strict=True))


def _strokes(
    pattern: str, time: tuple[int, int], start: Fraction, end: Fraction
) -> Iterator[tuple[Fraction, str]]:
    letters, slot = _letters(pattern, time)
    first = start // slot
    # A picking pattern starts again from the bass of each chord, while a strumming arm keeps swinging.
    origin = first if letters[0] in (BASS, PINCH) else 0
    opening = letters[(first - origin) % len(letters)]
    yield start, letters[0] if opening in (REST, MUTE) else opening
    if pattern != "held":
        for index in range(first + 1, -(-end // slot)):
            if (letter := letters[(index - origin) % len(letters)]) != REST:
                yield index * slot, letter


def _letters(pattern: str, time: tuple[int, int]) -> tuple[str, Fraction]:
    slot = Fraction(4, max(8, time[1]))
    if known := PATTERNS.get(pattern):
        return known.duple if time[0] % 3 else known.triple if time[1] < 8 else known.compound, slot
    eighths = int(Fraction(4 * time[0], time[1]) / slot)
    if len(pattern) > eighths:
        slot, eighths = slot / 2, 2 * eighths
    return pattern if eighths % len(pattern) == 0 else pattern.ljust(eighths, REST), slot
