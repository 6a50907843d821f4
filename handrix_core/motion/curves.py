"""Named rotation curves, as an animator sees them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import InputError

_STILL_FPS = 30.0
_SHORTEST_STEP_SECONDS = 1e-5


@dataclass(frozen=True)
class Nudge:
    """A smooth bump on one curve, as dragged in the plot."""

    curve: str
    seconds: float
    width: float
    degrees: float


@dataclass(frozen=True, eq=False)
class Curves:
    names: tuple[str, ...]
    times: Floats
    """(frames,) seconds, rising; the steps may be uneven."""
    values: Floats
    """(frames, curves) degrees."""

    @cached_property
    def column(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @cached_property
    def elapsed(self) -> Floats:
        return np.asarray(self.times - self.times[0])

    @cached_property
    def fps(self) -> float:
        steps = np.diff(self.times)
        if not (steps > 0).any():
            return _STILL_FPS
        return 1 / max(float(np.median(steps[steps > 0])), _SHORTEST_STEP_SECONDS)

    def columns(self, names: Iterable[str]) -> list[int]:
        names = list(names)
        if missing := [name for name in names if name not in self.column]:
            more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
            raise InputError(f"the clip has no curve called {', '.join(missing[:3])}{more}")
        return [self.column[name] for name in names]

    def nudged(self, nudges: Iterable[Nudge]) -> "Curves":
        values = self.values.copy()
        for nudge in nudges:
            bump = np.exp(-(((self.elapsed - nudge.seconds) / nudge.width) ** 2))
            values[:, self.columns([nudge.curve])[0]] += nudge.degrees * bump
        return replace(self, values=values)
