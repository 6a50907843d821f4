"""Everything that a text says in chord names: its stanzas in bars, its shapes and its strumming."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.formats.chord_sheet.bars import SheetBar, beats_of, cell_starts, row_bars
from handrix_core.formats.chord_sheet.limits import MAX_CHORD_NAMES, MAX_CHORDS, MAX_SHEET_COLUMNS
from handrix_core.formats.chord_sheet.rows import ChordRow, RowForm
from handrix_core.formats.chord_sheet.sections import SongSections, Stanza, find_stanzas
from handrix_core.formats.chord_sheet.shapes import shapes_in
from handrix_core.formats.chord_sheet.spelling import SheetSpelling
from handrix_core.formats.chord_sheet.tokens import Token, TokenKind, tokens_of
from handrix_core.formats.limits import check_limit
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.chord_names import parse_chord
from handrix_core.music.edits.common import reaching
from handrix_core.music.edits.places import bar_at
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import ChordSymbol, Score
from handrix_core.teaching.accompaniment.guitar_voicings import Shape, plays
from handrix_core.teaching.accompaniment.patterns import typed_pattern

_STRUMMING = re.compile(r"(?i)\W*(?:strum(?:ming)?(?: pattern)?|pattern|rhythm|rytmus)\b[\s:=*]*(.{0,80})")


class ChordSheet:
    def __init__(self, lines: list[str], rows: dict[int, ChordRow], warnings: ParseWarnings) -> None:
        self._lines, self._warnings = lines, warnings
        self.spelling = SheetSpelling(
            [(n, token) for n, row in rows.items() for token in row.names], warnings
        )
        self._shapes: dict[str, tuple[int, Token, Shape]] = {}
        self.stanzas: list[Stanza] = []

    def read(self, rows: dict[int, ChordRow], staff_lines: Collection[int], beside_tab: bool) -> None:
        """`rows` are those that label no staff."""
        defining = self._read_shapes(rows, staff_lines)
        rows = {number: row for number, row in rows.items() if number not in defining}
        played = {number: row for number, row in rows.items() if not row.listed}
        played = played or ({} if beside_tab else rows)
        stanzas = (
            find_stanzas(self._lines, played, {*staff_lines, *defining, *rows.keys() - played.keys()})
            if played
            else []
        )
        if _is_song(list(played.values()), beside_tab):
            self.stanzas = stanzas

    def fill(self, time: tuple[int, int], staff_lines: Collection[int]) -> None:
        """Give the stanzas their bars, and drop those that get none."""
        SongSections(self._name, beats_of(time), self._warnings).fill(self.stanzas, staff_lines)
        self.stanzas = [stanza for stanza in self.stanzas if stanza.bars]
        names = [
            cell.name for stanza in self.stanzas for bar in stanza.bars for cell in bar.cells if cell.name
        ]
        check_limit("chords, with sections written out", len(names), MAX_CHORDS)
        check_limit("different chords", len(set(names)), MAX_CHORD_NAMES)

    @property
    def sung_lines(self) -> set[int]:
        """Nothing else is read from them: "drop D" may be sung."""
        return {
            number
            for stanza in self.stanzas
            for line in stanza.lines
            if line.row
            for number in (line.number, line.words_line or line.number)
        }

    @property
    def pattern(self) -> str | None:
        for number, line in enumerate(self._lines):
            if match := _STRUMMING.match(line):
                typed = match[1].strip() or "".join(self._lines[number + 1 : number + 2])[:80]
                if pattern := typed_pattern(typed.strip(" `*[]()")):
                    return pattern
        return None

    def add_shape(self, line: int, name: Token, frets: Shape) -> None:
        self._shapes.setdefault(self.spelling.name(name) or name.text, (line, name, frets))

    def shapes_for(self, guitar: Guitar, used: Collection[str]) -> dict[str, Shape]:
        shapes = {}
        for name, (line, token, frets) in self._shapes.items():
            if name not in used or len(frets) != guitar.string_count or max(frets) > guitar.highest_fret:
                continue
            chord = parse_chord(name)
            if chord and not plays(frets, chord, guitar):
                if plays(frets[::-1], chord, guitar):
                    frets, cause = frets[::-1], "this shape is read from the highest string down"
                else:
                    cause = f"this shape does not sound like {name}, but is used as given"
                self._warnings.add(line, token.column, cause)
            shapes[name] = frets
        plain = {name: name.replace("*", "") for name in used}
        return {name: shapes[unstarred] for name, unstarred in plain.items() if unstarred in shapes} | shapes

    def _name(self, line: int, token: Token) -> str:
        name = self.spelling.name(token)
        if name is None and token.text not in self._shapes:
            cause = f'"{token.text}" is not a chord that Handrix knows; nothing is played for it'
            self._warnings.add(line, token.column, cause)
        return name or token.text

    def _read_shapes(self, rows: dict[int, ChordRow], staff_lines: Collection[int]) -> set[int]:
        """Gives the lines that only define shapes."""
        defining = set()
        for number, line in enumerate(self._lines):
            if (
                number in staff_lines
                or len(line) > MAX_SHEET_COLUMNS
                or not (found := shapes_in(self._lines, number))
            ):
                continue
            for name, frets in found:
                self.add_shape(number, name, frets)
            row, below = rows.get(number), "".join(self._lines[number + 1 : number + 2])
            over_words = "(" in line and len(below.split()) > 2 and not shapes_in(self._lines, number + 1)
            if not row or (len(row.names) <= len(found) and not row.words and not over_words):
                defining.add(number)
            if (
                not any(token.kind is TokenKind.CHORD for token in tokens_of(line))
                and not "".join(self._lines[number + 1 : number + 2]).strip()
            ):
                defining.add(number - 1)
        return defining


def typed_chords(text: str, score: Score, at: Fraction, pattern: str) -> list[ChordSymbol]:
    """From a line such as "G D Em C" or "| G D | Em |". The first lasts from `at` to the end of its bar."""
    check_limit("characters in a line of chords", len(text), MAX_SHEET_COLUMNS)
    # Nobody means a minor chord by typing quickly in small letters.
    tokens = list(tokens_of(re.sub(r"(?<![\w#/(])[a-h]", lambda match: match[0].upper(), text)))
    for token in tokens:
        if token.kind in (TokenKind.WORD, TokenKind.UNREAD) or (
            token.kind is TokenKind.REMARK and token.text != ","
        ):
            raise InputError(f'"{token.text}" is not a chord; type names such as G D/F# Em7')
    row = ChordRow(0, tokens, RowForm.OVER, sure=True)
    if not row.names:
        raise InputError("type chord names, such as G D Em C")
    spelling = SheetSpelling([(0, token) for token in row.names], ParseWarnings())
    bars = row_bars(
        row, lambda _, token: spelling.name(token) or token.text, beats_of(bar_at(score, at).time)
    )
    symbols: list[ChordSymbol] = []
    for bar in bars:
        score = replace(score, notes=(), bars=reaching(score.bars, at + Fraction(1, 64)))
        end = bar_at(score, at).end
        add_bar(symbols, bar, at, end - at, bar_at(score, at).time, pattern)
        at = end
    return symbols


def add_bar(
    symbols: list[ChordSymbol],
    bar: SheetBar,
    start: Fraction,
    length: Fraction,
    time: tuple[int, int],
    pattern: str,
) -> None:
    for cell, (onset, end) in zip(bar.cells, cell_spans(bar, start, length, time), strict=True):
        last = symbols[-1] if symbols else None
        if cell.name:
            symbols.append(ChordSymbol(onset, cell.name, pattern=pattern, length=end - onset))
        elif last and last.onset + last.length == onset:
            symbols[-1] = replace(last, length=end - last.onset)
        elif last:
            symbols.append(ChordSymbol(onset, last.name, pattern=pattern, length=end - onset))


def cell_spans(
    bar: SheetBar, start: Fraction, length: Fraction, time: tuple[int, int]
) -> Iterator[tuple[Fraction, Fraction]]:
    share = length / Fraction(4 * time[0], time[1])
    starts = [start + offset * share for offset in cell_starts(len(bar.cells), time)]
    return zip(starts, [*starts[1:], start + length], strict=True)


def _is_song(rows: list[ChordRow], beside_tab: bool) -> bool:
    """A stray "A" or "B7" in a tab or in prose is no chord sheet."""
    names = [token.text for row in rows for token in row.names if token.kind is not TokenKind.UNREAD]
    sung = sum(bool(row.words.strip()) for row in rows)
    if not beside_tab:
        return len(names) > 1 or (
            bool(names) and (rows[0].form is RowForm.BRACKETS or names[0] not in ("A", "I"))
        )
    lettered = all(len(name) == 1 for name in names) and all(len(row.names) == 1 for row in rows)
    return len(set(names)) > 1 and (any(len(row.names) > 1 for row in rows) or sung > (3 if lettered else 1))
