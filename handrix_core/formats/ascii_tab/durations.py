"""The row of note values above a staff, in the letters that Power Tab and Guitar Pro use."""

import re
from fractions import Fraction

_LETTERS = {letter: Fraction(4, 2**index) for index, letter in enumerate("WHQESTX")}
_SUFFIXES = {
    "": Fraction(1),
    ".": Fraction(3, 2),
    ":3": Fraction(2, 3),
    "..": Fraction(7, 4),
    ":5": Fraction(4, 5),
    ":7": Fraction(4, 7),
}
GRACE = "a"
_VALUES = {
    letter + suffix: value * factor
    for suffix, factor in _SUFFIXES.items()
    for letter, value in _LETTERS.items()
} | {GRACE: Fraction(0)}
_NAMES = {value: name for name, value in _VALUES.items()}
_MULTIPLE = re.compile(r"Q\*([1-9][0-9]{0,8})(?:/([1-9][0-9]{0,8}))?")


def value_name(value: Fraction) -> str:
    return _NAMES.get(value) or f"Q*{value}"


def named_value(name: str) -> Fraction | None:
    """In quarters. A small letter is the same value, played staccato."""
    if match := _MULTIPLE.fullmatch(name):
        return Fraction(int(match[1]), int(match[2] or 1))
    return _VALUES.get(name if name == GRACE else name.upper())
