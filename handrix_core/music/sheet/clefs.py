"""Choosing each bar's clef, so that notes need few ledger lines and clefs seldom change."""

from collections.abc import Sequence
from enum import Enum

_CHANGE_COST = 9.0
_AWAY_COST = 0.6
_EASY_REACH = 8
"""Steps from the middle line to the second ledger line."""


class Clef(Enum):
    """The value is the sounding step on the middle line."""

    TREBLE = 34
    BASS = 22
    GUITAR = 27
    BASS_GUITAR = 15


_STRAINS = {
    clef: [max(0.0, abs((pitch - 12) * 7 / 12 - clef.value) - _EASY_REACH) ** 2 for pitch in range(128)]
    for clef in Clef
}


def choose_clefs(pitches_by_bar: Sequence[Sequence[int]], usual: Clef, other: Clef) -> list[Clef]:
    clefs = (usual, other)
    costs = [0.0, _CHANGE_COST / 2]
    changes = []
    for pitches in pitches_by_bar:
        changes.append([costs[1 - index] + _CHANGE_COST < costs[index] for index in (0, 1)])
        costs = [
            min(costs[index], costs[1 - index] + _CHANGE_COST) + _strain(pitches, clef) + index * _AWAY_COST
            for index, clef in enumerate(clefs)
        ]
    index = int(costs[1] < costs[0])
    chosen = []
    for changed in reversed(changes):
        chosen.append(clefs[index])
        index ^= changed[index]
    return chosen[::-1]


def _strain(pitches: Sequence[int], clef: Clef) -> float:
    return sum(map(_STRAINS[clef].__getitem__, pitches)) / max(1, len(pitches))
