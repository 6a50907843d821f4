"""A guitar's position and barre marks, which files hold as words."""

import re

from handrix_core.music.guitar import FRET_COUNT
from handrix_core.music.sign_names import HALF_BARRE, roman

_FRETS = {roman(fret): fret for fret in range(1, FRET_COUNT + 1)}
_ROMAN = r"(?P<roman>[IVX]{1,6})"
_NUMBER = rf"(?:{_ROMAN}|(?P<arabic>[0-9]{{1,2}}))"
_SHARE = r"(?:(?P<half>½|1/2|1\u20442|[hmMp]\.?|(?i:half|demi|mezzo))|(?P<strings>[2-6])/6)"
_BARRE = r"(?P<sign>(?i:barr?[eé]?|cej(?:illa)?)|[CBcb¢₵Ȼȼ])"
_ORDINAL = r"(?:st|nd|rd|th|[ªºa°.]|e|ème)?"
_POSITION = r"(?i:pos(?:ition|ición|izione)?|lage)\.?"
_MARKS = tuple(
    re.compile(rf"\(?{pattern}\.?\)?[-–—_.┐¬ ]*")
    for pattern in (
        rf"{_SHARE}? ?{_BARRE}[._ ]{{0,2}}{_ROMAN}(?P<count>[2-6])?",
        # B7 and C5 are chords, so a figure needs a dot, a space or a share before it.
        rf"{_SHARE} ?{_BARRE}?[._ ]{{0,2}}{_NUMBER}{_ORDINAL}",
        rf"{_BARRE}(?:[._ ]{{1,2}}|(?<![CBcb])){_NUMBER}{_ORDINAL}",
        rf"{_POSITION} ?{_NUMBER}",
        rf"{_NUMBER}{_ORDINAL} ?{_POSITION}",
        _ROMAN,
    )
)
_HALF_SIGNS = tuple("cb¢₵Ȼȼ")
_LONGEST = 80


def position_named(text: str, string_count: int) -> tuple[int, int] | None:
    """The fret and the number of strings under the barre, of words such as VII, CII, ½CV or B.3."""
    for pattern in _MARKS if len(text) <= _LONGEST else ():
        if found := pattern.fullmatch(text):
            parts = found.groupdict()
            fret = _FRETS.get(parts["roman"] or "") or int(parts.get("arabic") or 0)
            if strings := parts.get("strings") or parts.get("count"):
                barre = int(strings)
            elif parts.get("half") or parts.get("sign") in _HALF_SIGNS:
                barre = HALF_BARRE
            else:
                barre = string_count if parts.get("sign") else 0
            return (fret, min(barre, string_count)) if 0 < fret <= FRET_COUNT else None
    return None
