"""What every reader of scores takes and gives."""

from dataclasses import dataclass, field
from fractions import Fraction

from handrix_core.errors import Notice
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.music.guitar import Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score


@dataclass(frozen=True)
class Corrections:
    """What the user knows better than the reader of a tab or a chord sheet. None leaves it to the text."""

    bass: bool | None = None
    tuning: tuple[int, ...] | None = None
    """String 1 first."""
    capo: int | None = None
    time: tuple[int, int] | None = None
    tempo: float | None = None
    pattern: str | None = None
    left_out: frozenset[int] = frozenset()
    """Lines, from 0. A staff or a stanza that has one of them is not played."""
    played: frozenset[int] = frozenset()
    """The same for staves that are to be played though they look like a legend."""


@dataclass(frozen=True)
class TextPassage:
    """A staff, or a stanza of a chord sheet, by its first and last lines from 0."""

    first: int
    last: int
    is_staff: bool
    played: bool
    onset: Fraction | None = None
    """Where it starts in the open part; None if it is not in it."""


@dataclass(frozen=True)
class OriginalText:
    text: str
    passages: tuple[TextPassage, ...]
    spots: tuple[tuple[int, int, str], ...]
    """The line, column and cause of every warning, ungrouped."""
    guitar: Guitar
    """What the text was read for, even if the score is for piano."""


@dataclass(frozen=True)
class Choice:
    """What the user asked for. None leaves it to the file."""

    part: int | None = None
    """An index into `Reading.parts`."""
    instrument: Instrument | None = None
    corrections: Corrections = field(default_factory=Corrections)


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
    original: OriginalText | None = None
    """For a tab or a chord sheet."""
