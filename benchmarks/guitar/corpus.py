"""Published guitar fingerings: scores from the Mutopia Project, and the chords of chords-db."""

import json
import zlib
from dataclasses import dataclass, replace

from benchmarks.data import data_folder
from handrix_core.fingering.guitar.shapes import shape_score
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.formats.reading import Choice
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score

SHAPE_FOLDS = 6


@dataclass(frozen=True)
class Example:
    """`marked` has the published fingers and strings, and `problem` only what the solver is given."""

    name: str
    group: str
    """The composer, or the chord's shape wherever it lies on the neck."""
    marked: Score
    problem: Score


def pieces() -> list[Example]:
    folder = data_folder("guitar")
    examples = []
    for entry in json.loads((folder / "manifest.json").read_text(encoding="utf-8")):
        score = read_musicxml(
            (folder / entry["file"]).read_bytes(), Choice(instrument=Instrument.GUITAR)
        ).score
        notes = tuple(
            replace(note, string=None, fret=None, finger=None, other_fingers=()) for note in score.notes
        )
        composer = entry["composer"].split("(")[0].split()[-1]
        examples.append(Example(entry["file"], composer, score, replace(score, notes=notes)))
    return examples


def chords() -> list[Example]:
    examples = []
    for chord in json.loads((data_folder("chords") / "chords.json").read_text(encoding="utf-8")):
        frets, problem = chord["frets"], shape_score(chord["frets"])
        notes = tuple(replace(note, finger=chord["fingers"][-note.string]) for note in problem.notes)
        lowest = min((fret for fret in frets if fret > 0), default=1)
        shape = " ".join(str(fret - lowest + 1 if fret > 0 else fret) for fret in frets)
        examples.append(Example(chord["name"], shape, replace(problem, notes=notes), problem))
    return examples


def shape_fold(chord: Example) -> int:
    return zlib.crc32(chord.group.encode()) % SHAPE_FOLDS
