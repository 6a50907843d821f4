"""The published piano fingerings, and how a solved fingering is checked against them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from handrix_core.fingering.result import Fingering
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.formats.reading import Choice
from handrix_core.music.instrument import Instrument
from handrix_core.music.keyboard import IS_BLACK
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import note_times
from handrix_core.side import Side
from training.data import data_folder

_TECHNIQUE = "beringer"
FOLDERS = ("piano", "piano-nifc", "piano-mutopia")

# Of the composers who are not in the first folder, in alphabetical order: every third from the first, and
# every third from the second.
SET_ASIDE = frozenset(
    [
        "anonim",
        "dobrzynski",
        "grabowski",
        "joteyko",
        "kuhlau",
        "nowicki",
        "rozycki",
        "sowinski",
        "verdi",
        "zelenski",
    ]
)
"""For the published figure alone. No choice may be made by looking at them."""
VALIDATION = frozenset(
    [
        "benda",
        "fitelberg",
        "hertz",
        "katski",
        "mikuli",
        "oginski",
        "scriabin",
        "stojowski",
        "wieniawski",
        "zientarski",
    ]
)
"""For choosing features, recipes and strengths."""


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

    def near_marks(self, bars: int) -> "Edition":
        """Without the bars that are further than this from any mark."""
        starts = [float(bar.start) for bar in self.score.bars]
        bar = np.searchsorted(starts, self.score.quarters[0], "right")
        marked = np.unique(bar[[bool(marks) for marks in self.marks]])
        kept = np.flatnonzero(np.isin(bar, marked[:, None] + np.arange(-bars, bars + 1))).tolist()
        score = replace(self.score, notes=tuple(self.score.notes[index] for index in kept))
        return replace(self, score=score, marks=tuple(self.marks[index] for index in kept))

    def matches(self, fingering: Fingering) -> int:
        return sum(
            placed.finger in marks for placed, marks in zip(fingering.placements, self.marks, strict=True)
        )


def read_editions(folders: Sequence[str] = FOLDERS) -> list[Edition]:
    """With each note in the hand that its marks were written for."""
    editions = []
    for folder in folders:
        for path in sorted(p for p in data_folder(folder).iterdir() if p.suffix in (".musicxml", ".mxl")):
            score = read_musicxml(path.read_bytes(), Choice(instrument=Instrument.PIANO)).score
            marks = tuple((note.finger, *note.other_fingers) if note.finger else () for note in score.notes)
            bare = tuple(replace(note, finger=None, other_fingers=(), then=None) for note in score.notes)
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
        press = _Press(note, placement.finger, start, end, placement.then)
        others = [other for other in down[note.hand] if other.end > start + 1e-6 or other.start == start]
        found += [
            f"{other.note.id} and {note.id} clash" for other in others if not _fit_together(other, press)
        ]
        # A change of finger is made before the next step, which meets the second finger.
        down[note.hand] = [*others, press]
    return found


class _Press(NamedTuple):
    note: Note
    finger: int
    start: float
    end: float
    then: int | None


def _fit_together(one: _Press, other: _Press) -> bool:
    finger = one.then if one.then and one.start < other.start else one.finger
    rise = (other.note.pitch - one.note.pitch) * (1 if one.note.hand is Side.RIGHT else -1)
    if one.finger == other.finger == 1 and one.start == other.start:
        return abs(rise) <= 2 and IS_BLACK[one.note.pitch] == IS_BLACK[other.note.pitch]
    return np.sign(rise) == np.sign(other.finger - finger)
