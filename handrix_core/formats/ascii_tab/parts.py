"""Sorts a text's staves and chords into parts: one for each player, capo and number of strings."""

from dataclasses import replace
from itertools import groupby

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab.bass import guitar_low_strings, may_be_bass
from handrix_core.formats.ascii_tab.contents import Contents
from handrix_core.formats.ascii_tab.header import is_credit
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.ascii_tab.strings import TabPart, doubt_unknown_tuning, sort_by_strings
from handrix_core.formats.ascii_tab.tuning import Tuning, is_bass, stated_tuning
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.formats.reading import Corrections
from handrix_core.music.guitar import BASS_TUNING, STANDARD_TUNING

_OCTAVE = 12


def find_parts(contents: Contents, corrections: Corrections, warnings: ParseWarnings) -> list[TabPart]:
    staves = _with_labels_carried_on(contents.staves)
    prose = [entry for entry in contents.prose if not is_credit(entry[1])]
    bass = corrections.bass
    if bass is None and corrections.tuning:
        bass = is_bass(corrections.tuning)
    if bass is None:
        low = guitar_low_strings(staves, bool(contents.stanzas), warnings)
    else:
        low = set() if bass else {staff.line for staff in staves if may_be_bass(staff)}
    capos = _capos(staves, contents, warnings)
    order = list(dict.fromkeys(capos.values()))

    def key(staff: Staff) -> tuple[int, int]:
        return staff.player, order.index(capos[staff.line])

    parts = [
        replace(part, capo=order[capo])
        for (_, capo), group in groupby(sorted(staves, key=key), key)
        for part in sort_by_strings(list(group), low, prose, warnings)
    ]
    if contents.stanzas:
        part = next((part for part in parts if part.is_bass == bool(corrections.bass)), None)
        if part is None:
            tuning = corrections.tuning or (
                BASS_TUNING if bass else _sheet_tuning(prose, contents.first_line, warnings)
            )
            parts.insert(0, part := TabPart(tuning, capo=contents.header.capo))
        part.has_chords = True
    return _retuned(parts, corrections)


def _with_labels_carried_on(staves: list[Staff]) -> list[Staff]:
    """A riff on a few strings is often labelled on its first line alone."""
    carried: list[Staff] = []
    for staff in staves:
        before = carried[-1].rows if carried else ()
        if len(before) == len(staff.rows) < len(STANDARD_TUNING) and not any(row.label for row in staff.rows):
            rows = tuple(
                replace(row, label=above.label) for row, above in zip(staff.rows, before, strict=True)
            )
            staff = replace(staff, rows=rows)
        carried.append(staff)
    return carried


def _capos(staves: list[Staff], contents: Contents, warnings: ParseWarnings) -> dict[int, int]:
    """By each staff's first line. Nobody moves a capo within a song, so each place makes a part."""
    header = contents.header
    capos = {staff.line: header.capo for staff in staves}
    for line, column, fret in header.later_capos:
        following = [staff.line for staff in staves if staff.line > line and not contents.stanzas]
        capos |= dict.fromkeys(following, fret)
        if not following and fret != header.capo:
            used = f"fret {header.capo}" if header.capo else "none"
            warnings.add(line, column, f"the capo changes here; {used} is used throughout")
    return capos


def _sheet_tuning(prose: list[tuple[int, str]], first_line: int, warnings: ParseWarnings) -> Tuning:
    for count in (len(STANDARD_TUNING), 4, 7):
        if stated := stated_tuning(prose, count, first_line):
            return stated[1]
    doubt_unknown_tuning(prose, len(STANDARD_TUNING), warnings)
    return STANDARD_TUNING


def _retuned(parts: list[TabPart], corrections: Corrections) -> list[TabPart]:
    if corrections.bass and not any(part.is_bass for part in parts):
        parts = [replace(part, tuning=tuple(pitch - _OCTAVE for pitch in part.tuning)) for part in parts]
    tuning = corrections.tuning
    if tuning and parts and all(len(part.tuning) != len(tuning) for part in parts):
        raise InputError(f"this tab has {len(parts[0].tuning)} strings, but the tuning names {len(tuning)}")
    return [
        replace(part, tuning=tuning) if tuning and len(tuning) == len(part.tuning) else part for part in parts
    ]
