"""Parts a line into chord names, bar lines, beats and words."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from handrix_core.music.chord_names import LONGEST_NAME, NO_CHORD, parse_chord


class TokenKind(Enum):
    CHORD = auto()
    DOUBTFUL = auto()
    """A chord only among chords, such as "a", "As" or "La"."""
    UNREAD = auto()
    """Shaped like a chord, but none."""
    BAR_LINE = auto()
    BEAT = auto()
    SAME = auto()
    REMARK = auto()
    WORD = auto()


NAMES = (TokenKind.CHORD, TokenKind.DOUBTFUL, TokenKind.UNREAD)


class Token(NamedTuple):
    kind: TokenKind
    column: int
    text: str


_PIECE = re.compile(
    r"(?P<bar>:?\|+:?|(?<!\S)(?:\[:|:\]|/:|:/)(?!\S))|(?P<aside>(?<!\S)\([^()|]{1,60}\)(?!\S))|[^\s|]+?(?=:\||[\s|]|$)"
)
_NO_CHORD = re.compile(r"(?i)n\.?c\.?|n/c|tacet")
_ALSO_A_WORD = re.compile(r"(?i)(?:do|re|mi|fa|sol|la|si)m?|[ae]s|[a-h](?:es|is)")
_LIKE_A_CHORD = re.compile(r"[A-Z](?:[^\W\d]{0,5}[0-9#/+]|b?(?:maj|min|sus|dim|aug|add)(?![a-z]{2}))\S*")
_REMARK = re.compile(
    r"(?i)riff|fill|hold|stop|pause|rest|break|let|ring|mute[d]?|once|twice|repeat|etc|fade|out|end|rit|tag"
    r"|[0-9]\.|[\W_]+"
)
_BETWEEN = re.compile(r"[^-,>_~.\]\[]+(?:-[0-9]+)?")
_OPENERS, _CLOSERS = "([{<*_`\"'!", ")]}>*_`\"',.;~?!^"


def tokens_of(line: str) -> Iterator[Token]:
    for match in _PIECE.finditer(line):
        text, column = match[0], match.start()
        if match["bar"]:
            yield Token(TokenKind.BAR_LINE, column, text)
        elif match["aside"] and not _is_name(text[1:-1]):
            inside = [t._replace(column=t.column + column + 1) for t in tokens_of(text[1:-1])]
            if any(token.kind in (TokenKind.WORD, TokenKind.DOUBTFUL) for token in inside):
                inside = [Token(TokenKind.REMARK, column, text)]
            yield from inside
        else:
            yield from (token._replace(column=token.column + column) for token in _word(text))


@lru_cache(maxsize=8192)
def _word(text: str) -> tuple[Token, ...]:
    if re.fullmatch(r"/+|[.-]", text):
        return tuple(Token(TokenKind.BEAT, at, sign) for at, sign in enumerate(text))
    if text == "%":
        return (Token(TokenKind.SAME, 0, text),)
    if len(text) > 8 * LONGEST_NAME:
        return (Token(TokenKind.WORD, 0, text),)
    if token := _name(text):
        return (token,)
    if (beats := re.fullmatch(r"(.*?[^/])(/+)", text)) and (token := _name(beats[1])):
        return token, *(Token(TokenKind.BEAT, at, "/") for at in range(*beats.span(2)))
    for pattern in (_BETWEEN, re.compile("[^/]+")):
        parts = [(part.start(), _name(part[0])) for part in pattern.finditer(text)]
        if parts and all(token and token.kind is TokenKind.CHORD for _, token in parts):
            return tuple(token._replace(column=at + token.column) for at, token in parts if token)
    bare = text.lstrip(_OPENERS).rstrip(_CLOSERS.replace(")", "") if "(" in text[1:] else _CLOSERS)
    if _REMARK.fullmatch(bare or text) or _REMARK.fullmatch(text):
        return (Token(TokenKind.REMARK, 0, text),)
    like = _LIKE_A_CHORD.fullmatch(bare) and len(bare) <= LONGEST_NAME
    return (Token(TokenKind.UNREAD if like else TokenKind.WORD, text.find(bare), bare),)


def _name(text: str) -> Token | None:
    """Brackets, stars and punctuation come off from the end, one by one, as C7(b9) needs its own."""
    bare = text.lstrip(_OPENERS)
    column = len(text) - len(bare)
    if "*" in text[:column]:
        bare = bare.replace("*", "")
    while bare:
        if _NO_CHORD.fullmatch(bare):
            return Token(TokenKind.CHORD, column, NO_CHORD)
        if _is_name(bare):
            doubtful = bare[0].islower() or _ALSO_A_WORD.fullmatch(bare)
            return Token(TokenKind.DOUBTFUL if doubtful else TokenKind.CHORD, column, bare)
        if bare[-1] not in _CLOSERS:
            break
        bare = bare[:-1]
    return None


def _is_name(text: str) -> bool:
    if re.match("[a-h]", text) and not re.match("do|fa(?!dd|ug)", text):
        text = text[0].upper() + text[1:]
    return parse_chord(text) is not None
