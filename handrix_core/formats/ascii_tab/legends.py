"""Staves that explain signs or list chords, and are not part of the music."""

import re

from handrix_core.formats.ascii_tab.staves import TECHNIQUE_WORD, Staff

_CHORD_HEADING = re.compile(r"(?i)\W*(?:chords used|chord (?:shapes|diagrams?|voicings|list)\b.*|chords:)\W*")
_KEY_HEADING = re.compile(
    r"(?i)\W*(?:(?:tab(?:lature)?|notation|guitar) )?"
    r"(?:legend[ae]?|key|symbols|notation|explanations?|glossary)(?: (?:of|to|for) [\w ]{3,24}| used)?\W*"
    r"|\W*how to read [\w ]{3,24}\W*"
)
_LONGEST_CAPTION = 60
_MOST_FRETS_OF_A_SIGN = 4


def explaining_staves(staves: list[Staff]) -> set[int]:
    """Their first lines. A legend runs from its heading through the small or captioned staves after it."""
    found, in_legend = set(), False
    samples = {
        staff.line for staff in staves if _is_captioned(staff) and _fret_count(staff) <= _MOST_FRETS_OF_A_SIGN
    }
    for staff in staves:
        if any(map(_KEY_HEADING.fullmatch, staff.heading[-3:])):
            in_legend = True
        elif in_legend:
            headed = any(
                re.match(r"\s*\[|.*:\s*$", line) and not TECHNIQUE_WORD.search(line) for line in staff.heading
            )
            in_legend = not headed and (_is_captioned(staff) or _fret_count(staff) <= _MOST_FRETS_OF_A_SIGN)
        if in_legend or _lists_chords(staff) or (staff.line in samples and len(samples) > 1):
            found.add(staff.line)
    return found


def _is_captioned(staff: Staff) -> bool:
    near = [*staff.above[:1], *staff.below[:1], *(row.side for row in staff.rows)]
    return any(len(text.strip()) < _LONGEST_CAPTION and TECHNIQUE_WORD.search(text) for text in near)


def _fret_count(staff: Staff) -> int:
    return sum(len(re.findall("[0-9]+|[xX]", row.text)) for row in staff.rows)


def _lists_chords(staff: Staff) -> bool:
    return any(map(_CHORD_HEADING.fullmatch, staff.heading[-3:])) and (
        len({len(re.findall("[0-9]+|[xX]", row.text)) for row in staff.rows[1:4]}) == 1
        and all(row.has_frets for row in staff.rows[1:4])
    )
