"""Time and key signatures, repeats, the closing bar line and a guitar's tuning, on the new bars."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from lxml import etree

from handrix_core.formats.musicxml.elements import put, remove
from handrix_core.formats.musicxml.revise.entries import PartEntries
from handrix_core.formats.musicxml.revise.measures import opening_attributes
from handrix_core.formats.musicxml.revise.note_xml import found
from handrix_core.formats.musicxml.signs import BarSigns
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.musicxml.write_bars import closing_barline, opening_barline, write_tuning
from handrix_core.formats.xml import Element, add
from handrix_core.music.rhythm import upbeat_offset
from handrix_core.music.score import Bar, Score


def stated_keys(part: PartEntries, old_bars: Sequence[Bar]) -> dict[Element, tuple[int, bool]]:
    """For each <key>: the sounding key that it sets, and whether only from the next bar line."""
    return {
        key: (
            old_bars[min(entry.origin[0] + bool(entry.origin[1]), len(old_bars) - 1)].key,
            bool(entry.origin[1]),
        )
        for entry in part.entries
        if entry.origin and entry.element.tag == "attributes"
        for key in entry.element.iterfind("key[fifths]")
    }


def revise_signatures(
    part: PartEntries, original: Score, score: Score, keys: dict[Element, tuple[int, bool]]
) -> None:
    measures = [bar.measure for bar in part.bars if bar.measure is not None]
    is_same_grid = [bar.origin for bar in part.bars] == list(range(len(original.bars)))

    def differ(quality: Callable[[Bar], object]) -> bool:
        return not is_same_grid or list(map(quality, original.bars)) != list(map(quality, score.bars))

    if differ(lambda bar: bar.time):
        _set_times(measures, score.bars)
    if part.is_own and differ(lambda bar: bar.key):
        _set_keys(part, measures, original.bars, score.bars, keys)
    if differ(lambda bar: (bar.repeat_start, bar.repeat_times, bar.endings)):
        with_endings = part.is_own or part.element.find("measure/barline/ending") is not None
        _set_repeats(measures, score.bars, with_endings)
        _move_final_barline(part, measures, len(original.bars))
    if part.is_own and (original.guitar.tuning, original.guitar.capo) != (
        score.guitar.tuning,
        score.guitar.capo,
    ):
        _set_tuning(part, measures[0], score)
    if upbeat_offset(score.bars[0]) and part.bars[0].origin is None:
        measures[0].set("implicit", "yes")
    remove(each for measure in measures for each in measure.findall("attributes") if not len(each))


def _set_times(measures: list[Element], bars: Sequence[Bar]) -> None:
    stated = (4, 4)
    for measure, bar in zip(measures, bars, strict=True):
        written, signs = found(measure, "attributes/time"), BarSigns()
        for time in written:
            signs.read_time(time)
        is_wrong = signs.time not in (None, bar.time)
        remove(
            written if is_wrong or (measure is not measures[0] and signs.time == stated == bar.time) else ()
        )
        if (is_wrong or not written) and (bar.time != stated or (is_wrong and measure is measures[0])):
            time = put(opening_attributes(measure), etree.Element("time"))
            add(time, "beats", bar.time[0])
            add(time, "beat-type", bar.time[1])
        stated = bar.time


def _set_keys(
    part: PartEntries,
    measures: list[Element],
    old_bars: Sequence[Bar],
    bars: Sequence[Bar],
    keys: dict[Element, tuple[int, bool]],
) -> None:
    """A transposing part's keys stay as far from the sounding ones as they were."""
    stated, offset = 0, 0
    for index, (measure, bar, entries) in enumerate(zip(measures, bars, part.bars, strict=True)):
        entries.has_new_key = any(old_bars[e.origin[0]].key != bar.key for e in entries.entries if e.origin)
        written = [key for key in found(measure, "attributes/key") if key in keys]
        opening = [key for key in written if not keys[key][1]]
        for key in opening[:1]:
            offset = int(parse_number(key.findtext("fifths")) or 0) - keys[key][0]
        if index and bar.key == stated:
            remove(key for key in opening if keys[key][0] != bar.key or entries.origin != index)
        elif opening:
            _shift_keys(opening, bar.key, keys)
        elif bar.key != stated:
            add(
                put(opening_attributes(measure), etree.Element("key")),
                "fifths",
                _within_seven(bar.key + offset),
            )
        stated = bar.key
        if later := [key for key in written if keys[key][1]]:
            stated = bars[min(index + 1, len(bars) - 1)].key
            _shift_keys(later, stated, keys)


def _shift_keys(elements: list[Element], wanted: int, keys: dict[Element, tuple[int, bool]]) -> None:
    for key in (each for each in elements if keys[each][0] != wanted):
        for fifths in key.iterfind("fifths"):
            fifths.text = str(_within_seven(int(parse_number(fifths.text) or 0) + wanted - keys[key][0]))
        remove(found(key, "cancel"))


def _within_seven(fifths: int) -> int:
    return fifths if abs(fifths) <= 7 else (fifths + 6) % 12 - 6


def _set_repeats(measures: list[Element], bars: Sequence[Bar], with_endings: bool) -> None:
    whole = range(len(bars))
    for index, measure in enumerate(measures):
        for sound in measure.iter("sound"):
            sound.attrib.pop("forward-repeat", "")
        wanted = [opening_barline(bars, index, whole), closing_barline(bars, index, whole, is_last=False)]
        if not with_endings:
            remove(ending for barline in wanted for ending in barline.findall("ending"))
        if _signs_of(measure.findall("barline")) == _signs_of(wanted):
            continue
        for barline in measure.findall("barline"):
            is_repeat = barline.find("repeat") is not None
            remove(
                found(
                    barline, "repeat", "ending", *(["bar-style"] if is_repeat and index < whole[-1] else [])
                )
            )
        for new in wanted:
            side = new.get("location")
            old = next((b for b in measure.iterfind("barline") if b.get("location", "right") == side), None)
            if old is None:
                measure.insert(len(measure) if side == "right" else len(measure.findall("print")), new)
            else:
                remove(found(old, *(str(child.tag) for child in new)))
                for child in list(new):
                    put(old, child)
        remove(barline for barline in measure.findall("barline") if not len(barline))


def _signs_of(barlines: list[Element]) -> tuple[object, ...]:
    signs = BarSigns(length=1)
    for barline in barlines:
        signs.read_barline(barline)
    return signs.repeat_start, signs.repeat_follows, signs.repeat_times, signs.ending, signs.ending_stops


def _move_final_barline(part: PartEntries, measures: list[Element], old_count: int) -> None:
    for barline in _final_barlines(part, old_count):
        if barline.getparent() is not measures[-1]:
            remove([barline])
            if all(each.get("location") == "left" for each in measures[-1].iterfind("barline")):
                measures[-1].append(barline)


def _final_barlines(part: PartEntries, old_count: int) -> Iterator[Element]:
    for entry in part.entries:
        is_at_the_end = entry.origin and entry.origin[0] == old_count - 1 and entry.origin[1] > Fraction(0)
        is_plain = entry.element.tag == "barline" and len(entry.element) == 1
        if is_at_the_end and is_plain and entry.element.findtext("bar-style") == "light-heavy":
            yield entry.element


def _set_tuning(part: PartEntries, first: Element, score: Score) -> None:
    staves = [each for each in part.element.iter("staff-details") if len(found(each, "staff-tuning", "capo"))]
    for details in staves or [put(opening_attributes(first), etree.Element("staff-details"))]:
        for lines in details.iterfind("staff-lines") if "TAB" in part.source.first_clefs.values() else ():
            lines.text = str(score.guitar.string_count)
        remove(found(details, "staff-tuning", "capo"))
        write_tuning(details, score.guitar)
