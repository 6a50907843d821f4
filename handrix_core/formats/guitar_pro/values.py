"""The note values that gp5 can hold: whole notes to 64ths, one dot, and the usual tuplets."""

from collections.abc import Iterator
from fractions import Fraction

from handrix_core.music.rhythm import Ratio, Span, Value, upbeat_offset, write_rhythm
from handrix_core.music.score import Bar
from handrix_core.music.slices import Slice

SHORTEST = Fraction(1, 16)
_BASES = [Fraction(4, 2**index) for index in range(7)]
_TUPLETS: dict[int, Ratio] = {1: (1, 1), 3: (3, 2), 5: (5, 4), 7: (7, 4), 9: (9, 8), 11: (11, 8), 13: (13, 8)}


def written_pieces(slices: list[Slice], bar: Bar) -> list[tuple[int, Value]]:
    """Each slice's index with each of its tied values. What gp5 cannot hold is rounded to 64ths."""
    spans = tuple(Span(piece.end - bar.start, piece.is_rest) for piece in slices)
    pieces: list[tuple[int, Value]] = []
    written = Fraction(0)
    for figure in write_rhythm(spans, bar.time, upbeat_offset(bar)):
        length = figure.start + figure.length - written
        ratio = _TUPLETS.get(length.denominator // (length.denominator & -length.denominator), (1, 1))
        if written == figure.start and figure.value.tuplet in _TUPLETS.values():
            ratio = figure.value.tuplet or ratio
        plain = length * ratio[0] / ratio[1]
        if plain % SHORTEST or plain <= 0:
            strikes = bool(slices[figure.span].struck) and not (pieces and pieces[-1][0] == figure.span)
            plain, ratio = max(int(strikes), int(length / SHORTEST)) * SHORTEST, (1, 1)
        for value in _values(plain, None if ratio == (1, 1) else ratio):
            pieces.append((figure.span, value))
            written += value.length
    return pieces


def can_be_written(time: Fraction) -> bool:
    """Whether it is a whole number of the shortest value, plain or in one of the tuplets."""
    return any(not time * actual / normal % SHORTEST for actual, normal in _TUPLETS.values())


def _values(plain: Fraction, ratio: Ratio | None) -> Iterator[Value]:
    for base in _BASES:
        while plain >= base:
            dots = int(base > SHORTEST and base * 3 / 2 <= plain < 2 * base)
            yield Value(base, dots, ratio)
            plain -= base * (2 + dots) / 2
