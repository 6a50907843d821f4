"""The shapes that a sheet gives for its chords, such as "G 320033" or "Bm: x-2-4-4-3-2"."""

import re
from collections.abc import Iterator
from itertools import islice

from handrix_core.fingering.guitar.shapes import MUTED
from handrix_core.formats.chord_sheet.tokens import NAMES, Token, tokens_of
from handrix_core.music.guitar import FRET_COUNT

_MOST_IN_A_LINE = 20
_FRET = r"(?:[12]?[0-9]|[xX])"
_SHAPE = re.compile(
    rf"(?:[(\[{{]|(?<![\w#/]))(?P<frets>{_FRET}(?P<gap>--?|, ?|\.){_FRET}(?:(?P=gap){_FRET}){{2,5}}"
    rf"|{_FRET}(?:  ?{_FRET}){{3,6}}"
    rf"|[xXoO0-9]{{6,7}}|[0-7][0-7xX]{{3}})(?![\w#/])[)\]}}]?"
)
_AFTER_NAME = re.compile(r"[\s:=-]+$")
_ANY_FRETS = re.compile(r"[xX0-9][-,. ]{0,2}[xXoO0-9][-,. ]{0,2}[xXoO0-9]")


def without_shapes(line: str) -> str:
    """Columns stay as they are."""
    if not _ANY_FRETS.search(line):
        return line
    for name, _, (start, end) in _named_shapes(line):
        start = name.column + len(name.text) if name.column < start else start
        line = line[:start] + " " * (end - start) + line[end:]
    return line


def shapes_in(lines: list[str], number: int) -> list[tuple[Token, tuple[int, ...]]]:
    """Those of this line, each with the name before it, after it, or on the line above."""
    line = lines[number]
    if not _ANY_FRETS.search(line):
        return []
    if named := [(name, frets) for name, frets, _ in _named_shapes(line)]:
        return named
    bare = list(islice(_SHAPE.finditer(line), _MOST_IN_A_LINE))
    if not bare or len(bare) == _MOST_IN_A_LINE or not number or _SHAPE.sub("", line).strip(" |,"):
        return []
    names = list(tokens_of(lines[number - 1]))
    if len(names) != len(bare) or any(name.kind not in NAMES for name in names):
        return []
    return [(name, frets) for name, match in zip(names, bare, strict=True) if (frets := _frets(match))]


def _named_shapes(line: str) -> Iterator[tuple[Token, tuple[int, ...], tuple[int, int]]]:
    matches = list(islice(_SHAPE.finditer(line), _MOST_IN_A_LINE)) if re.search("[A-H]", line) else []
    starts = [0, *(match.end() for match in matches)]
    names_follow = bool(matches) and not line[: matches[0].start()].strip(" |*-")
    for index, match in enumerate(matches):
        if names_follow:
            tokens = [t._replace(column=t.column + match.end()) for t in tokens_of(line[match.end() :][:40])]
            name = next((token for token in tokens if token.text[0].isalnum()), None)
        else:
            before = " " * starts[index] + _AFTER_NAME.sub(
                "", line[starts[index] : match.start()].rstrip(" |(")
            )
            name = next(reversed(list(tokens_of(before))), None)
        if name and name.kind in NAMES and name.text[0].isupper() and (frets := _frets(match)):
            yield name, frets, match.span()


def _frets(match: re.Match[str]) -> tuple[int, ...] | None:
    typed = match["frets"].lower().replace("o", "0")
    frets = tuple(
        MUTED if f == "x" else int(f) for f in (typed if typed.isalnum() else re.findall("[0-9]+|x", typed))
    )
    return frets if 0 <= max(frets) <= FRET_COUNT else None
