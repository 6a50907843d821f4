"""Puts a sheet's rows together with their words, and follows its section marks."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from handrix_core.formats.chord_sheet.bars import SheetBar, SheetCell, repeated, row_bars
from handrix_core.formats.chord_sheet.headings import (
    CHORUS,
    COUNT,
    VERSE,
    Heading,
    heading_of,
    is_other_heading,
    is_sung,
    repeat_count,
)
from handrix_core.formats.chord_sheet.limits import MAX_CHORDS
from handrix_core.formats.chord_sheet.rows import ChordRow, RowForm, word_start
from handrix_core.formats.chord_sheet.tokens import Token
from handrix_core.formats.limits import check_limit
from handrix_core.formats.parse_warnings import ParseWarnings

_VOWELS = "aeiouyáéíóúýàèìòùäöüěů"
_SYLLABLE = re.compile(
    rf"(?i)[{_VOWELS}][^\W{_VOWELS}]*?(?=(?:[cstp]h|[^\W{_VOWELS}])(?!e[sd]?\b)[{_VOWELS}])"
)
"""Ends before the consonant that opens a later syllable. A last "e" is taken to be silent."""
_LIKE_LENGTH = (0.65, 1.5)
_FEWEST_UNMARKED_LINES = 3


@dataclass
class SongLine:
    number: int
    words: str
    row: ChordRow | None = None
    count: int = 0
    words_line: int = 0
    """Where the words stand, if under the chords."""


@dataclass
class Stanza:
    """Lines with no gap between them. One with none is a section mark that stands alone."""

    first: int
    last: int
    heading: Heading | None = None
    count: int = 0
    lines: list[SongLine] = field(default_factory=list)
    bars: list[SheetBar] = field(default_factory=list)

    @property
    def has_chords(self) -> bool:
        return any(line.row for line in self.lines)

    @property
    def sung(self) -> list[SongLine]:
        return [line for line in self.lines if line.words.strip()]


def find_stanzas(lines: list[str], rows: dict[int, ChordRow], taken: Collection[int]) -> list[Stanza]:
    """`taken` are the lines of staves, and of whatever else is known not to be sung."""
    over = [number for number, row in rows.items() if row.form is RowForm.OVER]
    padded = [*lines, "", ""]
    skipping = sum(not padded[n + 1].strip() and n + 2 not in rows and _is_words(padded[n + 2]) for n in over)
    # Some sites put an empty line after every line.
    step = 2 if skipping > 1 and 3 * skipping > 2 * len(over) else 1
    stanzas: list[Stanza] = []
    for number, line in enumerate(lines):
        if not line.strip() or number in taken:
            continue
        row = rows.get(number)
        heading = row.heading if row else heading_of(line)
        words = "" if row else " " * (heading.end if heading else 0) + line[heading.end if heading else 0 :]
        if not row and not heading and is_other_heading(line):
            heading, words = Heading("", "", len(line)), ""
        count = 0 if row else repeat_count(line)
        words = COUNT.sub("", words).rstrip()
        current = stanzas[-1] if stanzas and number - stanzas[-1].last <= step else None
        if current and current.heading and current.heading.again:
            current = None
        waiting = current.lines[-1] if current and current.lines else None
        if waiting and not (waiting.row and not waiting.words and is_sung(words)):
            waiting = None
        if heading and waiting and current:
            # "1." stands before the words, a line below the chords that open its verse.
            current.lines.pop()
            current.last = waiting.number - 1
            stanzas.append(current := Stanza(waiting.number, number, heading, lines=[waiting]))
        elif heading or not current:
            stanzas.append(current := Stanza(number, number, heading))
        current.last = number
        _add_line(current, SongLine(number, row.words if row else words, row, count), waiting)
    return [stanza for stanza in stanzas if stanza.lines or stanza.heading]


def _is_words(line: str) -> bool:
    return is_sung(line) and not is_other_heading(line) and not heading_of(line)


def _add_line(stanza: Stanza, line: SongLine, waiting: SongLine | None) -> None:
    if waiting and waiting.row:
        waiting.words = waiting.row.words = line.words
        waiting.words_line = line.number
        waiting.row.word_columns = [_syllable_start(line.words, t.column) for t in waiting.row.names]
        waiting.row.counts = waiting.row.counts or _whole_line(line.count)
    elif line.row or is_sung(line.words):
        stanza.lines.append(line)
    else:
        stanza.count = stanza.count or line.count


def _whole_line(count: int) -> list[tuple[int, int]]:
    return [(0, count)] if count else []


def _syllable_start(words: str, column: int) -> int:
    """Typists line a name up only roughly, so it goes back to where its word or its syllable starts."""
    if column >= len(words):
        return len(words)
    start = words.rfind(" ", 0, column + 1) + 1
    onsets = [match.end() for match in _SYLLABLE.finditer(words, start, (words + " ").find(" ", column))]
    return max((onset for onset in onsets if start + 2 <= onset <= column), default=start)


class SongSections:
    """Gives each stanza its bars: its own, or those of an earlier one that it stands for."""

    def __init__(self, name_of: Callable[[int, Token], str], beats: int, warnings: ParseWarnings) -> None:
        self._name_of, self._beats, self._warnings = name_of, beats, warnings
        self._models: list[Stanza] = []
        self._sections: dict[tuple[str, str], list[Stanza]] = {}
        self._cells = 0

    def fill(self, stanzas: list[Stanza], staff_lines: Collection[int]) -> None:
        all_marked = any(stanza.heading and stanza.heading.kind == VERSE for stanza in stanzas)
        section: list[Stanza] = []
        for stanza, following in zip(stanzas, [*stanzas[1:], None], strict=False):
            heading = stanza.heading
            if heading and not stanza.lines and not heading.again:
                end = following.first if following else stanza.last + 4
                if any(number in staff_lines for number in range(stanza.last, end)):
                    section = []
                    continue
                if following and not following.heading and not self._stands_for_section(heading):
                    following.heading, following.count = heading, following.count or stanza.count
                    continue
            bars = self._bars(stanza)
            if heading or not all_marked:
                section = []
            if stanza.has_chords:
                if heading and heading.kind:
                    self._sections[heading.kind, heading.number] = self._sections[heading.kind, "last"] = (
                        section
                    )
                section.append(replace(stanza, bars=bars))
                self._models.append(stanza)
            cells = sum(len(bar.cells) for bar in bars)
            self._count(cells, stanza)
            stanza.bars = repeated(bars, stanza.count) if bars else []
            self._count(sum(len(bar.cells) for bar in stanza.bars) - cells, stanza)

    def _count(self, cells: int, stanza: Stanza) -> None:
        self._cells += cells
        check_limit(
            "chords and beats, with sections written out",
            self._cells,
            4 * MAX_CHORDS,
            f"line {stanza.first + 1}",
        )

    def _section(self, heading: Heading) -> list[Stanza]:
        return self._sections.get((heading.kind, heading.number)) or self._sections.get(
            (heading.kind, "last"), []
        )

    def _stands_for_section(self, heading: Heading) -> bool:
        """A mark with a gap under it heads what follows, unless its first coming had no such gap."""
        earlier = self._section(heading)
        return heading.kind == CHORUS and bool(earlier) and earlier[0].first != earlier[0].lines[0].number

    def _bars(self, stanza: Stanza) -> list[SheetBar]:
        if stanza.has_chords:
            return self._own_bars(stanza.lines)
        earlier = self._section(stanza.heading) if stanza.heading else []
        cue = len(stanza.lines) == 1 and stanza.heading and stanza.heading.kind == CHORUS
        if earlier and (not stanza.lines or (cue and len(earlier[0].sung) > 1)):
            return [replace(bar, line=stanza.first) for each in earlier for bar in each.bars]
        model = next((each for each in earlier if each.sung), None) or self._alike(stanza)
        if not model or not stanza.lines:
            if (
                self._models
                and stanza.lines
                and stanza.heading
                and stanza.heading.kind in (VERSE, CHORUS, "bridge")
            ):
                self._warnings.add(stanza.lines[0].number, 0, "these words have no chords, and are left out")
            return []
        self._warnings.add(
            stanza.lines[0].number, 0, "these words have no chords, and take those of an earlier verse"
        )
        patterns = model.sung * len(stanza.lines)
        return self._own_bars([_with_chords_of(*pair) for pair in zip(stanza.lines, patterns, strict=False)])

    def _alike(self, stanza: Stanza) -> Stanza | None:
        """An earlier stanza with as many lines, of about the same length."""
        verse = stanza.heading is not None and stanza.heading.kind == VERSE
        if not verse and (
            len(stanza.lines) < _FEWEST_UNMARKED_LINES or (stanza.heading and not stanza.heading.kind)
        ):
            return None
        size = sum(len(line.words.strip()) for line in stanza.lines)
        low, high = _LIKE_LENGTH
        alike = [
            model
            for model in self._models[:50]
            if len(model.sung) == len(stanza.lines) > 0
            and low <= size / sum(len(line.words.strip()) for line in model.sung) <= high
        ]
        same = [model for model in alike if model.sung[0].words.split() == stanza.lines[0].words.split()]
        return next(iter(same + alike), None)

    def _own_bars(self, lines: list[SongLine]) -> list[SheetBar]:
        bars: list[SheetBar] = []
        for line in lines:
            if line.row:
                bars += row_bars(line.row, self._name_of, self._beats)
                check_limit("chords", len(bars), MAX_CHORDS, f"line {line.number + 1}")
            elif bars or (self._models and len(lines) > 1):
                # The chord before goes on under a line that has none of its own.
                bars += repeated(
                    [SheetBar(line.number, [SheetCell("", " ".join(line.words.split()))])], line.count
                )
        return bars


def _with_chords_of(line: SongLine, model: SongLine) -> SongLine:
    if not model.row:
        return line
    words, indent = line.words.strip(), len(model.words) - len(model.words.lstrip())
    size = len(model.words.strip())
    columns = [
        len(words) if column - indent >= size else word_start(words, (column - indent) * len(words) // size)
        for column in model.row.word_columns
    ]
    row = replace(
        model.row, words=words, word_columns=columns, counts=_whole_line(line.count) or model.row.counts
    )
    return replace(line, row=row)
