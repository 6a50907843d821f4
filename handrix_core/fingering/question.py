"""What an instrument is given when a student asks why a note has its finger."""

from dataclasses import dataclass

from handrix_core.fingering.result import Fingering, Term
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Score


@dataclass(frozen=True, eq=False)
class Question:
    score: Score
    fingering: Fingering
    settings: Settings
    index: int
    """Of the note in `score.notes`."""
    rival: int | None
    """The next best finger, if another can play the note."""
    extra: dict[Term, float]
    """What the passage would pay with the rival, less what it pays now."""
