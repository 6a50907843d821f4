"""Making the file's words, dynamics, tempos, pedals, chords and jumps those of the edited score."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from lxml import etree

from handrix_core.formats.musicxml import write_marks
from handrix_core.formats.musicxml.elements import ensure, put, remove
from handrix_core.formats.musicxml.harmony import harmony_element
from handrix_core.formats.musicxml.navigation import SOUND_ATTRIBUTES
from handrix_core.formats.musicxml.read import ReadTree
from handrix_core.formats.musicxml.read_marks import first_verse, verse_text
from handrix_core.formats.musicxml.revise.entries import BarEntry, PartEntries, PartVoice
from handrix_core.formats.musicxml.signs import metronome_tempo
from handrix_core.formats.musicxml.source import splices_for
from handrix_core.formats.musicxml.write_marks import Direction
from handrix_core.formats.xml import Element, add
from handrix_core.music.score import ChordSymbol, Expression, Lyric, Pedal, PositionMark, Score
from handrix_core.music.splices import is_spliced_out, spliced
from handrix_core.music.timing import bar_index

_LINES = ("wedge", "octave-shift", "dashes", "bracket")


def revise_marks(
    tree: ReadTree, score: Score, parts: Sequence[PartEntries], own: Sequence[PartEntries]
) -> None:
    reviser = _MarkReviser(tree, score, parts, own)
    reviser.expressions()
    reviser.chords()
    reviser.positions()
    reviser.lyrics()
    reviser.tempos()
    reviser.pedals()
    reviser.jumps()
    for part in parts:
        reviser.clear_deleted_time(part)


class _MarkReviser:
    """A mark of the file stays if the score has its like where it now stands. Other marks are added."""

    def __init__(
        self, tree: ReadTree, score: Score, parts: Sequence[PartEntries], own: Sequence[PartEntries]
    ) -> None:
        self._tree, self._score, self._parts, self._own = tree, score, parts, own
        self._original = tree.reading.score
        self._wanted: set[Element] = set()

    def expressions(self) -> None:
        missing: dict[Expression, Element | None] = dict.fromkeys(self._score.expressions)
        unwanted = []
        for value, elements in self._tree.marks:
            if isinstance(value, Expression) and (at := self._time_of(elements[0])) is not None:
                moved = replace(value, onset=at)
                if moved in missing:
                    missing[moved] = elements[0]
                    self._wanted.add(elements[0])
                else:
                    unwanted.append((moved, elements))
        added = [each for each, element in missing.items() if element is None]
        for old, elements in unwanted:
            # Changed words keep their font and their line.
            new = next((each for each in added if replace(each, text=old.text) == old), None)
            if new and not new.is_dynamic:
                elements[0].text = add(etree.Element("scratch"), "words", new.text).text
                self._wanted.add(elements[0])
                added.remove(new)
            else:
                self._remove(elements, ["dynamics"] * old.is_dynamic)
        for each in added:
            part, staff = self._staff(each.staff)
            self._add(write_marks.expression_mark(each, staff), part, staff)

    def chords(self) -> None:
        wanted = {(chord.onset, chord.name, chord.frets): chord for chord in self._score.chords}
        missing = dict(wanted)
        if not any(isinstance(mark.value, ChordSymbol) for mark in self._tree.marks):
            # They are another part's, which stay. Once they differ, this part gets its own.
            moves = [splice for splice in splices_for(self._score, None) if splice.with_bars]
            left = (chord for chord in self._original.chords if not is_spliced_out(chord.onset, moves))
            if wanted.keys() == {(spliced(chord.onset, moves), chord.name, chord.frets) for chord in left}:
                return
        for value, elements in self._tree.marks:
            if isinstance(value, ChordSymbol):
                key = (self._time_of(elements[0]) or Fraction(0), value.name, value.frets)
                missing.pop(key, None)
                self._keep_if(key in wanted, elements)
        for chord in missing.values():
            self._add(Direction(chord.onset, etree.tostring(harmony_element(chord))), *self._staff(1))

    def positions(self) -> None:
        splices, kept = splices_for(self._score, None), set()
        for value, elements in self._tree.marks:
            if isinstance(value, PositionMark):
                end = spliced(value.end, splices, is_end=True)
                moved = replace(value, start=spliced(value.start, splices), end=end)
                kept.add(moved)
                self._keep_if(moved in self._score.positions, elements)
        for mark in (each for each in self._score.positions if each not in kept):
            for direction in write_marks.position_marks(mark, self._score.guitar.string_count):
                self._add(direction, *self._staff(1))

    def lyrics(self) -> None:
        wanted, kept = set(self._score.lyrics), set()
        sung = self._original.lyrics
        notes = (
            [e for part in self._own for e in part.entries if e.is_note and not e.is_removed]
            if sung or wanted
            else []
        )
        starts: dict[Fraction, BarEntry] = {}
        for entry in sorted(notes, key=lambda entry: (entry.is_rest, entry.grace, entry.order)):
            starts.setdefault(entry.start, entry)
            if (verse := first_verse(entry.element)) is not None and (text := verse_text(verse)):
                kept.add(lyric := Lyric(entry.start, text))
                remove([verse] if lyric not in wanted else [])
        for before, lyric in zip((None, *self._score.lyrics), self._score.lyrics, strict=False):
            if lyric in kept:
                continue
            if lyric.onset in starts:
                carries_on = bool(before and before.text.endswith("-"))
                put(starts[lyric.onset].element, write_marks.lyric_element(lyric, carries_on), first=True)
            else:
                self._add(write_marks.loose_lyric(lyric), *self._staff(1))

    def tempos(self) -> None:
        was = {tempo.onset: tempo.quarters_per_minute for tempo in self._original.tempos}
        wanted = {tempo.onset: tempo for tempo in self._score.tempos}
        missing = dict(wanted)
        for part in self._parts:
            for old_bar, signs in zip(self._original.bars, part.source.bars, strict=False):
                for at, _, element in signs.tempos:
                    entry = part.holder_of(element)
                    tempo = wanted.get(entry.start) if entry else None
                    is_same = (
                        tempo and tempo.quarters_per_minute == was[old_bar.start + Fraction(at, part.ticks)]
                    )
                    if entry and tempo and (is_same or not entry.is_spliced_out):
                        missing.pop(tempo.onset, None)
                        self._wanted.add(element)
                        if not is_same:
                            _set_tempo(element, tempo.quarters_per_minute)
                    else:
                        self._remove([element], ["tempo"])
        for tempo in missing.values():
            self._add(write_marks.tempo_mark(tempo), *self._staff(1))

    def pedals(self) -> None:
        signs = self._tree.grid.damper_signs(self._tree.player.parts)
        damper = {sign.element for sign in signs}
        self._wanted |= {pedal for part in self._own for pedal in part.element.iter("pedal")} - damper
        if self._score.pedals == self._original.pedals and not splices_for(self._score, None):
            return
        was, wanted = _pedal_moves(self._original.pedals), _pedal_moves(self._score.pedals)
        written: dict[Fraction, set[str]] = defaultdict(set)
        times = [self._time_of(sign.element) for sign in signs]
        for sign, at in zip(signs, times, strict=True):
            written[at or Fraction(0)] |= was.get(Fraction(sign.at, self._tree.grid.ticks), set())
        for sign, at in zip(signs, times, strict=True):
            at = at or Fraction(0)
            self._keep_if(written[at] == wanted.get(at, set()), [sign.element], ["damper-pedal"])
        line = next((sign.element.get("line", "no") for sign in signs), "no")
        part, staff = self._staff(2)
        for at, kinds in wanted.items():
            for kind in sorted(kinds, reverse=True) if written.get(at) != kinds else ():
                self._add(write_marks.pedal_mark(at, kind, staff, line), part, staff)

    def jumps(self) -> None:
        bars, kept = self._score.bars, set()
        for index, sign, elements in self._tree.grid.jump_signs:
            entry = self._holder(elements[0])[1]
            if entry and entry.origin:
                new = self._bar_of(entry) + index - entry.origin[0]
                is_wanted = 0 <= new < len(bars) and sign in bars[new].navigation and not entry.is_spliced_out
                kept |= {(new, sign)} if is_wanted else set()
                self._keep_if(is_wanted, elements, SOUND_ATTRIBUTES)
        for index, bar in enumerate(bars):
            for sign in sorted(each for each in bar.navigation if (index, each) not in kept):
                self._add(write_marks.jump_mark(bars, index, sign), *self._staff(1))

    def clear_deleted_time(self, part: PartEntries) -> None:
        """A line that reaches out of it is cut short, and clefs stay for what follows."""
        opened: dict[tuple[object, str], tuple[BarEntry, Element]] = {}
        marks = [entry for entry in part.entries if not entry.is_note and not entry.is_removed]
        if not any(entry.is_spliced_out for entry in marks):
            return
        ends = [(entry, end) for entry in marks for end in entry.element.iter(*_LINES)]
        for entry, end in sorted(
            ends, key=lambda each: (each[0].origin or (), each[1].get("type") != "stop")
        ):
            key = (end.tag, end.get("number", "1"))
            if end.get("type") not in ("stop", "continue"):
                opened[key] = (entry, end)
            elif end.get("type") == "stop" and key in opened:
                first, start = opened.pop(key)
                is_gone = first.start >= entry.start and (first.is_spliced_out or entry.is_spliced_out)
                self._keep_if(not is_gone, [start, end])
        for entry in (each for each in marks if each.is_spliced_out and each.element.tag != "attributes"):
            shown = entry.element.findall("direction-type/*") or [entry.element]
            if entry.element not in self._wanted:
                self._remove(mark for mark in shown if mark not in self._wanted)

    def _holder(self, element: Element) -> tuple[PartEntries, BarEntry | None]:
        holders = ((part, part.holder_of(element)) for part in self._parts)
        return next((each for each in holders if each[1]), (self._parts[0], None))

    def _time_of(self, element: Element) -> Fraction | None:
        entry = self._holder(element)[1]
        return entry.start if entry else None

    def _bar_of(self, entry: BarEntry) -> int:
        index = bar_index(self._score, entry.start)
        return max(0, index - (entry.closes and self._score.bars[index].start == entry.start))

    def _staff(self, staff: int) -> tuple[PartEntries, int]:
        """The part and its own staff that stand for the score's upper or lower one."""
        end = 0 if staff <= 1 or not self._score.instrument.two_handed else -1
        return self._own[end], self._own[end].source.staves[end]

    def _keep_if(self, is_wanted: bool, elements: Sequence[Element], sounds: Iterable[str] = ()) -> None:
        if is_wanted:
            self._wanted.update(elements)
        else:
            self._remove(elements, sounds)

    def _remove(self, elements: Iterable[Element], sounds: Iterable[str] = ()) -> None:
        """`sounds` are the attributes of the <sound> beside them that go too."""
        for element in list(elements):
            part, entry = self._holder(element)
            if entry is None:
                continue
            holder = entry.element
            for sound in list(holder.iter("sound")) if not entry.is_note else ():
                etree.strip_attributes(sound, *sounds)
                remove([sound] if sound is not holder and not (sound.attrib or len(sound)) else [])
            if element.tag != "sound" and element is not holder:
                remove([element])
            is_bare = holder.tag == "direction" and holder.find("direction-type") is None
            if is_bare and (playback := holder.find("sound")) is not None:
                entry.element, part.by_element[playback] = playback, entry
                holder.remove(playback)
            else:
                is_silent = holder.tag == "sound" and not (holder.attrib or len(holder))
                entry.is_removed = (
                    is_bare or is_silent or (element is holder and not (sounds and holder.tag == "sound"))
                )
            part.bars[self._bar_of(entry)].is_changed |= entry.is_removed or entry.element is not holder

    def _add(self, direction: Direction, part: PartEntries, staff: int) -> None:
        element = etree.fromstring(direction.xml)
        for number in element.iterfind("staff"):
            number.text = str(staff)
        at = min(direction.onset, self._score.bars[-1].end)
        entry = part.add(BarEntry(element, at, voice=PartVoice(0, ""), closes=direction.closes))
        bar = part.bars[self._bar_of(entry)]
        notes = [each for each in bar.entries if each.is_note and not each.is_removed]
        beside = min(notes, key=lambda each: (each.start != at, each.voice.staff != staff), default=entry)
        entry.voice = beside.voice
        bar.entries.append(entry)
        bar.is_changed = True


def _pedal_moves(pedals: Sequence[Pedal]) -> dict[Fraction, set[str]]:
    moves = defaultdict(set)
    for pedal in pedals:
        moves[pedal.start].add("start")
        moves[pedal.end].add("stop")
    return dict(moves)


def _set_tempo(element: Element, quarters_per_minute: float) -> None:
    """A metronome mark keeps its beat."""
    if element.tag == "sound":
        element.set("tempo", write_marks.tempo_text(quarters_per_minute))
    for count in element.iterfind("per-minute"):
        count.text = "1"
        count.text = write_marks.tempo_text(round(quarters_per_minute / (metronome_tempo(element) or 1), 1))
    for direction in element.iterancestors("direction"):
        ensure(direction, "sound").set("tempo", write_marks.tempo_text(quarters_per_minute))
