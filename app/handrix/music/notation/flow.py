"""The column of systems that a view scrolls through. Only those in sight are engraved, on a worker."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from handrix.music.notation.engraving import picture_of
from handrix.music.notation.system import System, Typesetter
from handrix.shell.worker import Job, Worker
from handrix_core.errors import Cancelled

_KEPT = 12
_AHEAD = 2


@dataclass(frozen=True)
class Look:
    """Everything that an engraved picture depends on."""

    typesetter: Typesetter
    scale: float
    """Pixels a staff space."""
    pixel_ratio: float
    ink: int


class Ready(NamedTuple):
    system: System
    picture: QImage


class Flow(QObject):
    """The old systems stay in view until the new ones that replace them are ready, so nothing blinks."""

    about_to_change = Signal()
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.look: Look | None = None
        self.ready: dict[int, Ready] = {}
        self.tops = [0]
        """In pixels, of each system and of the end. Systems not yet seen are given a likely height."""
        self._heights: dict[int, int] = {}
        self._wanted: Look | None = None
        self._requested: set[int] = set()
        self._worker = Worker(self, quiet=True)

    @property
    def is_current(self) -> bool:
        return self.look is not None and self.look is self._wanted

    @property
    def count(self) -> int:
        return len(self.tops) - 1

    def index_at(self, y: float) -> int:
        return min(max(0, bisect_right(self.tops, y) - 1), max(0, self.count - 1))

    def between(self, top: float, bottom: float) -> range:
        return range(self.index_at(top), min(self.count, self.index_at(bottom) + 1))

    def show(self, look: Look, quarters: float, height: int) -> None:
        """Change to a new look, starting with the `height` pixels from this written position."""
        self._wanted, self._requested = look, set()

        def work(job: Job) -> dict[int, Ready]:
            first = look.typesetter.index_at(quarters)
            made: dict[int, Ready] = {}
            for index in range(first, len(look.typesetter.plans)):
                made[index] = _make(look, index, job)
                if sum(_height(look, ready) for other, ready in made.items() if other > first) >= height:
                    break
            return made

        self._worker.submit(work, lambda made: self._take(look, made))

    def fetch(self, visible: range, with_neighbours: bool = True) -> None:
        """Engrave what is missing of these systems."""
        look = self.look
        if look is None or look is not self._wanted:
            return
        ahead = range(visible.stop, min(self.count, visible.stop + _AHEAD))
        nearby = [*visible, *ahead, max(0, visible.start - 1)] if with_neighbours else visible
        for index in sorted(self.ready, key=lambda index: abs(index - visible.start))[_KEPT + len(visible) :]:
            del self.ready[index]
        missing = [index for index in dict.fromkeys(nearby) if index not in self.ready]
        if missing and not (self._worker.busy and self._requested.issuperset(missing)):
            self._requested = set(missing)
            self._worker.submit(lambda job: self._stream(look, missing, job))

    def _stream(self, look: Look, indices: Sequence[int], job: Job) -> None:
        for index in indices:
            job.deliver(lambda made: self._take(look, made), {index: _make(look, index, job)})

    def _take(self, look: Look, made: dict[int, Ready]) -> None:
        self.about_to_change.emit()
        if look is not self.look:
            self.look, self.ready, self._heights = look, {}, {}
        self.ready |= made
        self._heights |= {index: _height(look, ready) for index, ready in made.items()}
        likely = sum(self._heights.values()) // len(self._heights)
        heights = (self._heights.get(index, likely) for index in range(len(look.typesetter.plans)))
        self.tops = list(accumulate(heights, initial=0))
        self.changed.emit()


def _make(look: Look, index: int, job: Job) -> Ready:
    if job.cancelled.is_set:
        raise Cancelled
    system = look.typesetter.system(index)
    return Ready(system, picture_of(system.engraving, look.scale * look.pixel_ratio, look.ink))


def _height(look: Look, ready: Ready) -> int:
    return round(ready.system.engraving.height * look.scale) + 1
