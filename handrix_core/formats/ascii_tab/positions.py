"""Barre and position marks above a staff: CII, ½CV, BIII or VII, with the dashes that show their reach."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from handrix_core.music.sign_names import HALF_BARRE, roman

_ROMANS = {roman(fret): fret for fret in range(1, 25)}
_MARK = re.compile(
    r"""(?<![A-Za-z0-9#/])
    (?:(?P<part>\xbd|1/2|[2-8]/[4-8]|[Hh]alf|[hM](?=[CB]))[ ]?)?
    (?:(?P<barre>(?i:barr?[eé]|bar(?=[ ][IVX])|cej(?:illa)?)
        |[CBcb\xa2\u20b5](?=\.?[ ]?[IVX])|[CB\xa2\u20b5])(?P<dot>\.)?[ ]?
        |(?P<named>(?i:pos(?:ition)?)\.?[ ]?))?
    (?P<fret>[IVX]{1,5}|[0-9]{1,2})(?![A-Za-z0-9#/])(?:[ ]?(?i:pos(?:ition)?)\b)?
    (?P<rule>[ ]?[-_.~=]{2,}(?:[ ][-_]+)*[|,\]>]?|(?:[ ][-_]){2,}[ ]?\|?|[-_][|,]?|\|)?""",
    re.VERBOSE,
)
_REMARKS = re.compile(r"(?i)\b(?:rit|rall|accel|cresc|dim|harm|arm|a tempo|[mpf]{1,3})\b|[^\w^]|[\d_]")


@dataclass(frozen=True)
class TypedPosition:
    start: int
    end: int | None
    """The column after its dashes; None if it has none."""
    fret: int
    barre: int
    sure: bool
    """False if it could be something else: C5 is also a chord, and V an upstroke."""


def typed_positions(line: str, strings: int) -> list[TypedPosition]:
    matches = list(_marks(line))
    alone = not _REMARKS.sub("", _MARK.sub("", line)) if matches else False
    found = []
    for match in matches:
        numeral, ruled = match["fret"] in _ROMANS, bool(match["rule"])
        sure = bool(match["part"] or match["named"] or (match["barre"] and (numeral or match["dot"])))
        sure = sure or len(match["barre"] or "") > 1
        if sure or (alone and (numeral or ruled)):
            fret = _ROMANS.get(match["fret"]) or int(match["fret"])
            end = match.end() if ruled else None
            found.append(TypedPosition(match.start(), end, fret, _strings_barred(match, strings), sure))
    return found


def is_position_row(line: str) -> bool:
    """Its dashes would pass for a string. B and I may well be a label and a bar line."""
    marks = [match for match in _marks(line) if match["fret"] in _ROMANS or match["part"]]
    if not marks or _MARK.sub("", line).strip(" |.:,"):
        return False
    if re.search("[-_][0-9]", line):
        return False
    return not re.match(r" *[Bb]? ?II?[-_]+(?:[I|]|\s*$)", line) or line.startswith(" " * 5)


def fits(fret: int, frets: Sequence[int]) -> bool:
    """Whether a hand in this position reaches these stopped frets, with a stretch."""
    return all(fret - 1 <= each <= fret + 5 for each in frets)


def _marks(line: str) -> Iterator[re.Match[str]]:
    for match in _MARK.finditer(line):
        worded = match["barre"] or match["named"]
        if match["fret"] in _ROMANS or (worded and match["fret"].isdigit() and 0 < int(match["fret"]) < 20):
            yield match


def _strings_barred(match: re.Match[str], strings: int) -> int:
    part = match["part"] or ""
    if re.fullmatch("[2-8]/[4-8]", part):
        return min(int(part[0]), strings)
    if part or match["barre"] in ("\xa2", "\u20b5"):
        return HALF_BARRE
    return strings if match["barre"] else 0
