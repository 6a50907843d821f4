"""What stands between the notes: signatures, bar lines, tempo, dynamics and pedal."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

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

_LEVELS = {"pppp": 10, "ppp": 16, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 126}
_VELOCITIES = _LEVELS | {"ffff": 127, "fp": 49, "sfp": 49, "sfpp": 33}
_ACCENTS = {"sf": 112, "sfz": 112, "sffz": 126, "fz": 112, "rf": 104, "rfz": 104, "fp": 96, "sfp": 112}
_JUMP_WORDS = re.compile(r"\bD\. ?[CS]\b|(?i:\bda capo|\bdal segno|\b(to|al) coda)")
_LARGEST_SIGNATURE = 1024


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
    jumps: bool = False
    tempos: list[tuple[Ticks, float]] = field(default_factory=list)
    levels: list[tuple[Ticks, int]] = field(default_factory=list)
    accents: list[tuple[Ticks, int]] = field(default_factory=list)
    pedals: list[tuple[Ticks, bool]] = field(default_factory=list)
    printed: list[tuple[Ticks, Element, int, str]] = field(default_factory=list)
    """Every direction's marks, with their staff and placement."""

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
                self.ending = _passes(ending.get("number", "")) or _passes(ending.text or "")
            else:
                self.ending_stops = True

    def read_direction(self, direction: Element, at: Ticks) -> None:
        """Also a bare <sound>. It comes last, and overrules the printed mark beside it."""
        staff, placement = int(parse_number(direction.findtext("staff")) or 1), direction.get("placement", "")
        self.printed += [(at, mark, staff, placement) for mark in direction.iterfind("direction-type/*")]
        for mark in direction.iter("metronome", "dynamics", "pedal", "words", "sound"):
            if mark.tag == "sound":
                self._read_sound(mark, at, direction.find("direction-type/pedal") is None)
            elif mark.tag == "metronome":
                self._read_metronome(mark, at)
            elif mark.tag == "dynamics":
                self.read_dynamics(mark, at)
            elif mark.tag == "words":
                self.jumps |= bool(_JUMP_WORDS.search(mark.text or ""))
            else:
                moves = {"start": [True], "resume": [True], "stop": [False], "change": [False, True]}
                self.pedals += [(at, down) for down in moves.get(mark.get("type", ""), [])]

    def read_dynamics(self, dynamics: Element, at: Ticks) -> None:
        self.levels += [(at, _VELOCITIES[mark.tag]) for mark in dynamics if mark.tag in _VELOCITIES]
        self.accents += [(at, _ACCENTS[mark.tag]) for mark in dynamics if mark.tag in _ACCENTS]

    def _read_sound(self, sound: Element, at: Ticks, with_pedal: bool) -> None:
        if (tempo := parse_number(sound.get("tempo"))) and tempo > 0:
            self.tempos.append((at, float(tempo)))
        if (level := velocity(sound)) and not any(when == at for when, _ in self.accents):
            self.levels.append((at, level))
        if with_pedal and (pedal := sound.get("damper-pedal")):
            self.pedals.append((at, pedal == "yes" or (parse_number(pedal) or 0) >= 50))
        self.jumps |= any(sound.get(name, "no") != "no" for name in ("dacapo", "dalsegno", "tocoda"))

    def _read_metronome(self, metronome: Element, at: Ticks) -> None:
        unit = TYPE_QUARTERS.get((metronome.findtext("beat-unit") or "").strip())
        count = re.search(r"[0-9]{1,4}(\.[0-9]+)?", metronome.findtext("per-minute") or "")
        if unit and count and float(count[0]):
            beat = dotted(unit, len(metronome.findall("beat-unit-dot")))
            self.tempos.append((at, float(count[0]) * float(beat)))


def velocity(element: Element) -> int | None:
    percent = parse_number(element.get("dynamics"))
    return None if percent is None else min(127, max(1, round(percent * FORTE_VELOCITY / 100)))


def _passes(text: str) -> frozenset[int]:
    """Of "1, 2" or "1-3"."""
    spans = re.findall(r"([0-9]{1,4})(?:\.?\s*[-–]\s*([0-9]{1,4}))?", text[:500])
    ranges = (
        range(max(1, int(first)), int(last or first) + 1)[: MAX_REPEAT_TIMES + 1] for first, last in spans
    )
    return frozenset().union(*ranges)
