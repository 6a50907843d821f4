"""Tells a line that holds chords from any other, though a line of words may well start with "A" or "Am"."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise

from handrix_core.formats.chord_sheet.headings import COUNT, Heading, heading_of, repeat_count
from handrix_core.formats.chord_sheet.limits import MAX_CHORDS, MAX_SHEET_COLUMNS
from handrix_core.formats.chord_sheet.shapes import without_shapes
from handrix_core.formats.chord_sheet.tokens import NAMES, Token, TokenKind, tokens_of
from handrix_core.formats.limits import check_limit
from handrix_core.formats.parse_warnings import ParseWarnings

_STRING = re.compile(
    r"[-=_][0-9xX]{1,2}[-=_]{2}|[-=_]{2}[0-9]|(?<![^\s>])[A-Ha-h][#b]?[0-9]?\)? ?[|:]+[-=_*o0-9](?!\. )"
)
_LABEL = re.compile(r"[\s*_]*(?:\[[^\[\]]{3,40}\]|[^\W\d][\w '-]{0,24}:(?!\|))[*_]*")
_FACT = re.compile(
    r"(?i)\W*(?:(?:original )?(?:key|tun\w+|stimmung|tonart|t[oó]n\w*|tom|afina\w+|notes?|scale|title|song|"
    r"artist|composer|band|album|strum\w*|pattern|rhythm|capo)\b[^:]*:)"
)
_ABOUT_THE_GUITAR = re.compile(r"(?i)\b(?:tuning|tuned|drop(?:ped)? [a-g]\b|key of)")
_LIST = re.compile(
    r"(?i)\W*(?:\w+ )?(?:chords?|akkorde|akordy|acordes|accords)(?: used| list| needed| shapes)?\W*"
)
_BRACKETS = re.compile(r"\[([^\[\]]{1,40})\]|\{([^{}]{1,24})\}")
_PARENTHESES = re.compile(r"\(([^()\s]{1,24})\)")
_TAIL = re.compile(r"(?<=\S)\s{2,}(?=[|(\[]?[A-Ha-h])")
_SAMPLE_COLUMNS = 200
_MOST_WORDS = 3


class RowForm(Enum):
    OVER = auto()
    """Chords alone, perhaps over a line of words."""
    BRACKETS = auto()
    PARENTHESES = auto()
    BESIDE = auto()
    """After the words, on the same line."""


@dataclass
class ChordRow:
    line: int
    tokens: list[Token]
    form: RowForm
    sure: bool
    """If not, it holds chords only if the sheet has surer rows of its form."""
    heading: Heading | None = None
    counts: list[tuple[int, int]] = field(default_factory=list)
    """Each repeat count, such as x2, with its column."""
    words: str = ""
    word_columns: list[int] = field(default_factory=list)
    """Where in `words` each name falls."""
    listed: bool = False
    """It only lists the song's chords."""

    @property
    def names(self) -> list[Token]:
        return [token for token in self.tokens if token.kind in NAMES]


def chord_rows(lines: list[str], warnings: ParseWarnings) -> dict[int, ChordRow]:
    rows, count = {}, 0
    for number, line in enumerate(lines):
        if not line or _STRING.search(line) or not (row := read_chord_row(number, line[:MAX_SHEET_COLUMNS])):
            continue
        where = f"line {number + 1}"
        if row.sure:
            check_limit("characters in a line of chords", len(line.rstrip()), MAX_SHEET_COLUMNS, where)
        count += len(row.names) * row.sure
        check_limit("chords", count, MAX_CHORDS, where)
        above = next((text for text in lines[max(0, number - 2) : number][::-1] if text.strip()), "")
        follows_list = _LIST.fullmatch(above) and not "".join(lines[number + 1 : number + 2]).strip()
        row.listed = row.listed or bool(follows_list and len({t.text for t in row.names}) == len(row.names))
        rows[number] = row
    return _without_bass_notes(_trusted(rows), warnings)


def read_chord_row(number: int, line: str) -> ChordRow | None:
    if _FACT.match(line) or "http" in line or ("[" not in line and _ABOUT_THE_GUITAR.search(line)):
        return None
    heading = heading_of(line)
    start = heading.end if heading else 0
    label = None if heading else _LABEL.match(line)
    if label and (label[0].endswith(":") or line[label.end() :][:1].isspace()):
        start = label.end() * all(token.kind not in NAMES for token in tokens_of(label[0]))
    text = without_shapes(" " * start + line[start:])
    counts = [(match.start(), repeat_count(match[0])) for match in COUNT.finditer(text)]
    text = COUNT.sub(lambda match: " " * len(match[0]), text) if counts else text
    row = _among_words(number, text) or _alone(number, text) or _beside_words(number, text)
    if row:
        row.heading, row.counts = heading, counts
        row.listed = bool(label and _LIST.fullmatch(label[0]))
        row.sure = row.sure and not (label and start and len(row.names) < 2)
    return row


def _trusted(rows: dict[int, ChordRow]) -> dict[int, ChordRow]:
    sure = [row for row in rows.values() if row.sure]
    forms: set[RowForm] = {row.form for row in sure if row.form in (RowForm.OVER, RowForm.BRACKETS)}
    forms |= {form for form in RowForm if sum(row.form is form for row in sure) > 1}
    # A whole progression after some words is no accident, in a sheet that has other chords.
    forms |= {row.form for row in sure if forms and len(row.names) > 2}
    doubtful_too = any(token.kind is TokenKind.DOUBTFUL for row in sure for token in row.tokens)
    return {
        number: row
        for number, row in rows.items()
        if row.form in forms
        and (row.sure or doubtful_too or any(token.kind is not TokenKind.DOUBTFUL for token in row.names))
    }


def _without_bass_notes(rows: dict[int, ChordRow], warnings: ParseWarnings) -> dict[int, ChordRow]:
    """Where minor chords have an "m", a small letter among capitals is a single note."""
    if not any(re.match("[A-H][#b]?m(?!aj)", token.text) for row in rows.values() for token in row.names):
        return rows
    for row in rows.values():
        notes = [token for token in row.names if re.fullmatch("[a-h][#b]?", token.text)]
        if notes and any(token.text[0].isupper() for token in row.names):
            for token in notes:
                warnings.add(
                    row.line, token.column, "a small letter is taken for a passing note, and not played"
                )
            kept = zip(row.names, row.word_columns, strict=False)
            row.word_columns = [column for token, column in kept if token not in notes]
            row.tokens = [token for token in row.tokens if token not in notes]
    return rows


def _alone(number: int, text: str) -> ChordRow | None:
    tokens, words = [], 0
    for token in tokens_of(text):
        words += token.kind is TokenKind.WORD
        if words > _MOST_WORDS or (token.kind is TokenKind.WORD and token.text.isdigit() and "|" in text):
            return None
        tokens.append(token)
    chords, doubtful, unread = (sum(token.kind is kind for token in tokens) for kind in NAMES)
    starts = [token for token in tokens if token.kind in (*NAMES, TokenKind.WORD)]
    gaps = [after.column - before.column - len(before.text) for before, after in pairwise(starts)]
    barred = any(token.kind is TokenKind.BAR_LINE for token in tokens)
    spaced = bool(gaps) and min(gaps) > 1
    if len(starts) == 1 and re.search(r"[-=_]{3}|^\s*\w{1,2} ?\|[\s|]*$", text):
        return None  # An empty string of a staff.
    if words and {token.text for token in starts} <= {"D", "U", "X", "DU"}:
        return None  # Down and up strokes.
    if words:
        if starts[0].kind is TokenKind.WORD and gaps[:1] == [1] and not barred:
            return None
        named = chords + doubtful * (spaced or barred)
        if not (named > words + 1 or (named > words and max(gaps) > 1) or (named >= words and spaced)):
            return None
    if not chords + doubtful and not (unread and all(token.text[0] in "ABCDEFGH" for token in starts)):
        return None
    if not chords and not spaced and len(starts) > 2 and len({token.text.lower() for token in starts}) == 1:
        return None  # La la la.
    # Small words after the last chord are a remark, and any other word is a name that cannot be read.
    end = max(token.column for token in tokens if token.kind in NAMES)
    marked = [
        token._replace(kind=TokenKind.UNREAD) if token.kind is TokenKind.WORD else token
        for token in tokens
        if not (token.kind is TokenKind.WORD and token.column > end and token.text.islower())
    ]
    return ChordRow(number, marked, RowForm.OVER, sure=bool(chords or (doubtful > 1 and (spaced or barred))))


def _among_words(number: int, text: str) -> ChordRow | None:
    for form, pattern in ((RowForm.BRACKETS, _BRACKETS), (RowForm.PARENTHESES, _PARENTHESES)):
        found = list(pattern.finditer(text))
        if found and (row := _bracketed(number, text, found, form)):
            return row
    return None


def _bracketed(number: int, text: str, found: list[re.Match[str]], form: RowForm) -> ChordRow | None:
    outside = [
        text[a:b]
        for a, b in zip([0, *(m.end() for m in found)], [*(m.start() for m in found), None], strict=True)
    ]
    plain = [token for piece in outside for token in tokens_of(piece[:_SAMPLE_COLUMNS])]
    sung = any(token.kind in (TokenKind.WORD, TokenKind.DOUBTFUL) for token in plain)
    if not sung and (form is RowForm.PARENTHESES or any(token.kind in NAMES for token in plain)):
        return None
    row, position = ChordRow(number, [], form, sure=False), 0
    for match, before in zip([*found, None], outside, strict=True):
        signs = (token for token in tokens_of(before) if token.kind is TokenKind.BAR_LINE or not sung)
        row.tokens += [token._replace(column=token.column + position) for token in signs]
        row.words += before
        if match is None:
            break
        inside, position = _inside(match, form), match.end()
        if not inside and form is RowForm.PARENTHESES:
            row.words += match[0]
        row.tokens += inside
        row.word_columns += [len(row.words)] * sum(token.kind in NAMES for token in inside)
    row.words = row.words if sung else ""
    row.sure = any(token.kind is not TokenKind.UNREAD for token in row.names)
    glued = any(text[match.end() : match.end() + 1].isalpha() for match in found)
    if not sung:
        row.form = RowForm.OVER
    return row if row.sure or (row.names and (glued or _is_misspelt(row.names[0]))) else None


def _is_misspelt(token: Token) -> bool:
    return token.text[0] in "ABCDEFGH" and next(tokens_of(token.text)).kind is TokenKind.UNREAD


def _inside(match: re.Match[str], form: RowForm) -> list[Token]:
    text, column = match[match.lastindex or 0], match.start() + 1
    tokens = [token._replace(column=token.column + column) for token in tokens_of(text)]
    if form is RowForm.PARENTHESES:
        return [token for token in tokens if token.kind is TokenKind.CHORD]
    if text.startswith("*") or heading_of(f"[{text}]"):
        return []
    if any(token.kind is TokenKind.WORD for token in tokens):
        return [Token(TokenKind.UNREAD, column, text.strip())] if len(tokens) == 1 else []
    return [t._replace(kind=TokenKind.CHORD) if t.kind is TokenKind.DOUBTFUL else t for t in tokens]


def _beside_words(number: int, text: str) -> ChordRow | None:
    gap = _TAIL.search(text)
    if not gap or len(text[: gap.start()].split()) < 2:
        return None
    row = _alone(number, " " * gap.end() + text[gap.end() :])
    if not row or any(token.kind is TokenKind.UNREAD for token in row.tokens):
        return None
    row.form, row.words, count = RowForm.BESIDE, text[: gap.start()].strip(), len(row.names)
    row.sure = count > 1
    row.word_columns = [word_start(row.words, index * len(row.words) // count) for index in range(count)]
    return row


def word_start(words: str, column: int) -> int:
    """The start of the word that is nearest to this column."""
    starts = [match.start() for match in re.finditer(r"\S+", words)]
    return min(starts, key=lambda start: abs(start - column), default=0)
