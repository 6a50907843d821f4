"""Tells a bass from the low strings of a guitar, which have the same names."""

import re
from itertools import pairwise

from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.ascii_tab.tuning import fit_either_way
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.guitar import STANDARD_TUNING

_BASS = re.compile(
    r"(?i)\b(?:bass(?! (?:notes?|strings?|runs?)\b)|basse|bajo|baixo|baskytara)(?:line|tab|ist)?\b"
)
_GUITAR = re.compile(
    r"(?i)(?<![-./\w])(?:guitars?|gtr|gitarre|guitarra|kytara|capo)\b(?![-.]\w| pro| tabs| solo)"
)
_LONGEST_HEADING = 80
_SHARE_OF_POWER_CHORDS = 0.3


def may_be_bass(staff: Staff) -> bool:
    if len(staff.rows) not in (4, 5):
        return False
    if not all(row.named for row in staff.rows):
        return not any(row.label for row in staff.rows)
    names = [row.label for row in staff.rows]
    tuning = fit_either_way(names)[0]
    # Five strings are a guitar's only as B G D A E; a five-string bass is G D A E B.
    in_order = len(names) == 4 or (tuning[0] - tuning[1]) % 12 == 4
    return in_order and tuning[0] < STANDARD_TUNING[3] and not names[-1][-1].isdigit()


def guitar_low_strings(staves: list[Staff], beside_chords: bool, warnings: ParseWarnings) -> set[int]:
    """The first lines of the staves that look like a bass's, but are for a guitar."""
    doubtful = [
        staff for staff in staves if may_be_bass(staff) and (staff.rows[0].named or len(staff.rows) == 4)
    ]
    others = any(len(staff.rows) >= len(STANDARD_TUNING) for staff in staves)
    chorded = bool(doubtful) and _has_power_chords(doubtful)
    lines, found = {staff.line for staff in doubtful}, set()
    said: str | None = None
    unsaid = []
    for before, staff in zip([None, *staves], staves, strict=False):
        named = _named(staff, others)
        # Within a lone bass part, a heading may well say what the guitar does.
        said = named if named and (others or named == "bass" or before is None) else said
        if len(staff.rows) >= len(STANDARD_TUNING):
            said = None
        elif staff.line in lines:
            # The lower staff of a pair whose bars agree is another player's.
            paired = bool(before and len(before.rows) > 5 and not staff.heading and _same_bars(before, staff))
            beside = (others or beside_chords) and staff.rows[0].named and not paired
            if said == "guitar" or (not said and (chorded or beside)):
                found.add(staff.line)
            if not said and not (others or beside_chords):
                unsaid.append(staff)
    for staff in unsaid[:1]:
        reading = (
            "a guitar's lowest, for their power chords" if chorded else "a bass's, not a guitar's lowest"
        )
        warnings.add(staff.line, 0, f"these strings are taken to be {reading}")
    return found


def _named(staff: Staff, beside_guitar: bool) -> str | None:
    """A bass tab may well mention the guitar, so there the word "bass" wins wherever it stands."""
    short = [line for line in staff.heading if len(line) <= _LONGEST_HEADING]
    if not beside_guitar and any(map(_BASS.search, staff.heading)):
        return "bass"
    for line in [*(row.side for row in staff.rows), *reversed(short)]:
        if _BASS.search(line):
            return "bass"
        if _GUITAR.search(line):
            return "guitar"
    return None


def _same_bars(upper: Staff, lower: Staff) -> bool:
    return bool(lower.rows[0].bar_lines) and upper.rows[0].bar_lines == lower.rows[0].bar_lines


def _has_power_chords(staves: list[Staff]) -> bool:
    fifths = strokes = 0
    for staff in staves:
        rows = [{m.end(): int(m[0]) for m in re.finditer("[0-9]{1,2}", row.text)} for row in staff.rows]
        for column in set().union(*rows):
            frets = [row.get(column) for row in rows]
            strokes += 1
            fifths += any(
                high is not None and low is not None and high - low == 2 for high, low in pairwise(frets)
            )
    return fifths > _SHARE_OF_POWER_CHORDS * strokes
