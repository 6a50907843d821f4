"""Hand motion from anywhere, as curves that can be edited and hands that can be posed from them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Self

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.errors import InputError
from handrix_core.motion.clip import Track
from handrix_core.motion.curves import Curves
from handrix_core.motion.reduction import Statistics
from handrix_core.side import Side


class Recording(ABC):
    """Immutable. `mapping` says which of the file's `sources` is each of the hand's `targets`."""

    curves: Curves
    mapping: Mapping[str, str]
    targets: tuple[str, ...]
    sources: tuple[str, ...]
    has_forearm: bool
    """Whether it knows how the forearm lies in the world."""

    @cached_property
    def statistics(self) -> Statistics:
        return Statistics(self.curves)

    def studied(self) -> Self:
        """Itself, with the pass over its frames done: for a worker to call, so that no view waits for it."""
        _ = self.statistics
        return self

    @property
    @abstractmethod
    def sides(self) -> tuple[Side, ...]:
        """The hands that the mapping makes whole enough to pose."""

    @abstractmethod
    def track(self, side: Side, frames: Ints | slice = slice(None)) -> Track:
        """The motion on the standard hand, in a world with z up. Angles are not held to its limits."""

    @abstractmethod
    def measured(self, side: Side) -> Bools:
        """The hinges that the recording gives; `track` fills in the others."""

    @abstractmethod
    def with_values(self, values: Floats) -> Self:
        """Other values for `curves`."""

    @abstractmethod
    def with_angles(self, side: Side, angles: Floats) -> Self:
        """Other angles for `track(side)`. Curves whose hinges keep their angles are left as they are."""

    @abstractmethod
    def with_mapping(self, mapping: Mapping[str, str]) -> Self: ...

    def check_mapping(self) -> None:
        for target, source in self.mapping.items():
            if target not in self.targets:
                raise InputError(f"{target!r} is not a part of the hand; one is {self.targets[1]!r}")
            if source not in self.sources:
                raise InputError(f"the file has nothing called {source!r} to be {target}")
        if len(set(self.mapping.values())) < len(self.mapping):
            raise InputError("one name in the file is given to two parts of the hand")

    def require_hands(self) -> None:
        if not self.sides:
            raise InputError("no fingers were recognised by their names; map them first")
