"""What is written above, below and beside a staff: values, beats, repeats, endings, effects and fingers."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import takewhile

from handrix_core.formats.ascii_tab.header import BEAT_TEMPO, TIME, beat_tempo, is_credit
from handrix_core.formats.ascii_tab.jumps import typed_jumps
from handrix_core.formats.ascii_tab.measures import Event, Measure
from handrix_core.formats.ascii_tab.positions import TypedPosition, fits, typed_positions
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.ascii_tab.values import read_values
from handrix_core.formats.limits import MAX_REPEAT_TIMES, check_limit
from handrix_core.formats.parse_warnings import ParseWarnings, place
from handrix_core.music.harmonics import NODES
from handrix_core.music.playing_order import AT_THE_START
from handrix_core.music.score import Technique

SPAN_WORDS = {Technique.PALM_MUTE: "PM", Technique.LET_RING: "LR"}
_SPANS = {
    Technique.PALM_MUTE: re.compile(r"(?i)\b(?:P\.?M\b\.?|palm mute)(?: ?[-._]+)*\|?"),
    Technique.LET_RING: re.compile(r"(?i)\b(?:LR\b|let ring)(?: ?[-._]+)*\|?"),
}
_HARMONICS = re.compile(
    r"(?i)(?<![\w.])(?<!art\. )(?:N\.?H\b|(?:nat\.? ?)?h?arm(?:onics?)?\b)\.?(?: ?[-._]+)*\|?"
)
_COUNT = re.compile(r"(?i)(?<![\w/])(?:x ?([0-9]{1,4})|([0-9]{1,4}) ?(?:x|times))(?![\w/])")
_COUNT_LINE = re.compile(r"(?i)\W*(?:(?:repeat|play)(?: this)?\W+)?(?:x ?[0-9]+|[0-9]+ ?(?:x|times))\W*")
_ENDING = re.compile(
    r"[|\[] ?([1-9][0-9]?(?:\.?, ?[1-9][0-9]?)*)\.[-_]*|(?<!\S)([1-4])\.(?:[-_]{2,}|(?!\S| \S))"
)
_BRACKET = re.compile(r"\|?[-_]+[356][-_]+")
_TUPLET = re.compile(r"\|-+([35679])-+(?=\|)")
_TUPLET_SHARES = {
    3: Fraction(2, 3),
    5: Fraction(4, 5),
    6: Fraction(2, 3),
    7: Fraction(4, 7),
    9: Fraction(8, 9),
}


class Margins:
    def __init__(self, staff: Staff, measures: list[Measure], warnings: ParseWarnings) -> None:
        self._staff, self._measures, self._warnings = staff, measures, warnings
        self._starts = [measure.start for measure in measures]
        self._events = [event for measure in measures for event in measure.events]

    def read(self, side: str, has_duration_key: bool) -> None:
        above = [line for line in self._staff.above if not is_credit(line)]
        if read_values(self._staff, self._measures, has_duration_key, self._warnings):
            self._read_tuplets(above)
        self._read_jumps(above, side)
        for line in above:
            self._read_signs(line)
            self._read_spans(line)
            self._read_harmonics(line)
        for distance, line in enumerate(self._staff.above, 1):
            if not is_credit(line):
                self._read_positions(line, self._staff.line - distance)
        for line in self._staff.below[:2]:
            if line.lstrip().upper().startswith(("PM", "P.M")) and self._is_alone_below():
                self._read_spans(line)
        if above:
            self._read_beats(above[0])
            for match in _BRACKET.finditer(above[0]):
                for event in self._events_under(*match.span()):
                    event.in_tuplet = True
        for line in above:
            self._read_endings(line, ruled=any("___" in other for other in above))
        self._read_count(side, above)

    def _is_alone_below(self) -> bool:
        """The lines under a staff may be those above the next one."""
        return len(self._staff.below) <= 2

    def _measure_at(self, column: int) -> Measure:
        return self._measures[max(0, bisect_right(self._starts, column) - 1)]

    def _read_jumps(self, above: Sequence[str], side: str) -> None:
        """One that stands at the left margin, or beside the staff, is for the staff's first or last bar."""
        below = self._staff.below[:1] if len(self._staff.below) == 1 else ()
        for line in (*(above or self._staff.heading[-1:]), *below, side):
            for column, sign, needed in typed_jumps(line):
                if sign in AT_THE_START:
                    if line is not side and line not in below:
                        self._measure_at(column + 1).jumps[sign] = needed
                elif line is side or (line in below and column < self._starts[0]):
                    self._measures[-1].jumps[sign] = needed
                elif line in above or line in below:
                    self._measure_at(column).jumps[sign] = needed

    def _read_tuplets(self, above: Sequence[str]) -> None:
        for match in (match for line in above for match in _TUPLET.finditer(line)):
            for event in self._events_under(match.start(), match.end() + 1):
                event.value = event.value and event.value * _TUPLET_SHARES[int(match[1])]

    def _events_under(self, start: int, end: int) -> list[Event]:
        first = bisect_right(self._events, start, key=lambda event: event.end)
        return self._events[first : bisect_left(self._events, end, key=lambda event: event.column)]

    def _read_signs(self, line: str) -> None:
        if not re.search(r"(?i)step|bend|full", line):
            for match in re.finditer(TIME + r"(?! ?[CB]\.? ?[IVX0-9])", line):
                measure = self._measure_at(match.end())
                opens = not measure.events or match.start() <= measure.events[0].column
                timed = bool(measure.events) and measure.events[0].value is not None
                if opens and (match[1] != "1" or timed):
                    measure.time = (int(match[1]), int(match[2]))
        for match in re.finditer(BEAT_TEMPO, line):
            measure = self._measure_at(match.start() + 1)
            later = [event for event in measure.events if event.end > match.start()]
            if later and later[0] is not measure.events[0]:
                later[0].tempo = beat_tempo(match)
            else:
                measure.tempo = beat_tempo(match)

    def _read_beats(self, line: str) -> None:
        """Upright strokes, or else dots, perhaps after the bar's number."""
        if number := re.match(r" *([0-9]{1,4})(?: [\W\d]*)?$", line):
            self._measures[0].number = int(number[1]) if number.end(1) <= self._starts[0] + 1 else None
        marks = re.sub(r"\(.*?\)|^ *[0-9]+ ", lambda match: " " * len(match[0]), line)
        # A triplet's bracket hides the mark of the beat that it starts on.
        marks = (
            _BRACKET.sub(lambda match: "|".ljust(len(match[0])), marks)
            if re.search("[.,]| \\|", marks)
            else marks
        )
        if not marks.strip(" |.:,"):
            for match in re.finditer(r"\|+" if "|" in marks else r"\.+", marks):
                self._measure_at(match.start() + 1).beats.append(match.start())

    def _read_endings(self, line: str, ruled: bool) -> None:
        if ruled:
            line = re.sub(r"(?<=\| [1-4])(?: |$)|(?<=\|[1-4])(?: |$)", ".", line)
        for match in _ENDING.finditer(line):
            passes = frozenset(map(int, re.findall("[0-9]+", match[1] or match[2])))
            first = self._measure_at(match.start() + 2)
            for measure in self._measures:
                if measure is first or first.start < measure.start < match.end() - 2:
                    measure.endings = passes

    def _read_spans(self, line: str) -> None:
        for technique, pattern in _SPANS.items():
            for match in pattern.finditer(line):
                for event in self._events_under(*match.span()):
                    for note in event.notes:
                        note.techniques.add(technique)

    def _read_harmonics(self, line: str) -> None:
        for match in _HARMONICS.finditer(line):
            for event in self._events_under(*match.span()):
                for note in event.notes:
                    if note.fret in NODES:
                        note.techniques.add(Technique.HARMONIC)

    def _read_positions(self, line: str, number: int) -> None:
        typed = typed_positions(line, len(self._staff.rows))
        limits = [*(mark.start for mark in typed[1:]), self._measures[-1].end]
        spans = [
            (mark, self._under_position(mark, limit)) for mark, limit in zip(typed, limits, strict=False)
        ]
        # Numerals that mostly miss their notes are something else, such as strokes or harmony.
        trusted = 2 * sum(bool(events) for _, events in spans) > len(spans)
        for mark, events in spans:
            if mark.sure and not events:
                cause = "this barre or position does not fit the frets under it, and is passed over"
                self._warnings.add(number, mark.start, cause)
            for event in events if mark.sure or trusted else ():
                event.position = (mark.fret, mark.barre)

    def _under_position(self, mark: TypedPosition, limit: int) -> list[Event]:
        """With no dashes, a mark lasts until the next one, or until the frets leave it."""
        events = [event for event in self._events_under(mark.start, mark.end or limit) if event.notes]
        if not mark.end:
            events = list(takewhile(lambda event: _stays(event, mark), events))
        frets = [fret for event in events for fret in _stopped(event)]
        if not frets or not fits(mark.fret, _stopped(next(filter(_stopped, events)))):
            return []
        return events if mark.sure or not mark.barre or min(frets) == mark.fret else []

    def _read_count(self, side: str, above: Sequence[str]) -> None:
        """A count by a closing repeat is that repeat's; beside a plain staff it repeats the staff."""
        closing = [measure for measure in self._measures if measure.repeat_times]
        for match in (match for line in above for match in _COUNT.finditer(line)):
            if (measure := self._measure_at(match.start())).repeat_times:
                measure.repeat_times = self._times(match)
        alone = [line for line in self._staff.below[:1] if _COUNT_LINE.fullmatch(line)]
        if beside := _COUNT.search(" ".join([side, *alone])):
            if not closing and not any(measure.repeat_start for measure in self._measures):
                self._measures[0].repeat_start = True
            (closing or self._measures)[-1].repeat_times = self._times(beside)
        elif not closing:
            self._doubt_headings()

    def _doubt_headings(self) -> None:
        """A count in a heading may be for this staff or for a whole section."""
        for distance, line in enumerate(self._staff.above, 1):
            counts = [] if is_credit(line) or _COUNT_LINE.fullmatch(line) else list(_COUNT.finditer(line))
            if len(counts) == 1 and re.search(r"[^\W\d]{4}", line):
                cause = "it is unclear how far this repeat reaches, so the passage is played once"
                self._warnings.add(self._staff.line - distance, counts[0].start(), cause)

    def _times(self, count: re.Match[str]) -> int:
        times = int(count[1] or count[2])
        check_limit("repeats", times, MAX_REPEAT_TIMES, place(self._staff.line, count.start()))
        return max(1, times)


def _stopped(event: Event) -> list[int]:
    return [note.fret for note in event.notes if note.fret and Technique.HARMONIC not in note.techniques]


def _stays(event: Event, mark: TypedPosition) -> bool:
    """A barre leaves no lower fret, and no open string, under it."""
    barred = (note.fret for note in event.notes if note.string <= mark.barre)
    return fits(mark.fret, _stopped(event)) and all(fret >= mark.fret for fret in barred)
