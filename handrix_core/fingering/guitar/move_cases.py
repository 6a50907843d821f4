"""Which cases of the factors the move from one grip to the next falls under."""

from functools import cache

import numpy as np

from handrix_core.arrays import Ints
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.factors import FRETS_TOLD_APART, STRINGS_TOLD_APART
from handrix_core.fingering.guitar.frettings import FINGER, FINGERS, FRET, FRETS, STRING, STRINGS
from handrix_core.fingering.guitar.grips import Grips
from handrix_core.fingering.guitar.steps import Role

ANCHORS = 3 * FRETS
STANCE_GRID = (len(FINGERS), 2, 3, STRINGS * FRETS)
"""A stance is what one finger does: finger, flat, role, place. Place 0 is a finger in the air."""


def stance_numbers(grips: Grips) -> Ints:
    """(4, grips)."""
    fret, bass, _, count, role = grips.stances
    kind = (np.arange(len(FINGERS))[:, None] * 2 + (count > 1)) * 3 + np.minimum(role, Role.STRUCK)
    return np.asarray(kind * STANCE_GRID[-1] + ((bass - 1) * FRETS + fret) * (count > 0))


def anchors(grips: Grips) -> Ints:
    """Each grip's position and which fingers are sounding, as one axis of `factors.SHIFT`."""
    sounding = grips.stances.role >= Role.HELD
    return np.asarray(grips.position * 3 + sounding.any(axis=0) + sounding[0])


def position_of(anchor: Ints) -> Ints:
    return anchor // 3


def shift_cases(timing: Ints | int, before: Ints, after: Ints) -> Ints:
    """For anchors that broadcast against each other."""
    return np.asarray(factors.SHIFT.cases.start + (timing * ANCHORS + before) * ANCHORS + after)


class _Changes:
    def __init__(self) -> None:
        finger, flat, role, self.place = np.indices(STANCE_GRID).reshape(len(STANCE_GRID), -1)
        down = self.place % FRETS > 0
        nothing = -factors.CASE_COUNT * 2
        self.before = factors.CHANGE.case(0, 0, finger, flat, np.where(down, role > 0, 2), 0, 0, 0, 0)
        striking = down & (role == Role.STRUCK)
        self.after = np.where(striking, factors.CHANGE.offset(0, 0, 0, 0, 0, finger, flat, 0, 0), nothing)
        string, fret = np.divmod(np.arange(STANCE_GRID[-1]), FRETS)
        across = np.clip(string - string[:, None], -STRINGS_TOLD_APART, STRINGS_TOLD_APART)
        along = np.clip(fret - fret[:, None], -FRETS_TOLD_APART, FRETS_TOLD_APART)
        self.way = factors.CHANGE.offset(
            0, 0, 0, 0, 0, 0, 0, across + STRINGS_TOLD_APART, along + FRETS_TOLD_APART
        )
        self.manner_stride = int(factors.CHANGE.offset(0, 1, 0, 0, 0, 0, 0, 0, 0))


_changes = cache(_Changes)


def change_cases(manner: Ints | int, before: Ints, after: Ints) -> Ints:
    """For stance numbers that broadcast against each other."""
    known = _changes()
    cases = known.way[known.place[before], known.place[after]] + known.after[after]
    return np.asarray(np.maximum(cases + (known.before[before] + manner * known.manner_stride), 0))


@cache
def _relations() -> Ints:
    kind = (STRING > 0).astype(np.int8) + (FRET > 0)
    finger, fret = np.sign(FINGER - FINGER[:, None]) + 1, np.sign(FRET - FRET[:, None]) + 1
    return factors.LINK.case(0, kind[:, None], kind, STRING[:, None] == STRING, finger, fret)


_KIND_STRIDE = int(factors.LINK.offset(1, 0, 0, 0, 0, 0))


def link_cases(link_kind: Ints | int, before: Ints, after: Ints) -> Ints:
    """For frettings that broadcast against each other."""
    return np.asarray(_relations()[before, after] + link_kind * _KIND_STRIDE)
