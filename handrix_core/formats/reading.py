"""What every reader of scores takes and gives."""

from dataclasses import dataclass

from handrix_core.errors import Notice
from handrix_core.fingering.settings import Settings
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score


@dataclass(frozen=True)
class Choice:
    """What the user asked for. None leaves it to the file."""

    part: int | None = None
    """An index into `Reading.parts`."""
    instrument: Instrument | None = None


@dataclass(frozen=True)
class Part:
    """A part or track that can be opened."""

    name: str
    instrument: Instrument
    note_count: int


@dataclass(frozen=True)
class Reading:
    score: Score
    notices: tuple[Notice, ...] = ()
    parts: tuple[Part, ...] = ()
    """With more than one, the user may pick another."""
    part: int = 0
    settings: Settings | None = None
    """Those saved in a .handrix document."""
