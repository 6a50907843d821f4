"""A solved fingering, with the named costs that led to it."""

from dataclasses import dataclass
from typing import NamedTuple

from handrix_core.arrays import Floats
from handrix_core.errors import Notice
from handrix_core.music.score import Pluck

Combination = frozenset[tuple[str, int]]
"""(note id, finger) pairs that a solver is told not to use all together."""


@dataclass(frozen=True)
class Term:
    """One named cost. The same terms drive the search, the plots and the explanations."""

    key: str
    label: str
    """A few words for a legend, such as "Stretch"."""
    sentence: str
    """What it charges for, in a student's words."""
    drawback: str
    """Completes "Finger 3 would ...", such as "stretch the hand further"."""
    is_difficulty: bool = True
    """False for a cost that steers the choice, but says nothing of how hard the music is."""


class Placement(NamedTuple):
    """How one note is played."""

    finger: int | None
    """0 is an open guitar string. None means that no hand can play the note, and a notice says why."""
    string: int | None = None
    fret: int | None = None
    barre: bool = False
    position: int | None = None
    """The guitar fret under the index finger."""
    rolled: bool = False
    """Part of a piano chord too wide to strike at once."""
    held: float | None = None
    """Seconds for which the finger stays, when it must leave before the note's end."""
    then: int | None = None
    """The piano finger that takes over the held key."""
    shape: tuple[tuple[int, int, int], ...] = ()
    """Guitar: the (string, fret, finger) of all that the hand holds meanwhile, if more than it sounds."""
    pluck: Pluck | None = None
    """Guitar: the picking hand's finger or stroke. None for a note that the fretting hand sounds."""
    with_pick: bool = False
    """Whether a stroke is made with a pick, or else with the index finger."""


class PickingCosts(NamedTuple):
    """The picking hand's own, which are no part of `Fingering.cost`."""

    terms: tuple[Term, ...]
    term_costs: Floats
    """(notes, terms)"""


@dataclass(frozen=True, eq=False)
class Fingering:
    placements: tuple[Placement, ...]
    """In the order of `Score.notes`."""
    terms: tuple[Term, ...]
    term_costs: Floats
    """(notes, terms). The notes of a chord share its cost equally."""
    notices: tuple[Notice, ...] = ()
    picking: PickingCosts | None = None

    @property
    def cost(self) -> float:
        return float(self.term_costs.sum())
