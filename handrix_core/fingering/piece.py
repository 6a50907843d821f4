"""What a music document holds."""

from dataclasses import dataclass

from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Score


@dataclass(frozen=True)
class Piece:
    """A score, whose notes carry the pins, and the settings that it is fingered with."""

    score: Score
    settings: Settings
