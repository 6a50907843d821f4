"""Notes by name, spelled as the file or the key spells them."""

from handrix_core.music.score import Note, Score
from handrix_core.music.spelling import spell
from handrix_core.music.timing import bar_index

_ACCIDENTALS = {-2: "♭♭", -1: "♭", 0: "", 1: "♯", 2: "♯♯"}


def spelled_name(pitch: int, key: int = 0, alter: int | None = None, *, octave: bool = False) -> str:
    """Such as "D♭", or "D♭4". `key` is sharps, or flats when negative."""
    spelling = spell(pitch, alter, key)
    return f"{spelling.letter}{_ACCIDENTALS[spelling.alter]}{spelling.octave if octave else ''}"


def note_name(score: Score, note: Note, *, octave: bool = False) -> str:
    return spelled_name(note.pitch, score.bars[bar_index(score, note.onset)].key, note.alter, octave=octave)


def plain_name(score: Score, note: Note) -> str:
    """Such as "Db4": in ASCII, for terminals and spreadsheets."""
    return note_name(score, note, octave=True).replace("♭", "b").replace("♯", "#")
