"""Pickling between the window and the compute process. Large values cross once, and then go by number."""

import copyreg
import io
import pickle
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import fields
from operator import attrgetter
from threading import RLock
from typing import Any
from weakref import ref

from handrix_core.music.score import Note, Score
from handrix_core.playing.contacts import PlayedNote

_RETRIES = 8
_reader: ContextVar["SharedValues"] = ContextVar("reader")
# A dataclass with slots would look its fields up again for each instance.
_NOTE_FIELDS, _PLAYED_FIELDS = (
    attrgetter(*(each.name for each in fields(kind))) for kind in (Note, PlayedNote)
)


class Resident:
    """The base of a value that, like a `Score`, stays in the compute process while the window holds it."""


class SharedValues:
    """One end's table of the values that both ends have. It does not keep them alive."""

    def __init__(self) -> None:
        self._lock = RLock()
        self._values: dict[int, ref[Any]] = {}
        self._numbers: dict[int, int] = {}
        """By the id of the value."""
        self._notes: dict[int, tuple[int, int]] = {}
        """The number of its score and its index there, by the id of a note."""

    def add(self, number: int, value: object) -> None:
        with self._lock:
            self._values[number], self._numbers[id(value)] = ref(value), number
            if isinstance(value, Score):
                self._notes.update((id(note), (number, index)) for index, note in enumerate(value.notes))

    def remove_dead(self) -> list[int]:
        """Forget the values that no longer exist, and give their numbers."""
        with self._lock:
            dead = {number for number, value in self._values.items() if value() is None}
            self.remove(dead)
            return sorted(dead)

    def remove(self, numbers: set[int]) -> None:
        if not numbers:
            return
        with self._lock:
            self._values = {number: value for number, value in self._values.items() if number not in numbers}
            self._numbers = {key: number for key, number in self._numbers.items() if number not in numbers}
            self._notes = {key: place for key, place in self._notes.items() if place[0] not in numbers}

    def get(self, number: int) -> Any:
        value = self._values.get(number)
        return value and value()

    def number_of(self, value: object) -> int | None:
        number = self._numbers.get(id(value))
        return number if number is not None and self.get(number) is value else None

    def place_of(self, note: Note) -> tuple[int, int] | None:
        return self._notes.get(id(note))

    def dumps(
        self, message: object, share: Callable[[object], int] | None = None, whole: object = None
    ) -> bytes:
        """`share` sends a value that the other end lacks, and gives its number. `whole` is written out."""
        for _ in range(_RETRIES):
            try:
                return self._pickled(message, share, whole)
            except RuntimeError as error:
                # Another thread has filled in a cached property of a value that was being read.
                if "changed size" not in str(error):
                    raise
        return self._pickled(message, share, whole)

    def _pickled(self, message: object, share: Callable[[object], int] | None, whole: object) -> bytes:
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = _Reducers(self, share, whole).table()
        pickler.dump(message)
        return stream.getvalue()

    def loads(self, data: bytes) -> Any:
        _reader.set(self)
        return pickle.loads(data)


class _Reducers:
    """For one message. They go in a pickler's table by type, so that all other values take its fast path."""

    def __init__(self, shared: SharedValues, share: Callable[[object], int] | None, whole: object) -> None:
        self._shared, self._share, self._whole = shared, share, whole
        self._scores: dict[int, Score] = {}
        """Those that this message names: both ends hold them, so their notes can go by number."""

    def table(self) -> dict[type, Callable[[Any], Any]]:
        kinds: list[type] = [Score, *Resident.__subclasses__()]
        residents = dict.fromkeys(kinds, self._resident)
        return {**copyreg.dispatch_table, **residents, Note: self._note, PlayedNote: _played_note}

    def _note(self, note: Note) -> Any:
        place = self._shared.place_of(note)
        # A score that is sent to be kept is read at once, so it may borrow the notes of any other.
        find = self._scores.get if self._whole is None else self._shared.get
        if place and (score := find(place[0])) and score.notes[place[1]] is note:
            return _shared_note, place
        return Note, _NOTE_FIELDS(note)

    def _resident(self, value: object) -> Any:
        number = None if value is self._whole else self._shared.number_of(value)
        if number is None and self._share and value is not self._whole:
            number = self._share(value)
        if number is None:
            return value.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
        if isinstance(value, Score):
            self._scores[number] = value
        return _shared_value, (number,)


def _played_note(played: PlayedNote) -> Any:
    return PlayedNote, _PLAYED_FIELDS(played)


def _shared_value(number: int) -> Any:
    return _reader.get().get(number)


def _shared_note(number: int, index: int) -> Any:
    return _reader.get().get(number).notes[index]
