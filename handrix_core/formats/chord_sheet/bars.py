"""Turns a row of chords, with its words, into bars: one for each chord, unless bar lines say otherwise."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import gcd

from handrix_core.formats.chord_sheet.rows import ChordRow
from handrix_core.formats.chord_sheet.tokens import NAMES, Token, TokenKind
from handrix_core.formats.limits import check_repeats

_BEATS_IN_A_BAR = 4


@dataclass(frozen=True)
class SheetCell:
    """An equal share of a bar."""

    name: str = ""
    """Empty where the chord before it goes on."""
    words: str = ""
    column: int = 0


@dataclass
class SheetBar:
    line: int
    cells: list[SheetCell] = field(default_factory=list)
    lead_in: str = ""
    """Words that are sung before it."""
    repeat_start: bool = False
    repeat_times: int = 0
    endings: frozenset[int] = frozenset()

    @property
    def column(self) -> int:
        return max(cell.column for cell in self.cells)


def row_bars(
    row: ChordRow, name_of: Callable[[int, Token], str], beats: int = _BEATS_IN_A_BAR
) -> list[SheetBar]:
    lead_in, *phrases = _phrases(row.words, row.word_columns or [0] * len(row.names))
    cells = {
        t: SheetCell(name_of(row.line, t), words, t.column)
        for t, words in zip(row.names, phrases, strict=True)
    }
    if any(token.kind is TokenKind.BAR_LINE for token in row.tokens):
        bars = _between_bar_lines(row, cells)
    else:
        bars = _without_bar_lines(row, cells, beats)
    bars[0].lead_in = lead_in
    # A count is for the chords since the count before it, or for the whole line if it comes first.
    counted: list[SheetBar] = []
    for column, times in row.counts:
        size = sum(bar.column < column for bar in bars) or len(bars)
        counted, bars = counted + (repeated(bars[:size], times) if bars else []), bars[size:]
    return counted + bars


def repeated(bars: list[SheetBar], times: int) -> list[SheetBar]:
    """With repeat signs, or written out if the passage has signs of its own, since they do not nest."""
    check_repeats(times, f"line {bars[-1].line + 1}")
    bars = [replace(bar) for bar in bars]
    if times < 2:
        return bars
    signs = sum(bar.repeat_start + bool(bar.repeat_times) for bar in bars)
    if signs > bars[0].repeat_start + (bars[-1].repeat_times == 2):
        return [replace(bar) for _ in range(times) for bar in bars]
    bars[0].repeat_start = bars[0].repeat_start or not bars[-1].repeat_times
    bars[-1].repeat_times = times
    return bars


def cell_starts(count: int, time: tuple[int, int]) -> list[Fraction]:
    """In quarters from the start of the bar. Cells start on beats, and the first take any to spare."""
    length = Fraction(4 * time[0], time[1])
    units = beats_of(time)
    if count > units:
        units = time[0]
    while count > units:
        units *= 2
    each, spare = divmod(units, count)
    return [(index * each + min(index, spare)) * length / units for index in range(count)]


def beats_of(time: tuple[int, int]) -> int:
    return time[0] // 3 if time[1] >= 8 and time[0] % 3 == 0 and time[0] > 3 else time[0]


def _phrases(words: str, columns: list[int]) -> list[str]:
    """What is sung before the first chord, and to each. A word that a chord cuts gets a hyphen."""
    phrases = []
    for start, end in zip([0, *columns], [*columns, len(words)], strict=True):
        phrase = " ".join(words[start:end].replace("|", " ").replace("_", " ").split())
        cut = start < end < len(words) and words[end - 1 : end + 1].isalpha()
        phrases.append(phrase + "-" * cut if any(map(str.isalnum, phrase)) else "")
    return phrases


def _between_bar_lines(row: ChordRow, cells: dict[Token, SheetCell]) -> list[SheetBar]:
    bars: list[SheetBar] = []
    bar = SheetBar(row.line)
    for token in row.tokens:
        if token.kind in NAMES:
            bar.cells.append(cells[token])
        elif token.kind is TokenKind.SAME and bars and not bar.cells:
            bar.cells = [SheetCell(cell.name, column=token.column) for cell in bars[-1].cells]
        elif token.kind in (TokenKind.BEAT, TokenKind.SAME):
            bar.cells.append(SheetCell())
        elif token.kind is TokenKind.REMARK and token.text in ("1.", "2.", "3.") and not bar.cells:
            bar.endings = frozenset({int(token.text[0])})
        elif token.kind is TokenKind.BAR_LINE:
            if bar.cells:
                bars.append(bar)
                closes = token.text.startswith(":")
                bar.repeat_times = 2 * closes
                bar = SheetBar(
                    row.line, endings=bar.endings if 1 in bar.endings and not closes else frozenset()
                )
            bar.repeat_start = bar.repeat_start or token.text.endswith(":")
    bars += [bar] if bar.cells else []
    for bar in bars:
        # "C . G ." is two halves in any time.
        bar.cells = bar.cells[:: gcd(len(bar.cells), *(at for at, cell in enumerate(bar.cells) if cell.name))]
    # Songbooks put repeat signs round a whole line, and mean no bar by them.
    if all(":" in token.text for token in row.tokens if token.kind is TokenKind.BAR_LINE):
        return [single for bar in bars for single in _one_each(bar)]
    return bars


def _one_each(bar: SheetBar) -> list[SheetBar]:
    bars = [SheetBar(bar.line, [cell], endings=bar.endings) for cell in bar.cells if cell.name] or [bar]
    bars[0].repeat_start, bars[-1].repeat_times = bar.repeat_start, bar.repeat_times
    return bars


def _without_bar_lines(row: ChordRow, cells: dict[Token, SheetCell], beats: int) -> list[SheetBar]:
    """In "G / / / C / D /" the strokes are beats; in "G / D / Em" they only part the names."""
    counted = [t for t in row.tokens if t.kind in NAMES or (t.kind is TokenKind.BEAT and t.text != "-")]
    if counted[-1].kind is TokenKind.BEAT and counted[0].kind in NAMES and len(counted) % beats == 0:
        shares = [cells.get(token, SheetCell()) for token in counted]
        return [SheetBar(row.line, shares[first : first + beats]) for first in range(0, len(shares), beats)]
    kept = (token for token in row.tokens if token.kind in (*NAMES, TokenKind.SAME))
    return [SheetBar(row.line, [cells.get(token, SheetCell())]) for token in kept]
