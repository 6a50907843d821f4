"""Reads joint angles from CSV, also as spreadsheets save it, and writes them back in the same columns."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError, Notice
from handrix_core.formats.limits import MAX_CURVES, check_limit
from handrix_core.formats.number_rows import format_rows, parse_number, quick_table
from handrix_core.formats.text import as_spreadsheet_text
from handrix_core.motion.angle_recording import AngleRecording, recognise_curves
from handrix_core.motion.curves import Curves
from handrix_core.side import Side

_DELIMITERS = ",;\t|"
_TIME = re.compile(r"time(?:[ _]*[(\[]?(s|secs?|seconds|ms|msecs?|milliseconds)[)\]]?)?", re.IGNORECASE)
_MISSING = ("", "nan", "na", "n/a", "#n/a", "null")
_MOST_TITLE_LINES = 30
_UNIT_IN_NAME = re.compile(r"[ _(\[]+(ms|rad|radians?)[)\]]?$", re.IGNORECASE)
_RADIANS = ("rad", "rads", "radian", "radians")
_UNITS = dict.fromkeys(("ms", "msec", "msecs", "milliseconds"), 1e-3) | dict.fromkeys(_RADIANS, 180 / np.pi)
_ROWS_TO_PROVE_A_HEADER = 3


@dataclass(frozen=True)
class _Header:
    line: int
    delimiter: str
    names: list[str]
    time_column: int

    @property
    def blank(self) -> str:
        """What an empty row is made of."""
        return f'{self.delimiter}" \t\xa0'


def is_motion_csv(lines: list[str]) -> bool:
    return _header_over_numbers(lines) is not None


def _header_over_numbers(lines: list[str]) -> _Header | None:
    """A title, or a line of a song, may also start "Time,". The header is the one with times under it."""
    headers = list(_possible_headers(lines))
    ends = [*(header.line for header in headers[1:]), None]
    for header, end in zip(headers, ends, strict=False):
        rows = (line for line in islice(lines, header.line, end) if line.strip(header.blank))
        for row in islice(rows, _ROWS_TO_PROVE_A_HEADER):
            numeric = [_is_numeric([cell]) for cell in _cells(row, header.delimiter, header.line)]
            if sum(numeric) > 1 and any(numeric[header.time_column :][:1]):
                return header
    return None


def _possible_headers(lines: list[str]) -> Iterator[_Header]:
    for number, line in enumerate(lines[:_MOST_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            names = [name.removeprefix("'") for name in _cells(line, delimiter, number)]
            times = [column for column, name in enumerate(names) if _TIME.fullmatch(name)]
            if times and sum(map(bool, names)) > 1:
                yield _Header(number, delimiter, names, times[0])
                break


def read_motion_csv(text: str, side: Side) -> tuple[AngleRecording, list[Notice]]:
    lines = re.split("\r\n?|\n", text) if "\r" in text else text.split("\n")
    header = _header_over_numbers(lines) or next(_possible_headers(lines), None)
    if header is None:
        raise InputError("no header row with a `time` column and a column for each curve", "line 1")
    names, place = header.names, f"line {header.line}"
    check_limit("columns", len(names), MAX_CURVES, place)
    blank = header.blank
    rows = {n: line for n, line in enumerate(lines[header.line :], header.line + 1) if line.strip(blank)}
    units = _take_units(rows, header)
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise InputError(f"two columns are called {twice!r}", place)
    if not rows:
        raise InputError("there are no rows under the header", place)
    table = quick_table(list(rows.values()), len(names), header.delimiter)
    table = _careful_table(rows, header) if table is None else table
    table = table * [_UNITS.get(unit, 1.0) for unit in units]
    times = _times(table[:, header.time_column], list(rows))
    filled, notices = _fill_gaps(table, times, header, list(rows))
    if in_radians := [name for name, unit in zip(names, units, strict=True) if unit in _RADIANS]:
        notices.append(Notice(f"read as radians, and turned into degrees: {', '.join(in_radians)}", place))
    if not filled:
        raise InputError("every column but the time is empty", place)
    curves = Curves(tuple(filled), times, np.column_stack(list(filled.values())))
    columns = tuple(name for column, name in enumerate(names) if name and column != header.time_column)
    return AngleRecording(curves, recognise_curves(curves.names, side), columns), notices


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    try:
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        ]
    except csv.Error as error:
        raise InputError(f"this is not a row of a table ({error})", f"line {number}") from error


def _take_units(rows: dict[int, str], header: _Header) -> list[str]:
    """Each column's unit, from its name or from a row of units under the header, which is then removed."""
    units = [found[1].lower() if (found := _UNIT_IN_NAME.search(name)) else "" for name in header.names]
    time = _TIME.fullmatch(header.names[header.time_column])
    units[header.time_column] = (time[1] or "").lower() if time else ""
    # Values are converted, so a name that kept its unit would be misread once written back.
    header.names[:] = [_UNIT_IN_NAME.sub("", name) for name in header.names]
    first = next(iter(rows), None)
    if first is not None and not re.search(r"\d", rows[first]):
        cells = [cell.lower().strip("()[]") for cell in _cells(rows.pop(first), header.delimiter, first)]
        units[: len(cells)] = [cell or unit for cell, unit in zip(cells, units, strict=False)]
    return units


def _careful_table(rows: dict[int, str], header: _Header) -> Floats:
    width = len(header.names)
    named = max(column for column, name in enumerate(header.names) if name) + 1
    table = np.full((len(rows), width), np.nan)
    marks: dict[str, str] = {}
    split = {number: _cells(line, header.delimiter, number) for number, line in rows.items()}
    numeric = [
        any(_is_numeric(cells[column : column + 1]) for cells in split.values()) for column in range(width)
    ]
    for row, (number, cells) in enumerate(split.items()):
        if len(cells) < named or any(cells[width:]):
            raise InputError(f"the row has {len(cells)} cells for {width} columns", f"line {number}")
        for column, cell in enumerate(cells[:width]):
            if cell.lower() in _MISSING or not numeric[column]:
                continue
            place = f"line {number}, column {header.names[column] or column + 1}"
            for mark in ".,":
                if mark in cell:
                    marks.setdefault(mark, cell)
            if len(marks) > 1:
                raise InputError(f"both {marks['.']} and {marks[',']} occur; use one decimal mark", place)
            table[row, column] = parse_number(
                cell.replace(",", ".").replace("−", "-").removesuffix("°"), place
            )
    return table


def _is_numeric(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[-+−]?[\d.,]*\d[\d.,eE+-]*°?", cell) for cell in cells)


def _times(times: Floats, numbers: list[int]) -> Floats:
    if np.isnan(times).any():
        raise InputError("the row has no time", f"line {numbers[np.isnan(times).argmax()]}")
    if (np.diff(times) < 0).any():
        row = int((np.diff(times) < 0).argmax()) + 1
        raise InputError(
            f"the time goes back from {times[row - 1]:g} to {times[row]:g}", f"line {numbers[row]}"
        )
    return times


def _fill_gaps(
    table: Floats, times: Floats, header: _Header, numbers: list[int]
) -> tuple[dict[str, Floats], list[Notice]]:
    filled, notices, empty = {}, [], []
    for column, name in enumerate(header.names):
        values, gaps = table[:, column], np.isnan(table[:, column])
        if gaps.all():
            empty += [name] if name else []
        elif not name:
            notices.append(Notice(f"column {column + 1} has no name, and is left out", f"line {header.line}"))
        elif column != header.time_column:
            filled[name] = np.where(gaps, np.interp(times, times[~gaps], values[~gaps]), values)
            if gaps.any():
                cause = f"{gaps.sum()} empty cells of {name} were filled in from their neighbours"
                notices.append(Notice(cause, f"line {numbers[gaps.argmax()]}"))
    if empty:
        notices.append(Notice(f"columns with no numbers are left out: {', '.join(empty)}"))
    return filled, notices


def rewrite_motion_csv(curves: Curves, columns: tuple[str, ...] = ()) -> bytes:
    """`columns` gives the order, and those that stay empty."""
    names = list(dict.fromkeys((*columns, *curves.names)))
    table = np.full((len(curves.times), len(names)), np.nan)
    table[:, [names.index(name) for name in curves.names]] = curves.values
    heading = io.StringIO()
    csv.writer(heading, lineterminator="").writerow(["time", *map(as_spreadsheet_text, names)])
    text = "\n".join([heading.getvalue(), *format_rows(np.column_stack([curves.times, table]), ","), ""])
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
