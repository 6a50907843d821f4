"""The words that are printed for jumps, positions and hands."""

from collections.abc import Sequence

from handrix_core.music.score import Bar, Navigation, PositionMark
from handrix_core.side import Side

HAND_NAMES = {Side.LEFT: "L.H.", Side.RIGHT: "R.H."}
JUMP_NAMES = {
    Navigation.SEGNO: "Segno",
    Navigation.SECOND_SEGNO: "Segno II",
    Navigation.CODA: "Coda",
    Navigation.SECOND_CODA: "Coda II",
    Navigation.TO_CODA: "To Coda",
    Navigation.TO_SECOND_CODA: "To Coda II",
    Navigation.FINE: "Fine",
    Navigation.DA_CAPO: "D.C.",
    Navigation.DAL_SEGNO: "D.S.",
    Navigation.DAL_SECOND_SEGNO: "D.S.S.",
}
HALF_BARRE = 3

_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_DESTINATIONS = {
    Navigation.TO_SECOND_CODA: " al Coda II",
    Navigation.TO_CODA: " al Coda",
    Navigation.FINE: " al Fine",
}


def roman(number: int) -> str:
    return "X" * (number // 10) + _ROMAN_UNITS[number % 10]


def position_name(mark: PositionMark, string_count: int) -> str:
    """For example VII, CII, ½CV or 4/6CIII."""
    if not mark.barre:
        return roman(mark.fret)
    share = (
        "½" if mark.barre == HALF_BARRE else f"{mark.barre}/6" if mark.barre < min(6, string_count) else ""
    )
    return f"{share}C{roman(mark.fret)}"


def jump_name(bars: Sequence[Bar], index: int, sign: Navigation) -> str:
    """A D.C. or D.S. also says where it leads, as in "D.S. al Coda"."""
    if not sign.name.startswith("DA"):
        return JUMP_NAMES[sign]
    earlier = {each for bar in bars[: index + 1] for each in bar.navigation}
    # A coda that was reached already is not where this jump leads.
    earlier -= {Navigation.TO_CODA} if Navigation.CODA in earlier else set()
    earlier -= {Navigation.TO_SECOND_CODA} if Navigation.SECOND_CODA in earlier else set()
    order = (Navigation.TO_CODA, Navigation.TO_SECOND_CODA, Navigation.FINE)
    return JUMP_NAMES[sign] + next((_DESTINATIONS[each] for each in order if each in earlier), "")
