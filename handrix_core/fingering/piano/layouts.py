"""The candidates of a step: every way to lay the fingers, in order, on its keys."""

from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano.spans import FINGER_COUNT

RELEASED = FINGER_COUNT
"""In place of a finger, for a held key that has been let go."""


class KeyLayout(NamedTuple):
    """The keys under the hand at one step, from the thumb's side."""

    sources: tuple[int, ...]
    """For a held key, its place in the layout of the step before; -1 for a key that is struck now."""
    thumb_pair: bool = False


class FingerChoices(NamedTuple):
    struck: Ints
    """(candidates, struck keys) fingers."""
    held: Ints
    """(candidates, held keys) fingers or `RELEASED`."""
    every: Ints
    """Both, in the layout's order."""


def candidates(layout: KeyLayout) -> FingerChoices:
    return _candidates(tuple(source >= 0 for source in layout.sources), layout.thumb_pair)


@cache
def _candidates(is_held: tuple[bool, ...], thumb_pair: bool) -> FingerChoices:
    held = [key for key, flag in enumerate(is_held) if flag]
    struck = [key for key, flag in enumerate(is_held) if not flag]
    rows = []
    # Keeping all, the first, the last or none of the held keys bounds the candidates, and none always works.
    for kept in dict.fromkeys(map(tuple, (held, held[:1], held[-1:], []))):
        keys = sorted([*struck, *kept])
        choices = list(combinations(range(FINGER_COUNT), len(keys)))
        if thumb_pair and keys[:2] == struck[:2]:
            choices += [(0, 0, *rest) for rest in combinations(range(1, FINGER_COUNT), len(keys) - 2)]
        for fingers in choices:
            placed = dict(zip(keys, fingers, strict=True))
            rows.append([placed.get(key, RELEASED) for key in range(len(is_held))])
    every = np.array(rows)
    return FingerChoices(every[:, struck], every[:, held], every)


@lru_cache(maxsize=2048)
def forbidden_changes(before: KeyLayout, layout: KeyLayout) -> Floats:
    """(candidates before, candidates): infinite where a held key would change finger or be taken again."""
    was = candidates(before).every[:, None, [source for source in layout.sources if source >= 0]]
    now = candidates(layout).held
    return np.where(((now == was) | (now == RELEASED)).all(axis=-1), 0.0, np.inf)
