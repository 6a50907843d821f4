"""Keeps what was uploaded lately, and frees the rest."""

from collections.abc import Callable, Hashable
from typing import Protocol, TypeVar

from cachetools import LRUCache


class Deletable(Protocol):
    def delete(self) -> None: ...


Item = TypeVar("Item", bound=Deletable)


class GpuCache(LRUCache[Hashable, Item]):
    def fetch(self, key: Hashable, make: Callable[[], Item]) -> Item:
        if key not in self:
            self[key] = make()
        return self[key]

    def popitem(self) -> tuple[Hashable, Item]:
        key, item = super().popitem()
        item.delete()
        return key, item
