"""A fingered score as the notes and chords that each hand strikes in turn."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from handrix_core.fingering.result import Placement
from handrix_core.music.score import Note, Score
from handrix_core.side import Side


def chords_of(score: Score, hand: Side) -> list[list[int]]:
    """Indices into `score.notes`; a single note is a chord of one."""
    notes = score.notes
    of_hand = (index for index, note in enumerate(notes) if note.hand is hand)
    return [list(chord) for _, chord in groupby(of_hand, lambda i: (notes[i].onset, notes[i].grace))]


def fixed(note: Note, placement: Placement) -> Note:
    """The note pinned to the finger and the string that it was given."""
    if placement.finger is None:
        return note
    return replace(
        note,
        pin=placement.finger,
        pin_then=placement.then,
        pin_only_here=True,
        string=placement.string,
        fret=placement.fret,
    )


def with_notes(score: Score, notes: Sequence[Note]) -> Score:
    return replace(score, notes=tuple(notes))
