"""Telling the instrument, and the hand, from a part's name or its General MIDI program."""

import re
from collections.abc import Sequence
from typing import NamedTuple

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
_OTHER = re.compile(
    r"(?i)\b(voice|vocals?|vox|voix|voce|voz|gesang|sing(er|stimme)|canto|choir|chor|soprano?|alto|tenor|"
    r"baritone|violin[oe]?|violon|viola|(violon)?cello|contrabass|strings|flute|fl[oö]te|flauto|recorder|oboe|"
    r"clarinet|klarinette|bassoon|sax(ophone)?|trumpet|trombone|horn|tuba|harp|harmonica|drums?|percussion)\b"
)
_HELPER = re.compile(r"(?i)ornament|playback|hidden|invisible|ossia|\bcues?\b|click|metronome")
_FAIR_SHARE = 0.25
"""Of the notes of the fullest part for the same instrument."""

# General MIDI's programs, in runs that a musician calls by one name.
_PROGRAM_NAMES = (
    "4 piano, 2 electric piano, harpsichord, clavinet, celesta, glockenspiel, music box, vibraphone, "
    "marimba, xylophone, bells, dulcimer, 5 organ, accordion, harmonica, accordion, classical guitar, "
    "acoustic guitar, 6 electric guitar, 6 bass guitar, 2 synth bass, violin, viola, cello, double bass, "
    "2 strings, harp, timpani, 4 strings, 3 voice, orchestra, trumpet, trombone, tuba, trumpet, horn, "
    "3 brass, 4 saxophone, oboe, cor anglais, bassoon, clarinet, piccolo, flute, recorder, pan flute, "
    "bottle, shakuhachi, whistle, ocarina, 24 synthesizer, sitar, banjo, shamisen, koto, kalimba, "
    "bagpipe, fiddle, shehnai, 8 percussion, 8 sound effects"
)
_PROGRAMS = [
    name
    for count, name in re.findall(r"(\d*) ?([a-z][a-z ]*)", _PROGRAM_NAMES)
    for _ in range(int(count or 1))
]


class PartFacts(NamedTuple):
    """What a file says of one part."""

    name: str
    instrument: Instrument | None
    """None when it is for neither a guitar nor a keyboard, or nothing tells."""
    note_count: int
    program: int | None = None
    """From 0."""
    strings: int | None = None


def instrument_named(name: str) -> Instrument | None:
    if _GUITAR.search(name) or _BASS.search(name) or _UKULELE.search(name):
        return Instrument.GUITAR
    return Instrument.PIANO if _KEYBOARD.search(name) else None


def instrument_of_program(program: int) -> Instrument | None:
    """Programs count from 0."""
    if 24 <= program < BASS_PROGRAMS.stop:
        return Instrument.GUITAR
    return Instrument.PIANO if program < 9 or 16 <= program <= 20 else None


def names_other_instrument(name: str) -> bool:
    return instrument_named(name) is None and bool(_OTHER.search(name))


def is_helper(name: str) -> bool:
    """Whether a part is only there for playback, or as an alternative."""
    return bool(_HELPER.search(name))


def real_instrument(part: PartFacts) -> str:
    """What the part was written for, such as "violin" or "bass guitar"; empty when nothing tells."""
    by_program = _PROGRAMS[part.program] if part.program and 0 < part.program < len(_PROGRAMS) else ""
    if part.instrument is None:
        named = _OTHER.search(part.name)
        return by_program or (named[0].lower() if named else "")
    if part.instrument.fretted and _UKULELE.search(part.name):
        return "ukulele"
    if _is_bass(part):
        return "bass guitar"
    agrees = by_program and instrument_of_program(part.program or 0) is part.instrument
    return by_program if agrees else str(part.instrument)


def wanted_part(parts: Sequence[PartFacts], choice: Choice) -> int:
    """The part asked for, or else the first that a guitarist or pianist would call theirs.

    That is one for the wanted instrument, no bass and no helper for playback, with a fair share of the notes.
    """
    if choice.part is not None:
        if not 0 <= choice.part < len(parts):
            raise InputError(f"there is no part {choice.part + 1}; the file has {len(parts)}")
        return choice.part

    def fitness(part: PartFacts) -> tuple[bool, ...]:
        most = max(other.note_count for other in parts if other.instrument is part.instrument)
        return (
            part.note_count > 0,
            part.instrument is choice.instrument if choice.instrument else part.instrument is not None,
            part.instrument is not None or not names_other_instrument(part.name),
            not is_helper(part.name),
            not _is_bass(part),
            part.note_count >= _FAIR_SHARE * most,
            part.note_count >= _FAIR_SHARE**2 * fullest,
        )

    fullest = max(part.note_count for part in parts)
    return max(range(len(parts)), key=lambda index: fitness(parts[index]))


def _is_bass(part: PartFacts) -> bool:
    if part.instrument is None or not part.instrument.fretted or _UKULELE.search(part.name):
        return False
    few_strings = part.strings is not None and part.strings < len(STANDARD_TUNING)
    is_named = _BASS.search(part.name) or re.search(r"(?i)\bbass\b", part.name)
    return bool(is_named) or part.program in BASS_PROGRAMS or (few_strings and not _GUITAR.search(part.name))


def side_named(name: str) -> Side | None:
    return next((side for side, pattern in _SIDES.items() if pattern.search(name.replace("_", " "))), None)


def usual_tuning(name: str) -> tuple[int, ...]:
    return BASS_TUNING if _BASS.search(name) else UKULELE_TUNING if _UKULELE.search(name) else STANDARD_TUNING
