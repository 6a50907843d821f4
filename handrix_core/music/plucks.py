"""The picking hand's marks, and the letters that stand for them."""

from handrix_core.music.score import Pluck
from handrix_core.side import DIGITS

STROKES = frozenset({Pluck.DOWN, Pluck.UP})
DIGIT_OF = dict(zip((pluck for pluck in Pluck if pluck not in STROKES), DIGITS, strict=True))
"""Thumb first."""
LETTER_OF = {pluck: pluck.value for pluck in DIGIT_OF} | {Pluck.DOWN: "D", Pluck.UP: "U"}

_OTHER_LETTERS = dict.fromkeys(("e", "x", "ch"), Pluck.LITTLE) | {"t": Pluck.THUMB}
_BY_LETTER = {letter.lower(): pluck for pluck, letter in LETTER_OF.items()} | _OTHER_LETTERS


def finger_named(text: str) -> Pluck | None:
    """From p, i, m, a or c in either case, or another school's letter for the thumb or the little finger."""
    pluck = _BY_LETTER.get(text.strip(" .()\n").lower())
    return pluck if pluck in DIGIT_OF else None
