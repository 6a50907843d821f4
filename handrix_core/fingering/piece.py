"""What a music document holds."""

from dataclasses import dataclass, replace

from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Score

MOST_NAMED = 20


@dataclass(frozen=True)
class SavedFingering:
    """The fingers that a document was saved with, and the score and settings that they were for."""

    score: Score
    settings: Settings
    placements: tuple[Placement, ...]
    """In the order of `score.notes`."""

    def is_for(self, settings: Settings) -> bool:
        """Other settings ask for other advice."""
        count = min(len(settings.efforts), len(self.settings.efforts))
        mine, asked = (replace(each, efforts=each.efforts[:count]) for each in (self.settings, settings))
        return mine == asked


@dataclass(frozen=True)
class NamedFingering:
    name: str
    saved: SavedFingering


@dataclass(frozen=True)
class Piece:
    """A score, whose notes carry the pins, and the settings that it is fingered with."""

    score: Score
    settings: Settings
    saved: SavedFingering | None = None
    """Stays as it was read while the piece is edited."""
    loop: tuple[float, float] | None = None
    """In seconds as played."""
    speed: float | None = None
    """1 is the written tempo. None leaves the speed as it is."""
    named: tuple[NamedFingering, ...] = ()
    """Fingerings that the user keeps, to switch to or to compare."""

    @property
    def saved_in_use(self) -> SavedFingering | None:
        return self.saved if self.saved and self.saved.is_for(self.settings) else None
