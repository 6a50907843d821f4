"""The printed accidentals of the bars whose pitches, key or bar lines have changed."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from handrix_core.formats.musicxml.elements import remove
from handrix_core.formats.musicxml.revise.entries import BarEntries, PartEntries
from handrix_core.formats.musicxml.revise.note_xml import found, has_tie, set_child, spelling_of, staff_of
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.musicxml.write_notes import ACCIDENTALS
from handrix_core.music.score import Bar
from handrix_core.music.spelling import key_alter


def settle_accidentals(part: PartEntries, bars: Sequence[Bar]) -> None:
    """One that is no longer needed stays as a reminder, unless its own note or the key has changed."""
    vacated = defaultdict(set)
    for time, line in part.vacated:
        vacated[max(0, bisect_right(bars, time, key=lambda bar: bar.start) - 1)].add(line)
    keys = {0: 0}
    for index, bar in enumerate(part.bars):
        for key in found(bar.measure, "attributes/key") if bar.measure is not None else ():
            staff, fifths = (
                int(parse_number(text) or 0) for text in (key.get("number"), key.findtext("fifths"))
            )
            keys = {**keys, staff: fifths} if staff else {0: fifths}
        if bar.is_changed or bar.has_new_key or index in vacated:
            _settle_bar(part, bar, keys, vacated[index])


def _settle_bar(
    part: PartEntries, bar: BarEntries, keys: dict[int, int], lines: set[tuple[int, int]]
) -> None:
    printed = [
        (entry, (staff, spelling.step), spelling.alter)
        for entry in sorted(bar.entries, key=lambda entry: (entry.start, -entry.grace))
        if entry.is_note and not entry.is_removed and entry.element.get("print-object") != "no"
        if (spelling := spelling_of(entry.element)) and not has_tie(entry.element, "stop")
        if part.source.first_clefs.get(staff := staff_of(entry.element)) != "TAB"
    ]
    lines = lines | {
        line for entry, line, _ in printed if entry.is_respelled or bar.is_shifted or bar.has_new_key
    }
    in_force: dict[tuple[int, int], int] = {}
    for entry, line, alter in (each for each in printed if each[1] in lines):
        is_needed = alter != in_force.get(line, key_alter(line[1], keys.get(line[0], keys[0])))
        in_force[line] = alter
        if is_needed and entry.element.find("accidental") is None and alter in ACCIDENTALS:
            set_child(entry.element, "accidental", ACCIDENTALS[alter])
        elif not is_needed and bar.has_new_key:
            remove(found(entry.element, "accidental"))
