"""The order in which bars are played: repeats, endings, D.C., D.S., Fine and coda."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from handrix_core.music.score import Bar, Navigation

MOST_JUMPS = 32
"""Later ones are not taken, which bounds the length of the order."""

_SEGNO_OF = {Navigation.DAL_SEGNO: Navigation.SEGNO, Navigation.DAL_SECOND_SEGNO: Navigation.SECOND_SEGNO}
_CODA_OF = {Navigation.TO_CODA: Navigation.CODA, Navigation.TO_SECOND_CODA: Navigation.SECOND_CODA}
CODAS = frozenset(_CODA_OF.values())
AT_THE_START = frozenset({*_SEGNO_OF.values(), *CODAS})
"""The other signs stand at the end of their bar."""
JUMPS = frozenset({Navigation.DA_CAPO, *_SEGNO_OF})
_EXITS = frozenset({Navigation.FINE, *_CODA_OF})


def played_bars(bars: Sequence[Bar]) -> list[int]:
    """Bar indices in the order played.

    A jump is taken once, on the last pass through its bar. The music that it returns to is played without
    repeats and with its last endings, as far as "To Coda" or "Fine".
    """
    plain = _with_repeats(bars)
    jumps = _jumps(bars)
    if not jumps:
        return plain
    last_pass = {index: place for place, index in enumerate(plain)}
    used: set[tuple[int, Navigation]] = set()
    order: list[int] = []
    resume = 0
    for place, index in enumerate(plain):
        if index < resume:
            continue
        order.append(index)
        resume = 0
        if index not in jumps or place != last_pass[index]:
            continue
        again = list(_without_repeats(bars, range(jumps[index], index + 1)))
        if way_out := _way_to_coda(bars, again, index, used):
            leaves, resume = way_out
            order += [bar for bar in again if bar <= leaves]
        elif fines := [bar for bar in again if Navigation.FINE in bars[bar].navigation]:
            order += [bar for bar in again if bar <= fines[-1]]
            # A second trio, or "D.C. al Fine e poi la Coda", goes on after the Fine.
            if max(jumps) == index and not any(bar.navigation for bar in bars[index + 1 :]):
                break
        else:
            order += again
    return order


def unplayable_jumps(bars: Sequence[Bar]) -> list[int]:
    """The bars whose D.C. or D.S. is not taken: it has no segno before it, or there are too many."""
    jumps = _jumps(bars)
    return [index for index, bar in enumerate(bars) if bar.navigation & JUMPS and index not in jumps]


def _jumps(bars: Sequence[Bar]) -> dict[int, int]:
    """By the bar that says D.C. or D.S., the bar that it goes back to."""
    jumps: dict[int, int] = {}
    latest: dict[Navigation, int] = {}
    for index, bar in enumerate(bars):
        if bar.navigation and len(jumps) < MOST_JUMPS:
            latest |= dict.fromkeys(bar.navigation, index)
            targets = [
                latest[to] for jump, to in _SEGNO_OF.items() if jump in bar.navigation and to in latest
            ]
            if targets or Navigation.DA_CAPO in bar.navigation:
                jumps[index] = targets[0] if targets else 0
    return jumps


def _way_to_coda(
    bars: Sequence[Bar], again: Sequence[int], jump: int, used: set[tuple[int, Navigation]]
) -> tuple[int, int] | None:
    """The bar after which the repeated music is left, and the coda's first bar. The sign joins `used`."""
    signs = [(index, sign) for sign in _CODA_OF for index in again if sign in bars[index].navigation]
    ways = []
    for index, sign in signs:
        later = range(jump + 1, len(bars))
        coda = next((bar for bar in later if _CODA_OF[sign] in bars[bar].navigation), None)
        if coda is not None:
            ways.append(((index, sign) in used, False, index, sign, coda))
        elif later and (index, sign) not in used:
            # A coda that has lost its sign starts where codas do.
            ways.append((False, True, index, sign, later.start))
    if not ways:
        return None
    _, _, index, sign, coda = min(ways, key=lambda way: way[:2])
    used.add((index, sign))
    return index, coda


def _without_repeats(bars: Sequence[Bar], span: range) -> Iterator[int]:
    """Of each row of endings, the one that leads out of the piece, or else the last."""
    for in_ending, group in groupby(span, lambda index: bool(bars[index].endings)):
        row = list(group)
        if in_ending:
            leaving = [index for index in row if bars[index].navigation & _EXITS] or row
            last = max(max(bars[index].endings) for index in leaving)
            row = [index for index in row if last in bars[index].endings]
        yield from row


def _with_repeats(bars: Sequence[Bar]) -> list[int]:
    """A closing repeat goes back to the last opening one or section end."""
    order: list[int] = []
    index = section_start = 0
    current_pass = 1
    while index < len(bars):
        bar = bars[index]
        left_endings = index > section_start and bars[index - 1].endings and not bar.endings
        if index != section_start and (bar.repeat_start or left_endings or bar.navigation & CODAS):
            section_start, current_pass = index, 1
        index += 1
        if bar.endings and current_pass not in bar.endings:
            continue
        order.append(index - 1)
        if not bar.repeat_times:
            continue
        if _goes_back(bars, index - 1, current_pass):
            index, current_pass = section_start, current_pass + 1
        else:
            section_start, current_pass = index, 1
    return order


def _goes_back(bars: Sequence[Bar], closing: int, current_pass: int) -> bool:
    if current_pass < bars[closing].repeat_times:
        return True
    # Endings may ask for more passes than the sign itself gives.
    for step in (-1, 1):
        index = closing
        while 0 <= index < len(bars) and bars[index].endings:
            if max(bars[index].endings) > current_pass:
                return True
            index += step
    return False
