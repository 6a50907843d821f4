"""What other programs' bone names say: the side of the body, and the digit."""

import re
from collections.abc import Sequence

from handrix_core.side import DIGITS, Digit, Side

_DIGIT_WORDS = {digit.value: digit for digit in Digit} | {"pinky": Digit.LITTLE, "pinkie": Digit.LITTLE}
_SIDE_WORDS = {"left": Side.LEFT, "l": Side.LEFT, "right": Side.RIGHT, "r": Side.RIGHT}
_METACARPAL = re.compile("in_?hand|meta|carpal|palm", re.IGNORECASE)
_OF_THE_FOOT = re.compile("toe|foot", re.IGNORECASE)
_NUMBERED_FINGER = re.compile(r"finger[ _]?([0-5])(-[1-4])?", re.IGNORECASE)
_MID_FINGER = re.compile(r"(?:(?<![a-z])[lr][ _]?|hand|finger[ _]?)mid[ _]?\d", re.IGNORECASE)


def words(name: str) -> list[str]:
    return [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]


def side_of(name: str) -> Side | None:
    whole = (_SIDE_WORDS[word] for word in words(name) if word in _SIDE_WORDS)
    return next(whole, None) or next((side for side in Side if side in name.lower()), None)


def is_metacarpal(name: str) -> bool:
    return bool(_METACARPAL.search(name))


def digits_of(names: Sequence[str]) -> list[Digit | None]:
    """For all the bones of one skeleton, since only together do they show how its fingers are numbered."""
    numbered = [_NUMBERED_FINGER.search(name) for name in names]
    numbers = {found[1] for found in numbered if found}
    # A Biped's thumb is Finger0, and MakeHuman's is finger1-1.
    from_one = "0" not in numbers and ("5" in numbers or any(found and found[2] for found in numbered))
    digits = []
    for name, found in zip(names, numbered, strict=True):
        digit = _named_digit(name)
        if digit is None and found and int(found[1]) - from_one < len(DIGITS):
            digit = DIGITS[int(found[1]) - from_one]
        digits.append(None if _OF_THE_FOOT.search(name) else digit)
    return digits


def _named_digit(name: str) -> Digit | None:
    whole = (_DIGIT_WORDS[word] for word in words(name) if word in _DIGIT_WORDS)
    run_together = (digit for word, digit in _DIGIT_WORDS.items() if f"hand{word}" in name.lower())
    return next(whole, None) or next(run_together, Digit.MIDDLE if _MID_FINGER.search(name) else None)
