"""Moving a part's entries as time was put in and taken out, and sharing them among the new bars."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from lxml import etree

from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.revise.entries import NEW, BarEntries, BarEntry, PartEntries, PartVoice
from handrix_core.formats.musicxml.revise.note_xml import blank_like, has_tie, set_tie, spelling_of
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.music.rhythm import beat_length
from handrix_core.music.score import Bar, Score, Splice
from handrix_core.music.splices import is_spliced_out, spliced
from handrix_core.side import Side

_ON_THE_BAR = ("barline", "print", "attributes")
_LINE_ENDS = "direction-type/*[@type='stop']"


def all_splices(score: Score) -> tuple[Splice, ...]:
    return (score.source and score.source.splices) or ()


def move_entries(part: PartEntries, tree: ReadTree, score: Score) -> None:
    """Other parts, and what is fixed to a bar line, move only with the bars."""
    splices = all_splices(score)
    if not splices:
        return
    with_bars = [splice for splice in splices if splice.with_bars]
    own = {
        hand: [s for s in splices if s.hand in (None, hand)] if part.is_own else with_bars
        for hand in (None, *Side)
    }
    jumps = {part.holder_of(element) for sign in tree.grid.jump_signs for element in sign.elements}
    jumps |= {part.holder_of(sound) for sound in part.element.iter("sound") if sound.get("forward-repeat")}
    named = {part.holder_of(word.element): word.hand for word in tree.hand_words}
    hands, ties = _hands_of_voices(part, tree), list(_tied_pairs(part))
    if len(with_bars) < len(splices):
        _free_clefs(part)
    for entry in part.entries:
        element = entry.element
        if entry.is_note:
            _move_note(entry, own[hands.get(entry.voice) or _hand_of_staff(part, tree, entry.voice.staff)])
        elif not _heads_the_piece(entry):
            of_staff = element.find("clef") is not None and all(each.tag == "clef" for each in element)
            if of_staff or element.find("direction-type/octave-shift") is not None:
                staff = element[0].get("number") if of_staff else element.findtext("staff")
                moves = own[_hand_of_staff(part, tree, int(parse_number(staff) or 1))]
            else:
                moves = with_bars if element.tag in _ON_THE_BAR or entry in jumps else own[named.get(entry)]
            # A clef before a bar line is for the notes after it.
            is_end = (entry.closes and not of_staff) or element.find(_LINE_ENDS) is not None
            entry.is_spliced_out = is_spliced_out(entry.start, moves, is_end=is_end)
            entry.start = spliced(entry.start, moves, is_end=is_end)
    for first, second in ties:
        if first.is_removed or second.is_removed or first.end != second.start:
            set_tie(first.element, "start", False)
            set_tie(second.element, "stop", False)


def _heads_the_piece(entry: BarEntry) -> bool:
    element = entry.element
    if entry.start or element.tag == "barline":
        return False
    is_heading = element.find("direction-type/words") is not None and element.get("placement") != "below"
    is_tempo = any(
        mark.tag == "metronome" or mark.get("tempo") for mark in element.iter("metronome", "sound")
    )
    return element.tag in _ON_THE_BAR or is_heading or is_tempo


def _free_clefs(part: PartEntries) -> None:
    """A change of clef moves with its staff's notes, while the key and time beside it stay on the bar."""
    for entry in list(part.entries):
        if entry.element.tag == "attributes" and entry.start and part.is_own:
            for clef in entry.element.findall("clef")[: len(entry.element) - 1]:
                attributes = etree.Element("attributes")
                attributes.append(clef)
                part.add(replace(entry, element=attributes))
                if entry.origin:
                    part.counts[entry.origin[0]] = -1


def _move_note(entry: BarEntry, splices: Sequence[Splice]) -> None:
    start = spliced(entry.start, splices, is_end=entry.closes)
    length = spliced(entry.end, splices, is_end=True) - start if entry.length else entry.length
    if entry.is_rest and entry.length:
        entry.is_removed = length <= 0
    else:
        entry.is_removed = is_spliced_out(entry.start, splices, is_end=entry.closes)
        length = min(length, entry.length)
    entry.has_value = length == entry.length
    entry.start, entry.length = start, length


def _hand_of_staff(part: PartEntries, tree: ReadTree, staff: int) -> Side:
    is_upper = part.source is tree.player.parts[0] and staff <= part.source.staves[0]
    return Side.RIGHT if is_upper else Side.LEFT


def _hands_of_voices(part: PartEntries, tree: ReadTree) -> dict[PartVoice, Side]:
    counts: dict[PartVoice, Counter[Side]] = defaultdict(Counter)
    for head in tree.heads.values():
        if entry := part.by_element.get(head.element):
            counts[entry.voice][head.hand] += 1
    return {voice: hands.most_common(1)[0][0] for voice, hands in counts.items()}


def _tied_pairs(part: PartEntries) -> Iterator[tuple[BarEntry, BarEntry]]:
    tied = [entry for entry in part.entries if entry.is_note and entry.element.find("tie") is not None]
    stops = {(e.start, e.voice, spelling_of(e.element)): e for e in tied if has_tie(e.element, "stop")}
    for entry in tied:
        second = stops.get((entry.end, entry.voice, spelling_of(entry.element)))
        if second and second is not entry and has_tie(entry.element, "start"):
            yield entry, second


def into_bars(part: PartEntries, old_bars: Sequence[Bar], score: Score) -> None:
    """Fill `part.bars`. A note that has come to lie over a bar line is tied across it."""
    bars, splices = score.bars, [splice for splice in all_splices(score) if splice.with_bars]
    origins = {
        (spliced(bar.start, splices), spliced(bar.end, splices, is_end=True), bar.length): index
        for index, bar in enumerate(old_bars[: len(part.counts)])
    }
    part.bars = [BarEntries(origin=origins.get((bar.start, bar.end, bar.length))) for bar in bars]
    starts = [bar.start for bar in bars]
    for entry in list(part.entries):
        if entry.is_removed or (entry.length and entry.start >= bars[-1].end):
            entry.is_removed = True
            continue
        entry.start = min(entry.start, bars[-1].end)
        index = max(0, (bisect_left if entry.closes else bisect_right)(starts, entry.start) - 1)
        entry.closes = entry.start == bars[index].end
        if _is_in_place(entry, part.bars[index], bars[index]):
            part.bars[index].entries.append(entry)
        elif entry.is_note:
            _place_note(entry, part, old_bars, bars, index)
        elif _has_a_place(entry, bars[index]):
            part.bars[index].entries.append(entry)
            part.bars[index].is_changed = True
    for bar in part.bars:
        bar.is_shifted |= bar.origin is None
        bar.is_changed |= bar.origin is None or len(bar.entries) != part.counts[bar.origin]


def _is_in_place(entry: BarEntry, entries: BarEntries, bar: Bar) -> bool:
    is_as_it_was = entry.has_value and not entry.is_spliced_out
    return is_as_it_was and entry.origin == (entries.origin, entry.start - bar.start, entry.length)


def _has_a_place(entry: BarEntry, bar: Bar) -> bool:
    """Line breaks and bar lines go with the bar line that they stood at."""
    if entry.element.tag not in ("print", "barline"):
        return True
    is_on_the_line = entry.start in (bar.start, bar.end) or entry.element.get("location") == "middle"
    entry.is_removed = entry.is_spliced_out or not is_on_the_line
    return not entry.is_removed


def _place_note(
    entry: BarEntry, part: PartEntries, old_bars: Sequence[Bar], bars: Sequence[Bar], index: int
) -> None:
    bar = bars[index]
    if entry.origin and entry.has_value:
        old_index, at, _ = entry.origin
        part.bars[index].is_shifted = True
        entry.element.attrib.pop("default-x", "")
        if old_bars[old_index].time != bar.time or (entry.start - bar.start - at) % beat_length(bar.time):
            entry.beam, entry.needs_beam = None, True
        is_bar_rest = entry.is_rest and entry.length == old_bars[old_index].length
        entry.has_value = not is_bar_rest or (entry.start, entry.length) == (bar.start, bar.length)
    while True:
        part.bars[index].entries.append(entry)
        part.bars[index].is_changed = True
        over = entry.end - bars[index].end
        if over <= 0:
            return
        entry.length, entry.has_value = entry.length - over, False
        index += 1
        if index == len(bars):
            return
        entry = part.add(tied_on(entry, over))


def tied_on(entry: BarEntry, length: Fraction) -> BarEntry:
    """A further head or rest, from where this one ends. It takes over a tie that set out from there."""
    element = blank_like(entry.element, as_rest=entry.is_rest)
    if not entry.is_rest:
        set_tie(element, "stop", True)
        set_tie(element, "start", has_tie(entry.element, "start"))
        set_tie(entry.element, "start", True)
    return BarEntry(element, entry.end, length, entry.voice, min(entry.order, NEW), has_value=False)
