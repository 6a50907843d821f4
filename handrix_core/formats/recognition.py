"""Telling the instrument, and the hand, from a part's name or its General MIDI program."""

import re
from collections.abc import Sequence

from handrix_core.errors import InputError
from handrix_core.formats.reading import Choice
from handrix_core.music.guitar import BASS_TUNING, STANDARD_TUNING, UKULELE_TUNING
from handrix_core.music.instrument import Instrument
from handrix_core.side import Side

_BASS = re.compile(r"(?i)bass ?git|bass guitar|(electric|acoustic|fretless|e)[ .-]*bass\b|pluck\.bass")
_UKULELE = re.compile(r"(?i)ukulele|\buke\b")
_GUITAR = re.compile(r"(?i)gu?itar|chitarr|viol[aã]o\b|\bgtr|\bguit\b|\blute\b|banjo|гитар|ギター|吉他")
_KEYBOARD = re.compile(
    r"(?i)pian|[kc]lav|keyboard|harpsi|cembalo|organ|orgel|\bpno|\bpf\b|фортеп|ピアノ|钢琴"
)
_SIDES = {
    Side.LEFT: re.compile(r"(?i)\b(left|l\.? ?h|links|linke|gauche|sinistra|izquierda|lower)\b"),
    Side.RIGHT: re.compile(r"(?i)\b(right|r\.? ?h|rechts|rechte|droite|destra|derecha|upper)\b"),
}
BASS_PROGRAMS = range(32, 40)


def instrument_named(name: str) -> Instrument | None:
    if _GUITAR.search(name) or _BASS.search(name) or _UKULELE.search(name):
        return Instrument.GUITAR
    return Instrument.PIANO if _KEYBOARD.search(name) else None


def instrument_of_program(program: int) -> Instrument | None:
    """Programs count from 0."""
    if 24 <= program < BASS_PROGRAMS.stop:
        return Instrument.GUITAR
    return Instrument.PIANO if program < 9 or 16 <= program <= 20 else None


def chosen_part(instruments: Sequence[Instrument | None], choice: Choice) -> int:
    """The part asked for, or else the first that is for the wanted instrument."""
    if choice.part is None:
        wanted = [choice.instrument] if choice.instrument else list(Instrument)
        return next((index for index, instrument in enumerate(instruments) if instrument in wanted), 0)
    if not 0 <= choice.part < len(instruments):
        raise InputError(f"there is no part {choice.part + 1}; the file has {len(instruments)}")
    return choice.part


def side_named(name: str) -> Side | None:
    return next((side for side, pattern in _SIDES.items() if pattern.search(name.replace("_", " "))), None)


def usual_tuning(name: str) -> tuple[int, ...]:
    return BASS_TUNING if _BASS.search(name) else UKULELE_TUNING if _UKULELE.search(name) else STANDARD_TUNING
