"""Bounded caches for the work that outlives one solve. Any thread may use them."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

from cachetools import LRUCache

from handrix_core.music.score import Score

Value = TypeVar("Value")

_MOST_NOTES = 25_000
_NOTES_PER_ENTRY = 20
"""The overhead of an entry, counted in notes."""


class SizedCache(Generic[Value]):
    """Past the budget it forgets what was used longest ago, but never the newest value."""

    def __init__(self, budget: int, size_of: Callable[[Value], int]) -> None:
        self._values: LRUCache[Hashable, Value] = LRUCache(budget, lambda value: min(budget, size_of(value)))
        self._lock = Lock()

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            return self._values.get(key)

    def keep(self, key: Hashable, value: Value) -> Value:
        with self._lock:
            self._values[key] = value
        return value

    def make_room(self, size: int) -> None:
        with self._lock:
            while self._values and self._values.currsize + size > self._values.maxsize:
                self._values.popitem()

    def clear(self) -> None:
        with self._lock:
            self._values.clear()


class ScoreCache(Generic[Value]):
    """The work on a score that no slider changes. Scores are matched by identity."""

    def __init__(self) -> None:
        # An entry holds its score, so that the id in its key cannot come to mean another.
        self._entries: SizedCache[tuple[Score, Value]] = SizedCache(_MOST_NOTES, lambda pair: _size(pair[0]))

    def get(self, score: Score, key: Hashable, build: Callable[[], Value]) -> Value:
        """What `build` gave for this score and key. It must not be changed."""
        if (entry := self._entries.get((id(score), key))) is None:
            self._entries.make_room(_size(score))
            entry = self._entries.keep((id(score), key), (score, build()))
        return entry[1]

    def clear(self) -> None:
        self._entries.clear()


def _size(score: Score) -> int:
    return len(score.notes) + _NOTES_PER_ENTRY
