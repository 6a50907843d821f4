"""Reads an ASCII tab into a score."""

from dataclasses import replace
from itertools import groupby

from handrix_core.errors import InputError, Notice
from handrix_core.formats.ascii_tab.assemble import Assembly
from handrix_core.formats.ascii_tab.fingers import read_fingers
from handrix_core.formats.ascii_tab.header import Header, is_credit, read_header
from handrix_core.formats.ascii_tab.margins import Margins
from handrix_core.formats.ascii_tab.measures import Measure, read_measures
from handrix_core.formats.ascii_tab.parse_warnings import ParseWarnings, place
from handrix_core.formats.ascii_tab.rows import plain_lines
from handrix_core.formats.ascii_tab.size import (
    MAX_TAB_BYTES,
    MAX_TAB_LINES,
    check_size,
    is_long_without_frets,
)
from handrix_core.formats.ascii_tab.spacing import time_from_spacing
from handrix_core.formats.ascii_tab.staves import Staff, find_staves
from handrix_core.formats.ascii_tab.strings import TabPart, sort_into_tracks
from handrix_core.formats.endings import with_whole_endings
from handrix_core.formats.limits import check_limit
from handrix_core.formats.reading import Choice, Part, Reading
from handrix_core.formats.text import decode_text
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import Bar, Score

_PROSE_LINES = 1000
_PROSE_COLUMNS = 200


def read_tab(data: bytes, choice: Choice | None = None) -> Reading:
    choice = choice or Choice()
    if choice.instrument and not choice.instrument.fretted:
        raise InputError("a tab is for guitar, and cannot be opened for piano")
    check_limit("bytes of tab", len(data), MAX_TAB_BYTES)
    text = decode_text(data)
    check_limit("lines of tab", text.count("\n"), MAX_TAB_LINES)
    lines, warnings = plain_lines(text), ParseWarnings()
    check_size(lines)
    staves = [] if is_long_without_frets(lines) else find_staves(lines, warnings)
    prose = _prose(lines, text.split("\n"), staves)
    header = read_header(prose, staves[0].line if staves else 0, warnings)
    tracks = sort_into_tracks(staves, [entry for entry in prose if not is_credit(entry[1])], warnings)
    found = [(track, measures) for track in tracks if (measures := _measures(track, header, warnings))]
    if not found:
        raise _no_tab(staves, warnings)
    parts = tuple(
        Part(f"Part {number} ({len(track.tuning)} strings)", TAB_INSTRUMENT, _note_count(measures))
        for number, (track, measures) in enumerate(found, 1)
    )
    chosen = max(range(len(parts)), key=lambda i: parts[i].note_count) if choice.part is None else choice.part
    if not 0 <= chosen < len(parts):
        raise InputError(f"there is no part {chosen + 1}; this tab has {len(parts)}")
    score = _score(*found[chosen], header)
    left_out = tuple(
        Notice(f"{parts[index].name} starts here, and can be opened on its own", place(measures[0].line, 0))
        for index, (_, measures) in enumerate(found)
        if index != chosen
    )
    return Reading(score, warnings.notices() + left_out, parts, chosen)


def _prose(lines: list[str], typed: list[str], staves: list[Staff]) -> list[tuple[int, str]]:
    sides = {row.line: row.side for staff in staves for row in staff.rows}
    texts = ((number, sides.get(number, line)) for number, line in enumerate(lines))
    prose = [(number, text) for number, text in texts if text.strip()]
    if len(prose) > 2 * _PROSE_LINES:
        prose = prose[:_PROSE_LINES] + prose[-_PROSE_LINES:]
    return [(n, (typed[n] if is_credit(text) else text)[:_PROSE_COLUMNS]) for n, text in prose]


def _measures(track: TabPart, header: Header, warnings: ParseWarnings) -> list[Measure]:
    measures: list[Measure] = []
    for staff, strings in track.staves:
        found, side = read_measures(staff, strings, header, warnings)
        if found:
            Margins(staff, found, warnings).read(side, header.has_duration_key)
            read_fingers(staff, found, warnings)
        # Empty bars at the end of a line only fill it out.
        while found and not found[-1].events:
            filler = found.pop()
            if found:
                found[-1].repeat_times = found[-1].repeat_times or filler.repeat_times
        measures += found
    timed = any(event.value for measure in measures for event in measure.events)
    return measures if timed or _note_count(measures) else []


def _note_count(measures: list[Measure]) -> int:
    return sum(len(event.notes) for measure in measures for event in measure.events)


def _score(track: TabPart, measures: list[Measure], header: Header) -> Score:
    guitar = Guitar(track.tuning, header.capo)
    assembly = Assembly(guitar)
    assembly.add(measures, time_from_spacing(measures, header.time))
    return Score(
        TAB_INSTRUMENT,
        tuple(assembly.notes),
        _bars(assembly.bars, header.key),
        assembly.tempo_marks(header.tempo),
        guitar=guitar,
        title=header.title,
        composer=header.composer,
        positions=tuple(assembly.positions),
    )


def _bars(bars: list[Bar], key: int) -> tuple[Bar, ...]:
    """Numbers that look like endings are none unless a repeat closes among them."""
    kept = []
    for _, group in groupby(with_whole_endings(bars), lambda bar: bool(bar.endings)):
        run = list(group)
        repeated = any(bar.repeat_times for bar in run)
        kept += [replace(bar, key=key, endings=bar.endings if repeated else frozenset()) for bar in run]
    return tuple(kept)


def _no_tab(staves: list[Staff], warnings: ParseWarnings) -> InputError:
    if notices := warnings.notices():
        return InputError(f"no tab could be read: {notices[0].cause}", notices[0].place)
    if staves:
        return InputError("the tab has strings, but no frets on them", place(staves[0].line, 0))
    return InputError("no tab was found: a tab has 4 to 8 lines, one for each string, such as e|--0--2--|")
