"""A part as a list of timed entries, one for each child of its <measure>s but <backup> and <forward>."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, groupby
from typing import NamedTuple

from handrix_core.formats.musicxml.heads import Head
from handrix_core.formats.musicxml.part import WrittenPart
from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.revise.note_xml import staff_of
from handrix_core.formats.xml import Element
from handrix_core.music.sheet.voices import VOICES_ON_A_STAFF

NEW = 10**9
"""The order of an entry that the file did not have."""


class PartVoice(NamedTuple):
    staff: int
    """The one that it is mostly on."""
    name: str


@dataclass(eq=False)
class Group:
    """A tuplet, or the notes under one beam, as the file has them."""

    length: Fraction = Fraction(0)
    chords: int = 0


@dataclass(eq=False)
class BarEntry:
    element: Element
    start: Fraction
    """In quarter notes from the start of the piece."""
    length: Fraction = Fraction(0)
    voice: PartVoice = field(default_factory=lambda: PartVoice(1, "1"))
    """For a mark, the voice that it stands in."""
    order: int = NEW
    grace: int = 0
    closes: bool = False
    """At a bar line, it belongs to the bar that ends there."""
    has_value: bool = True
    """Whether its <type>, dots and tuplet marks fit its length."""
    is_removed: bool = False
    is_spliced_out: bool = False
    """Its time was deleted."""
    is_respelled: bool = False
    needs_beam: bool = False
    tuplet: Group | None = None
    beam: Group | None = None
    chord: list["BarEntry"] = field(default_factory=list, repr=False)
    """The heads that the file has on its stem, itself among them."""
    division: Fraction = Fraction(1)
    """The unit of its <offset>."""
    origin: tuple[int, Fraction, Fraction] | None = None
    """Its bar in the file, its time in that bar, and its length."""

    @property
    def end(self) -> Fraction:
        return self.start + self.length

    @property
    def is_note(self) -> bool:
        """Or a rest."""
        return self.element.tag == "note"

    @property
    def is_rest(self) -> bool:
        return self.is_note and self.element.find("rest") is not None


@dataclass
class BarEntries:
    entries: list[BarEntry] = field(default_factory=list)
    origin: int | None = None
    """The bar of the file that it is, if its bar lines are the same."""
    is_changed: bool = False
    is_shifted: bool = False
    """Its music has moved against the bar lines."""
    measure: Element | None = None
    has_new_key: bool = False


class PartEntries:
    def __init__(self, source: WrittenPart, tree: ReadTree) -> None:
        self.source = source
        self.is_own = source in tree.player.parts
        self.ticks = tree.grid.ticks
        self.element = tree.root.findall("part")[tree.parts.index(source)]
        self.entries: list[BarEntry] = []
        self.bars: list[BarEntries] = []
        """The new bars, once the entries are shared among them."""
        self.vacated: list[tuple[Fraction, tuple[int, int]]] = []
        """When and on which staff and step a note is gone, whose accidental a later one may now need."""
        self.has_beams = self.element.find("measure/note/beam") is not None
        self._voices = _voices_of(source.heads)
        self.counts: list[int] = []
        """Of entries, in each bar of the file."""
        for index in range(len(source.bars)):
            self._read_bar(index, tree.grid.bars[index].start, tree.grid.bars[index].length)
        self.by_element = {entry.element: entry for entry in self.entries}
        self.voices = sorted({entry.voice for entry in self.entries if entry.is_note}, key=voice_order)

    def add(self, entry: BarEntry) -> BarEntry:
        self.entries.append(entry)
        self.by_element[entry.element] = entry
        return entry

    def holder_of(self, element: Element) -> BarEntry | None:
        """The entry that an element is still part of."""
        entries = (self.by_element.get(each) for each in (element, *element.iterancestors()))
        return next((entry for entry in entries if entry and not entry.is_removed), None)

    def spare_voices(self, staff: int) -> Iterator[PartVoice]:
        """The staff's voices, then new ones, with the numbers that most programs would give them."""
        yield from (voice for voice in self.voices if voice.staff == staff)
        used = {voice.name for voice in self.voices}
        numbers = count(VOICES_ON_A_STAFF * (max(staff, 1) - 1) + 1)
        yield from (PartVoice(staff, str(number)) for number in numbers if str(number) not in used)

    def _read_bar(self, index: int, start: Fraction, length: Fraction) -> None:
        heads = {head.element: head for head in self.source.in_bar(index)}
        times = self.source.bars[index].times
        entries: list[BarEntry] = []
        waiting: list[BarEntry] = []
        voice, chord = PartVoice(1, "1"), list[BarEntry]()
        for element in self.source.measures[index]:
            if head := heads.get(element):
                at, size = Fraction(head.at, self.ticks), Fraction(head.duration, self.ticks)
                chord = chord if head.in_chord else []
                voice = chord[0].voice if chord else self._voices[_voice_name(element), staff_of(element)]
                entry = BarEntry(element, start + at, size, voice, chord=chord)
                chord.append(entry)
                for mark in waiting:
                    mark.voice = voice
                waiting = []
            elif element in times:
                at, division = (Fraction(ticks, self.ticks) for ticks in times[element])
                if element.tag == "barline" and element.get("location") != "middle":
                    at = Fraction(0) if element.get("location") == "left" or not at else length
                entry = BarEntry(element, start + at, voice=voice, division=division)
                waiting.append(entry)
            else:
                waiting = waiting if element.tag == "forward" else []
                continue
            entry.order, entry.origin = len(self.entries) + len(entries), (index, at, entry.length)
            entry.closes = at >= length
            entries.append(entry)
        for line in by_voice(entries).values():
            _find_groups([entry.chord for entry in line if entry is entry.chord[0]])
        self.entries += entries
        self.counts.append(len(entries))


def voice_order(voice: PartVoice) -> tuple[int, int, str]:
    return voice.staff, len(voice.name), voice.name


def by_voice(entries: Iterable[BarEntry]) -> dict[PartVoice, list[BarEntry]]:
    """The notes and rests."""
    lines = defaultdict(list)
    for entry in entries:
        if entry.is_note and not entry.is_removed:
            lines[entry.voice].append(entry)
    return lines


def chords_of(line: Iterable[BarEntry]) -> list[list[BarEntry]]:
    """One voice's heads in the order written. The first of each chord carries its beams and tuplet marks."""

    def stem(entry: BarEntry) -> tuple[Fraction, int, Fraction, int]:
        return entry.start, -entry.grace, entry.length, entry.order if entry.is_rest else -1

    return [list(chord) for _, chord in groupby(sorted(line, key=lambda e: (stem(e), e.order)), stem)]


def _voice_name(note: Element) -> str:
    return (note.findtext("voice") or "1").strip()


def _voices_of(heads: list[Head]) -> dict[tuple[str, int], PartVoice]:
    """By name and staff. A name is one voice on all staves, unless it sounds on two of them at once."""
    staves: dict[str, Counter[int]] = defaultdict(Counter)
    struck: dict[tuple[str, int, object], int] = {}
    by_staff = set()
    for head in heads:
        name, staff = _voice_name(head.element), staff_of(head.element)
        staves[name][staff] += 1
        if (
            head.duration
            and not head.in_chord
            and struck.setdefault((name, head.bar, head.at), staff) != staff
        ):
            by_staff.add(name)
    return {
        (name, staff): PartVoice(staff if name in by_staff else counts.most_common(1)[0][0], name)
        for name, counts in staves.items()
        for staff in counts
    }


def _find_groups(chords: list[list[BarEntry]]) -> None:
    tuplet = beam = None
    depth = 0
    for chord in (chord for chord in chords if chord[0].length):
        marks = [mark.get("type") for entry in chord for mark in entry.element.iterfind("notations/tuplet")]
        kind = chord[0].element.findtext("beam")
        tuplet = tuplet if depth else Group() if "start" in marks else None
        depth = max(0, depth + marks.count("start") - marks.count("stop"))
        beam = Group() if kind == "begin" or (kind and not beam) else beam
        for entry in chord:
            entry.tuplet, entry.beam = tuplet, beam if kind else None
        for group in filter(None, (chord[0].tuplet, chord[0].beam)):
            group.length += chord[0].length
            group.chords += 1
        beam = None if kind == "end" else beam
    graces = (chord for chord in chords if not chord[0].length)
    for _, run in groupby(graces, lambda chord: chord[0].start):
        for steps, chord in enumerate(reversed(list(run)), 1):
            for entry in chord:
                entry.grace = steps
