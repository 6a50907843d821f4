"""Turns measures whose events have values into bars, notes and tempo marks."""

from dataclasses import replace
from fractions import Fraction
from math import ceil

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab.measures import Event, Measure
from handrix_core.formats.ascii_tab.spacing import Time
from handrix_core.formats.chord_sheet.bars import SheetBar, beats_of
from handrix_core.formats.chord_sheet.sheet import add_bar, cell_spans
from handrix_core.formats.limits import MAX_BARS, MAX_NOTES, check_limit
from handrix_core.formats.parse_warnings import place
from handrix_core.music.edits.common import full_length
from handrix_core.music.guitar import Guitar
from handrix_core.music.harmonics import harmonic_pitch
from handrix_core.music.pitch import HIGHEST_PITCH
from handrix_core.music.playing_order import AT_THE_START
from handrix_core.music.score import Bar, ChordSymbol, Lyric, Note, PositionMark, Technique, Tempo

_EASY_TEMPO = 90.0
_SLOWEST_TEMPO = 50.0
_MOST_NOTES_A_SECOND = 6


class Assembly:
    def __init__(self, guitar: Guitar, pattern: str) -> None:
        self._guitar, self._pattern = guitar, pattern
        self._onsets: dict[int, Fraction] = {}
        self.chords: list[ChordSymbol] = []
        self.lyrics: list[Lyric] = []
        self._sounding: dict[int, int] = {}
        self._now = Fraction(0)
        self.notes: list[Note] = []
        self.bars: list[Bar] = []
        self.positions: list[PositionMark] = []
        self.tempos: dict[Fraction, float] = {}

    def add(self, measures: list[Measure], time: Time) -> None:
        start, opening = self._now, measures[0]
        for measure, following in zip(measures, [*measures[1:], None], strict=True):
            time = measure.time or time
            if measure.tempo:
                self.tempos[self._now] = measure.tempo
            self._onsets.setdefault(measure.line, self._now)
            if measure.chords:
                measure.length = full_length(time)
                self._add_chords(measure.chords, time)
            self._add_events(measure)
            if following and _runs_on(measure, following):
                continue
            if measure.length:
                self._add_bars(start, [measure.length], time)
            else:
                self._cut_into_bars(
                    start, time, may_be_short=_may_be_short(measure, following, not self.bars)
                )
            first = next(i for i in range(len(self.bars) - 1, -1, -1) if self.bars[i].start == start)
            self.bars[first:] = [replace(bar, endings=measure.endings) for bar in self.bars[first:]]
            self.bars[first] = replace(self.bars[first], repeat_start=opening.repeat_start)
            self.bars[-1] = replace(self.bars[-1], repeat_times=measure.repeat_times)
            for sign in opening.jumps.keys() & AT_THE_START | measure.jumps.keys() - AT_THE_START:
                at = first if sign in AT_THE_START else -1
                self.bars[at] = replace(self.bars[at], navigation=self.bars[at].navigation | {sign})
            start = self._now = self.bars[-1].end
            opening = following or measure

    def onset_of(self, first_line: int, last_line: int) -> Fraction | None:
        return next((self._onsets[n] for n in range(first_line, last_line + 1) if n in self._onsets), None)

    def tempo_marks(self, stated: float | None, corrected: float | None) -> tuple[Tempo, ...]:
        """With no tempo given, one at which a student can play the quicker notes."""
        values = sorted(float(note.duration) for note in self.notes if note.duration)
        quick = values[len(values) // 5] if values else 1.0
        easy = min(_EASY_TEMPO, max(_SLOWEST_TEMPO, 5 * int(12 * quick * _MOST_NOTES_A_SECOND)))
        marks = {Fraction(0): stated or float(easy)} | self.tempos
        # Later changes keep their proportion to a corrected tempo.
        scale = corrected / marks[Fraction(0)] if corrected else 1.0
        return tuple(Tempo(onset, tempo * scale) for onset, tempo in sorted(marks.items()))

    def _add_chords(self, bar: SheetBar, time: Time) -> None:
        """Words before the first chord are sung on the beat before it."""
        length, lead_in = full_length(time), bar.lead_in
        add_bar(self.chords, bar, self._now, length, time, self._pattern)
        upbeat = self._now - length / beats_of(time)
        after_words = not self.lyrics or self.lyrics[-1].onset < upbeat
        if lead_in and self.bars and after_words and not (bar.repeat_start or self.bars[-1].repeat_times):
            self.lyrics.append(Lyric(max(upbeat, self.bars[-1].start), lead_in))
            lead_in = ""
        for cell, (onset, _) in zip(bar.cells, cell_spans(bar, self._now, length, time), strict=True):
            if (
                words := (lead_in[:-1] if lead_in.endswith("-") else f"{lead_in} ") + cell.words
                if lead_in
                else cell.words
            ):
                self.lyrics.append(Lyric(onset, words.strip()))
            lead_in = ""

    def _add_events(self, measure: Measure) -> None:
        held: dict[int, list[int]] = {}
        for string, span in measure.holds:
            for column in range(*span):
                held.setdefault(column, []).append(string)
        graces = 0
        steps = []
        for event in reversed(measure.events):
            graces = 0 if event.value else graces + 1
            steps.append(graces)
        for event, grace in zip(measure.events, reversed(steps), strict=True):
            value = event.value or Fraction(0)
            if event.tempo:
                self.tempos[self._now] = event.tempo
            if held:
                self._hold(
                    {s for at in range(event.column, event.end) for s in held.get(at, ())}, event, value
                )
            if event.chord:
                self.chords.append(ChordSymbol(self._now, event.chord))
            if event.words:
                self.lyrics.append(Lyric(self._now, event.words))
            if event.position and value:
                self._mark_position(*event.position, value)
            for mark in event.notes:
                sound = harmonic_pitch if Technique.HARMONIC in mark.techniques else Guitar.pitch
                if (pitch := sound(self._guitar, mark.string, mark.fret)) > HIGHEST_PITCH:
                    raise InputError(
                        f"fret {mark.fret} is far above any guitar's", place(mark.line, mark.column)
                    )
                if not grace:
                    self._sounding[mark.string] = len(self.notes)
                self.notes.append(
                    Note(
                        f"n{len(self.notes) + 1}",
                        self._now,
                        mark.length or value,
                        pitch,
                        voice=mark.voice,
                        string=mark.string,
                        fret=mark.fret,
                        finger=mark.finger,
                        pluck=mark.pluck,
                        techniques=frozenset(mark.techniques),
                        bend=mark.bend,
                        grace=grace,
                    )
                )
            self._now += value
        check_limit("notes", len(self.notes), MAX_NOTES, f"line {measure.line + 1}")

    def _mark_position(self, fret: int, barre: int, value: Fraction) -> None:
        last = self.positions[-1] if self.positions else None
        if last and (last.end, last.fret, last.barre) == (self._now, fret, barre):
            self.positions[-1] = replace(last, end=self._now + value)
        else:
            self.positions.append(PositionMark(self._now, self._now + value, fret, barre))

    def _hold(self, held: set[int], event: Event, value: Fraction) -> None:
        for string in (held & self._sounding.keys()) - {mark.string for mark in event.notes}:
            note = self.notes[self._sounding[string]]
            if note.end == self._now:
                self.notes[self._sounding[string]] = replace(note, duration=note.duration + value)

    def _cut_into_bars(self, start: Fraction, time: Time, may_be_short: bool) -> None:
        """Music of no set length fills whole bars. What is left is filled out, unless it is a pickup."""
        full, beat = full_length(time), Fraction(4, time[1])
        length = max(1, ceil((self._now - start) / beat)) * beat
        if self.notes and self.notes[-1].onset >= start:
            length = min(length, ((self.notes[-1].onset - start) // full + 1) * full)
            self._end_notes_by(start + length)
        count, left = divmod(length, full)
        check_limit("bars", len(self.bars) + count, MAX_BARS)
        self._add_bars(start, [full] * count, time)
        if left:
            self._add_bars(start + count * full, [left if may_be_short and not count else full], time)

    def _end_notes_by(self, end: Fraction) -> None:
        for index in self._sounding.values():
            if (note := self.notes[index]).end > end:
                self.notes[index] = replace(note, duration=end - note.onset)

    def _add_bars(self, start: Fraction, lengths: list[Fraction], time: Time) -> None:
        check_limit("bars", len(self.bars) + len(lengths), MAX_BARS)
        for length in lengths:
            self.bars.append(Bar(start, length, time))
            start += length


def _may_be_short(measure: Measure, following: Measure | None, first: bool) -> bool:
    """A pickup, or the bar before a repeat that a pickup completes."""
    if following is None or measure.whole_staff or following.chords:
        return False
    return first or bool(measure.repeat_times) or measure.repeat_start or following.repeat_start


def _runs_on(measure: Measure, following: Measure) -> bool:
    """A line with no bar lines of its own ends only because the page does."""
    return (
        all(m.whole_staff and not m.length and not m.endings for m in (measure, following))
        and not measure.repeat_times
        and not (following.repeat_start or following.time or measure.jumps or following.jumps)
    )
