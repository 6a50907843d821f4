"""Reads a text into a score: an ASCII tab, a chord sheet, or both in one."""

import re
from dataclasses import replace
from itertools import groupby
from unicodedata import normalize

from handrix_core.errors import InputError, Notice
from handrix_core.formats.ascii_tab.assemble import Assembly
from handrix_core.formats.ascii_tab.contents import Contents
from handrix_core.formats.ascii_tab.fingers import read_fingers
from handrix_core.formats.ascii_tab.jumps import GOING_BACK
from handrix_core.formats.ascii_tab.labels import attach
from handrix_core.formats.ascii_tab.margins import Margins
from handrix_core.formats.ascii_tab.measures import Measure, read_measures
from handrix_core.formats.ascii_tab.parts import find_parts
from handrix_core.formats.ascii_tab.plucks import read_plucks
from handrix_core.formats.ascii_tab.size import MAX_TAB_BYTES, MAX_TAB_LINES
from handrix_core.formats.ascii_tab.song import accompanied
from handrix_core.formats.ascii_tab.spacing import time_from_spacing
from handrix_core.formats.ascii_tab.strings import TabPart
from handrix_core.formats.endings import with_whole_endings
from handrix_core.formats.limits import check_limit
from handrix_core.formats.parse_warnings import ParseWarnings, place
from handrix_core.formats.reading import Choice, Corrections, OriginalText, Part, Reading
from handrix_core.formats.text import decode_text
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import TAB_INSTRUMENT
from handrix_core.music.score import Bar, Score
from handrix_core.teaching.accompaniment.guitar_voicings import shape_shift
from handrix_core.teaching.accompaniment.patterns import DEFAULT_PATTERN

_UNPRINTED = re.compile(r"\x1b\[[0-9;]*m|\x00")
_NOTES_IN_A_BAR_OF_CHORDS = 20
"""Roughly, for the list of parts: only the open part gets its notes."""


def read_tab(data: bytes, choice: Choice | None = None) -> Reading:
    choice = choice or Choice()
    check_limit("bytes of text", len(data), MAX_TAB_BYTES)
    # An accent stored apart from its letter would put the chords over the wrong words.
    text, warnings = normalize("NFC", _UNPRINTED.sub("", decode_text(data))), ParseWarnings()
    check_limit("lines of text", text.count("\n"), MAX_TAB_LINES)
    contents = Contents(text, choice.corrections, warnings)
    found = [
        (part, measures)
        for part in find_parts(contents, choice.corrections, warnings)
        if (measures := _measures(part, contents, warnings))
    ]
    if not found:
        raise _no_music(contents, choice.corrections, warnings)
    parts = _listed(found)
    chosen = choice.part
    if chosen is None:
        chosen = max(range(len(parts)), key=lambda i: (found[i][0].has_chords, parts[i].note_count))
    if not 0 <= chosen < len(parts):
        raise InputError(f"there is no part {chosen + 1}; this tab has {len(parts)}")
    part, measures = found[chosen]
    score, assembly = _score(part, measures, contents, choice.corrections, warnings)
    notices = [
        Notice(f"{parts[index].name} starts here, and can be opened on its own", place(others[0].line, 0))
        for index, (_, others) in enumerate(found)
        if index != chosen
    ]
    instrument = choice.instrument or TAB_INSTRUMENT
    if part.has_chords:
        if not instrument.fretted and (shift := shape_shift(score.guitar)):
            notices.append(
                Notice(f"the chords are moved by {shift:+} semitones, to sound as on the sheet's guitar")
            )
        shapes = contents.sheet.shapes_for(score.guitar, {symbol.name for symbol in score.chords})
        score = accompanied(score, shapes, instrument)
    elif not instrument.fretted:
        raise InputError("a tab is for guitar, and cannot be opened for piano")
    passages = tuple(
        replace(each, onset=assembly.onset_of(each.first, each.last)) for each in contents.passages()
    )
    parts = (*parts[:chosen], replace(parts[chosen], note_count=len(score.notes)), *parts[chosen + 1 :])
    original = OriginalText(text, passages, warnings.spots(), Guitar(part.tuning, part.capo))
    score = replace(
        score, other_parts=tuple(each.name for index, each in enumerate(parts) if index != chosen)
    )
    return Reading(score, (*warnings.notices(), *notices), parts, chosen, original=original)


def _listed(found: list[tuple[TabPart, list[Measure]]]) -> tuple[Part, ...]:
    capos = {part.capo for part, _ in found}
    parts = []
    for number, (part, measures) in enumerate(found, 1):
        capo = "" if len(capos) == 1 else f", capo {part.capo}" if part.capo else ", no capo"
        count = _note_count(measures) + _NOTES_IN_A_BAR_OF_CHORDS * sum(
            m.chords is not None for m in measures
        )
        name = f"Part {number} ({len(part.tuning)} strings{capo})"
        parts.append(Part(name, TAB_INSTRUMENT, count, "bass" if part.is_bass else ""))
    return tuple(parts)


def _measures(part: TabPart, contents: Contents, warnings: ParseWarnings) -> list[Measure]:
    measures: list[Measure] = []
    for staff, strings in part.staves:
        found, side = read_measures(staff, strings, contents.header, warnings)
        if found:
            Margins(staff, found, warnings).read(side, contents.header.has_duration_key)
            read_fingers(staff, found, warnings)
            read_plucks(staff, found, warnings)
            attach(contents.labels[staff.line], found, contents.sheet.spelling.name)
        # Empty bars at the end of a line only fill it out.
        while found and not found[-1].events:
            filler = found.pop()
            if found:
                found[-1].repeat_times = found[-1].repeat_times or filler.repeat_times
                found[-1].jumps |= filler.jumps
        measures += found
    timed = any(event.value for measure in measures for event in measure.events)
    measures = measures if timed or _note_count(measures) else []
    for stanza in contents.stanzas if part.has_chords else ():
        measures += [Measure.of_chords(bar, stanza.first) for bar in stanza.bars]
    return sorted(measures, key=lambda measure: measure.line)


def _note_count(measures: list[Measure]) -> int:
    return sum(len(event.notes) for measure in measures for event in measure.events)


def _score(
    part: TabPart,
    measures: list[Measure],
    contents: Contents,
    corrections: Corrections,
    warnings: ParseWarnings,
) -> tuple[Score, Assembly]:
    header, guitar = contents.header, Guitar(part.tuning, part.capo)
    for measure in measures if corrections.time else ():
        measure.time = None
    _drop_broken_jumps(measures, header.has_duration_key, warnings)
    staves = [measure for measure in measures if measure.chords is None]
    # A few bars of riff are too little to guess a song's metre from.
    usual = (4, 4) if 2 * len(staves) < len(measures) else None
    time = time_from_spacing(staves, header.time, usual) if staves else header.time or (4, 4)
    assembly = Assembly(
        guitar, corrections.pattern or (part.has_chords and contents.sheet.pattern) or DEFAULT_PATTERN
    )
    assembly.add(measures, time)
    score = Score(
        TAB_INSTRUMENT,
        tuple(assembly.notes),
        _bars(assembly.bars, 0 if part.has_chords else header.key),
        assembly.tempo_marks(header.tempo, corrections.tempo),
        guitar=guitar,
        title=header.title,
        composer=header.composer,
        chords=tuple(assembly.chords),
        lyrics=tuple(assembly.lyrics),
        positions=tuple(assembly.positions),
    )
    return score, assembly


def _drop_broken_jumps(measures: list[Measure], by_program: bool, warnings: ParseWarnings) -> None:
    """Without a D.C. or D.S. that can be played, "Coda" is only a heading."""
    signs = {sign for measure in measures for sign in measure.jumps}
    if by_program or not signs:
        return
    for measure in measures:
        for sign in [sign for sign, needed in measure.jumps.items() if not needed <= signs]:
            warnings.add(
                measure.line, measure.start, "the signs that this jump needs are missing; it is not played"
            )
            del measure.jumps[sign]
    if not any(GOING_BACK & measure.jumps.keys() for measure in measures):
        for measure in measures:
            measure.jumps.clear()


def _bars(bars: list[Bar], key: int) -> tuple[Bar, ...]:
    """Numbers that look like endings are none unless a repeat closes among them."""
    kept = []
    for _, group in groupby(with_whole_endings(bars), lambda bar: bool(bar.endings)):
        run = list(group)
        repeated = any(bar.repeat_times for bar in run)
        kept += [replace(bar, key=key, endings=bar.endings if repeated else frozenset()) for bar in run]
    return tuple(kept)


def _no_music(contents: Contents, corrections: Corrections, warnings: ParseWarnings) -> InputError:
    if corrections.left_out and not (contents.staves or contents.stanzas):
        return InputError("all the music is left out")
    if notices := warnings.notices():
        return InputError(f"no tab could be read: {notices[0].cause}", notices[0].place)
    if contents.staves:
        return InputError("the tab has strings, but no frets on them", place(contents.staves[0].line, 0))
    return InputError(
        "no tab was found, and no chords: a tab has 4 to 8 lines such as e|--0--2--|, "
        "and a chord sheet has names such as G D Em over its words, or [G] among them"
    )
