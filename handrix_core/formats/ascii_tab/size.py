"""Refuses a tab that is too large, by counts that are far quicker to take than reading it."""

import re
from collections.abc import Iterator
from itertools import groupby, islice

from handrix_core.errors import InputError
from handrix_core.formats.chord_sheet.limits import MAX_SHEET_CHARACTERS, MAX_SHEET_LINES
from handrix_core.formats.limits import (
    MAX_BARS,
    MAX_NOTES,
    MAX_PLAYED_BARS,
    MAX_PLAYED_NOTES,
    MAX_REPEAT_TIMES,
    check_limit,
)
from handrix_core.formats.parse_warnings import place
from handrix_core.music.guitar import STRING_COUNTS

MAX_TAB_BYTES = 4 * 2**20
MAX_TAB_LINES = 50_000
MAX_TAB_COLUMNS = 250_000
MAX_DIGITS_IN_A_ROW = 500
MAX_BAR_LINES = STRING_COUNTS[0] * MAX_BARS
_MOST_COLUMNS_OF_RESTS = 200_000
_MOST_COLUMNS_A_FRET = 1000
_FEWEST_FRETS = 200
_COUNT = re.compile(
    r"(?i)(?:repeat |play )?(?<![-\w])(?:x ?([1-9][0-9]{0,2})|([1-9][0-9]{0,2}) ?(?:x|times))(?![-\w])"
)
_OPENING, _CLOSING = re.compile(r"\|[:*o]-"), re.compile(r"-[:*o]\|")
_ONE_REPEAT = re.compile(r"[^-]*+[^:*o]*+(?:[:*o][^-]*+)?")
"""A string with no repeat sign but at its ends."""
_LARGE_COUNT = re.compile(r"(?m)-\|+ *\(?x ?([1-9][0-9]{2,3})\)? *$")
_FRET = re.compile(r"(?<=[-|0-9hp/\\(<~sx])(?:[12]?[0-9]|[xX])")
_TOO_MANY_DIGITS = re.compile(rf"(?<![0-9])[0-9]{{{MAX_DIGITS_IN_A_ROW + 1}}}")


def check_size(lines: list[str]) -> None:
    check_limit("characters in a line", max(map(len, lines)), MAX_TAB_COLUMNS)
    strings = _ruled(lines)
    check_limit("bar lines on all strings", strings.count("-|"), MAX_BAR_LINES)
    check_limit("notes", _count_frets(strings, MAX_NOTES + 1), MAX_NOTES)
    if run := _TOO_MANY_DIGITS.search(strings):
        cause = f"more digits run together than the limit of {MAX_DIGITS_IN_A_ROW}"
        raise InputError(cause, _place(strings, run.start()))
    for count in _LARGE_COUNT.finditer(strings):
        if int(count[1]) > MAX_REPEAT_TIMES:
            check_limit("repeats", int(count[1]), MAX_REPEAT_TIMES, _place(strings, count.start(1)))
    if _count_frets(strings, _FEWEST_FRETS) < _FEWEST_FRETS:
        check_limit("lines of a chord sheet", len(lines), MAX_SHEET_LINES)
        check_limit("characters of a chord sheet", sum(map(len, lines)) - len(strings), MAX_SHEET_CHARACTERS)
    if _COUNT.search("\n".join(lines)):
        staves = list(_repeated_staves(lines, strings.split("\n")))
        notes = sum(times * _count_frets("\n".join(rows), MAX_NOTES) for rows, times in staves)
        check_limit("notes with repeats played", notes, MAX_PLAYED_NOTES)
        bars = sum(times * min(row.count("-|") for row in rows) for rows, times in staves)
        check_limit("bars with repeats played", bars, MAX_PLAYED_BARS)


def _repeated_staves(lines: list[str], strings: list[str]) -> Iterator[tuple[list[str], int]]:
    """The rows of each staff, and how often it is plainly played: by its own count, or a later repeat's."""
    section: list[list[str]] = []
    for ruled, group in groupby(range(len(lines)), lambda number: strings[number].count("-") > 1):
        if not ruled:
            continue
        numbers = list(group)
        rows = [strings[number] for number in numbers]
        opening, closing = (any(map(sign.search, rows)) for sign in (_OPENING, _CLOSING))
        # A count above a staff is for a repeat sign; one beside or under it needs none.
        near = [numbers[-1] + 1, *([numbers[0] - 1] if closing and numbers[0] else [])]
        counts = [_COUNT.search(row, row.rfind("-")) for row in rows]
        counts += [_COUNT.fullmatch(lines[number].strip(" ()")) for number in near if number < len(lines)]
        times = min(next((int(count[1] or count[2]) for count in counts if count), 1), MAX_REPEAT_TIMES)
        whole = all(map(_ONE_REPEAT.fullmatch, rows))
        if opening or not whole or (times > 1 and not closing):
            yield from ((earlier, 1) for earlier in section)
            section = []
        section.append([row[: row.rfind("-") + 2] for row in rows])
        if closing or times > 1 or not whole:
            yield from ((each, times if whole and (closing or not opening) else 1) for each in section)
            section = []
    yield from ((each, 1) for each in section)


def is_long_without_frets(lines: list[str]) -> bool:
    """A long text with next to no frets is no tab, and need not be searched for staves."""
    columns = sum(map(len, lines))
    least = columns // _MOST_COLUMNS_A_FRET
    return columns > _MOST_COLUMNS_OF_RESTS and _count_frets(_ruled(lines), least) < least


def _count_frets(strings: str, most: int) -> int:
    return sum(1 for _ in islice(_FRET.finditer(strings), most))


def _place(text: str, index: int) -> str:
    return place(text.count("\n", 0, index), index - text.rfind("\n", 0, index) - 1)


def _ruled(lines: list[str]) -> str:
    """The text with every line emptied that is plainly no string."""
    return "\n".join(line if line.count("-") > 1 or "|" in line else "" for line in lines)
