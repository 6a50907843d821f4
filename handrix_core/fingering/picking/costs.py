"""The ways to sound each step, and what each way and each move between two ways costs."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.constraints import WEAK_EFFORT
from handrix_core.fingering.picking import terms
from handrix_core.fingering.picking.roles import FINGERS, LOWEST_TREBLE, VoiceRole
from handrix_core.fingering.result import Term
from handrix_core.music.plucks import DIGIT_OF, STROKES
from handrix_core.music.score import Pluck

Way = tuple[Pluck, ...]
"""A pluck for each note of a step, from the lowest string."""
Tables = Mapping[Term, Floats]

_RANKS = {pluck: rank for rank, pluck in enumerate(DIGIT_OF)}
_MELODY_EFFORTS = {Pluck.MIDDLE: 0.01, Pluck.RING: 0.7, Pluck.LITTLE: 3.0}
_OUT_OF_STYLE = 20.0


class Player(NamedTuple):
    has_pick: bool
    is_beginner: bool
    weak: frozenset[Pluck]
    unusable: frozenset[Pluck]


class Situation(NamedTuple):
    """All that the costs of a step depend on, so that like steps share their tables."""

    strings: tuple[int, ...]
    role: VoiceRole
    swing: Pluck | None
    sweep: Pluck | None
    tapped: bool
    required: tuple[Pluck | None, ...]


@lru_cache(maxsize=4096)
def ways_of(step: Situation, player: Player) -> tuple[Way, ...]:
    """An unusable finger is never used, even where it is pinned or written."""
    count = len(step.strings)
    digits = [p for p in DIGIT_OF if p not in player.unusable]
    spare = Pluck.LITTLE in step.required or not player.unusable.isdisjoint(FINGERS)
    fingers = [p for p in digits if p in FINGERS or (spare and p is Pluck.LITTLE)]
    plucked = [
        (*(Pluck.THUMB,) * thumbed, *upper)
        for thumbed in range(count + 1 if Pluck.THUMB in digits else 1)
        for upper in combinations(fingers, count - thumbed)
    ]
    strokes = [(stroke,) * count for stroke in (Pluck.DOWN, Pluck.UP)]
    usual = strokes if player.has_pick and not step.tapped else plucked
    if not player.has_pick and not step.tapped and (count > 2 or not plucked):
        usual = plucked + strokes
    required = [None if mark in player.unusable else mark for mark in step.required]
    if not any(required):
        return tuple(usual or strokes)
    fitting = (way for way in dict.fromkeys(usual + plucked + strokes) if all(map(_allows, required, way)))
    # Marks that no usual way satisfies, such as one finger dragged over two strings, are kept all the same.
    forced = (tuple(mark or own for mark, own in zip(required, way, strict=True)) for way in usual or strokes)
    return tuple(fitting) or tuple(dict.fromkeys(forced))


def _allows(required: Pluck | None, pluck: Pluck) -> bool:
    return required in (None, pluck)


@lru_cache(maxsize=4096)
def step_tables(step: Situation, player: Player) -> Tables:
    """(1, ways) for each term that any way pays."""
    return _tables([list(_way_costs(way, step, player)) for way in ways_of(step, player)], 1)


@lru_cache(maxsize=16384)
def move_tables(before: Situation, step: Situation, gap: float, player: Player) -> Tables:
    """(ways before, ways), for steps `gap` seconds apart."""
    earlier = ways_of(before, player)
    pairs = product(earlier, ways_of(step, player))
    return _tables([list(_move_costs(a, b, before, step, gap)) for a, b in pairs], len(earlier))


def _tables(costs: list[list[tuple[Term, float]]], rows: int) -> Tables:
    tables: dict[Term, Floats] = {}
    for index, paid in enumerate(costs):
        for term, cost in paid:
            if cost:
                tables.setdefault(term, np.zeros(len(costs)))[index] += cost
    return {term: table.reshape(rows, -1) for term, table in tables.items()}


def _way_costs(way: Way, step: Situation, player: Player) -> Iterator[tuple[Term, float]]:
    role = step.role
    yield terms.EFFORT, (WEAK_EFFORT - 1.0) * len(player.weak.intersection(way))
    if step.tapped:
        # The index finger is busy with the pick.
        yield terms.TAP, 2.0 * (way[0] is not (Pluck.MIDDLE if player.has_pick else Pluck.INDEX))
    elif way[0] in STROKES:
        if step.sweep:
            yield terms.SWEEP, 4.0 * (way[0] is not step.sweep)
        elif step.swing:
            yield terms.BEAT, 2.0 * (way[0] is not step.swing)
        if not (player.has_pick or role.strummed):
            skipped = step.strings[0] - step.strings[-1] + 1 - len(way)
            yield terms.STRUM, (6.0 if len(way) > 4 else _OUT_OF_STYLE) + 4.0 * skipped
    else:
        yield terms.STRUM, _OUT_OF_STYLE * role.strummed
        yield from _finger_costs(way, step, player)


def _finger_costs(way: Way, step: Situation, player: Player) -> Iterator[tuple[Term, float]]:
    role, strings, thumbed = step.role, step.strings, way.count(Pluck.THUMB)
    if role.bass:
        yield terms.THUMB, 5.0 * (not thumbed)
    elif thumbed and len(way) < 4:
        yield terms.THUMB, 6.0 if strings[0] < LOWEST_TREBLE or role.melodic else 2.5
    if thumbed > 1:
        skipped = strings[0] - strings[thumbed - 1] + 1 - thumbed
        on_basses = strings[thumbed - 1] > LOWEST_TREBLE + 1
        yield terms.STRUM, (thumbed - 1) * (1.0 if on_basses else 2.0) + 4.0 * skipped + 2.0 * (len(way) < 5)
    for pluck, home in zip(way, role.homes, strict=True):
        if home:
            yield terms.OWN_STRING, 1.5 * (pluck is not home)
        elif len(way) - thumbed == 1 or pluck is Pluck.LITTLE:
            yield terms.EFFORT, _MELODY_EFFORTS.get(pluck, 0.0) * (2.0 if player.is_beginner else 1.0)
    fingered = [(_RANKS[p], string) for p, string in zip(way, strings, strict=True) if _RANKS.get(p)]
    for (low, low_string), (high, high_string) in pairwise(fingered):
        yield terms.OWN_STRING, 0.4 * abs(low_string - high_string - (high - low))


def _move_costs(
    first: Way, second: Way, before: Situation, step: Situation, gap: float
) -> Iterator[tuple[Term, float]]:
    if before.tapped or step.tapped:
        return
    if first[0] in STROKES or second[0] in STROKES:
        if first[0] is second[0] and not step.sweep:
            yield terms.SAME_STROKE, float(np.interp(gap, (0.1, 0.16), (7.0, 0.0)))
        return
    if Pluck.THUMB in first and Pluck.THUMB in second and before.strings[0] - step.strings[0] != 1:
        yield terms.ALTERNATION, float(np.interp(gap, (0.08, 0.16), (5.0, 0.0)))
    old, new = (
        {p: string for p, string in zip(way, at.strings, strict=True) if _RANKS.get(p)}
        for way, at in ((first, before), (second, step))
    )
    if min(len(old), len(new)) != 1:
        return
    alone = len(old) == len(new)
    if old.keys() & new.keys():
        yield (
            terms.ALTERNATION,
            float(np.interp(gap, (0.3, 0.8, 2.0), (9.0, 3.0, 0.5))) * (1 if alone else 0.25),
        )
    elif alone:
        ((was, from_string),), ((now, to_string),) = old.items(), new.items()
        if (from_string - to_string) * (_RANKS[now] - _RANKS[was]) < 0:
            yield terms.CROSSING, 0.3 * min(abs(from_string - to_string), 3) ** 2
