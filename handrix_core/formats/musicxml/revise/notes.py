"""Making the player's note entries those of the edited score, with the file's own elements where possible."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from handrix_core.formats.musicxml.elements import remove
from handrix_core.formats.musicxml.heads import Head
from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.revise import note_xml
from handrix_core.formats.musicxml.revise.entries import NEW, BarEntry, PartEntries, PartVoice
from handrix_core.formats.musicxml.revise.note_xml import found, set_child, set_tie, spelling_of
from handrix_core.formats.musicxml.revise.slurs import revise_slurs, written_slurs
from handrix_core.formats.musicxml.revise.techniques import revise_links, revise_techniques
from handrix_core.formats.musicxml.source import match_notes
from handrix_core.formats.musicxml.write_fingers import nut_offset, set_place
from handrix_core.formats.xml import Element
from handrix_core.music.edits.places import Lane, bar_at, lane_of
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.spelling import Spelling, spell

_HARMONICS = frozenset({Technique.HARMONIC, Technique.ARTIFICIAL_HARMONIC})
_END_MARKS = ("notations/slur", "notations/fermata", "notations/articulations/*", "notations/slide")


class _Copy(NamedTuple):
    """A note's tied heads on one staff. A guitar's note has a second copy on its tab."""

    part: PartEntries
    entries: list[BarEntry]


class _Seat(NamedTuple):
    """Where a new copy goes, and the note that shows how its pitch is written there."""

    part: PartEntries
    voice: PartVoice
    staff: int
    model: Note
    written: Spelling


class NoteReviser:
    def __init__(self, tree: ReadTree, score: Score, parts: Sequence[PartEntries]) -> None:
        self._tree, self._score, self._parts = tree, score, parts
        self._original = tree.reading.score
        self._matched = match_notes(self._original.notes, score)
        self._nut_offset = nut_offset(tree)
        self._copies = {note_id: list(self._copies_of(head)) for note_id, head in tree.heads.items()}
        self._lanes: dict[Lane | None, list[Note]] = defaultdict(list)
        self._seats: dict[str, list[_Seat]] = {}
        for note in self._original.notes:
            if Technique.HARMONIC not in note.techniques or not self._lanes[None]:
                self._lanes[lane_of(note)].append(note)
                self._lanes[None].append(note)
                self._seats[note.id] = list(self._seats_of(note))
        self._new_voices: dict[tuple[Lane, PartEntries, int], PartVoice] = {}

    def revise(self) -> dict[str, Element]:
        """Returns the first element of each note."""
        slurs = list(written_slurs(self._tree))
        self._transpose_unplayed_notes()
        kept = {old.id for old in self._matched.values()}
        for old in self._original.notes:
            for part, entries in self._copies[old.id] if old.id not in kept else ():
                for entry in entries:
                    _take_out(part, entry)
        heads: dict[str, list[list[Element]]] = {}
        for note in self._score.notes:
            match = self._matched.get(note.id)
            copies = self._new_copies(note) if match is None else self._revised_copies(note, match)
            heads[note.id] = [[entry.element for entry in entries] for _, entries in copies]
            revise_techniques(note, match, heads[note.id])
            if match is None or (note.pitch, note.string, note.fret) != (
                match.pitch,
                match.string,
                match.fret,
            ):
                self._set_place(note, [element for elements in heads[note.id] for element in elements])
        revise_slurs(self._score, self._matched, heads, slurs)
        revise_links(self._score, self._original, self._matched, heads)
        return {note_id: copies[0][0] for note_id, copies in heads.items()}

    def _copies_of(self, head: Head) -> Iterator[_Copy]:
        rows = [[each, *each.twins, *each.companions] for each in (head, *head.tied)]
        for index in range(max(map(len, rows))):
            elements = [row[index].element for row in rows if index < len(row)]
            for part in self._parts:
                if entries := [part.by_element[each] for each in elements if each in part.by_element]:
                    yield _Copy(part, entries)

    def _seats_of(self, note: Note) -> Iterator[_Seat]:
        for part, entries in self._copies[note.id][: 1 + len(self._tree.heads[note.id].twins[:1])]:
            if written := spelling_of(entries[0].element):
                yield _Seat(part, entries[0].voice, note_xml.staff_of(entries[0].element), note, written)

    def _seats_for(self, note: Note) -> list[_Seat]:
        """Beside the nearest note of its voice, or else in a voice of its own."""
        lane = lane_of(note)
        models = self._lanes.get(lane) or self._lanes[None]
        model = models[min(bisect_left(models, note.onset, key=lambda each: each.onset), len(models) - 1)]
        seats = self._seats[model.id]
        if self._score.instrument.two_handed and (model.staff != note.staff or lane_of(model) != lane):
            part = self._parts[0 if note.staff == 1 else -1]
            staves = sorted({*part.source.staves, *part.source.first_clefs})
            is_own_part = part is seats[0].part or lane_of(model) != lane
            seats = (
                [seats[0]._replace(part=part, staff=staves[0 if note.staff == 1 else -1])]
                if is_own_part
                else seats
            )
        return (
            seats if lane_of(model) == lane else [s._replace(voice=self._new_voice(lane, s)) for s in seats]
        )

    def _new_voice(self, lane: Lane, seat: _Seat) -> PartVoice:
        key = (lane, seat.part, seat.staff)
        if key not in self._new_voices:
            taken = {e.voice for e in seat.part.entries if e.is_note and not e.is_rest} | {
                *self._new_voices.values()
            }
            self._new_voices[key] = next(v for v in seat.part.spare_voices(seat.staff) if v not in taken)
        return self._new_voices[key]

    def _new_copies(self, note: Note) -> list[_Copy]:
        copies = []
        for seat in self._seats_for(note):
            element = etree.Element("note")
            note_xml.set_spelling(element, self._written(note, seat.model, seat.written))
            if len(seat.part.source.first_clefs) > 1 or seat.part.source.staves != [1]:
                set_child(element, "staff", seat.staff)
            entry = BarEntry(
                element, note.onset, note.duration, seat.voice, has_value=False, is_respelled=True
            )
            copies.append(self._retimed(note, None, _Copy(seat.part, [seat.part.add(entry)]), seat.voice))
        return copies

    def _revised_copies(self, note: Note, old: Note) -> list[_Copy]:
        has_new_voice = note.hand is old.hand and note.voice != old.voice
        seats = self._seats_for(note) if has_new_voice else []
        is_respelled = note is not old and self._spelled(note, self._score) != self._spelled(
            old, self._original
        )
        copies = []
        companions = {each.element for each in self._tree.heads[old.id].companions}
        for index, copy in enumerate(self._copies[old.id]):
            if copy.entries[0].element in companions and not note.techniques & _HARMONICS:
                for entry in copy.entries:
                    _take_out(copy.part, entry)
                continue
            for entry in copy.entries if is_respelled else ():
                if written := spelling_of(entry.element):
                    _respell(copy.part, entry, self._written(note, old, written))
            seat = next((each for each in seats[index:] or seats if each.part is copy.part), None)
            copies.append(self._retimed(note, old, copy, seat and seat.voice))
        return copies

    def _spelled(self, note: Note, score: Score) -> Spelling:
        return spell(note.pitch, note.alter, bar_at(score, note.onset).key if note.alter is None else 0)

    def _written(self, note: Note, model: Note, written: Spelling) -> Spelling:
        """As far from its sound as `model` is written from its own."""
        sounding = self._spelled(note, self._score)
        return _moved_by(written, self._spelled(model, self._original), sounding)

    def _retimed(self, note: Note, old: Note | None, copy: _Copy, voice: PartVoice | None) -> _Copy:
        part, entries = copy
        first, last = entries[0], entries[-1]
        if not note.duration:
            for entry in entries:
                entry.needs_beam |= entry.grace != note.grace
                entry.grace = note.grace
        is_whole = (
            all(a.end == b.start and not a.is_removed for a, b in pairwise(entries)) and not last.is_removed
        )
        is_as_long = old and (note.duration, note.ties) == (old.duration, old.ties)
        if is_whole and is_as_long and voice is None and (first.start, last.end) == (note.onset, note.end):
            return copy
        is_tied_across = note.tied_across_jump or bool(old and note_xml.has_tie(first.element, "stop"))
        edges = sorted(
            {note.onset, note.end, *(note.onset + tie for tie in note.ties if 0 < tie < note.duration)}
        )
        if old and first.start == note.onset:
            lines = {each.start for each in entries if each.start == bar_at(self._score, each.start).start}
            edges = sorted({*edges, *(line for line in lines if note.onset < line < note.end)})
        wanted = list(pairwise(edges)) or [(note.onset, note.onset)]
        heads = []
        for index, (start, end) in enumerate(wanted):
            tied = (each for each in entries[1:] if each.start == start and each.length)
            entry = (next(tied, None) or _further_head(part, first)) if index else first
            if entry.is_removed or voice or (entry.start, entry.end) != (start, end):
                _vacate(part, entry)
                entry.start, entry.length, entry.voice = start, end - start, voice or entry.voice
                entry.is_removed = entry.closes = False
                entry.grace = note.grace if start == end else 0
            set_tie(entry.element, "stop", bool(index) or is_tied_across)
            set_tie(entry.element, "start", index < len(wanted) - 1)
            heads.append(entry)
        for entry in (each for each in entries if each not in heads):
            note_xml.hand_over(entry.element, heads[-1].element, *_END_MARKS)
            _take_out(part, entry)
        return _Copy(part, heads)

    def _set_place(self, note: Note, elements: list[Element]) -> None:
        for element in elements:
            if note.string is None or note.fret is None:
                remove(found(element, "notations/technical/string", "notations/technical/fret"))
            elif element.find("notations/technical/string") is not None or element is elements[-1]:
                set_place(element, note.string, note.fret + self._nut_offset)

    def _transpose_unplayed_notes(self) -> None:
        """Invisible notes and ossias go along when the whole piece is transposed."""
        moves = Counter(self._score.note(new).pitch - old.pitch for new, old in self._matched.items())
        if len(moves) != 1 or moves[0] or len(self._matched) < len(self._original.notes):
            return
        new_id, old = next(iter(self._matched.items()))
        sounds = self._spelled(old, self._original), self._spelled(self._score.note(new_id), self._score)
        played = {entry for copies in self._copies.values() for copy in copies for entry in copy.entries}
        for part in self._parts:
            for entry in part.entries:
                if entry not in played and (written := spelling_of(entry.element)):
                    _respell(part, entry, _moved_by(written, *sounds))


def _further_head(part: PartEntries, first: BarEntry) -> BarEntry:
    element = note_xml.blank_like(first.element, as_rest=False)
    return part.add(BarEntry(element, first.start, voice=first.voice, order=first.order, has_value=False))


def _moved_by(written: Spelling, old: Spelling, new: Spelling) -> Spelling:
    step, pitch = written.step + new.step - old.step, written.pitch + new.pitch - old.pitch
    moved = Spelling(step, pitch - Spelling(step, 0).pitch)
    return moved if abs(moved.alter) <= 2 else spell(pitch)


def _leave_line(part: PartEntries, entry: BarEntry) -> None:
    if written := spelling_of(entry.element):
        part.vacated.append((entry.start, (note_xml.staff_of(entry.element), written.step)))


def _respell(part: PartEntries, entry: BarEntry, spelling: Spelling) -> None:
    _leave_line(part, entry)
    note_xml.set_spelling(entry.element, spelling)
    entry.is_respelled = True


def _take_out(part: PartEntries, entry: BarEntry) -> None:
    if heir := _vacate(part, entry):
        kept = ("notations/fermata", "notations/dynamics", "lyric") if heir.is_rest else note_xml.CHORD_MARKS
        note_xml.hand_over(entry.element, heir.element, *kept)
    entry.is_removed = True


def _vacate(part: PartEntries, entry: BarEntry) -> BarEntry | None:
    """Leave the head's place, with its value and grouping, to the rest of its chord or to a rest."""
    _leave_line(part, entry)
    heir = None
    if entry in entry.chord:
        entry.chord.remove(entry)
        heir = next((other for other in entry.chord if not other.is_removed), None)
        if heir is None and entry.length > 0 and not entry.is_removed:
            rest = note_xml.blank_like(entry.element, as_rest=True)
            note_xml.adopt(rest, found(entry.element, *note_xml.VALUE))
            if rest.find("staff") is not None:
                set_child(rest, "staff", entry.voice.staff)
            heir = part.add(replace(entry, element=rest, order=NEW, origin=None, chord=[], needs_beam=True))
    if heir:
        note_xml.hand_over(entry.element, heir.element, *note_xml.GROUPING)
    # A cue note with a new length might no longer be taken for one that is played.
    remove(found(entry.element, "cue", *note_xml.GROUPING))
    entry.element.attrib.pop("default-x", "")
    entry.has_value, entry.origin, entry.tuplet, entry.beam, entry.chord = False, None, None, None, []
    entry.is_respelled = True
    return heir
