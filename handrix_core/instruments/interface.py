"""What an instrument must provide above `music.instrument.Traits`, and where to find its implementation."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Protocol

from handrix_core.fingering.question import Question
from handrix_core.fingering.result import Combination, Fingering, Placement
from handrix_core.fingering.settings import Method, Settings, Skill
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Pluck, Score
from handrix_core.progress import Progress, no_progress

if TYPE_CHECKING:
    # Commands that only finger start faster without the body's modules.
    from handrix_core.body.profile import HandProfile
    from handrix_core.motion.clip import Clip
    from handrix_core.motion.fingerprints import Fingerprints
    from handrix_core.playing.contacts import PlayedNote
    from handrix_core.playing.options import MotionOptions
    from handrix_core.playing.scene import Scene


class Request(NamedTuple):
    score: Score
    settings: Settings
    passage: Collection[str] | None
    """The note ids that a slow method is limited to."""
    avoid: Collection[Combination]
    progress: Progress
    placements_only: bool = False
    """For speed, a method may then leave out the plucks, the costs and the notices."""


class Performer(Protocol):
    """Cheap to make; it poses the hand only for the frames that are asked for."""

    def play(self, frames: range, progress: Progress = no_progress) -> "Clip":
        """Parts asked for in any order join without a seam."""

    def fingerprints(self, frames: range) -> "Fingerprints":
        """One for each frame, of all that it is posed from. It is quick, since it poses nothing.

        Two performers with equal options play a frame alike where they give it the same fingerprint.
        """


class Implementation(ABC):
    """Its methods import what they use when first called."""

    methods: ClassVar[Mapping[Method, Callable[[Request], Fingering]]]
    """The one registry of fingering methods."""
    efforts: ClassVar[Mapping[Skill, tuple[float, ...]]]
    """λ of each skill preset."""

    @abstractmethod
    def early_releases(
        self, score: Score, played: Sequence["PlayedNote"], hand: "HandProfile"
    ) -> Iterable[tuple[int, float]]:
        """As in `playing.contacts.EarlyReleases`."""

    @abstractmethod
    def performer(
        self, score: Score, played: Sequence["PlayedNote"], options: "MotionOptions"
    ) -> Performer: ...

    @abstractmethod
    def scene(self, score: Score, clip: "Clip", played: tuple["PlayedNote", ...]) -> "Scene":
        """The clip with the instrument's 3D model."""

    @abstractmethod
    def tip_x(self, score: Score, note: Note, placement: Placement) -> float:
        """Millimetres along the instrument to the finger that plays a note."""

    @abstractmethod
    def hand_x(self, score: Score, chord: Sequence[tuple[Note, Placement]], before: float | None) -> float:
        """The same for the hand that plays these fingered notes, and was last at `before`."""

    def with_guesses(self, score: Score, settings: Settings) -> Settings:
        """With the guesses made from the whole score, so that an excerpt of it is solved alike."""
        return settings

    def with_plucks(
        self, score: Score, settings: Settings, fingering: Fingering, kept: Mapping[str, Pluck] | None = None
    ) -> Fingering:
        """With the picking hand solved for its strings. `kept` has saved plucks, by note id."""
        return fingering

    def as_plucked(self, played: tuple["PlayedNote", ...]) -> tuple["PlayedNote", ...]:
        """With the picking hand's contacts and timing."""
        return played

    def reason(self, question: Question) -> str:
        """A teacher's sentence for a note's finger; empty to leave it to the comparison of costs."""
        return ""

    def make_reachable(
        self, score: Score, fingering: Fingering, settings: Settings, progress: Progress
    ) -> Fingering:
        """Refinger what the posed hand cannot reach; with nothing to change, return `fingering` itself."""
        return fingering


@cache
def implementation(instrument: Instrument) -> Implementation:
    """The `IMPLEMENTATION` of the module that has the instrument's name."""
    found: Implementation = import_module(f"{__package__}.{instrument}").IMPLEMENTATION
    return found


def methods_of(instrument: Instrument) -> tuple[Method, ...]:
    return tuple(implementation(instrument).methods)
