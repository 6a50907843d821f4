"""Numbers and names as MusicXML spells them."""

import re
from fractions import Fraction
from functools import lru_cache

from handrix_core.errors import InputError
from handrix_core.formats.xml import Element
from handrix_core.music.pitch import STEP_SEMITONES

Ticks = int | Fraction
"""Whole nearly always, which keeps the arithmetic fast."""

_TYPES = ("maxima", "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
TYPE_QUARTERS = {
    name: Fraction(32, 2**index) for index, name in enumerate((*_TYPES, "256th", "512th", "1024th"))
}
FORTE_VELOCITY = 90
"""A `dynamics` attribute is a percentage of this."""

_DECIMAL = re.compile(r"\s*[+-]?(\d{1,12}(\.\d{0,20})?|\.\d{1,20})\s*", re.ASCII)


@lru_cache(maxsize=4096)
def parse_number(text: str | None) -> Ticks | None:
    if text is None or not _DECIMAL.fullmatch(text):
        return None
    value = Fraction(text.strip())
    return value.numerator if value.denominator == 1 else value


def fault(element: Element, cause: str) -> InputError:
    return InputError(cause, f"line {element.sourceline}")


def number(element: Element) -> Ticks:
    value = parse_number(element.text)
    if value is None:
        raise fault(element, f"<{element.tag}> holds {(element.text or '')[:20]!r}, which is not a number")
    return value


def child_number(parent: Element, tag: str, default: int = 0) -> int:
    child = parent.find(tag)
    return default if child is None else round(number(child))


def natural_pitch(element: Element, step: str | None, octave: Ticks | None) -> int:
    semitones = STEP_SEMITONES.get((step or "").strip().upper())
    if semitones is None:
        raise fault(element, f"a pitch needs a step from A to G, not {(step or '')[:20]!r}")
    if octave is None:
        raise fault(element, "a pitch has no octave")
    return 12 * (int(octave) + 1) + semitones


def dotted(value: Fraction, dots: int) -> Fraction:
    return value * (2 - Fraction(1, 2 ** min(dots, 8)))
