"""Keeps the work on a score that no slider changes."""

import threading
import weakref
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from handrix_core.music.score import Score

Prepared = TypeVar("Prepared")

_MOST_ENTRIES = 8
_MOST_NOTES = 20_000


class ScoreCache(Generic[Prepared]):
    """Scores are matched by identity and not kept alive. Any thread may call `get`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: list[tuple[weakref.ref[Score], Hashable, Prepared]] = []

    def get(self, score: Score, key: Hashable, build: Callable[[], Prepared]) -> Prepared:
        """What `build` gave for this score and key. It must not be changed, nor refer to the score."""
        with self._lock:
            for index, (known, known_key, prepared) in enumerate(self._entries):
                if known() is score and known_key == key:
                    self._entries.insert(0, self._entries.pop(index))
                    return prepared
            self._make_room()
        prepared = build()
        with self._lock:
            self._entries.insert(0, (weakref.ref(score), key, prepared))
        return prepared

    def _make_room(self) -> None:
        """The last live score always stays, so that solving an excerpt never costs the piece its entry."""
        kept: list[tuple[weakref.ref[Score], Hashable, Prepared]] = []
        notes = 0
        for entry in self._entries:
            if (score := entry[0]()) is not None:
                notes += len(score.notes)
                if not kept or notes <= _MOST_NOTES:
                    kept.append(entry)
        self._entries = kept[: _MOST_ENTRIES - 1]
