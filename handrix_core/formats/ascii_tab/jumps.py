"""D.C., D.S., Fine, segno and coda, in the words that stand over or beside a staff."""

import re
from collections.abc import Iterator

from handrix_core.music.score import Navigation
from handrix_core.music.sign_names import JUMP_NAMES

GOING_BACK = frozenset({Navigation.DA_CAPO, Navigation.DAL_SEGNO, Navigation.DAL_SECOND_SEGNO})
_BY_LETTERS = {re.sub(r"\W", "", words).lower(): sign for sign, words in JUMP_NAMES.items()}
_BY_LETTERS |= {"dacapo": Navigation.DA_CAPO, "dalsegno": Navigation.DAL_SEGNO, "alcoda": Navigation.TO_CODA}
_SIGN = re.compile(
    r"(?i)(?<![\w.])(?:(?P<back>D\. ?S\.S\.?|D\. ?[CS]\b\.?|D[CS](?= al )|da capo|dal segno)"
    r"(?:,? al (?P<until>fine|coda)(?: II\b)?)?"
    r"|(?:to |al )?coda(?: II\b)?|(?:second )?segno|fine)(?![^\W\d])"
)
_NEEDED = {
    "fine": {Navigation.FINE},
    "coda": {Navigation.TO_CODA, Navigation.CODA},
    Navigation.DAL_SEGNO: {Navigation.SEGNO},
    Navigation.DAL_SECOND_SEGNO: {Navigation.SECOND_SEGNO},
}


def typed_jumps(line: str) -> Iterator[tuple[int, Navigation, frozenset[Navigation]]]:
    """Each sign's column, the sign, and the other signs that it cannot be played without."""
    matches = list(_SIGN.finditer(line))
    if matches and not re.search(r"[^\W\d]{4}", _SIGN.sub("", line)):
        for match in matches:
            if sign := _BY_LETTERS.get(re.sub(r"\W", "", match["back"] or match[0]).lower()):
                needed = (
                    _NEEDED.get((match["until"] or "").lower(), set()) | _NEEDED.get(sign, set())
                    if sign in GOING_BACK
                    else set()
                )
                yield match.start(), sign, frozenset(needed)
