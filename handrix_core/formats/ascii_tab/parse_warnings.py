"""Collects the spots where a tab could be read in more than one way."""

from handrix_core.errors import Notice

_MOST_LISTED = 50


def place(line: int, column: int) -> str:
    """Both are counted from 0 here, and from 1 for the reader."""
    return f"line {line + 1}, column {column + 1}"


class ParseWarnings:
    def __init__(self) -> None:
        self._found: set[tuple[int, int, str]] = set()

    def add(self, line: int, column: int, cause: str) -> None:
        self._found.add((line, column, cause))

    def notices(self) -> tuple[Notice, ...]:
        found = sorted(self._found)
        listed = [Notice(cause, place(line, column)) for line, column, cause in found[:_MOST_LISTED]]
        if rest := found[_MOST_LISTED:]:
            listed.append(Notice(f"{len(rest):,} more unclear spots follow from here", place(*rest[0][:2])))
        return tuple(listed)
