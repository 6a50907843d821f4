"""Cuts a staff at its bar lines, and gathers the marks of its strings into chords."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from handrix_core.formats.ascii_tab.frets import part_runs
from handrix_core.formats.ascii_tab.header import Header
from handrix_core.formats.ascii_tab.marks import Mark, MarkKind, StringReader, without_remarks
from handrix_core.formats.ascii_tab.rows import Row
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.chord_sheet.bars import SheetBar
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.score import Navigation

Span = tuple[int, int]
_REPEAT_DOTS = "*:o."
_COUNT_ON_BAR_LINE = re.compile(r"(?<=-)[2-9](?=\|)")
_STROKE_COUNT = re.compile(r"[0-9]{1,2}-{1,2}(x[2-9])(?![0-9x])")
_COUNT_AT_END = re.compile(r"(?<=-)(?:[xX][0-9]{1,2}|[0-9]{1,2}[xX])$")


@dataclass(slots=True)
class Event:
    """A chord, a single note or a rest."""

    column: int
    end: int
    notes: list[Mark] = field(default_factory=list)
    value: Fraction | None = None
    """The time until the next event, in quarters; 0 for a grace note."""
    tempo: float | None = None
    position: tuple[int, int] | None = None
    """The fret and the strings barred, under a mark such as CII."""
    in_tuplet: bool = False
    chord: str = ""
    words: str = ""


@dataclass(slots=True)
class Measure:
    """What stands between two bar lines, or between one and an end of the staff."""

    start: int
    end: int
    line: int
    events: list[Event] = field(default_factory=list)
    holds: list[tuple[int, Span]] = field(default_factory=list)
    """Each string that is drawn as held, with the columns."""
    beats: list[int] = field(default_factory=list)
    time: tuple[int, int] | None = None
    tempo: float | None = None
    repeat_start: bool = False
    repeat_times: int = 0
    endings: frozenset[int] = frozenset()
    whole_staff: bool = False
    ends_staff: bool = False
    length: Fraction | None = None
    """Set once the events are known to fill exactly one bar."""
    number: int | None = None
    """As typed before the first bar of a staff."""
    jumps: dict[Navigation, frozenset[Navigation]] = field(default_factory=dict)
    """Each sign, with the others that it cannot be played without."""
    chords: SheetBar | None = None
    """In place of events, for a bar of a chord sheet."""

    @staticmethod
    def of_chords(bar: SheetBar, line: int) -> "Measure":
        return Measure(
            0,
            0,
            line,
            repeat_start=bar.repeat_start,
            repeat_times=bar.repeat_times,
            endings=bar.endings,
            chords=bar,
        )


def read_measures(
    staff: Staff, strings: Sequence[int], header: Header, warnings: ParseWarnings
) -> tuple[list[Measure], str]:
    """The measures, and the text beside the staff."""
    rows = [
        without_remarks(row, warnings)
        for row in _without_stroke_counts(_without_counts(staff.rows), warnings)
    ]
    frets = part_runs(rows, header.has_duration_key, warnings)
    spans = _spans_of_rows(rows, warnings)
    shared = Counter(map(tuple, spans)).most_common(1)[0][0]
    measures = [Measure(start, end, staff.line) for start, end in shared]
    marks: list[list[Mark]] = [[] for _ in measures]
    ruled = any("-" in row.text for row in rows)
    for row, string, own in zip(rows, strings, spans, strict=True):
        starts = [start for start, _ in own]
        for mark in StringReader(row, frets, header.caret_bends, warnings).read():
            index = max(0, bisect_right(starts, mark.column) - 1)
            mark.string = string
            mark.column += measures[index].start - starts[index]
            if mark.kind is not MarkKind.HOLD:
                marks[index].append(mark)
            elif ruled:
                measures[index].holds.append((string, (mark.column, mark.column + mark.width)))
        for measure, (start, end) in zip(measures, own, strict=True):
            _read_repeat_dots(measure, row.text, start, end)
    for measure, found in zip(measures, marks, strict=True):
        measure.events = _events(found, warnings)
        measure.end = max([measure.end, *(event.end for event in measure.events)])
    kept = [measure for measure in measures if measure.events or measure.end - measure.start > 2]
    if kept:
        kept[-1].ends_staff, kept[-1].whole_staff = True, len(kept) == 1
        if not any(row.bar_number for row in rows[1:]):
            kept[0].number = rows[0].bar_number
    return kept, " ".join(row.side for row in rows)


def _without_counts(rows: Sequence[Row]) -> list[Row]:
    """A repeat count may stick out past the end of one string, or stand in for its closing bar line."""
    width = sorted(len(row.text) for row in rows)[len(rows) // 2]
    closings = {start for row in rows for start, end in row.bar_lines if row.text[start - 1 : end] == "*||"}
    parted = []
    for row in rows:
        match = _COUNT_AT_END.search(row.text[-4:])
        if match and len(row.text) > width:
            row = replace(row, text=row.text[: -len(match[0])], side=f"{match[0]} {row.side}")
        elif match := next((m for m in _COUNT_ON_BAR_LINE.finditer(row.text) if m.start() in closings), None):
            text = row.text[: match.start()] + "|" + row.text[match.start() + 1 :]
            row = replace(row, text=text, side=f"x{match[0]} {row.side}")
        parted.append(row)
    return parted


def _without_stroke_counts(rows: list[Row], warnings: ParseWarnings) -> list[Row]:
    """After a chord, "x4" on one string alone is no dead note and fret: it says to strum four times."""
    kept = []
    for row in rows:
        others = [other.text for other in rows if other is not row]
        for match in _STROKE_COUNT.finditer(row.text) if "x" in row.text else ():
            start, end = match.span(1)
            in_chord = any(re.search("[0-9]", text[match.start() : start]) for text in others)
            if in_chord and not any(text[start:end].strip("-") for text in others):
                warnings.add(
                    row.line, start, "this count of strokes is passed over; the chord is played once"
                )
                row = replace(row, text=row.text[:start] + "--" + row.text[end:])
        kept.append(row)
    return kept


def _spans_of_rows(rows: Sequence[Row], warnings: ParseWarnings) -> list[list[Span]]:
    """Each row's own columns for each measure, so that a stray dash shifts nothing past the bar line."""
    width = max(len(row.text) for row in rows)
    first = min(row.start for row in rows)
    spans = []
    for row in rows:
        edges = [first, *(column for line in row.bar_lines for column in line), width]
        found = list(zip(edges[::2], edges[1::2], strict=True))
        opened = len(found) > 1 and not re.search("[-0-9]{2}|[0-9]", row.text[: found[0][1]])
        closed = len(found) > 1 + opened and len(row.text) - found[-1][0] < 2 and row.text[-1] in "|-"
        spans.append(found[opened : len(found) - closed])
    usual = list(Counter(map(tuple, spans)).most_common(1)[0][0])
    for index, (row, own) in enumerate(zip(rows, spans, strict=True)):
        if len(own) != len(usual):
            spans[index] = usual
            if row.has_frets and not {start for start, _ in own[1:]} <= {start for start, _ in usual}:
                warnings.add(
                    row.line,
                    row.start,
                    "this string's bar lines differ from the others', and are passed over",
                )
            continue
        for (start, end), (usual_start, usual_end) in zip(own[:-1], usual, strict=False):
            if end - start != usual_end - usual_start and re.search("[0-9]", row.text[start:end]):
                warnings.add(row.line, end, "this bar line is out of line, so the notes before it may be too")
    return spans


def _read_repeat_dots(measure: Measure, text: str, start: int, end: int) -> None:
    inside = text[start:end]
    if len(inside) < 2:
        return
    if inside[0] in _REPEAT_DOTS and text[start - 1 : start] == "|":
        measure.repeat_start = True
    # A dot or a star straight after a fret belongs to the fret.
    of_fret = inside[-1] != ":" and inside[-2].isdigit() and text[end : end + 2] != "||"
    if inside[-1] in _REPEAT_DOTS and text[end : end + 1] == "|" and not of_fret:
        measure.repeat_times = 2


def _events(marks: list[Mark], warnings: ParseWarnings) -> list[Event]:
    """A one-digit fret may stand under either digit of a two-digit one."""
    events: list[Event] = []
    narrow = {mark.column for mark in marks if mark.width == 1}
    for mark in sorted(marks, key=lambda mark: (mark.column, -mark.width)):
        last = events[-1] if events else None
        overlaps = last is not None and mark.column < last.end
        if last and overlaps and mark.column > last.column and mark.column not in narrow:
            warnings.add(
                mark.line, mark.column, "this fret half overlaps the one before, and is read as after it"
            )
            overlaps = False
        if not (last and overlaps and all(note.string != mark.string for note in last.notes)):
            events.append(Event(mark.column, mark.column + mark.width))
        if mark.kind is MarkKind.NOTE:
            events[-1].notes.append(mark)
    for event in events:
        event.notes.sort(key=lambda note: note.string)
    return events
