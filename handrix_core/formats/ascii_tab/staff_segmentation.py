"""Parts a run of rows into staves. The rows of a staff are alike; an underline or a barre mark is not."""

import re
from functools import lru_cache
from itertools import groupby
from statistics import median_high, median_low

from handrix_core.formats.ascii_tab.rows import Row
from handrix_core.formats.ascii_tab.tuning import fit_names
from handrix_core.music.guitar import STANDARD_TUNING, STRING_COUNTS

GUITAR_STRINGS = len(STANDARD_TUNING)
# A row in a staff counts 1, and these are measured against that.
_UNLIKE = 0.7
_EACH_STAFF = 0.1
_GUITAR_BONUS = 0.6
_USUAL_COUNT_BONUS = 1.2
_LIKELY_TUNING_BONUS = 0.5
_LIKELY_ODDNESS = 10
_LONGEST_RUN = 600
"""No typist leaves so many rows without a gap, and a program makes all its staves alike."""


def split_into_staves(run: list[Row], usual: int | None) -> list[list[Row]]:
    """The likeliest staves, and between them the rows of none. `usual` is the tab's usual size of staff."""
    if len(run) < STRING_COUNTS[0] or (len(run) == GUITAR_STRINGS and len({row.named for row in run}) == 1):
        return [run]
    if len(run) > _LONGEST_RUN:
        size = usual or next(
            (n for n in (GUITAR_STRINGS, *STRING_COUNTS) if _repeats(run, n)), GUITAR_STRINGS
        )
        return [run[first : first + size] for first in range(0, len(run), size)]
    usual = usual or _size_of_unlabelled(run)
    # The best worth of the first so many rows, and the size of the staff that ends there; 0 for none.
    best = [(0.0, 0)]
    for end in range(1, len(run) + 1):
        sizes = range(2, min(end, STRING_COUNTS[-1]) + 1)
        options = [(best[end - size][0] + _staff_score(run[end - size : end], usual), size) for size in sizes]
        best.append(max([(best[-1][0], 0), *options]))
    staff_of: dict[int, int] = {}
    end = len(run)
    while end:
        size = best[end][1]
        staff_of |= dict.fromkeys((row.line for row in run[end - size : end]), end)
        end -= size or 1
    return [list(rows) for _, rows in groupby(run, lambda row: staff_of.get(row.line))]


def _size_of_unlabelled(run: list[Row]) -> int | None:
    """The size that cuts several staves with no labels into blocks whose bar lines agree."""
    if len(run) <= STRING_COUNTS[-1] or any(row.label or not row.bar_lines for row in run):
        return None
    for size in (GUITAR_STRINGS, *STRING_COUNTS):
        heads = (run[index - index % size] for index in range(len(run)))
        if _repeats(run, size) and all(a.bar_lines == b.bar_lines for a, b in zip(run, heads, strict=True)):
            return size
    return None


def _repeats(run: list[Row], size: int) -> bool:
    return len(run) % size == 0 and all(a.label == b.label for a, b in zip(run, run[size:], strict=False))


def _staff_score(rows: list[Row], usual: int | None) -> float:
    count, all_named = len(rows), all(row.named for row in rows)
    if count not in STRING_COUNTS and not all_named:
        return -1.0
    named = 2 * sum(row.named for row in rows) > count
    start = median_low(row.start for row in rows)
    width = median_high(len(row.text) for row in rows)
    bar_count = median_high(len(row.bar_lines) for row in rows)
    dashed = 2 * sum("-" in row.text for row in rows) > count
    unlike = sum(
        (row.named != named)
        + (abs(row.start - start) > 2)
        + (abs(len(row.text) - width) > max(3, width / 8))
        + (len(row.bar_lines) != bar_count)
        + (("-" in row.text) != dashed and not row.named)
        + (re.search("[ACDEFG]", row.text) is not None)
        for row in rows
    )
    worth = count - _UNLIKE * unlike - _EACH_STAFF
    worth += _GUITAR_BONUS * (count == GUITAR_STRINGS) + _USUAL_COUNT_BONUS * (count == usual)
    if all_named and count in STRING_COUNTS and _is_likely_tuning(tuple(row.label for row in rows)):
        worth += _LIKELY_TUNING_BONUS * count
    return worth


@lru_cache(maxsize=256)
def _is_likely_tuning(names: tuple[str, ...]) -> bool:
    return min(fit_names(names).oddness, fit_names(names[::-1]).oddness) <= _LIKELY_ODDNESS
