"""What a teacher can set: the method, the look-ahead, the effort of each finger and the hand."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeVar

from handrix_core.body.profile import HandProfile
from handrix_core.errors import InputError

LARGEST_EFFORT = 1e6

_Choice = TypeVar("_Choice", bound=StrEnum)


class Method(StrEnum):
    OPTIMAL = "optimal"
    HANDRIX = "handrix"
    KIM = "kim"


class Skill(StrEnum):
    NOVICE = "novice"
    INTERMEDIATE = "intermediate"
    EXPERT = "expert"


class Level(StrEnum):
    """Who the advice is for. Unlike a `Skill`, which simulates a player, both are good advice."""

    BEGINNER = "beginner"
    ADVANCED = "advanced"


class GuitarStyle(StrEnum):
    CLASSICAL = "classical"
    STEEL = "steel"


class Picking(StrEnum):
    FINGERS = "fingers"
    PICK = "pick"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The defaults are the expert's."""

    method: Method = Method.OPTIMAL
    window: int | None = None
    """How many notes or chords past the current one the player reads; None is the whole piece."""
    efforts: tuple[float, ...] = (1.0, 1.0, 1.0, 1.0, 1.0)
    """λ by finger number from 1; a guitar uses the first four. Raising one makes that finger rarer."""
    wrist_effort: float = 1.0
    """Raising it makes the hand shift less and stretch more."""
    hand: HandProfile = field(default_factory=HandProfile)
    ignore_written: bool = False
    """Solve as if the file gave no fingers. Pins still hold."""
    level: Level = Level.ADVANCED
    style: GuitarStyle | None = None
    """None guesses it from the score."""
    fretting_thumb: bool = False
    """Lets the thumb stop the lowest string even where it is neither written nor pinned."""
    picking: Picking | None = None
    """None guesses it from the score."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", _member(Method, "method", self.method))
        object.__setattr__(self, "level", _member(Level, "level", self.level))
        if self.style is not None:
            object.__setattr__(self, "style", _member(GuitarStyle, "style", self.style))
        if self.picking is not None:
            object.__setattr__(self, "picking", _member(Picking, "picking", self.picking))
        object.__setattr__(self, "efforts", tuple(map(float, self.efforts)))
        if self.window is not None and self.window < 0:
            raise InputError(f"the look-ahead must be 0 or more, not {self.window}")
        for effort in (*self.efforts, self.wrist_effort):
            if not (math.isfinite(effort) and 0 <= effort <= LARGEST_EFFORT):
                raise InputError(f"an effort must be 0 to {LARGEST_EFFORT:,.0f}, not {effort:g}")


def _member(kind: type[_Choice], name: str, value: str) -> _Choice:
    if value not in tuple(kind):
        raise InputError(f"the {name} must be one of {', '.join(kind)}, not {value!r}")
    return kind(value)
