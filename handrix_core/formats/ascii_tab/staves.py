"""Gathers string rows into staves, leaving out rules, chord lists and diagrams that look like them."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from handrix_core.formats.ascii_tab.rows import Row, read_row
from handrix_core.formats.ascii_tab.staff_segmentation import GUITAR_STRINGS, split_into_staves
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.guitar import STRING_COUNTS

_MARGIN_LINES = 16
_HEADING_LINES = 60
TECHNIQUE_WORD = re.compile(r"(?i)hammer|pull|bend|slide|vibrato|harmonic|mute|dead|tap|release|ghost|trill")
_CHORD_SHAPE = re.compile(r"[xX0-9]{1,2}(?:-{1,2}[xX0-9]{1,2}){5}")


@dataclass(frozen=True)
class Staff:
    rows: tuple[Row, ...]
    above: tuple[str, ...]
    """The lines that touch it from above, the nearest first."""
    below: tuple[str, ...]
    player: int
    """0, or 1 and more for the lower staves of a duet, which a line joins to the staff above."""
    heading: tuple[str, ...] = ()
    """The lines of text since the staff before, in their order."""

    @property
    def line(self) -> int:
        return self.rows[0].line


def find_staves(lines: list[str], chord_lines: Container[int], warnings: ParseWarnings) -> list[Staff]:
    others = (entry for entry in enumerate(lines) if entry[0] not in chord_lines)
    runs = _runs([row for number, line in others if (row := read_row(number, line))])
    counts = Counter(len(run) for run in runs if len(run) in STRING_COUNTS)
    usual = next((count for count, times in counts.most_common(1) if times > 1), None)
    groups = [group for run in runs for group in split_into_staves(run, usual)]
    groups = [_numbered(group) for group in _join_broken(groups, warnings)]
    groups = [group for group in groups if _is_music(group, warnings)]
    taken = {row.line for group in groups for row in group}

    def margin(first: int, step: int) -> tuple[str, ...]:
        numbers = range(first, first + step * _MARGIN_LINES, step)
        free = takewhile(lambda n: 0 <= n < len(lines) and n not in taken and lines[n].strip(), numbers)
        return tuple(lines[number] for number in free)

    staves: list[Staff] = []
    for rows in groups:
        joined = bool(staves) and _joined(staves[-1], rows[0], lines)
        above, below = margin(rows[0].line - 1, -1), margin(rows[-1].line + 1, 1)
        since = max(staves[-1].rows[-1].line + 1 if staves else 0, rows[0].line - _HEADING_LINES)
        heading = tuple(line for line in lines[since : rows[0].line] if line.strip())
        staves.append(Staff(tuple(rows), above, below, staves[-1].player + 1 if joined else 0, heading))
    return staves


def _joined(upper: Staff, lower: Row, lines: list[str]) -> bool:
    between = lines[upper.rows[-1].line + 1 : lower.line]
    if not between or not lower.bar_lines or lower.bar_lines != upper.rows[-1].bar_lines:
        return False
    left, right = lower.bar_lines[0][0], lower.bar_lines[-1][0]
    return all(line[left : left + 1] == line[right : right + 1] == "|" for line in between)


def _runs(rows: list[Row]) -> list[list[Row]]:
    steps = Counter(after.line - before.line for before, after in pairwise(rows))
    # Some sites and mail programs put an empty line after every line.
    step = 2 if steps[2] > 2 * steps[1] else 1
    runs: list[list[Row]] = []
    for row in rows:
        if runs and row.line - runs[-1][-1].line <= step:
            runs[-1].append(row)
        else:
            runs.append([row])
    return runs


def _join_broken(runs: list[list[Row]], warnings: ParseWarnings) -> list[list[Row]]:
    """Mend a staff that has a comment or an empty line between its strings."""
    joined: list[list[Row]] = []
    for run in runs:
        if joined and _continues(joined[-1], run):
            warnings.add(
                joined[-1][-1].line + 1, 0, "this line stands between the strings and is passed over"
            )
            joined[-1] = joined[-1] + run
        else:
            joined.append(run)
    return joined


def _continues(upper: list[Row], lower: list[Row]) -> bool:
    last, first = upper[-1], lower[0]
    return (
        len(upper) + len(lower) <= GUITAR_STRINGS
        and 1 < first.line - last.line <= 3
        and last.named == first.named
        and len(last.bar_lines) == len(first.bar_lines)
        and abs(len(last.text) - len(first.text)) <= 2
        and not (last.named and {row.label for row in upper[1:]} & {row.label for row in lower[:-1]})
        and not (last.named and len(lower) > 1 and upper[0].label == first.label)
        and any(row.has_frets for row in upper + lower)
    )


def _numbered(rows: list[Row]) -> list[Row]:
    """Digits that open every row are labels if they count the strings or give their octaves, else frets."""
    heads = "".join(row.text[row.start] for row in rows)
    counting = "12345678"[: len(rows)]
    if (
        len(rows) in STRING_COUNTS
        and not any(row.label for row in rows)
        and heads in (counting, counting[::-1])
    ):
        return [_label_takes_digit(row) for row in rows]
    if heads in ("433322", "4333221", "43332211", "2211", "22110") and all(row.named for row in rows):
        return [_label_takes_digit(row) for row in rows]
    numbers = "".join(row.label for row in rows if row.label.isdigit())
    if (
        rows[0].label.isdigit()
        and len(numbers) == 1
        and rows[0].text[rows[0].start] == "|"
        and _is_indented(rows[1:])
    ):
        return [replace(rows[0], label="", bar_number=int(numbers)), *rows[1:]]
    if numbers and not (len(numbers) == len(rows) and (numbers in "12345678" or numbers in "87654321")):
        return [_label_is_fret(row) if row.label.isdigit() else row for row in rows]
    return rows


def _is_indented(rows: list[Row]) -> bool:
    return all(row.text[row.start] == "|" for row in rows)


def _label_takes_digit(row: Row) -> Row:
    start = row.start + 1
    return replace(
        row, label=row.label + row.text[row.start], start=start, text=" " * start + row.text[start:]
    )


def _label_is_fret(row: Row) -> Row:
    start = row.start - 1
    return replace(row, label="", start=start, text=" " * start + row.label + row.text[row.start :])


def _is_music(rows: list[Row], warnings: ParseWarnings) -> bool:
    if all(_CHORD_SHAPE.fullmatch(row.text.strip(" |()[]")) for row in rows):
        return False
    if _is_legend(rows):
        return False
    if not any(row.has_frets for row in rows):
        drums = any("o" in row.text.strip("|o ").lower() for row in rows)
        return len(rows) in STRING_COUNTS and not drums
    if _is_fretboard_diagram(rows):
        warnings.add(rows[0].line, rows[0].start, "this looks like a chord diagram, and is not played")
        return False
    if len(rows) in STRING_COUNTS or (len(rows) > 1 and all(row.label for row in rows)):
        return True
    if any(len(row.text) - row.start > 12 and (row.named or len(rows) > 1) for row in rows):
        warnings.add(rows[0].line, rows[0].start, "this has too few strings for a staff, and is passed over")
    return False


def _is_legend(rows: list[Row]) -> bool:
    """Each of its rows shows a sign, and says beside it what that means."""
    explained = sum(TECHNIQUE_WORD.search(row.side) is not None for row in rows)
    return len({row.label for row in rows}) == 1 and 3 * explained > 2 * len(rows)


def _is_fretboard_diagram(rows: list[Row]) -> bool:
    """Its cells are frets, and its digits are fingers."""
    cells = [row.text.strip(" |xXoO0").split("|") for row in rows]
    return all(
        len(row) >= 3
        and all(re.fullmatch("-[-1-4]-", cell) for cell in row)
        and sum(cell != "---" for cell in row) <= 1
        for row in cells
    )
