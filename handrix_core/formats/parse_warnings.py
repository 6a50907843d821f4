"""Collects the spots where a tab or a chord sheet could be read in more than one way."""

from handrix_core.errors import Notice

_MOST_LISTED = 50
_MOST_LINES_NAMED = 5


def place(line: int, column: int) -> str:
    """Both are counted from 0 here, and from 1 for the reader."""
    return f"line {line + 1}, column {column + 1}"


class ParseWarnings:
    def __init__(self) -> None:
        self._found: dict[tuple[int, int, str], str] = {}

    def add(self, line: int, column: int, cause: str, kind: str = "") -> None:
        """Warnings of one `kind`, or else with one cause, are listed as one."""
        self._found[line, column, cause] = kind or cause

    def spots(self) -> tuple[tuple[int, int, str], ...]:
        return tuple(sorted(self._found))

    def notices(self) -> tuple[Notice, ...]:
        groups: dict[str, list[tuple[int, int, str]]] = {}
        for spot in self.spots():
            groups.setdefault(self._found[spot], []).append(spot)
        found = list(groups.values())
        listed = [_grouped(group) for group in found[:_MOST_LISTED]]
        if rest := found[_MOST_LISTED:]:
            count = sum(map(len, rest))
            listed.append(Notice(f"{count:,} more unclear spots follow from here", place(*rest[0][0][:2])))
        return tuple(listed)


def _grouped(spots: list[tuple[int, int, str]]) -> Notice:
    line, column, cause = spots[0]
    if others := spots[1:]:
        lines = list(dict.fromkeys(str(spot[0] + 1) for spot in others))
        named = ", ".join(lines[:_MOST_LINES_NAMED]) + (" and later" if lines[_MOST_LINES_NAMED:] else "")
        cause += f" ({len(others):,} more like it: line{'s' * (len(lines) > 1)} {named})"
    return Notice(cause, place(line, column))
