"""D.C., D.S., Fine and coda, by Guitar Pro's names for them."""

from collections.abc import Iterable, Iterator, Sequence

from handrix_core.music.score import Bar, Navigation

_TARGETS = {
    "Coda": Navigation.CODA,
    "Double Coda": Navigation.SECOND_CODA,
    "Segno": Navigation.SEGNO,
    "Segno Segno": Navigation.SECOND_SEGNO,
    "Fine": Navigation.FINE,
}
_JUMPS = {
    "Da Capo": Navigation.DA_CAPO,
    "Da Segno": Navigation.DAL_SEGNO,
    "Da Segno Segno": Navigation.DAL_SECOND_SEGNO,
}
_TO_CODAS = {"Da Coda": Navigation.TO_CODA, "Da Double Coda": Navigation.TO_SECOND_CODA}
_WAYS_OUT = {
    " al Coda": Navigation.TO_CODA,
    " al Double Coda": Navigation.TO_SECOND_CODA,
    " al Fine": Navigation.FINE,
}
_SEGNOS = {Navigation.DAL_SEGNO: Navigation.SEGNO, Navigation.DAL_SECOND_SEGNO: Navigation.SECOND_SEGNO}

DIRECTIONS = (
    _TARGETS | {jump + way: sign for jump, sign in _JUMPS.items() for way in ("", *_WAYS_OUT)} | _TO_CODAS
)
"""In the order in which gp5 stores the bar of each. GPIF writes the names without spaces."""
_BY_LETTERS = {name.replace(" ", "").lower(): sign for name, sign in DIRECTIONS.items()}
_NAMES = {sign: name for name, sign in (_TARGETS | _JUMPS | _TO_CODAS).items()}


def navigation_of(names: Iterable[str]) -> frozenset[Navigation]:
    return frozenset(filter(None, (_BY_LETTERS.get("".join(name.split()).lower()) for name in names)))


def named_directions(bars: Sequence[Bar]) -> Iterator[tuple[str, int]]:
    """Each sign's name and bar. Guitar Pro heeds a Fine or a To Coda only if the jump names it."""
    latest: dict[Navigation, int] = {}
    for index, bar in enumerate(bars):
        latest |= dict.fromkeys(bar.navigation, index)
        for sign in sorted(bar.navigation):
            way = ""
            if sign in _JUMPS.values():
                start = latest.get(_SEGNOS[sign], 0) if sign in _SEGNOS else 0
                way = next((way for way, out in _WAYS_OUT.items() if latest.get(out, -1) >= start), "")
                if way and _WAYS_OUT[way] is not Navigation.FINE:
                    del latest[_WAYS_OUT[way]]
            yield _NAMES[sign] + way, index
