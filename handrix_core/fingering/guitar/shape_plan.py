"""Chooses one shape for each chord of a progression, the same whenever its neighbours are the same."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from handrix_core.fingering.guitar.chord_changes import change_cost
from handrix_core.fingering.guitar.voicings import Shape

_TWO_WAYS = 0.4
"""What a chord pays for each time that it is not fingered as it is elsewhere."""
_SWEEPS = 3
_LONGEST_MATCH = 16
_MOST_COMPARED = 64


class PlannedChord(NamedTuple):
    name: Hashable
    """Equal for chords with the same choice of shapes."""
    costs: dict[Shape, float]
    follows: bool
    """It comes straight after the chord before it."""


def plan_shapes(
    chords: Sequence[PlannedChord], twins: Iterable[Sequence[int]], one_shape_each: bool
) -> list[Shape]:
    """The cheapest shapes in turn, then improved for all the chords that must agree at once.

    `twins` are groups of chords that lie at the same place in music that comes back.
    """
    shapes = _cheapest_in_turn(chords)
    groups: dict[Hashable, list[int]] = defaultdict(list)
    keys = [chord.name for chord in chords] if one_shape_each else _surroundings(chords)
    joined: dict[Hashable, Hashable] = {}

    def root(key: Hashable) -> Hashable:
        while key in joined:
            key = joined[key]
        return key

    for first, second in (pair for group in twins for pair in pairwise(group)):
        if chords[first].name == chords[second].name and root(keys[first]) != root(keys[second]):
            joined[root(keys[second])] = root(keys[first])
    for index, key in enumerate(keys):
        if len(chords[index].costs) > 1:
            groups[root(key)].append(index)
    for group in groups.values():
        commonest = Counter(shapes[index] for index in group).most_common(1)[0][0]
        for index in group:
            shapes[index] = commonest
    uses: dict[Hashable, Counter[Shape]] = defaultdict(Counter)
    for chord, shape in zip(chords, shapes, strict=True):
        uses[chord.name][shape] += 1
    for _ in range(_SWEEPS):
        if not sum(_improve(chords, shapes, group, uses[chords[group[0]].name]) for group in groups.values()):
            break
    return shapes


def _cheapest_in_turn(chords: Sequence[PlannedChord]) -> list[Shape]:
    totals: dict[Shape, float] = {(): 0.0}
    sources = []
    for chord in chords:
        ways = {
            shape: min(
                (total + chord.follows * change_cost(last, shape), last) for last, total in totals.items()
            )
            for shape in chord.costs
        }
        totals = {shape: ways[shape][0] + cost for shape, cost in chord.costs.items()}
        sources.append(ways)
    shape, shapes = min(totals, key=totals.__getitem__), []
    for ways in reversed(sources):
        shapes.append(shape)
        shape = ways[shape][1]
    return shapes[::-1]


def _improve(
    chords: Sequence[PlannedChord], shapes: list[Shape], group: list[int], uses: Counter[Shape]
) -> bool:
    present, members = shapes[group[0]], set(group)
    uses[present] -= len(group)
    others = uses.total()
    before = [index - 1 for index in group if chords[index].follows]
    after = [index + 1 for index in group if index + 1 < len(chords) and chords[index + 1].follows]
    neighbours = Counter(shapes[index] for index in before + after if index not in members)

    def cost(shape: Shape) -> float:
        changes = sum(count * change_cost(other, shape) for other, count in neighbours.items())
        unlike = _TWO_WAYS * len(group) * (others - uses[shape]) / max(others, 1)
        return changes + unlike + sum(chords[index].costs[shape] for index in group)

    best = min(chords[group[0]].costs, key=cost)
    uses[best] += len(group)
    for index in group:
        shapes[index] = best
    return best != present


def _surroundings(chords: Sequence[PlannedChord]) -> list[Hashable]:
    """A chord and its two neighbours. One that lacks a neighbour joins the most like it that has both."""
    before = [None, *(last.name if chord.follows else None for last, chord in pairwise(chords))]
    after = [*(chord.name if chord.follows else None for chord in chords[1:]), None]
    keys: list[Hashable] = []
    between: dict[Hashable, list[int]] = defaultdict(list)
    for index, (chord, *sides) in enumerate(zip(chords, before, after, strict=False)):
        keys.append(chord.name if None in sides else (chord.name, frozenset(sides)))
        if None not in sides and len(between[chord.name]) < _MOST_COMPARED:
            between[chord.name].append(index)
    for index, chord in enumerate(chords):
        if len(chord.costs) > 1 and None in (before[index], after[index]):
            side, way = (before, -1) if after[index] is None else (after, 1)
            alike = [other for other in between[chord.name] if side[index] in (None, side[other])]
            if alike:
                keys[index] = keys[max(alike, key=lambda other: _match(side, index, other, way))]
    return keys


def _match(side: Sequence[Hashable], first: int, second: int, way: int) -> int:
    """For how many chords two places go on alike."""
    count = 0
    while count < _LONGEST_MATCH and side[first] is not None and side[first] == side[second]:
        count, first, second = count + 1, first + way, second + way
    return count
