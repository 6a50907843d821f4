"""Rows of p-i-m-a or D and U, over or under a staff. A chord's fingers are stacked, highest string first."""

import re
from collections.abc import Sequence

from handrix_core.formats.ascii_tab.measures import Event, Measure
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.plucks import LETTER_OF, STROKES, finger_named
from handrix_core.music.score import HAMMER_OR_PULL, Note, Pluck

PLUCK_LABEL = "RH"
_UNPLUCKED = "."
_LABEL = re.compile(r"(?i) *(?:R\.?H\b\.?|right(?: hand)?|pick(?:ing)?|strum(?:ming)?|strokes?) ?:?")
_FINGERS = re.compile(r"(?i)[ |.-]*[pimac][ |.pimac-]*")
_STROKES = re.compile(r"[ |.-]*[DUdu↓↑vV^n⊓Π][ |.DUdu↓↑vV^n⊓Π-]*")
_PALM_MUTES = re.compile(r"(?i)(?:[ |.-]*+p\.?m)++[ |.-]*")
_BOW_DOWN = "n⊓Π"
_LEAST_IN_LINE = 0.75


def is_pluck_row(line: str) -> bool:
    """Whether it could be one; `read_plucks` also asks that its letters stand under notes."""
    text = _without_label(line)
    return bool(_FINGERS.fullmatch(text) or _STROKES.fullmatch(text)) and not _PALM_MUTES.fullmatch(line)


def read_plucks(staff: Staff, measures: list[Measure], warnings: ParseWarnings) -> None:
    events = {
        column: event
        for measure in measures
        for event in measure.events
        if event.notes
        for column in range(event.column, event.end)
    }
    under = list(enumerate(staff.below, staff.rows[-1].line + 1))
    over = [(staff.line - distance, line) for distance, line in enumerate(staff.above, 1)]
    for margin in (under, over[::-1]):
        rows = [(number, line) for number, line in margin if is_pluck_row(line)]
        if rows and _read_rows(rows, events, warnings):
            return


def pluck_letters(struck: Sequence[Note]) -> list[str]:
    """What is written under one chord, from the top row down."""
    plucks = [note.pluck for note in sorted(struck, key=lambda note: note.string or 0)]
    marked = {pluck for pluck in plucks if pluck}
    if len(marked) == 1 and marked <= STROKES:
        return [LETTER_OF[marked.pop()]]
    return [LETTER_OF[pluck] if pluck else _UNPLUCKED for pluck in plucks] if marked else []


def _without_label(line: str) -> str:
    label = _LABEL.match(line)
    return " " * label.end() + line[label.end() :] if label else line


def _read_rows(rows: list[tuple[int, str]], events: dict[int, Event], warnings: ParseWarnings) -> bool:
    stacks: dict[int, tuple[Event, list[str]]] = {}
    astray = []
    for number, line in rows:
        for word in re.finditer(r"[^ |-]+", _without_label(line)):
            event = events.get(word.start())
            # "pim" under a chord of three runs from its lowest note.
            if event and 1 < len(word[0]) == len(event.notes) and _FINGERS.fullmatch(word[0]):
                stacks.setdefault(event.column, (event, []))[1].extend(reversed(word[0]))
                continue
            for column, letter in enumerate(word[0], word.start()):
                if event := events.get(column):
                    stacks.setdefault(event.column, (event, []))[1].append(letter)
                elif letter != _UNPLUCKED:
                    astray.append((number, column))
    letters = [letter for _, stack in stacks.values() for letter in stack if letter != _UNPLUCKED]
    if not any(_LABEL.match(line) for _, line in rows):
        # One letter over and over may be a chord's name, a pull-off or vibrato.
        varied = len({letter.lower() for letter in letters}) > 1 or (len(letters) > 3 and letters[0] in "d↓⊓")
        named = {letter.lower() for letter in letters} <= {"a", "c", "d", "m"} and "D" not in letters
        named = (named and any(map(str.isupper, letters))) or (
            "D" in letters and bool({"A", "C"} & {*letters})
        )
        if not varied or named or len(letters) < _LEAST_IN_LINE * (len(letters) + len(astray)):
            return False
    for number, column in astray:
        warnings.add(number, column, "this picking mark stands under no note, and is passed over")
    has_bows = any(letter in _BOW_DOWN for letter in letters)
    for event, stack in stacks.values():
        if not _assign(event, [_pluck_of(letter, has_bows) for letter in stack]):
            cause = "it is unclear which notes these picking marks are for; they are passed over"
            warnings.add(rows[0][0], event.column, cause)
    return True


def _pluck_of(letter: str, has_bows: bool) -> Pluck | None:
    """V points down, except beside the down-bow sign, where it is the up-bow."""
    if letter in "Uu↑^" or (has_bows and letter in "vV"):
        return Pluck.UP
    return Pluck.DOWN if letter in f"Dd↓vV{_BOW_DOWN}" else finger_named(letter)


def _assign(event: Event, plucks: list[Pluck | None]) -> bool:
    notes = sorted(event.notes, key=lambda note: note.string)
    if len(plucks) == 1 and len(notes) > 1:
        notes = [note for note in notes if not note.techniques & HAMMER_OR_PULL] or notes
        if plucks[0] in (*STROKES, Pluck.THUMB):
            plucks *= len(notes)
    if len(plucks) != len(notes):
        return False
    for note, pluck in zip(notes, plucks, strict=True):
        note.pluck = pluck
    return True
