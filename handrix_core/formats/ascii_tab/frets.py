"""Parts runs of digits into frets: "12" is one fret, "0023" is four, and "1012" is two."""

import re
from collections.abc import Sequence
from statistics import median

from handrix_core.formats.ascii_tab.rows import Row
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.guitar import FRET_COUNT

Frets = dict[tuple[int, int], list[str]]
"""By line and column, the frets of each run that is not plainly one fret."""

_RUN = re.compile(r"(?<![0-9br.])(?<!b\()[0-9]+")
_NEAR_COLUMNS = 24
_OUT_OF_REACH = 7
_IN_REACH = 5
_MIDDLE_OF_NECK = 6


def part_runs(rows: Sequence[Row], by_program: bool, warnings: ParseWarnings) -> Frets:
    """A program never runs two frets together, so its two digits are one fret, however high."""
    runs = [(row.line, match.start(), match[0]) for row in rows for match in _RUN.finditer(row.text)]
    if all(
        len(digits) <= 2 if by_program else _is_fret(digits) and int(digits) < 20 for _, _, digits in runs
    ):
        return {}
    stacks: dict[tuple[int, int], list[str]] = {}
    for _, column, digits in runs:
        stacks.setdefault((column, len(digits)), []).append(digits)
    padded = {key for key, stack in stacks.items() if _is_padded(stack)}
    singly = {key for key, stack in stacks.items() if any(map(_only_single_frets, stack))} - padded
    crowded = any(not _is_fret(digits) and (at, len(digits)) not in padded for _, at, digits in runs)
    sure: dict[int, list[int]] = {}
    for _, column, digits in runs:
        if (column, len(digits)) in singly or (_is_fret(digits) and int(digits) < 20):
            frets = map(int, digits) if (column, len(digits)) in singly else [int(digits)]
            sure.setdefault(column // _NEAR_COLUMNS, []).extend(fret for fret in frets if fret)

    parted: Frets = {}
    for line, column, digits in runs:
        key = (column, len(digits))
        if len(digits) == 1 or key in padded:
            continue
        near = [fret for step in (-1, 0, 1) for fret in sure.get(column // _NEAR_COLUMNS + step, [])]
        centre = median(near) if near else _MIDDLE_OF_NECK
        if key in singly:
            frets_typed = list(digits)
        elif len(digits) > 2:
            pairs = _as_pairs(digits) if near and max(near) >= _MIDDLE_OF_NECK - 1 and not singly else None
            frets_typed = pairs or _likeliest(digits, centre)
        elif _stands_among_high_frets(digits, near):
            continue
        elif crowded and int(digits) - centre > _OUT_OF_REACH:
            frets_typed = _likeliest(digits, centre)
        else:
            if crowded or (near and int(digits) - max(near) > 12):
                cause = f'"{digits}" is read as one fret, but may be {digits[0]} then {digits[1]}'
                warnings.add(line, column, cause, kind="one fret or two")
            continue
        parted[line, column] = frets_typed
        shown = " ".join(frets_typed[:16]) + (" ..." if frets_typed[16:] else "")
        cause = f"these digits run together, and are read as frets {shown}"
        warnings.add(line, column, cause, kind="digits run together")
    return parted


def _is_fret(digits: str) -> bool:
    return len(digits) == 1 or (len(digits) == 2 and 10 <= int(digits) <= FRET_COUNT)


def _as_pairs(digits: str) -> list[str] | None:
    """Where single frets have dashes between them, "1012" is two high frets that a hand reaches together."""
    pairs = [digits[at : at + 2] for at in range(0, len(digits), 2)]
    if all(len(pair) == 2 and 10 <= int(pair) < 20 for pair in pairs):
        frets = sorted(map(int, pairs))
        return pairs if 0 < frets[-1] - frets[0] <= _IN_REACH else None
    return None


def _stands_among_high_frets(digits: str, near: list[int]) -> bool:
    """Whether other frets lie close to it, and fewer close to its first digit, as a fret of its own."""
    fret = int(digits)
    high = {other for other in near if other != fret and abs(other - fret) <= _IN_REACH}
    low = {other for other in near if other <= int(digits[0]) + 2}
    return _is_fret(digits) and len(high) > len(low)


def _is_padded(stack: list[str]) -> bool:
    """A chord such as 08 over 10, whose low frets were given a 0 to line them up."""
    low = [digits for digits in stack if not _is_fret(digits)]
    return 0 < len(low) < len(stack) and all(re.fullmatch("0[6-9]", digits) for digits in low)


def _only_single_frets(digits: str) -> bool:
    return len(digits) > 1 and not re.search("1[0-9]|2[0-4]", digits)


def _likeliest(digits: str, centre: float) -> list[str]:
    """The reading that keeps the hand nearest to `centre` and moves it least."""
    # For each number of digits used and each last fret: the cost, and the frets as a linked list.
    best: list[dict[str, tuple[float, tuple[object, ...]]]] = [{} for _ in range(len(digits) + 1)]
    best[0][""] = (0.0, ())
    for used in range(len(digits)):
        for typed in {digits[used], digits[used : used + 2]}:
            if _is_fret(typed):
                fret = int(typed)
                own = len(typed) * abs(fret - centre) if fret else min(centre, 3)
                best[used + len(typed)][typed] = min(
                    (
                        (
                            cost + own + (abs(fret - int(last)) if fret and int(last or 0) else 0),
                            (chain, typed),
                        )
                        for last, (cost, chain) in best[used].items()
                    ),
                    key=lambda entry: entry[0],
                )
    frets: list[str] = []
    link: object = min(best[-1].values(), key=lambda entry: entry[0])[1]
    while isinstance(link, tuple) and link:
        frets.append(link[1])
        link = link[0]
    return frets[::-1]
