"""What a tab shows that the score does not hold: a string for every note, and one rhythm for all voices."""

from collections.abc import Container, Sequence
from fractions import Fraction

from handrix_core.music.guitar import Guitar
from handrix_core.music.rhythm import Span
from handrix_core.music.score import Bar, Note
from handrix_core.music.slices import Slice


def shown_places(
    guitar: Guitar, chord: Sequence[Note], solved: Sequence[tuple[int, int] | None]
) -> list[tuple[int, int | None]]:
    """Each note's own string and fret, else the solver's, else the lowest fret on a free string.

    A note out of range has no fret, and stands on the nearest free string.
    """
    strings = range(1, guitar.string_count + 1)
    places: dict[int, tuple[int, int | None]] = {}
    for index, (note, place) in enumerate(zip(chord, solved, strict=True)):
        if note.string in strings and note.string and note.fret is not None:
            places[index] = (note.string, note.fret)
        elif place and place[0] in strings and guitar.pitch(*place) == note.pitch:
            places[index] = place
    for index in sorted(set(range(len(chord))) - places.keys(), key=lambda index: -chord[index].pitch):
        pitch = chord[index].pitch
        taken = {string for other, (string, _) in places.items() if chord[other].pitch != pitch}
        outside = [(string, None) for string in (strings if pitch > guitar.tuning[0] else strings[::-1])]
        options: Sequence[tuple[int, int | None]] = guitar.places(pitch) or outside
        places[index] = next((option for option in options if option[0] not in taken), options[0])
    return [places[index] for index in range(len(chord))]


def joint_rhythm(
    bar: Bar, slices: Sequence[Slice], ties: Container[Fraction]
) -> tuple[tuple[Span, ...], list[Slice]]:
    """A span from each stroke, tie or silence to the next, and the slice that opens each."""
    openers = [
        piece
        for index, piece in enumerate(slices)
        if index == 0 or piece.struck or piece.start in ties or piece.is_rest != slices[index - 1].is_rest
    ]
    ends = [*(piece.start for piece in openers[1:]), bar.end]
    return tuple(
        Span(end - bar.start, piece.is_rest) for piece, end in zip(openers, ends, strict=True)
    ), openers
