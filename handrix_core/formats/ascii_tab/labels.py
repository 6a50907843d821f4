"""Chord names and words that go with a staff. They label its notes, and are not played themselves."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from handrix_core.fingering.guitar.shapes import MUTED
from handrix_core.formats.ascii_tab.measures import Measure
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.chord_sheet.headings import heading_of, is_other_heading, is_sung
from handrix_core.formats.chord_sheet.rows import ChordRow, RowForm
from handrix_core.formats.chord_sheet.tokens import Token, TokenKind
from handrix_core.music.score import Technique

CHORDS_LABEL, WORDS_LABEL = "Ch", "Ly"
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"(?i)(?!let|ring|harm|palm|mute|bend|full|slide)\b[^\W\d_]{3,}")


@dataclass
class StaffLabels:
    lines: set[int] = field(default_factory=set)
    names: list[Token] = field(default_factory=list)
    words: list[tuple[int, str]] = field(default_factory=list)
    """Each phrase with its column."""


def take_written_rows(lines: list[str]) -> dict[int, str]:
    """Empties the rows of names and words that Handrix writes, which may hold anything, and gives them."""
    starts = (f"{CHORDS_LABEL}  ", f"{WORDS_LABEL}  ")
    taken = {number: line for number, line in enumerate(lines) if line.startswith(starts)}
    for number in taken:
        lines[number] = ""
    return taken


def labels_of(
    staff: Staff, lines: list[str], rows: dict[int, ChordRow], written: dict[int, str]
) -> StaffLabels:
    top, bottom = staff.line - len(staff.above) - 1, staff.rows[-1].line + len(staff.below) + 1
    labels = StaffLabels()
    if written.get(top, "").startswith(CHORDS_LABEL):
        labels.names = [
            Token(TokenKind.CHORD, column, name) for column, name in _phrases(written[top], r"\S+")
        ]
    if written.get(bottom, "").startswith(WORDS_LABEL):
        labels.words = _phrases(written[bottom], _PHRASE.pattern)
    if row := _row_above(staff, lines, rows):
        labels.lines.add(row.line)
        labels.names = labels.names or ([] if _are_signs(row) else row.names)
        sung = [n for n in (row.line + 1, staff.rows[-1].line + 1) if _is_words(lines, n, rows)]
        if sung and labels.names and not staff.line <= sung[0] <= staff.rows[-1].line:
            labels.lines.add(sung[0])
            labels.words = [(match.start(), match[0]) for match in _PHRASE.finditer(lines[sung[0]])]
    under = staff.rows[-1].line + 1
    if under in rows and not rows[under].heading and len(staff.below) == 1:
        labels.lines.add(under)
    return labels


def attach(labels: StaffLabels, measures: list[Measure], name_of: Callable[[Token], str | None]) -> None:
    events = [event for measure in measures for event in measure.events]
    ends = [event.end for event in events]
    for token in labels.names if events else ():
        event = events[min(bisect_left(ends, token.column + 1), len(events) - 1)]
        # C5 or B7 with dashes after it has been read as a barre.
        if not (event.position and event.position[1] and token.text[1:] == str(event.position[0])):
            event.chord = (
                event.chord or name_of(token) or (token.text if token.kind is TokenKind.CHORD else "")
            )
    for column, phrase in labels.words if events else ():
        event = events[min(bisect_left(ends, column + 1), len(events) - 1)]
        event.words = f"{event.words} {phrase}".strip()


def listed_shapes(
    labels: StaffLabels, measures: list[Measure], strings: int
) -> Iterator[tuple[Token, tuple[int, ...]]]:
    """If the staff has just one chord under each of some different names, those shapes."""
    chords = [event.notes for measure in measures for event in measure.events if event.notes]
    names = labels.names
    if len(chords) == len(names) == len({name.text for name in names}) and all(len(c) > 1 for c in chords):
        for name, notes in zip(names, chords, strict=True):
            frets = {note.string: note.fret for note in notes if Technique.DEAD not in note.techniques}
            yield name, tuple(frets.get(string, MUTED) for string in range(strings, 0, -1))


def _phrases(line: str, pattern: str) -> list[tuple[int, str]]:
    return [(match.start(), match[0]) for match in re.compile(pattern).finditer(line, len(CHORDS_LABEL))]


def _row_above(staff: Staff, lines: list[str], rows: dict[int, ChordRow]) -> ChordRow | None:
    """Right over the staff; over one line of words, if no others come before; or widely spaced over a gap."""
    touching = range(staff.line - 1, staff.line - 1 - len(staff.above), -1)
    found = [rows[number] for number in touching if number in rows]
    if not staff.above and (row := rows.get(staff.line - 2)) and not lines[staff.line - 1].strip():
        plain = (row.names[0].column > 1 or len(row.names) > 1) and not row.heading and not row.counts
        spread = len(row.names) == 1 or row.names[-1].column - row.names[0].column > 5 * (len(row.names) - 1)
        return row if plain and spread and row.form is RowForm.OVER else None
    if not found or found[0].form is not RowForm.OVER or found[0].counts:
        return None
    between = range(found[0].line + 1, staff.line)
    if any(heading_of(lines[n]) or (is_other_heading(lines[n]) and _WORD.search(lines[n])) for n in between):
        return None
    sung = sum(_is_words(lines, number, rows) for number in between)
    return found[0] if not sung or (sung == 1 and len(found) == 1) else None


def _is_words(lines: list[str], number: int, rows: dict[int, ChordRow]) -> bool:
    line = lines[number] if number < len(lines) and number not in rows else ""
    return bool(_WORD.search(line)) and is_sung(line) and not heading_of(line) and not is_other_heading(line)


def _are_signs(row: ChordRow) -> bool:
    """H and E are also note values, H and B techniques, D a downstroke, and "a" a picking finger."""
    texts = [token.text for token in row.names]
    if any(token.kind is not TokenKind.CHORD for token in row.names):
        return sum(token.kind is TokenKind.CHORD and len(token.text) > 1 for token in row.names) == 0
    letters = set(texts)
    return (
        letters <= {"H", "B"}
        or ("H" in letters and letters <= {"H", "E"})
        or (len(letters) == 1 < len(texts))
    )
