"""Walking through one <part>: where each head falls in its bar, and what it sounds."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.formats.musicxml.heads import Head, read_notations, read_sound_quality, read_tie
from handrix_core.formats.musicxml.signs import BarSigns, Printed, passes_in, velocity
from handrix_core.formats.musicxml.values import (
    TYPE_QUARTERS,
    Ticks,
    child_number,
    dotted,
    fault,
    natural_pitch,
    number,
    parse_number,
)
from handrix_core.formats.xml import Element
from handrix_core.music.pitch import HIGHEST_PITCH

_MOST_TICKS = 10**15
_FINEST_STEP = 64
"""To a quarter note."""
_FIFTHS_FROM_C = {0: 0, 2: 2, 4: 4, 5: -1, 7: 1, 9: 3, 11: 5}


def ticks_per_quarter(root: Element) -> int:
    """A unit in which every part's durations are whole."""
    ticks = 1
    for divisions in root.iter("divisions"):
        value = number(divisions)
        ticks = math.lcm(ticks, value.numerator)
        if value <= 0 or ticks > _MOST_TICKS:
            raise fault(divisions, f"a quarter note cannot be divided into {divisions.text} parts")
    return ticks


class WrittenPart:
    def __init__(self, part_id: str, measures: Sequence[Element], ticks: int, printed_only: bool) -> None:
        self.id = part_id
        self.measures = measures
        self.heads: list[Head] = []
        """Rests too, in the file's order."""
        self.bars: list[BarSigns] = []
        self.first_clefs: dict[int, str] = {}
        """By staff: the sign, with "8" after one that sounds an octave lower."""
        self.tuning: tuple[int, ...] = ()
        self.capo = 0
        self.transposed = False
        self.microtones: list[int] = []
        """The bars that have them."""
        self.ossia_staves: set[int] = set()
        self.divisions: list[Ticks] = []
        """The ticks in a division, at the end of each bar."""
        self._printed_only = printed_only
        self._hidden_staves: set[int] = set()
        self._ticks = ticks
        self._division: Ticks = ticks
        self._clefs: dict[int, str] = {}
        self._transpositions: dict[int, tuple[int, int]] = {}
        """Semitones and fifths by staff; 0 stands for every staff."""
        self._at: Ticks = 0
        self._rounded_at: Ticks = 0
        self._exact: dict[Ticks, Ticks] = {}
        for measure in measures:
            try:
                self._read_bar(measure)
            except InputError as error:
                raise InputError(error.cause, f"bar {len(self.bars)}, {error.place}") from error
        self.notes = [head for head in self.heads if head.pitch is not None]
        self.staves = sorted({head.staff for head in self.heads}) or [1]

    @property
    def fifths_from_concert_pitch(self) -> int:
        return self._transposition(1)[1]

    def in_bar(self, index: int) -> list[Head]:
        first, last = (bisect_left(self.heads, bar, key=lambda head: head.bar) for bar in (index, index + 1))
        return self.heads[first:last]

    def _read_bar(self, measure: Element) -> None:
        bar = BarSigns()
        self.bars.append(bar)
        self._at = self._rounded_at = 0
        self._exact = {0: 0}
        for element in measure:
            tag = element.tag
            if tag == "note":
                self._read_note(element, bar)
            elif tag == "backup":
                self._move(-self._duration(element))
            elif tag == "forward":
                self._forward(self._duration(element))
            else:
                self._read_sign(element, bar)
            if self._at > bar.length:
                bar.length = self._at
        self.divisions.append(self._division)

    def _read_sign(self, element: Element, bar: BarSigns) -> None:
        at = self._at
        if element.tag in ("direction", "sound", "harmony"):
            offset = element.find("offset")
            shown_at = at if offset is None else at + (parse_number(offset.text) or 0) * self._division
            if offset is not None and (offset.get("sound") == "yes" or element.tag == "harmony"):
                at = shown_at = max(0, shown_at)
            bar.read_direction(element, at, shown_at)
        elif element.tag == "attributes":
            self._read_attributes(element, bar)
        elif element.tag == "barline":
            bar.read_barline(element)
        bar.times[element] = (at, self._division)

    def _forward(self, step: Ticks) -> None:
        """Programs make up for their rounding of tuplets with steps that are tiny, or just off the beat."""
        is_rounded = self._printed_only and self._rounded_at + step not in self._exact
        to_beat = round(Fraction(self._at + step, self._ticks)) * self._ticks - self._at
        if is_rounded and step * _FINEST_STEP < self._ticks:
            self._move(step, 0)
        else:
            self._move(
                step,
                to_beat
                if is_rounded and 0 < math.fabs(to_beat - step) * _FINEST_STEP < self._ticks
                else None,
            )

    def _move(self, rounded: Ticks, exact: Ticks | None = None) -> None:
        """Programs round tuplets to whole divisions, and count their way back in the rounded ones."""
        self._rounded_at = max(0, self._rounded_at + rounded)
        if exact is None:
            self._at = self._exact.get(self._rounded_at, self._rounded_at)
        else:
            self._at = self._exact[self._rounded_at] = self._at + exact

    def _duration(self, element: Element) -> Ticks:
        duration = element.find("duration")
        if duration is None:
            raise fault(element, f"<{element.tag}> has no duration")
        return self._length(duration)

    def _length(self, duration: Element) -> Ticks:
        value = number(duration)
        if value < 0:
            raise fault(duration, f"a duration cannot be {duration.text}")
        return value * self._division

    def _read_note(self, note: Element, bar: BarSigns) -> None:
        head = Head(note, len(self.bars) - 1, self._at)
        pitch = duration = None
        in_tuplet = False
        for child in note:
            tag = child.tag
            if tag == "pitch":
                pitch = child
            elif tag == "duration":
                duration = self._length(child)
            elif tag == "voice":
                head.voice = (child.text or "1").strip()
            elif tag == "type":
                continue
            elif tag == "staff":
                head.staff = int(number(child))
            elif tag == "notations":
                read_notations(head, child)
                for dynamics in child.iterchildren("dynamics"):
                    at = self.heads[-1].onset if head.in_chord else self._at
                    bar.read_dynamics(dynamics, at)
                    bar.printed.append(
                        Printed(at, at, dynamics, note, head.staff, dynamics.get("placement", ""))
                    )
            elif tag == "chord":
                head.in_chord = bool(self.heads) and self.heads[-1].bar == head.bar
            elif tag == "time-modification":
                in_tuplet = True
            elif tag == "tie":
                read_tie(head, child)
            elif tag == "grace":
                head.grace = 1
            elif tag == "cue":
                head.is_cue = True
            elif tag == "lyric":
                head.has_lyric = True
            elif tag in ("notehead", "play"):
                read_sound_quality(head, child)
        if head.in_chord:
            first = self.heads[-1]
            head.onset, head.voice = first.onset, first.voice
        if pitch is None and note.find("rest") is None and note.find("unpitched") is None:
            raise fault(note, "a note has no pitch")
        if not head.grace:
            self._time_note(head, duration, in_tuplet)
        head.at = head.onset
        head.is_hidden |= note.get("print-object") == "no" or head.staff in self._hidden_staves
        if pitch is not None and (self._printed_only or not head.is_cue):
            self._read_pitch(head, pitch)
            head.on_tab = self._clefs.get(head.staff) == "TAB"
            if note.get("dynamics"):
                head.velocity = velocity(note)
            if passes := note.get("time-only"):
                head.passes = passes_in(passes)
        self.heads.append(head)

    def _time_note(self, head: Head, duration: Ticks | None, in_tuplet: bool) -> None:
        printed = self._printed_length(head.element) if in_tuplet or duration is None else None
        if duration is None:
            if printed is None:
                raise fault(head.element, "a note has no duration")
            duration = printed
        head.duration = duration
        if printed is not None and math.fabs(printed - duration) < min(float(self._division), duration / 8):
            head.duration = printed
        if not head.duration:
            head.grace = 1
        elif not head.in_chord:
            self._move(duration, head.duration)

    def _printed_length(self, note: Element) -> Ticks | None:
        value = TYPE_QUARTERS.get(note.findtext("type") or "")
        if value is None:
            return None
        actual = parse_number(note.findtext("time-modification/actual-notes")) or 1
        normal = parse_number(note.findtext("time-modification/normal-notes")) or 1
        if dots := len(note.findall("dot")):
            value = dotted(value, dots)
        length = abs(Fraction(value.numerator * self._ticks * normal, value.denominator * actual))
        return length.numerator if length.denominator == 1 else length

    def _read_pitch(self, head: Head, pitch: Element) -> None:
        step = octave = None
        alter: Ticks = 0
        for child in pitch:
            tag = child.tag
            if tag == "step":
                step = child.text
            elif tag == "octave":
                octave = number(child)
            elif tag == "alter":
                alter = number(child)
        if not isinstance(alter, int):
            self.microtones.append(head.bar)
            alter = round(alter)
        natural = natural_pitch(pitch, step, octave)
        semitones, fifths = self._transposition(head.staff)
        head.pitch = natural + alter + semitones
        head.alter = (_FIFTHS_FROM_C[natural % 12] + 7 * alter + fifths + 1) // 7
        if not 0 <= head.pitch <= HIGHEST_PITCH:
            raise fault(pitch, "a pitch lies outside the range of every instrument (C-1 to G9)")

    def _transposition(self, staff: int) -> tuple[int, int]:
        return self._transpositions.get(staff) or self._transpositions.get(0, (0, 0))

    def _read_attributes(self, attributes: Element, bar: BarSigns) -> None:
        for child in attributes:
            if child.tag == "divisions":
                division = Fraction(self._ticks, number(child))
                self._division = division.numerator if division.denominator == 1 else division
            elif child.tag == "time":
                bar.read_time(child)
            elif child.tag == "clef":
                sign = (child.findtext("sign") or "").strip().upper()
                sign += "8" if sign != "TAB" and child_number(child, "clef-octave-change") == -1 else ""
                self._clefs[_staff_of(child) or 1] = sign
                self.first_clefs.setdefault(_staff_of(child) or 1, sign)
            elif child.tag == "staff-details":
                self._read_tuning(child)
                self._read_staff_use(child)
            elif child.tag == "transpose":
                self._read_transposition(child)
        key = attributes.find("key[fifths]")
        if key is not None and _staff_of(key) <= 1:
            fifths = child_number(key, "fifths") + self._transposition(1)[1]
            bar.next_key = fifths if abs(fifths) <= 7 else (fifths + 6) % 12 - 6
            if not self._at:
                bar.key = bar.next_key

    def _read_transposition(self, transpose: Element) -> None:
        chromatic = child_number(transpose, "chromatic")
        fifths = 7 * chromatic - 12 * child_number(transpose, "diatonic", round(chromatic * 7 / 12))
        semitones = chromatic + 12 * child_number(transpose, "octave-change")
        if not _staff_of(transpose):
            self._transpositions.clear()
        self._transpositions[_staff_of(transpose)] = (semitones, fifths)
        self.transposed |= semitones != 0

    def _read_staff_use(self, details: Element) -> None:
        staff = _staff_of(details) or 1
        if (details.findtext("staff-type") or "").strip() in ("ossia", "cue", "editorial"):
            self.ossia_staves.add(staff)
        # With room kept for it, the staff is only hidden where it is empty.
        if details.get("print-object") == "no" and details.get("print-spacing") != "yes":
            self._hidden_staves.add(staff)
        elif details.get("print-object"):
            self._hidden_staves.discard(staff)

    def _read_tuning(self, details: Element) -> None:
        self.capo = self.capo or child_number(details, "capo")
        lines = {
            parse_number(string.get("line")) or index: child_number(string, "tuning-alter")
            + natural_pitch(
                string, string.findtext("tuning-step"), parse_number(string.findtext("tuning-octave"))
            )
            for index, string in enumerate(details.iterfind("staff-tuning"), 1)
        }
        tuning = [lines[line] for line in sorted(lines, reverse=True)]
        # Line 1 is the bottom one, but some programs count from the top.
        self.tuning = self.tuning or tuple(tuning[::-1] if tuning == sorted(tuning) else tuning)


def _staff_of(element: Element) -> int:
    return int(parse_number(element.get("number")) or 0)
