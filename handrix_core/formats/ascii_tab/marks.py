"""Reads one string: its frets, the techniques that join them, its rests and its ties."""

import re
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction

from handrix_core.formats.ascii_tab.frets import Frets
from handrix_core.formats.ascii_tab.rows import Row
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.score import Pluck, Technique

BEFORE = {"{": Technique.SLUR_START, "t": Technique.TAP, "h": Technique.HAMMER_ON, "p": Technique.PULL_OFF}
AFTER = {
    "~": Technique.VIBRATO,
    "'": Technique.STACCATO,
    "m": Technique.PALM_MUTE,
    "&": Technique.LET_RING,
    "}": Technique.SLUR_END,
}
SLIDE_REACH = 2
"""A slash joins two frets when no more dashes than this part it from either."""
_BRACKETS = {"(": (")", Technique.GHOST), "<": (">", Technique.HARMONIC), "[": ("]", Technique.HARMONIC)}
_LONGEST_BRACKET = 30
_LARGEST_BEND = 6
_BEND_SIZES = {
    "full": 2.0,
    "f": 2.0,
    "1/2": 1.0,
    "\xbd": 1.0,
    "1/4": 0.5,
    "\xbc": 0.5,
    "3/4": 1.5,
    "3/2": 3.0,
}
_WORD = r"(?!xxx|b?full|[hpbrsvtmx]{1,4}(?![a-z]))[^\W\d_]{3,}"
_REMARK = re.compile(
    rf"(?i)\((?:x ?[0-9]+|[0-9]+ ?x)\)"
    rf"|\([^()|-]{{0,30}}?(?<![a-z]){_WORD}[^()|-]{{0,30}}\)"
    rf"|(?:[0-9]+(?:st|nd|rd|th|x)? )?(?<![a-z]){_WORD}(?: [\w.]+)*"
    r"|\b[PNA]\.?[MH]\b\.?(?![0-9])"
)
_TOKEN = re.compile(
    r"""(?P<digits>[0-9]+)
    | (?P<bend>(?:p?bu?|\^(?![-(]?[0-9])|\^(?=[0-9]/[24]))
        (?:\ (?=[13]/[24]))?
        (?:(?P<bracket>\()?(?P<to>[13]/[24]|[\xbc\xbd]|f(?:ull)?|[0-9]{1,2}(?:\.[0-9]{1,2})?)(?(bracket)\)?))?)
    | (?P<release>r(?P<back>[0-9]{1,2}|\([0-9]{1,2}\))?)
    | (?P<hold>=+)
    | [^-_|\ ]""",
    re.VERBOSE | re.IGNORECASE,
)
_PLAIN_SIGNS = ')>]*:.o+,"`^#g'


class MarkKind(Enum):
    NOTE = auto()
    REST = auto()
    HOLD = auto()


@dataclass(slots=True)
class Mark:
    kind: MarkKind
    line: int
    column: int
    width: int
    fret: int = 0
    techniques: set[Technique] = field(default_factory=set)
    bend: float = 0.0
    string: int = 0
    finger: int | None = None
    pluck: Pluck | None = None
    voice: int = 1
    length: Fraction | None = None
    """In a tab of two voices, where it may outlast its event."""


def without_remarks(row: Row, warnings: ParseWarnings) -> Row:
    """Words typed on a string, such as "(let ring)" or "repeat 2 times", become dashes."""

    def blank(match: re.Match[str]) -> str:
        if re.search("[0-9]", match[0]):
            warnings.add(row.line, match.start(), f'"{match[0][:40]}" is read as a comment, not as notes')
        return "-" * len(match[0])

    return replace(row, text=_REMARK.sub(blank, row.text)) if re.search(r"[^\W\d_]", row.text) else row


class StringReader:
    def __init__(self, row: Row, frets: Frets, caret_bends: bool, warnings: ParseWarnings) -> None:
        self._row, self._frets, self._warnings = row, frets, warnings
        self._text = re.sub(r"\^(?=\(?[0-9])", "b", row.text) if caret_bends else row.text
        self._marks: list[Mark] = []
        self._last: Mark | None = None
        self._last_end = 0
        """The column after the last note and the signs that belong to it."""
        self._coming: set[Technique] = set()
        self._link: tuple[str, int] | None = None
        self._brackets: dict[Technique, int] = {}

    def read(self) -> list[Mark]:
        for token in _TOKEN.finditer(self._text, self._row.start):
            column = token.start()
            if token["digits"]:
                for typed in self._frets.get((self._row.line, column)) or self._whole(token["digits"]):
                    self._note(column, len(typed), int(typed))
                    column += len(typed)
            elif token["bend"]:
                self._bend(token)
            elif token["release"]:
                self._release(token)
            elif token["hold"]:
                self._marks.append(Mark(MarkKind.HOLD, self._row.line, column, len(token[0])))
            else:
                self._sign(token[0], column)
        self._settle_link(None)
        return self._marks

    @staticmethod
    def _whole(digits: str) -> list[str]:
        return [digits] if len(digits) <= 2 else list(digits)

    def _note(self, column: int, width: int, fret: int) -> Mark:
        mark = Mark(MarkKind.NOTE, self._row.line, column, width, fret, self._coming)
        mark.techniques.update(technique for technique, end in self._brackets.items() if column < end)
        self._settle_link(mark)
        self._marks.append(mark)
        self._last, self._last_end, self._coming = mark, column + width, set()
        return mark

    def _sign(self, typed: str, column: int) -> None:
        sign = "~" if typed in "vV" else typed.lower()
        if sign == "x":
            self._note(column, 1, 0).techniques.add(Technique.DEAD)
        elif typed == "O" and self._text[column - 1 : column + 2] == "-O-":
            self._warnings.add(self._row.line, column, "the letter O is read as fret 0")
            self._note(column, 1, 0)
        elif typed == "L":
            self._marks.append(Mark(MarkKind.HOLD, self._row.line, column, 1))
        elif sign in BEFORE:
            self._coming.add(BEFORE[sign])
        elif sign == "s" or (sign == "g" and column == self._last_end):
            self._coming.add(Technique.SLIDE)
        elif sign in "/\\^":
            if not self._link or self._link != (sign, column - 1):
                self._settle_link(None)
                self._link = (sign, column)
            else:
                self._link, self._last_end = (sign, column), self._last_end + 1
        elif sign in _BRACKETS:
            closing, technique = _BRACKETS[sign]
            self._brackets[technique] = self._text.find(closing, column, column + _LONGEST_BRACKET)
        elif sign in AFTER or sign in _PLAIN_SIGNS:
            if self._last and sign in AFTER:
                self._last.techniques.add(AFTER[sign])
            if column == self._last_end or sign == "~":
                self._last_end = column + 1
        else:
            self._warnings.add(self._row.line, column, f"the sign {typed!r} is not known, and is passed over")

    def _settle_link(self, arrival: Mark | None) -> None:
        """Decide whether the waiting slash or caret joins two notes, leaves one or leads into one."""
        if self._link is None:
            return
        (sign, column), last, self._link = self._link, self._last, None
        before = column - self._last_end if last else _LONGEST_BRACKET
        between = self._text[column + 1 : arrival.column] if arrival else "-" * _LONGEST_BRACKET
        after = sum(map(between.count, "-=_ "))
        if last and arrival:
            rises = arrival.fret > last.fret
            if sign == "^" and before <= SLIDE_REACH:
                arrival.techniques.add(Technique.HAMMER_ON if rises else Technique.PULL_OFF)
                return
            agrees = sign != "^" and rises == (sign == "/") and arrival.fret != last.fret
            near = max(before, after) <= SLIDE_REACH or (before and after and before + after < 12)
            if before + after == 0 or (agrees and near):
                arrival.techniques.add(Technique.SLIDE)
                return
        if sign != "^" and arrival and after <= min(before, SLIDE_REACH):
            arrival.techniques.add(Technique.SLIDE_IN)
        elif sign != "^" and last:
            last.techniques.add(Technique.SLIDE_OUT)

    def _bend(self, token: re.Match[str]) -> None:
        last, target = self._last, (token["to"] or "full").lower()
        if last is None:
            self._warnings.add(self._row.line, token.start(), "this bend has no fret before it")
            return
        size = _BEND_SIZES.get(target)
        if size is None:
            size = float(target) - last.fret
            if -2 <= size < 0 and size.is_integer() and last.fret > 4:
                cause = f"a bend cannot go down; this is read as fret {target}, bent and then released"
                self._warnings.add(self._row.line, last.column, cause)
                last.fret, size = int(float(target)), -size
                last.techniques.add(Technique.RELEASE)
            elif not 0 <= size <= _LARGEST_BEND:
                size = 2 * float(target) if float(target) <= 2 else 2.0
                cause = f"the size of this bend is unclear; it is read as {size:g} semitones"
                self._warnings.add(self._row.line, token.start(), cause)
        last.techniques.add(Technique.BEND)
        last.bend, self._last_end = max(last.bend, size), token.end()

    def _release(self, token: re.Match[str]) -> None:
        last, column = self._last, token.start()
        back = int(token["back"].strip("()")) if token["back"] else None
        bent = (
            last is not None
            and Technique.BEND in last.techniques
            and Technique.RELEASE not in last.techniques
        )
        if last is None or not (bent or column == self._last_end):
            if back is None:
                self._marks.append(Mark(MarkKind.REST, self._row.line, column, 1))
            else:
                self._note(token.start("back"), len(token["back"]), back).techniques.add(Technique.RELEASE)
            return
        last.techniques.add(Technique.RELEASE)
        self._last_end = token.end()
        if back is None or back == last.fret:
            return
        if Technique.BEND not in last.techniques and 0 < last.fret - back <= _LARGEST_BEND:
            # In "9r7" the 9 is only the sound of fret 7, bent beforehand.
            last.fret, last.bend = back, float(last.fret - back)
            last.techniques.add(Technique.BEND)
        elif not last.fret < back < last.fret + last.bend:
            self._note(token.start("back"), len(token["back"]), back)
