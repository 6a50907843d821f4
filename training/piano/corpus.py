"""The published piano fingerings, and how a solved fingering is checked against them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from handrix_core.fingering.result import Fingering
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.music.keyboard import IS_BLACK
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import note_times
from handrix_core.side import Side
from training.data import data_folder

_TECHNIQUE = "beringer"


@dataclass(frozen=True, eq=False)
class Edition:
    name: str
    score: Score
    """With the fingers stripped."""
    marks: tuple[tuple[int, ...], ...]
    """The fingers printed at each note."""
    keynote: int | None = None
    """The pitch class that a scale or an exercise is built on; None for a piece."""

    @property
    def composer(self) -> str:
        return self.name.split("-")[0]

    @property
    def marked(self) -> int:
        return sum(map(bool, self.marks))

    def matches(self, fingering: Fingering) -> int:
        return sum(
            placed.finger in marks for placed, marks in zip(fingering.placements, self.marks, strict=True)
        )


def read_editions() -> list[Edition]:
    editions = []
    for path in sorted(data_folder("piano").glob("*.musicxml")):
        score = read_musicxml(path.read_bytes()).score
        marks = tuple((note.finger, *note.other_fingers) if note.finger else () for note in score.notes)
        bare = tuple(replace(note, finger=None, other_fingers=()) for note in score.notes)
        keynote = bare[0].pitch % 12 if path.stem.startswith(_TECHNIQUE) else None
        editions.append(Edition(path.stem, replace(score, notes=bare, source=None), marks, keynote))
    return editions


def faults(score: Score, fingering: Fingering) -> list[str]:
    """Unexplained blanks, and fingers crossed or doubled on keys that are down together.

    This reads only the result, and shares no code with the solver.
    """
    times = note_times(score)
    explained = {note_id for notice in fingering.notices for note_id in notice.note_ids}
    found = []
    down: dict[Side, list[_Press]] = {side: [] for side in Side}
    for index in np.argsort(times.onsets, kind="stable"):
        note, placement, start = score.notes[index], fingering.placements[index], times.onsets[index]
        if placement.finger is None:
            found += [] if note.id in explained else [f"{note.id} is blank"]
            continue
        end = times.ends[index] if placement.held is None else start + placement.held
        press = _Press(note, placement.finger, start, end)
        others = [other for other in down[note.hand] if other.end > start + 1e-6 or other.start == start]
        found += [
            f"{other.note.id} and {note.id} clash" for other in others if not _fit_together(other, press)
        ]
        down[note.hand] = [*others, press]
    return found


class _Press(NamedTuple):
    note: Note
    finger: int
    start: float
    end: float


def _fit_together(one: _Press, other: _Press) -> bool:
    rise = (other.note.pitch - one.note.pitch) * (1 if one.note.hand is Side.RIGHT else -1)
    if one.finger == other.finger == 1 and one.start == other.start:
        return abs(rise) <= 2 and IS_BLACK[one.note.pitch] == IS_BLACK[other.note.pitch]
    return np.sign(rise) == np.sign(other.finger - one.finger)
