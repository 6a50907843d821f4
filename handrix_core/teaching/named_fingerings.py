"""Several fingerings of one piece, each kept under a name with its pins and settings."""

from dataclasses import replace

from handrix_core.errors import InputError
from handrix_core.fingering.piece import MOST_NAMED, NamedFingering, Piece, SavedFingering
from handrix_core.fingering.result import Fingering


def keep_as(piece: Piece, name: str, fingering: Fingering) -> Piece:
    """It replaces any other of that name."""
    name = " ".join(name.split())
    if not name:
        raise InputError("a fingering needs a name")
    kept = {each.name: each for each in piece.named}
    kept[name] = NamedFingering(name, SavedFingering(piece.score, piece.settings, fingering.placements))
    if len(kept) > MOST_NAMED:
        raise InputError(f"a piece can keep {MOST_NAMED} fingerings; delete one first")
    return replace(piece, named=tuple(kept.values()))


def without(piece: Piece, name: str) -> Piece:
    return replace(piece, named=tuple(each for each in piece.named if each.name != name))


def switched_to(piece: Piece, named: NamedFingering) -> Piece:
    """The music stays as it is now. Notes that were edited since get fingers to suit the kept ones."""
    then = named.saved.score
    kept = {(note.id, note.pitch): note for note in then.notes}
    notes = []
    for note in piece.score.notes:
        old = kept.get((note.id, note.pitch), note)
        notes.append(replace(note, pin=old.pin, pin_then=old.pin_then, pin_only_here=old.pin_only_here))
    score = piece.score if tuple(notes) == piece.score.notes else replace(piece.score, notes=tuple(notes))
    return replace(piece, score=score, settings=named.saved.settings, saved=named.saved)
