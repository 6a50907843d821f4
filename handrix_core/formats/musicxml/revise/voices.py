"""Giving new and moved heads their values, and the voices around them their rests, ties and tuplets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, pairwise

from lxml import etree

from handrix_core.formats.musicxml.elements import notations_group, put, remove
from handrix_core.formats.musicxml.revise import note_xml
from handrix_core.formats.musicxml.revise.beams import mend_beams
from handrix_core.formats.musicxml.revise.entries import (
    BarEntries,
    BarEntry,
    PartEntries,
    PartVoice,
    by_voice,
    chords_of,
)
from handrix_core.formats.musicxml.revise.moving import tied_on
from handrix_core.formats.musicxml.revise.note_xml import GROUPING, VALUE, found, set_child
from handrix_core.formats.musicxml.write_notes import write_value
from handrix_core.formats.xml import Element, add
from handrix_core.music.rhythm import Figure, Span, upbeat_offset, write_rhythm
from handrix_core.music.score import Bar

Stretch = tuple[Fraction, Fraction]

_TUPLET_LOOK = ("bracket", "show-number", "placement")


def mend_voices(part: PartEntries, bars: Sequence[Bar]) -> None:
    for entries, bar in zip(part.bars, bars, strict=True):
        if not entries.is_changed:
            continue
        _separate_overlaps(part, entries)
        if entries.is_shifted:
            _fill_silence(part, entries, bar)
        for voice, line in by_voice(entries.entries).items():
            beams = [(entry.start, entry.end, entry.beam) for entry in line if entry.beam]
            new = _mend_line(part, voice, line, bar)
            entries.entries += map(part.add, new)
            mend_beams([entry for entry in (*line, *new) if not entry.is_removed], beams, bar, part.has_beams)


def _overlap(first: Stretch, second: Stretch) -> bool:
    return first[0] < second[1] and second[0] < first[1]


def _stretch(entry: BarEntry) -> Stretch:
    return entry.start, entry.end


def _separate_overlaps(part: PartEntries, bar: BarEntries) -> None:
    """A voice holds one chord at a time, so a head that does not fit goes to another."""
    heads = [entry for entry in bar.entries if entry.is_note and entry.length and not entry.is_rest]
    taken: dict[PartVoice, set[Stretch]] = defaultdict(set)
    for entry in sorted(heads, key=lambda entry: (not entry.has_value, entry.start, entry.length)):
        own = _stretch(entry)
        if not entry.has_value:
            voices = chain([entry.voice], part.spare_voices(entry.voice.staff))
            entry.voice = next(v for v in voices if not any(s != own and _overlap(s, own) for s in taken[v]))
        taken[entry.voice].add(own)


def _fill_silence(part: PartEntries, entries: BarEntries, bar: Bar) -> None:
    lines = by_voice(entries.entries)
    for staff in sorted({voice.staff for voice in part.voices} or {1}):
        own = [voice for voice in part.voices if voice.staff == staff and voice in lines]
        stretches = [_stretch(e) for voice, line in lines.items() for e in line if voice.staff == staff]
        at = bar.start
        for start, end in (*sorted(stretches), (bar.end, bar.end)):
            if start > at:
                voice = own[0] if own else next(part.spare_voices(staff))
                entries.entries.append(
                    part.add(BarEntry(_rest(part, voice), at, start - at, voice, has_value=False))
                )
            at = max(at, end)


def _rest(part: PartEntries, voice: PartVoice) -> Element:
    note = etree.Element("note")
    add(note, "rest")
    if any(other.staff != 1 for other in (voice, *part.voices)):
        add(note, "staff", voice.staff)
    return note


def _mend_line(part: PartEntries, voice: PartVoice, line: list[BarEntry], bar: Bar) -> list[BarEntry]:
    """Returns the entries that it adds."""
    _value_graces([entry for entry in line if not entry.length])
    line = [entry for entry in line if entry.length]
    _drop_broken_values(line)
    for entry in line:
        if not entry.has_value and not entry.is_rest:
            _take_over_value(entry, line)
    line = [entry for entry in line if not entry.is_removed]
    _merge_new_rests(line)
    loose = [_stretch(entry) for entry in line if not entry.has_value]
    if not loose:
        return []
    heads = {_stretch(entry) for entry in line if not entry.is_rest}
    kept = [
        e for e in line if not e.is_rest or (e.has_value and not any(_overlap(_stretch(e), h) for h in heads))
    ]
    figures = _figures(kept, heads, bar)
    tuplets = defaultdict(list)
    for entry in line:
        tuplets[entry.tuplet or entry].append(entry)
    bound = [(min(e.start for e in group), max(e.end for e in group)) for group in tuplets.values()]
    added: list[BarEntry] = []
    for window in _joined([*bound, *_figure_groups(figures, bar)]):
        if any(_overlap(window, stretch) for stretch in loose):
            inside = [entry for entry in line if _overlap(window, _stretch(entry))]
            within = [figure for figure in figures if window[0] <= bar.start + figure.start < window[1]]
            added += _rewrite(part, voice, inside, within, bar)
    return added


def _value_graces(graces: list[BarEntry]) -> None:
    for chord in chords_of(graces):
        for entry in (each for each in chord if not each.has_value):
            if entry.element.find("grace") is None:
                put(entry.element, etree.Element("grace", slash="yes"))
            if entry.element.find("type") is None:
                models = (each.element.findtext("type") for each in graces if each.start == entry.start)
                set_child(entry.element, "type", next(filter(None, models), "eighth"))
            entry.has_value = entry.needs_beam = True


def _drop_broken_values(line: list[BarEntry]) -> None:
    """Those of a tuplet that a bar line or a splice has cut."""
    members = defaultdict(list)
    for entry in line:
        if entry.tuplet:
            members[entry.tuplet].append(entry)
    for tuplet, entries in members.items():
        stretches = {_stretch(entry) for entry in entries}
        length = max(end for _, end in stretches) - min(start for start, _ in stretches)
        if (
            length != tuplet.length
            or len(stretches) != tuplet.chords
            or not all(e.has_value for e in entries)
        ):
            for entry in entries:
                entry.has_value = False


def _take_over_value(entry: BarEntry, line: list[BarEntry]) -> None:
    """From the chord that it joins, or the rest whose place it takes."""
    fitting = (
        other
        for other in line
        if other.has_value and not other.is_removed and _stretch(other) == _stretch(entry)
    )
    model = next((other for other in fitting if not _is_bar_rest(other.element)), None)
    if model is None or entry.tuplet:
        return
    remove(found(entry.element, "grace", "stem", *VALUE, *GROUPING))
    note_xml.adopt(entry.element, found(model.element, *VALUE, "stem"))
    if model.is_rest:
        note_xml.hand_over(model.element, entry.element, *GROUPING, *note_xml.CHORD_MARKS)
        model.is_removed = entry.needs_beam = True
    else:
        entry.order = max(entry.order, model.order + 1)
    entry.has_value, entry.tuplet, entry.beam = True, model.tuplet, model.beam


def _is_bar_rest(note: Element) -> bool:
    is_whole_rest = note.find("rest") is not None and note.findtext("type") == "whole"
    return is_whole_rest or note.find("type") is None or note.find("rest[@measure='yes']") is not None


def _merge_new_rests(line: list[BarEntry]) -> None:
    """Rests that stand for deleted neighbours are written as one silence."""
    left = sorted((e for e in line if e.is_rest and not e.origin and not e.tuplet), key=_stretch)
    for first, second in pairwise(left):
        if first.end == second.start:
            first.has_value = second.has_value = False


def _figures(kept: list[BarEntry], heads: set[Stretch], bar: Bar) -> tuple[Figure, ...]:
    edges = sorted(
        {bar.start, bar.end, *(edge for entry in kept for edge in _stretch(entry) if edge < bar.end)}
    )
    spans = (
        Span(span[1] - bar.start, not any(_overlap(span, head) for head in heads)) for span in pairwise(edges)
    )
    return write_rhythm(tuple(spans), bar.time, upbeat_offset(bar))


def _figure_groups(figures: Sequence[Figure], bar: Bar) -> Iterator[Stretch]:
    opened = None
    for figure in figures:
        start = bar.start + figure.start
        opened = start if figure.opens_tuplet else opened
        yield start if opened is None else opened, start + figure.length
        opened = None if figure.closes_tuplet else opened


def _joined(stretches: list[Stretch]) -> list[Stretch]:
    joined: list[Stretch] = []
    for start, end in sorted(stretches):
        if joined and start < joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def _rewrite(
    part: PartEntries, voice: PartVoice, old: list[BarEntry], figures: list[Figure], bar: Bar
) -> list[BarEntry]:
    """Write a stretch of one voice in these figures. Tuplets keep their look, and rests their fermatas."""
    starts = (mark for entry in old for mark in found(entry.element, "notations/tuplet[@type='start']"))
    look = next(({n: v for n in _TUPLET_LOOK if (v := mark.get(n))} for mark in starts), {})
    rests = {entry.start: entry for entry in old if entry.is_rest}
    is_hidden = bool(rests) and all(rest.element.get("print-object") == "no" for rest in rests.values())
    heads, added = [entry for entry in old if not entry.is_rest], []
    for entry in old:
        entry.is_removed = entry.is_rest
    for figure in figures:
        start = bar.start + figure.start
        chord = sorted((entry for entry in heads if entry.start == start), key=lambda entry: entry.order)
        for entry in chord:
            over, entry.length = entry.length - figure.length, figure.length
            if over > 0:
                added.append(tied_on(entry, over))
                heads.append(added[-1])
        if not chord:
            chord = [BarEntry(_rest(part, voice), start, figure.length, voice)]
            added += chord
            if is_hidden:
                chord[0].element.set("print-object", "no")
        if start in rests:
            note_xml.hand_over(rests[start].element, chord[0].element, *note_xml.CHORD_MARKS)
        for entry in chord:
            remove(found(entry.element, "grace", *VALUE, *GROUPING))
            write_value(entry.element, figure.value)
            entry.has_value, entry.needs_beam, entry.tuplet = True, True, None
        for kind, is_there in (("start", figure.opens_tuplet), ("stop", figure.closes_tuplet)):
            if is_there:
                add(notations_group(chord[0].element), "tuplet", type=kind, **look if kind == "start" else {})
    if not heads and sum(figure.length for figure in figures) == bar.length == Fraction(
        4 * bar.time[0], bar.time[1]
    ):
        return [_bar_rest(added[0], bar)]
    return added


def _bar_rest(rest: BarEntry, bar: Bar) -> BarEntry:
    remove(found(rest.element, *VALUE, *GROUPING))
    set_child(rest.element, "rest", None).set("measure", "yes")
    rest.length = bar.length
    return rest
