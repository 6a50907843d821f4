"""Which parts one person plays, and on what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from handrix_core.formats.musicxml.part import WrittenPart
from handrix_core.formats.musicxml.values import parse_number
from handrix_core.formats.recognition import (
    PartFacts,
    instrument_named,
    instrument_of_program,
    is_helper,
    names_other_instrument,
    side_named,
)
from handrix_core.formats.xml import Element, plain_text
from handrix_core.music.instrument import Instrument

_SHARE_DOUBLED = 0.8
_PROGRAM_COUNT = 128
_BOWED = re.compile(r"(?i)\b(violin[oe]?|violon|(violon)?cello)\b")
_STRING_PROGRAMS = range(40, 47)


@dataclass
class PartGroup:
    name: str
    parts: list[WrittenPart]
    instrument: Instrument | None
    """None when the file names neither a guitar nor a keyboard."""
    other_instrument: bool = False
    """Its fingers and strings belong to something else, such as a violin."""
    program: int | None = None
    """From 1."""
    instrument_name: str = ""

    @property
    def fretted(self) -> bool:
        return self.instrument is not None and self.instrument.fretted

    @property
    def two_handed(self) -> bool:
        return self.instrument is not None and self.instrument.two_handed

    @property
    def note_count(self) -> int:
        heads = [head for part in self.parts for head in part.notes if not head.tie_stop]
        struck = [head for head in heads if not head.is_hidden] or heads
        on_tab = sum(head.on_tab for head in struck)
        return max(on_tab, len(struck) - on_tab)

    @property
    def is_invisible(self) -> bool:
        return {head.is_hidden for part in self.parts for head in part.notes} == {True}

    @property
    def facts(self) -> PartFacts:
        strings = next((len(part.tuning) for part in self.parts if part.tuning), None)
        program = self.program - 1 if self.program else None
        name = f"{self.name} {self.instrument_name}"
        return PartFacts(name, self.instrument, 0 if self.is_invisible else self.note_count, program, strings)


def find_players(root: Element, parts: Sequence[WrittenPart], kept_id: str | None = None) -> list[PartGroup]:
    """Drums and empty parts are left out, unless there is nothing else or one is asked for by its id."""
    entries = {entry.get("id"): entry for entry in root.iterfind("part-list/score-part")}
    players: list[PartGroup] = []
    for index, part in enumerate(parts, 1):
        player = _recognise(part, entries.get(part.id), f"Part {index}")
        if (entry := entries.get(part.id)) is not None:
            program = parse_number(entry.findtext("midi-instrument/midi-program"))
            player.program = int(program) if program and 1 <= program <= _PROGRAM_COUNT else None
            player.instrument_name = plain_text(entry.find("score-instrument/instrument-name"))
        last = players[-1] if players and len(players[-1].parts) == 1 else None
        if last and _is_tab_of(part, last.parts[0]):
            last.parts.append(part)
            last.instrument = Instrument.GUITAR
        elif last and _are_two_hands(last, player, _braced(entries.get(last.parts[0].id)), len(parts)):
            last.parts.insert(0 if side_named(last.name) == "left" else 1, part)
            last.name, last.instrument = "Piano", Instrument.PIANO
        else:
            players.append(player)
    return [p for p in players if p.note_count or any(part.id == kept_id for part in p.parts)] or players[:1]


def other_part_names(root: Element, player: PartGroup) -> tuple[str, ...]:
    own = {part.id for part in player.parts}
    entries = enumerate(root.iterfind("part-list/score-part"), 1)
    return tuple(plain_text(e.find("part-name")) or f"Part {n}" for n, e in entries if e.get("id") not in own)


def _recognise(part: WrittenPart, entry: Element | None, fallback: str) -> PartGroup:
    names, program = [], None
    if entry is not None:
        names = [plain_text(e) for e in entry.iter("part-name", "instrument-name", "instrument-sound")]
        program = parse_number(entry.findtext("midi-instrument/midi-program"))
    name = next(filter(None, names), fallback)
    clefs = set(part.first_clefs.values())
    if part.tuning or any(head.on_tab or head.fret is not None for head in part.notes):
        return PartGroup(name, [part], Instrument.GUITAR)
    if named := next(filter(None, map(instrument_named, names)), None):
        return PartGroup(name, [part], named)
    # Program 1, the piano, is also what programs write when they were told nothing.
    if program and program > 1:
        by_program = instrument_of_program(int(program) - 1)
        return PartGroup(name, [part], by_program, other_instrument=program - 1 in _STRING_PROGRAMS)
    if len(part.staves) > 1:
        return PartGroup(name, [part], Instrument.PIANO)
    if names_other_instrument(name):
        return PartGroup(name, [part], None, other_instrument=bool(_BOWED.search(name)))
    is_sung = any(head.element.find("lyric") is not None for head in part.notes[:20])
    if clefs == {"G8"} and not is_sung and not re.search("(?i)tenor|voice", name):
        return PartGroup(name, [part], Instrument.GUITAR)
    return PartGroup(name, [part], None)


def _is_tab_of(tab: WrittenPart, notation: WrittenPart) -> bool:
    if not tab.notes or not all(h.on_tab for h in tab.notes) or any(h.on_tab for h in notation.notes):
        return False
    on_tab, on_staff = ({(h.bar, h.onset, (h.pitch or 0) % 12) for h in p.notes} for p in (tab, notation))
    return len(on_tab & on_staff) >= _SHARE_DOUBLED * max(len(on_tab), len(on_staff))


def _braced(entry: Element | None) -> bool:
    opening = "preceding-sibling::*[1][self::part-group][group-symbol='brace']"
    return entry is not None and bool(entry.xpath(opening))


def _are_two_hands(upper: PartGroup, lower: PartGroup, braced: bool, part_count: int) -> bool:
    pair = (upper, lower)
    if any(
        len(p.parts[0].staves) > 1 or p.instrument is Instrument.GUITAR or p.other_instrument for p in pair
    ):
        return False
    if len({is_helper(p.name) or p.is_invisible for p in pair}) > 1:
        return False
    if braced or {side_named(p.name) for p in pair} == {"left", "right"}:
        return True
    if upper.instrument is not lower.instrument:
        return False
    clefs = [next(iter(p.parts[0].first_clefs.values()), "G") for p in pair]
    return upper.instrument is Instrument.PIANO or (part_count == 2 and clefs == ["G", "F"])
