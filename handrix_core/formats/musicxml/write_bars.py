"""Writing a run of bars as a <part>: signatures, bar lines, directions and the voices in turn."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from lxml import etree

from handrix_core.formats.musicxml.markings import Direction, markings_of
from handrix_core.formats.musicxml.write_notes import Links, write_bar_rest, write_chord, write_playing
from handrix_core.formats.xml import Element, add
from handrix_core.music.rhythm import upbeat_offset
from handrix_core.music.score import Bar
from handrix_core.music.sheet.clefs import Clef
from handrix_core.music.sheet.lines import VoiceBar, WrittenHead
from handrix_core.music.sheet.sheet import Sheet
from handrix_core.music.timing import bar_index

_CLEFS = {
    Clef.TREBLE: ("G", 2, 0),
    Clef.BASS: ("F", 4, 0),
    Clef.GUITAR: ("G", 2, -1),
    Clef.BASS_GUITAR: ("F", 4, -1),
}
_ABOVE_BY_DEFAULT = (b"<words", b"<metronome", b"<rehearsal", b"<segno", b"<coda")


class Written(NamedTuple):
    element: Element
    onset: Fraction
    head: WrittenHead | None
    """None for a rest."""
    line: VoiceBar


class PartWriter:
    def __init__(self, sheet: Sheet, marks: Iterable[Direction]) -> None:
        self.sheet = sheet
        score = self._score = sheet.score
        self._markings = markings_of(score)
        pedals = [
            Direction(at, f'<pedal type="{kind}" line="no"/>'.encode(), sheet.staves[-1], "below")
            for pedal in score.pedals
            for at, kind in ((pedal.start, "start"), (pedal.end, "stop"))
        ]
        self._directions: dict[int, list[Direction]] = defaultdict(list)
        for direction in (*marks, *self._markings.placed_directions(score), *pedals):
            self._directions[bar_index(score, direction.onset)].append(direction)

    def write(self, part: Element, bars: range, links: Links) -> list[Written]:
        lines = {index: self.sheet.lines(index) for index in bars}
        figures = {chord.figure for bar in lines.values() for line in bar for chord in line.chords}
        divisions = math.lcm(
            *{figure.length.denominator for figure in figures},
            *{value.length.denominator for value in {figure.value for figure in figures}},
            *{
                (d.onset - self._score.bars[i].start).denominator
                for i in bars
                for d in self._directions.get(i, ())
            },
        )
        written: list[Written] = []
        for index in bars:
            bar = self._score.bars[index]
            measure = add(part, "measure", number=str(index + 1))
            if upbeat_offset(bar):
                measure.set("implicit", "yes")
            self._write_opening(measure, index, bars)
            self._write_attributes(measure, index, divisions if index == bars.start else None)
            self._write_directions(measure, index, divisions)
            for order, line in enumerate(lines[index]):
                if order:
                    _move(measure, -bar.length * divisions)
                written += self._write_line(measure, bar, line, divisions, links)
            self._write_closing(measure, index, bars)
        return written

    def _write_line(
        self, measure: Element, bar: Bar, line: VoiceBar, divisions: int, links: Links
    ) -> Iterator[Written]:
        if line.is_silent and bar.length == Fraction(4 * bar.time[0], bar.time[1]):
            yield Written(write_bar_rest(measure, line, bar.length * divisions), bar.start, None, line)
            return
        for chord in line.chords:
            elements = write_chord(measure, line, chord, divisions)
            if not chord.heads:
                yield Written(elements[0], chord.onset, None, line)
            for element, head in zip(elements, chord.heads, strict=False):
                write_playing(element, head, links, self._markings.on_notes.get(head.note.id, ()))
                yield Written(element, chord.onset, head, line)

    def _write_attributes(self, measure: Element, index: int, divisions: int | None) -> None:
        """`divisions` is given for the first bar written, which states everything."""
        bar, before = self._score.bars[index], self._score.bars[index - 1]
        attributes = add(measure, "attributes")
        if divisions:
            add(attributes, "divisions", divisions)
        if divisions or bar.key != before.key:
            add(add(attributes, "key"), "fifths", bar.key)
        if divisions or bar.time != before.time:
            time = add(attributes, "time")
            add(time, "beats", bar.time[0])
            add(time, "beat-type", bar.time[1])
        if divisions:
            add(attributes, "staves", len(self.sheet.staves))
        for staff, clefs in self.sheet.clefs.items():
            if divisions or clefs[index] is not clefs[index - 1]:
                clef = add(attributes, "clef", number=str(staff))
                for tag, value in zip(
                    ("sign", "line", "clef-octave-change"), _CLEFS[clefs[index]], strict=True
                ):
                    if value:
                        add(clef, tag, value)
        if not len(attributes):
            measure.remove(attributes)

    def _write_directions(self, measure: Element, index: int, divisions: int) -> None:
        bar = self._score.bars[index]
        at = bar.start
        for onset, xml, staff, placement in sorted(self._directions.get(index, ()), key=lambda d: d.onset):
            _move(measure, (min(onset, bar.end) - at) * divisions)
            at = min(onset, bar.end)
            usual = "above" if xml.startswith(_ABOVE_BY_DEFAULT) else "below"
            direction = add(measure, "direction", placement=placement or usual)
            mark = etree.fromstring(xml)
            add(direction, "direction-type").append(mark)
            add(direction, "staff", min(max(staff, 1), self.sheet.staves[-1]))
            direction.extend(mark.findall("sound"))
        _move(measure, (bar.start - at) * divisions)

    def _write_opening(self, measure: Element, index: int, bars: range) -> None:
        bar = self._score.bars[index]
        opens_ending = bar.endings and (index == bars.start or not self._same_ending(index - 1))
        if bar.repeat_start or opens_ending:
            barline = add(measure, "barline", location="left")
            if bar.repeat_start:
                add(barline, "bar-style", "heavy-light")
            if opens_ending:
                add(barline, "ending", f"{_passes(bar)}.", number=_passes(bar), type="start")
            if bar.repeat_start:
                add(barline, "repeat", direction="forward")

    def _write_closing(self, measure: Element, index: int, bars: range) -> None:
        bar = self._score.bars[index]
        closes_ending = bar.endings and (index == bars[-1] or not self._same_ending(index))
        is_heavy = bar.repeat_times or index == len(self._score.bars) - 1
        if is_heavy or closes_ending:
            barline = add(measure, "barline", location="right")
            if is_heavy:
                add(barline, "bar-style", "light-heavy")
            if closes_ending:
                add(barline, "ending", number=_passes(bar), type="stop" if is_heavy else "discontinue")
            if bar.repeat_times:
                add(barline, "repeat", direction="backward", times=str(bar.repeat_times))

    def _same_ending(self, index: int) -> bool:
        """Whether the next bar carries on this one's ending."""
        bar, following = self._score.bars[index : index + 2]
        return bar.endings == following.endings and not bar.repeat_times and not following.repeat_start


def _passes(bar: Bar) -> str:
    return ", ".join(map(str, sorted(bar.endings)))


def _move(measure: Element, divisions: Fraction) -> None:
    if divisions:
        add(add(measure, "forward" if divisions > 0 else "backup"), "duration", abs(divisions))
