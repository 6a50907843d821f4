"""Sorts a text into staves, stanzas of chords and the prose around them, and says which are played."""

import re
from dataclasses import replace

from handrix_core.formats.ascii_tab.header import Header, is_credit, read_header
from handrix_core.formats.ascii_tab.labels import labels_of, listed_shapes, take_written_rows
from handrix_core.formats.ascii_tab.legends import explaining_staves
from handrix_core.formats.ascii_tab.measures import read_measures
from handrix_core.formats.ascii_tab.rows import plain_lines
from handrix_core.formats.ascii_tab.size import check_size, is_long_without_frets
from handrix_core.formats.ascii_tab.staves import Staff, find_staves
from handrix_core.formats.ascii_tab.tuning import names_a_tuning
from handrix_core.formats.chord_sheet.chordpro import without_directives
from handrix_core.formats.chord_sheet.rows import chord_rows
from handrix_core.formats.chord_sheet.sections import Stanza
from handrix_core.formats.chord_sheet.sheet import ChordSheet
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.formats.reading import Corrections, TextPassage

_PROSE_LINES = 1000
_PROSE_COLUMNS = 200


class Contents:
    def __init__(self, text: str, corrections: Corrections, warnings: ParseWarnings) -> None:
        self._corrections, self._warnings = corrections, warnings
        plain = plain_lines(text)
        self.lines = lines = without_directives(list(plain), warnings)
        written = take_written_rows(lines)
        check_size(lines)
        rows = {n: row for n, row in chord_rows(lines, warnings).items() if not self._gives_tuning(n)}
        self._all_staves = [] if is_long_without_frets(lines) else find_staves(lines, rows.keys(), warnings)
        self.labels = {staff.line: labels_of(staff, lines, rows, written) for staff in self._all_staves}
        taken = {row.line for staff in self._all_staves for row in staff.rows}
        taken.update(*(labels.lines for labels in self.labels.values()))
        self.sheet = ChordSheet(lines, rows, warnings)
        beside_tab = any(row.has_frets for staff in self._all_staves for row in staff.rows)
        self.sheet.read({n: row for n, row in rows.items() if n not in taken}, taken, beside_tab)

        typed = [raw if a is b else b for raw, a, b in zip(text.split("\n"), plain, lines, strict=True)]
        sung = self.sheet.sung_lines.union(*(labels.lines for labels in self.labels.values()))
        self.prose = _prose(lines, typed, self._all_staves, sung)
        starts = [staff.line for staff in self._all_staves[:1]] + sorted(self.sheet.sung_lines)[:1]
        self.first_line = min(starts, default=0)
        self.header = _corrected(read_header(self.prose, self.first_line, warnings), corrections)
        self.sheet.fill(self.header.time or (4, 4), taken)
        self._explaining = self._find_explaining()
        self.staves = [staff for staff in self._all_staves if self._plays_staff(staff)]
        self.stanzas = [stanza for stanza in self.sheet.stanzas if self._plays_stanza(stanza)]

    def passages(self) -> list[TextPassage]:
        played = {staff.line for staff in self.staves}
        staves = [TextPassage(s.line, s.rows[-1].line, True, s.line in played) for s in self._all_staves]
        stanzas = [TextPassage(s.first, s.last, False, self._plays_stanza(s)) for s in self.sheet.stanzas]
        return sorted(staves + stanzas, key=lambda passage: passage.first)

    def _gives_tuning(self, number: int) -> bool:
        before, after = ("".join(self.lines[max(0, n) : n + 1]) for n in (number - 1, number + 1))
        if re.fullmatch(r"(?i)\W*(?:standard )?tuning\W*", before):
            return True
        return names_a_tuning(self.lines[number]) and (
            not after.strip() or not re.search("[a-z]{2} [a-z]", after)
        )

    def _plays_staff(self, staff: Staff) -> bool:
        lines = range(staff.line, staff.rows[-1].line + 1)
        if staff.line in self._explaining and self._corrections.played.isdisjoint(lines):
            self._warnings.add(
                staff.line, 0, "this staff looks like a list of chords or signs, and is not played"
            )
            return False
        return self._corrections.left_out.isdisjoint(lines)

    def _plays_stanza(self, stanza: Stanza) -> bool:
        return self._corrections.left_out.isdisjoint(range(stanza.first, stanza.last + 1))

    def _find_explaining(self) -> set[int]:
        """A staff that shows each of a sheet's chords once gives their shapes."""
        found = explaining_staves(self._all_staves)
        used = {cell.name for stanza in self.sheet.stanzas for bar in stanza.bars for cell in bar.cells}
        listing = False
        for staff in self._all_staves if used else ():
            labels, count = self.labels[staff.line], len(staff.rows)
            measures = (
                read_measures(staff, range(1, count + 1), self.header, ParseWarnings())[0]
                if labels.names
                else []
            )
            shapes = list(listed_shapes(labels, measures, count))
            headed = any(re.search(r"(?i)chord|shape|voicing", line) for line in staff.heading[-3:])
            listing = bool(shapes) and (headed or staff.line in found or (listing and len(staff.heading) < 2))
            if listing:
                found.add(staff.line)
                for name, frets in shapes:
                    self.sheet.add_shape(staff.line, name, frets)
        return found if used or len(found) < len(self._all_staves) else set()


def _corrected(header: Header, corrections: Corrections) -> Header:
    if corrections.capo is not None:
        header = replace(header, capo=corrections.capo, later_capos=())
    return replace(header, time=corrections.time or header.time, tempo=corrections.tempo or header.tempo)


def _prose(lines: list[str], typed: list[str], staves: list[Staff], sung: set[int]) -> list[tuple[int, str]]:
    sides = {row.line: row.side for staff in staves for row in staff.rows}
    texts = ((number, sides.get(number, line)) for number, line in enumerate(lines) if number not in sung)
    prose = [(number, text) for number, text in texts if text.strip()]
    if len(prose) > 2 * _PROSE_LINES:
        prose = prose[:_PROSE_LINES] + prose[-_PROSE_LINES:]
    return [(n, (typed[n] if is_credit(text) else text)[:_PROSE_COLUMNS]) for n, text in prose]
