"""Octave lines and pedal marks for one engraved system, cut off at its ends."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction

from lxml import etree

from handrix_core.formats.musicxml.write_marks import Direction, direction_with, pedal_mark, words_element
from handrix_core.formats.xml import add
from handrix_core.music.sheet.sheet import Sheet

OCTAVE_NAMES = {1: "8va", 2: "15ma", 3: "22ma", -1: "8vb", -2: "15mb", -3: "22mb"}
_ROOM_FOR_A_STAR = 1
"""Quarter notes before the next Ped., which itself says that the pedal was raised."""


def octave_lines(sheet: Sheet, start: Fraction, end: Fraction) -> Iterator[Direction]:
    """As words and dashes: the sheet has moved the notes already, and an engraver would do so again."""
    for staff, lines in sheet.signs.octave_lines.items():
        for line in lines if staff in sheet.staves else ():
            first, last = max(line.start, start), min(line.end, end)
            if not (under := _onsets(sheet, first, last, staff)):
                continue
            name, number, below = OCTAVE_NAMES[line.octaves], str(staff + 1), line.octaves < 0
            opening = direction_with(words_element(name, {"font-weight": "bold"}), staff, below=below)
            if under[1:]:
                opening.insert(1, dashes := etree.Element("direction-type"))
                add(dashes, "dashes", type="start", number=number)
                stop = direction_with(etree.Element("dashes", type="stop", number=number), staff, below=below)
                yield Direction(under[-1], etree.tostring(stop))
            yield Direction(under[0], etree.tostring(opening))


def pedal_signs(sheet: Sheet, start: Fraction, end: Fraction) -> Iterator[Direction]:
    signs, staff, pedals = sheet.signs, sheet.staves[-1], sheet.score.pedals
    for pedal, following in zip(pedals, (*pedals[1:], None), strict=False):
        if pedal.end <= start or pedal.start >= end or pedal.start in signs.hidden_pedals:
            continue
        if pedal.start in signs.pedal_lines:
            # The line ends under its last note, which leaves a gap before the next.
            first, last = max(pedal.start, start), min(pedal.end, end)
            later = [onset for onset in _onsets(sheet, first, last) if onset > first]
            yield pedal_mark(first, "start", staff, "yes")
            yield pedal_mark(later[-1] if later else (first + last) / 2, "stop", staff, "yes")
            continue
        if pedal.start >= start:
            yield pedal_mark(pedal.start, "start", staff)
        if pedal.end <= end and not (following and following.start - pedal.end < _ROOM_FOR_A_STAR):
            yield pedal_mark(pedal.end, "stop", staff)._replace(closes=True)


def _onsets(sheet: Sheet, start: Fraction, end: Fraction, staff: int | None = None) -> list[Fraction]:
    notes = sheet.score.notes
    first = bisect_left(notes, start, key=lambda note: note.onset)
    within = notes[first : bisect_left(notes, end, key=lambda note: note.onset)]
    return sorted({note.onset for note in within if staff in (None, note.staff)})
