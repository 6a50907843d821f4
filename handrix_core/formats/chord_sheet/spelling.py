"""Settles what a sheet means by B, by a small letter and by a trailing dash, from its other chords."""

import re
from collections.abc import Sequence

from handrix_core.formats.chord_sheet.tokens import Token
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.chord_names import NO_CHORD, fifths_of, parse_chord

_H = re.compile(r"(?i)^h|/h$")
_B = re.compile(r"(?i)(?:^|/)b(?![b#♭♯]|es|is)")
_CONTINENTAL = re.compile(r"(?i)[a-h](?:[#b]?(?:mi(?!n)|moll|dur)|is|es)|[ae]s(?!us)")


class SheetSpelling:
    def __init__(self, names: Sequence[tuple[int, Token]], warnings: ParseWarnings) -> None:
        """`names` are all the sheet's, each with its line."""
        typed = {token.text for _, token in names if parse_chord(_capital(token.text))}
        self._small_is_minor = not any(re.match("[a-h][#b]?m(?!aj)", text) for text in typed)
        self._dash_is_minor = any(re.match("[A-H][#b]?-[679]", text) for text in typed)
        self._b_is_flat = any(map(_H.search, typed)) or (
            any(map(_CONTINENTAL.match, typed)) and _is_flat(typed)
        )
        for pattern, applies, cause in (
            (_B, self._b_is_flat, "B is read as B flat, as in German and Czech, where B natural is H"),
            (re.compile("^[a-h]"), self._small_is_minor, "a small letter is read as a minor chord"),
        ):
            for line, token in names if applies else ():
                if token.text in typed and pattern.search(token.text):
                    warnings.add(line, token.column, cause)
                    break

    def name(self, token: Token) -> str | None:
        """In English; None if it cannot be read."""
        text = token.text if self._dash_is_minor else token.text.rstrip("-")
        if text == NO_CHORD:
            return text
        if not (chord := parse_chord(_capital(text), b_is_flat=self._b_is_flat)):
            return None
        if text[0].islower() and self._small_is_minor and (3, 0) in chord.degrees:
            return chord.root + "m" + str(chord)[len(chord.root) :]
        return str(chord)


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _is_flat(typed: set[str]) -> bool:
    """Whether B flat lies nearer than B to the other chords, on the circle of fifths."""
    others = [chord for text in typed if not _B.match(text) and (chord := parse_chord(_capital(text)))]
    places = [fifths_of(chord.root) - 3 * chord.minor for chord in others]
    return bool(places) and sum(places) / len(places) < 1.0
