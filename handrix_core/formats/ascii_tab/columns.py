"""The characters of one chord of a written tab, on each string."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from handrix_core.formats.ascii_tab.durations import value_name
from handrix_core.formats.ascii_tab.margins import SPAN_WORDS
from handrix_core.formats.ascii_tab.marks import AFTER, BEFORE, SLIDE_REACH
from handrix_core.formats.ascii_tab.plucks import pluck_letters
from handrix_core.music.score import Note, Technique
from handrix_core.music.slices import Slice

_CLEAR = "-" * (SLIDE_REACH + 1)
"""Keeps a slide into or out of a note from being read as a slide between two."""


class Column:
    def __init__(
        self,
        struck: Sequence[Note],
        held: Sequence[Note],
        length: Fraction,
        end: Fraction,
        tempo: float | None,
    ) -> None:
        self.value, self.tempo = value_name(length), tempo
        self.start = end - length
        self.struck = bool(struck)
        self.name = self.words = ""
        self.spanned = frozenset(t for t in SPAN_WORDS if struck and all(t in n.techniques for n in struck))
        """The techniques that every note has, which are written once above the staff."""
        ordered = sorted(struck, key=lambda note: note.string or 0)
        fingers = [note.finger for note in ordered if note.fret and Technique.DEAD not in note.techniques]
        self.fingers = fingers if any(fingers) else []
        self.plucks = pluck_letters(struck)
        self._cells = {note.string: _cell(note, note.techniques - self.spanned) for note in struck}
        self._held = {note.string for note in held}
        self._ringing = {note.string for note in (*struck, *held) if note.end > end}
        self.lead = max((len(before) for before, _ in self._cells.values()), default=0)
        longest = max([len(self.value), *(len(rest) for _, rest in self._cells.values())])
        room = 2 + min(10, round(3 * float(length) ** 0.75))
        self.width = self.lead + max(longest + 1, room, 3 if self.spanned else 0)

    def text(self, string: int) -> str:
        if string in self._cells:
            before, rest = self._cells[string]
            return (before.rjust(self.lead, "-") + rest).ljust(
                self.width, "=" if string in self._ringing else "-"
            )
        if string in self._held:
            return "=" * self.width if string in self._ringing else "=" * (self.width - 1) + "-"
        return "-" * self.width


def bar_columns(slices: list[Slice], tempos: dict[Fraction, float]) -> list[Column]:
    return [column for piece in slices for column in _columns(piece, tempos.get(piece.start))]


def _columns(piece: Slice, tempo: float | None) -> Iterator[Column]:
    for _, graces in groupby(piece.graces, lambda note: note.grace):
        yield Column(list(graces), piece.held, Fraction(0), piece.start, None)
    yield Column(piece.struck, piece.held, piece.end - piece.start, piece.end, tempo)


def _cell(note: Note, techniques: frozenset[Technique]) -> tuple[str, str]:
    """What stands before the fret, and the fret with what follows it."""
    before = "".join(sign for sign, technique in BEFORE.items() if technique in techniques)
    rest = "x" if Technique.DEAD in techniques else str(note.fret)
    if Technique.SLIDE in techniques:
        before += "s"
    if Technique.SLIDE_IN in techniques:
        before = f"{_CLEAR}{before}/"
    for technique, (opening, closing) in ((Technique.GHOST, "()"), (Technique.HARMONIC, "<>")):
        if technique in techniques:
            before, rest = before + opening, rest + closing
    if Technique.BEND in techniques:
        rest += f"b{round((note.fret or 0) + note.bend, 2):g}"
    if Technique.RELEASE in techniques:
        rest += f"r{note.fret}"
    rest += "".join(sign for sign, technique in AFTER.items() if technique in techniques)
    return before, f"{rest}\\{_CLEAR}" if Technique.SLIDE_OUT in techniques else rest
