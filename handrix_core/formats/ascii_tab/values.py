"""Rows of note values: one above the staff, and perhaps a second for the bass, over or under the staff."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from handrix_core.formats.ascii_tab.durations import GRACE, named_value
from handrix_core.formats.ascii_tab.header import TIME
from handrix_core.formats.ascii_tab.measures import Event, Measure
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.score import Technique


@dataclass(frozen=True)
class _Letter:
    column: int
    text: str
    value: Fraction


def read_values(staff: Staff, measures: list[Measure], has_key: bool, warnings: ParseWarnings) -> bool:
    """Whether the events now have their values."""
    above = [(n, row) for n, line in enumerate(staff.above, 1) if (row := _letters(line, has_key))]
    below = [row for line in staff.below[:1] if above and (row := _letters(line, has_key=True))]
    voices = [row for _, row in reversed(above)] + below
    if len(voices) == 2 and _read_two_voices(measures, *voices):
        return True
    if any(_read_one_voice(measures, row, len(staff.rows)) for _, row in above):
        return True
    for distance, row in above:
        if any(letter.text[0] in "QW" for letter in row):
            cause = "these note values do not stand over the notes, so the rhythm is taken from the spacing"
            warnings.add(staff.line - distance, row[0].column, cause)
    return False


def _letters(line: str, has_key: bool) -> list[_Letter]:
    letters = []
    for match in re.finditer(r"[^\s|]+", line):
        if (value := named_value(match[0].removeprefix("+"))) is not None:
            letters.append(_Letter(match.start() + match[0].startswith("+"), match[0], value))
        elif not re.fullmatch(TIME, match[0]):
            return []
    # A row of E's may be chord names, and one of H's, S's or T's may be techniques.
    return letters if has_key or len(letters) >= 4 or re.search("[QW]", line) else []


def _over(events: list[Event], letters: list[_Letter]) -> list[int | None]:
    """For each event, the index of the letter that stands over it, or a column before."""
    columns = [letter.column for letter in letters]
    over = [bisect_left(columns, event.column - 1) for event in events]
    over = [i + (columns[i + 1 : i + 2] == [e.column]) for i, e in zip(over, events, strict=True)]
    return [
        i if i < len(columns) and columns[i] <= e.end else None for i, e in zip(over, events, strict=True)
    ]


def _index_at(starts: list[int], column: int) -> int:
    return max(0, bisect_right(starts, column) - 1)


def _read_one_voice(measures: list[Measure], letters: list[_Letter], string_count: int) -> bool:
    events = [event for measure in measures for event in measure.events]
    over = _over(events, letters)
    if None in over or len(set(over)) < len(over):
        return False
    under, starts = dict(zip(over, events, strict=True)), [measure.start for measure in measures]
    for measure in measures:
        measure.events = []
    for index, letter in enumerate(letters):
        event = under.get(index) or Event(letter.column, letter.column + 1)
        measure = measures[_index_at(starts, event.column)]
        event.value = letter.value
        measure.events.append(event)
        if letter.text.startswith("+"):
            tied = [note.string for note in event.notes if Technique.GHOST in note.techniques]
            strings = tied if event.notes else range(1, string_count + 1)
            measure.holds += [(string, (event.column, event.end)) for string in strings]
            event.notes = [note for note in event.notes if note.string not in tied]
        if letter.text.islower() and letter.text != GRACE:
            for note in event.notes:
                note.techniques.add(Technique.STACCATO)
    return True


def _read_two_voices(measures: list[Measure], upper: list[_Letter], lower: list[_Letter]) -> bool:
    """Nothing is changed unless every bar adds up."""
    starts = [measure.start for measure in measures]
    rows: list[tuple[list[_Letter], list[_Letter]]] = [([], []) for _ in measures]
    for voice, letters in enumerate((upper, lower)):
        for letter in letters:
            rows[_index_at(starts, letter.column)][voice].append(letter)
    placed = [_by_column(measure, pair) for measure, pair in zip(measures, rows, strict=True)]
    timed = [_onsets(*voices) for voices in placed]
    for measure, onsets in zip(measures, timed, strict=True):
        if onsets is None or any(event.column not in onsets for event in measure.events):
            return False
    for measure, (high, low), onsets in zip(measures, placed, timed, strict=True):
        assert onsets is not None
        events = {event.column: event for event in measure.events}
        measure.events = []
        for (column, onset), (_, following) in pairwise(onsets.items()):
            event = events.get(column) or Event(column, column + 1)
            event.value = following - onset
            measure.events.append(event)
            for note in event.notes:
                in_bass = column in low and (column not in high or note is event.notes[-1])
                note.voice, note.length = (2, low[column]) if in_bass else (1, high[column])
    return True


def _by_column(measure: Measure, rows: tuple[list[_Letter], list[_Letter]]) -> list[dict[int, Fraction]]:
    """Each voice's values, by the column of the note or rest that has them."""
    voices = []
    for letters in rows:
        columns = {letter.column for letter in letters}
        free = [event for event in measure.events if event.column in columns]
        taken = {event.column for event in free}
        free += [e for e in measure.events if not taken & set(range(e.column - 1, e.end + 1))]
        free.sort(key=lambda event: event.column)
        moved = {index: event.column for index, event in zip(_over(free, letters), free, strict=True)}
        voices.append({moved.get(index, letter.column): letter.value for index, letter in enumerate(letters)})
    return voices


def _onsets(*voices: dict[int, Fraction]) -> dict[int, Fraction] | None:
    """By column, and last the end of the bar. A voice that enters late must enter with the other."""
    onsets: dict[int, Fraction] = {}
    end = Fraction(0)
    for values in sorted(filter(None, voices), key=min):
        now = onsets.get(min(values)) if onsets else Fraction(0)
        if now is None:
            return None
        for column, value in values.items():
            if onsets.setdefault(column, now) != now:
                return None
            now += value
        end = max(end, now)
    ordered = dict(sorted(onsets.items())) | {max(onsets, default=0) + 1: end}
    return ordered if all(a < b for a, b in pairwise(ordered.values())) else None
