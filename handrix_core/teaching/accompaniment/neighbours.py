"""Chooses one voicing for each chord of a song, so that each is easy and so are the changes between them."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise, product
from typing import TypeVar

Name = TypeVar("Name", bound=Hashable)
Option = TypeVar("Option")

_MOST_ROUNDS = 6


def choose_together(
    song: Sequence[Name],
    options: Mapping[Name, Sequence[tuple[float, Option]]],
    change: Callable[[Option, Option], float],
) -> dict[Name, Option]:
    """`options` has each chord's voicings with their costs, cheapest first.

    A student learns one shape for a name, so it is the same throughout. Two neighbours are moved at a
    time, since G and Cadd9 gain only if both take the shapes that share fingers.
    """
    counts = Counter(song)
    changes: dict[Name, Counter[Name]] = {name: Counter() for name in counts}
    for before, after in pairwise(song):
        if before != after:
            changes[before][after] += 1
            changes[after][before] += 1
    chosen = {name: options[name][0][1] for name in counts}

    def costs(name: Name, apart_from: Name) -> list[tuple[float, Option]]:
        others = [(chosen[other], times) for other, times in changes[name].items() if other != apart_from]
        return [
            (counts[name] * cost + sum(times * change(option, other) for other, times in others), option)
            for cost, option in options[name]
        ]

    order = {name: index for index, name in enumerate(counts)}
    pairs = [(a, b) for a in counts for b in changes[a] if order[a] < order[b]]
    for _ in range(_MOST_ROUNDS):
        previous = dict(chosen)
        for a, b in pairs:
            totals = [
                (cost_a + cost_b + changes[a][b] * change(of_a, of_b), of_a, of_b)
                for (cost_a, of_a), (cost_b, of_b) in product(costs(a, b), costs(b, a))
            ]
            _, chosen[a], chosen[b] = min(totals, key=lambda total: total[0])
        if chosen == previous:
            break
    return chosen
