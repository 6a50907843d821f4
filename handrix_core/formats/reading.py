"""What every reader of scores takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from handrix_core.errors import Notice
from handrix_core.fingering.piece import Piece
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
    sound: str = ""
    """What the file says plays it, such as "voice" or "electric bass"; empty when it does not say."""


@dataclass(frozen=True)
class Reading:
    score: Score
    notices: tuple[Notice, ...] = ()
    parts: tuple[Part, ...] = ()
    """With more than one, the user may pick another."""
    part: int = 0
    settings: Settings | None = None
    """Those saved in a .handrix document."""
    piece: Piece | None = None
    """The whole of a .handrix document, with its saved fingering, loop and speed."""


def jump_notices(bars: Sequence[int]) -> list[Notice]:
    """One warning, at the first of the bars (counted from 0) that ask for a jump."""
    cause = "D.C., D.S., Fine and coda jumps are not played; the music plays straight on"
    return [Notice(cause, f"bar {bar + 1}") for bar in bars[:1]]
