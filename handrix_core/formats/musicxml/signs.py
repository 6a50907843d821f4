"""What stands between the notes: signatures, bar lines, tempo, dynamics and pedal."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from handrix_core.formats.limits import MAX_REPEAT_TIMES
from handrix_core.formats.musicxml.values import (
    FORTE_VELOCITY,
    TYPE_QUARTERS,
    Ticks,
    dotted,
    fault,
    parse_number,
)
from handrix_core.formats.xml import Element
from handrix_core.music.dynamics import ACCENTS, LEVELS

_LARGEST_SIGNATURE = 1024


class Printed(NamedTuple):
    """One mark of a bar. Times are ticks from its start."""

    at: Ticks
    shown_at: Ticks
    """With the offset that moves only its look."""
    mark: Element
    holder: Element
    """The child of the <measure> that it is in."""
    staff: int = 1
    placement: str = ""


class PlacedMark(NamedTuple):
    """A printed mark, with times from the start of the piece."""

    bar: int
    at: Ticks
    shown_at: Ticks
    mark: Element
    holder: Element
    staff: int
    placement: str
    line: tuple[Element, ...] = ()
    """The two ends of the dashes or bracket after words."""
    line_end: Ticks | None = None


class PedalSign(NamedTuple):
    at: Ticks
    kind: str
    """A <pedal>'s type."""
    number: str
    element: Element


@dataclass(slots=True)
class BarSigns:
    """One part's bar. Times are ticks from its start."""

    length: Ticks = 0
    time: tuple[int, int] | None = None
    key: int | None = None
    next_key: int | None = None
    """A key set after the bar has begun is shown from the next."""
    repeat_start: bool = False
    repeat_follows: bool = False
    repeat_times: int = 0
    ending: frozenset[int] = frozenset()
    """The passes of an ending that starts here."""
    ending_stops: bool = False
    tempos: list[tuple[Ticks, float, Element]] = field(default_factory=list)
    levels: list[tuple[Ticks, int]] = field(default_factory=list)
    accents: list[tuple[Ticks, int]] = field(default_factory=list)
    pedals: list[PedalSign] = field(default_factory=list)
    printed: list[Printed] = field(default_factory=list)
    sounds: list[Printed] = field(default_factory=list)
    times: dict[Element, tuple[Ticks, Ticks]] = field(default_factory=dict)
    """For each child of the <measure> but notes and moves: where it stands, and the ticks in a division."""

    def read_time(self, time: Element) -> None:
        counts = [sum(map(int, re.findall("[0-9]{1,9}", e.text or ""))) for e in time.iterfind("beats")]
        units = [int(parse_number(e.text) or 0) for e in time.iterfind("beat-type")]
        if len(counts) != len(units) or not all(0 < n <= _LARGEST_SIGNATURE for n in counts + units):
            raise fault(time, f"a time signature needs two numbers from 1 to {_LARGEST_SIGNATURE}")
        if counts:
            total = sum(map(Fraction, counts, units), Fraction(0))
            unit = max(units) * (total * max(units)).denominator
            self.time = (int(total * unit), unit)

    def read_barline(self, barline: Element) -> None:
        for repeat in barline.iterfind("repeat"):
            if repeat.get("direction") == "backward":
                self.repeat_times = max(1, int(parse_number(repeat.get("times")) or 2))
            elif barline.get("location", "right") == "right" and self.length:
                self.repeat_follows = True
            else:
                self.repeat_start = True
        for ending in barline.iterfind("ending"):
            if ending.get("type") == "start":
                self.ending = passes_in(ending.get("number", "")) or passes_in(ending.text or "")
            else:
                self.ending_stops = True
        self.printed += [Printed(0, 0, sign, barline) for sign in barline.iterchildren("segno", "coda")]

    def read_direction(self, direction: Element, at: Ticks, shown_at: Ticks) -> None:
        """Also a bare <sound>. It comes last, and overrules the printed mark beside it."""
        staff, placement = int(parse_number(direction.findtext("staff")) or 1), direction.get("placement", "")
        marks = [direction] if direction.tag == "harmony" else direction.iterfind("direction-type/*")
        self.printed += [Printed(at, shown_at, mark, direction, staff, placement) for mark in marks]
        for mark in direction.iter("metronome", "dynamics", "pedal", "sound"):
            if mark.tag == "sound":
                self.sounds.append(Printed(at, shown_at, mark, direction))
                self._read_sound(mark, at, direction.find("direction-type/pedal") is None)
            elif mark.tag == "metronome":
                if tempo := metronome_tempo(mark):
                    self.tempos.append((at, tempo, mark))
            elif mark.tag == "dynamics":
                self.read_dynamics(mark, at)
            else:
                self.pedals.append(PedalSign(at, mark.get("type", ""), mark.get("number", ""), mark))

    def read_dynamics(self, dynamics: Element, at: Ticks) -> None:
        self.levels += [(at, LEVELS[mark.tag]) for mark in dynamics if mark.tag in LEVELS]
        self.accents += [(at, ACCENTS[mark.tag]) for mark in dynamics if mark.tag in ACCENTS]

    def _read_sound(self, sound: Element, at: Ticks, with_pedal: bool) -> None:
        if (tempo := parse_number(sound.get("tempo"))) and tempo > 0:
            self.tempos.append((at, float(tempo), sound))
        if (level := velocity(sound)) and not any(when == at for when, _ in self.accents):
            self.levels.append((at, level))
        if with_pedal and (pedal := sound.get("damper-pedal")):
            is_down = pedal == "yes" or (parse_number(pedal) or 0) >= 50
            self.pedals.append(PedalSign(at, "start" if is_down else "stop", "damper", sound))
        if sound.get("forward-repeat") == "yes":
            self.repeat_start |= not at
            self.repeat_follows |= bool(at)


def metronome_tempo(metronome: Element) -> float | None:
    """In quarter notes a minute. The beat may be dotted, or tied values."""
    count = re.search(r"[0-9]{1,4}(\.[0-9]+)?", metronome.findtext("per-minute") or "")
    beat = sum(
        dotted(unit, len(holder.findall("beat-unit-dot")))
        for holder in (metronome, *metronome.iterfind("beat-unit-tied"))
        if (unit := TYPE_QUARTERS.get((holder.findtext("beat-unit") or "").strip()))
    )
    return float(count[0]) * float(beat) or None if count else None


def velocity(element: Element) -> int | None:
    percent = parse_number(element.get("dynamics"))
    return None if percent is None else min(127, max(1, round(percent * FORTE_VELOCITY / 100)))


def passes_in(text: str) -> frozenset[int]:
    """Of "1, 2" or "1-3"."""
    spans = re.findall(r"([0-9]{1,4})(?:\.?\s*[-–]\s*([0-9]{1,4}))?", text[:500])
    ranges = (
        range(max(1, int(first)), int(last or first) + 1)[: MAX_REPEAT_TIMES + 1] for first, last in spans
    )
    return frozenset().union(*ranges)
