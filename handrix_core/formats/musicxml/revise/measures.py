"""Putting a part's <measure>s together again. One whose entries are as they were is left alone."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from lxml import etree

from handrix_core.formats.musicxml.elements import put, remove
from handrix_core.formats.musicxml.revise.entries import (
    BarEntries,
    BarEntry,
    PartEntries,
    by_voice,
    chords_of,
    voice_order,
)
from handrix_core.formats.musicxml.revise.note_xml import found, set_child
from handrix_core.formats.musicxml.values import Ticks, parse_number
from handrix_core.formats.xml import Element, add
from handrix_core.music.score import Bar

_OPENING = ("print", "barline", "attributes")


def write_measures(part: PartEntries, bars: Sequence[Bar]) -> None:
    """A bar that needs finer divisions states them, and the next goes back to the file's own."""
    old = list(part.source.measures)
    stated: Ticks | None = None
    usual = Fraction(part.ticks, part.source.divisions[0]) if old else Fraction(1)
    number = int(parse_number(old[0].get("number")) or 0) - 1 if old else 0
    for index, (entries, bar) in enumerate(zip(part.bars, bars, strict=True)):
        origin = entries.origin
        measure = entries.measure = etree.Element("measure") if origin is None else old[origin]
        if origin is not None:
            usual = Fraction(part.ticks, part.source.divisions[origin])
        if entries.is_changed:
            divisions = _fill(measure, entries, bar, usual.numerator)
            if divisions != stated:
                set_child(opening_attributes(measure), "divisions", divisions)
            stated = divisions
        elif origin is not None:
            needed = Fraction(part.ticks, part.source.divisions[origin - 1]) if origin else usual
            if (
                index
                and needed != stated
                and not measure.xpath("attributes[not(preceding-sibling::note)]/divisions")
            ):
                set_child(opening_attributes(measure), "divisions", f"{float(needed):.12g}")
            stated = usual
        number = _renumber(measure, number, None if origin is None else index - origin, index)
    measures = [entries.measure for entries in part.bars if entries.measure is not None]
    if measures != old:
        part.element[:] = measures
        etree.indent(part.element, level=1)


def opening_attributes(measure: Element) -> Element:
    """The <attributes> before the measure's music, made if need be."""
    place = 0
    for child in measure:
        if child.tag == "attributes":
            return child
        if child.tag in ("note", "forward", "backup", "direction", "harmony", "sound"):
            break
        place += 1
    attributes = etree.Element("attributes")
    measure.insert(place, attributes)
    return attributes


def _renumber(measure: Element, before: int, shift: int | None, index: int) -> int:
    """Returns the number that the next bar counts on from. `shift` is None for a new bar."""
    own = measure.get("number", "")
    if shift is not None and not (own.isascii() and own.isdigit() and len(own) < 9):
        return before
    number = before + 1 if shift is None else max(int(own) + shift, min(index, 1))
    if shift != 0:
        measure.set("number", str(number))
    return number


def _fill(measure: Element, entries: BarEntries, bar: Bar, usual: int) -> int:
    """Returns the divisions that its durations are in."""
    live = [entry for entry in entries.entries if not entry.is_removed]
    times = (time for entry in live for time in (entry.start - bar.start, entry.length))
    divisions = math.lcm(usual, bar.length.denominator, *{time.denominator for time in times})
    del measure[:]
    if entries.is_shifted:
        measure.attrib.pop("width", "")
    at = reached = bar.start
    for stem in _in_order(live, bar):
        first = stem[0]
        if first.element.tag != "barline" or first.start < bar.end or reached < bar.end:
            _move(measure, (first.start - at) * divisions, first)
            at = first.end
        for entry in stem:
            _retime(entry, divisions, in_chord=entry is not first)
            if entry.element.tag != "attributes" or _merge(entry.element, measure):
                measure.append(entry.element)
        reached = max(reached, at)
    if reached < bar.end:
        _move(measure, (bar.end - at) * divisions, None)
    etree.indent(measure, level=2)
    return divisions


def _in_order(entries: list[BarEntry], bar: Bar) -> Iterator[list[BarEntry]]:
    """The bar's opening, each voice with the marks that stand in it, and the closing bar line."""
    lines = by_voice(entries)
    voices = sorted(lines, key=voice_order)
    marks = sorted((entry for entry in entries if not entry.is_note), key=lambda entry: entry.order)
    opening = [entry for entry in marks if entry.element.tag in _OPENING and entry.start == bar.start]
    closing = [entry for entry in marks if entry.element.tag == "barline" and entry.start == bar.end]
    marks = [entry for entry in marks if entry not in opening and entry not in closing]
    yield from (
        [entry] for entry in sorted(opening, key=lambda entry: _OPENING.index(str(entry.element.tag)))
    )
    for voice in voices:
        own = [[e] for e in marks if e.voice == voice or (e.voice not in lines and voice == voices[0])]
        yield from sorted([*own, *chords_of(lines[voice])], key=lambda stem: (stem[0].start, stem[0].is_note))
    yield from ([entry] for entry in (*(() if voices else marks), *closing))


def _move(measure: Element, divisions: Fraction, before: BarEntry | None) -> None:
    if divisions:
        move = add(measure, "forward" if divisions > 0 else "backup")
        add(move, "duration", abs(divisions))
        if divisions > 0 and before and before.is_note:
            add(move, "voice", before.voice.name)
            if staff := before.element.findtext("staff"):
                add(move, "staff", staff)


def _retime(entry: BarEntry, divisions: int, in_chord: bool) -> None:
    element = entry.element
    if entry.is_note:
        remove(found(element, "chord"))
        if in_chord:
            put(element, etree.Element("chord"))
        if entry.length:
            set_child(element, "duration", entry.length * divisions)
        if element.findtext("voice", "1").strip() != entry.voice.name or not entry.origin:
            set_child(element, "voice", entry.voice.name)
    elif element.tag == "attributes":
        remove(found(element, "divisions"))
    elif (offset := element.find("offset")) is not None:
        # An offset that counts for playback is in the entry's time already.
        if offset.get("sound") == "yes" or element.tag == "harmony":
            remove([offset])
        else:
            offset.text = str(round((parse_number(offset.text) or 0) * entry.division * divisions))


def _merge(attributes: Element, measure: Element) -> bool:
    """Into those just before it, where deleted bars have left theirs. Says whether any is left to write."""
    if len(measure) and measure[-1].tag == "attributes":
        for child in list(attributes.iterchildren("*")):
            same = [
                each
                for each in measure[-1].iterchildren(child.tag)
                if each.get("number") == child.get("number")
            ]
            remove(same if child.tag != "staff-details" else ())
            put(measure[-1], child)
        return False
    return bool(len(attributes))
