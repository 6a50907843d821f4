"""Keeps what was uploaded lately, and frees the rest."""

from collections.abc import Callable, Hashable
from typing import Generic, Protocol, TypeVar


class Deletable(Protocol):
    def delete(self) -> None: ...


Item = TypeVar("Item", bound=Deletable)


class Store(Generic[Item]):
    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._items: dict[Hashable, Item] = {}

    def get(self, key: Hashable, make: Callable[[], Item]) -> Item:
        item = self._items[key] = self._items.pop(key, None) or make()
        if len(self._items) > self._capacity:
            self._items.pop(next(iter(self._items))).delete()
        return item
