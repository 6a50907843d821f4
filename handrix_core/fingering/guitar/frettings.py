"""A fretting is one finger on one string at one fret, or an open string, coded as a small integer."""

from enum import IntEnum
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Ints
from handrix_core.music.guitar import FRET_COUNT, STRING_COUNTS, Guitar

FINGERS = (1, 2, 3, 4)
THUMB = 5
FINGER_PAIRS = ((1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4))
STRINGS = max(STRING_COUNTS)
FRETS = FRET_COUNT + 1
NO_FRETTING = 0

WIDEST_FRETS = (3, 5, 7, 2, 4, 3)
WIDEST_MILLIMETRES = (100.0, 130.0, 165.0, 72.0, 112.0, 72.0)
"""How far apart each of `FINGER_PAIRS` can be in a large hand. Estimates."""
_EASY_FRETS = (2, 3, 4, 1, 2, 2)
_WIDEST_BARRE = np.array([0, STRINGS, 4, 4, 4])

_FRETS_FROM_THUMB = ((-1, 1), (-1, 2), (0, 3), (0, 4))
"""How far toward the bridge each finger can be from a fretting thumb, at least and at most."""

_codes = np.arange(STRINGS * FRETS * THUMB)
STRING = np.r_[0, _codes // (FRETS * THUMB) + 1].astype(np.int8)
FRET = np.r_[0, _codes // THUMB % FRETS].astype(np.int8)
NUMBER = np.where(FRET > 0, np.r_[0, _codes % THUMB + 1], 0).astype(np.int8)
"""The finger as it is printed."""
FINGER = NUMBER % THUMB
"""0 for the thumb too, which leaves all four fingers free."""

Stop = tuple[int, int, int]
"""A fretting spelled out: string, fret and finger."""
STOPS: list[Stop] = list(zip(STRING.tolist(), FRET.tolist(), NUMBER.tolist(), strict=True))


class Compatibility(IntEnum):
    """How a fretting goes with an earlier one in one hand, as two bits."""

    IMPOSSIBLE = 0
    POSSIBLE = 1
    SILENT = 2
    """Its finger can stay down while it does not sound. Alone, this is a finger behind another."""
    EASY = 3


def fretting(string: int, fret: int, finger: int) -> int:
    return 1 + ((string - 1) * FRETS + fret) * THUMB + max(finger - 1, 0)


@lru_cache(maxsize=8)
def fits(guitar: Guitar) -> Ints:
    """The `Compatibility` of every two frettings."""
    strings_apart = np.abs(STRING[:, None] - STRING)
    hold = FINGER.astype(np.intp) * FRETS + FRET
    fit: Ints = _fits_along_neck(guitar).reshape(-1, (len(FINGERS) + 1) * FRETS)[hold][:, hold]
    too_wide = (FINGER[:, None] == FINGER) & (FINGER > 0) & (strings_apart >= _WIDEST_BARRE[FINGER])
    behind = (FINGER[:, None] > FINGER) & (FRET[:, None] > FRET) & (FINGER > 0)
    fit[too_wide] = Compatibility.IMPOSSIBLE
    least, most = np.array([(-FRETS, FRETS), *_FRETS_FROM_THUMB])[FINGER].T
    rise = FRET - FRET[:, None]
    far_from_thumb = (NUMBER[:, None] == THUMB) & ((rise < least) | (rise > most))
    fit[far_from_thumb | far_from_thumb.T] = Compatibility.IMPOSSIBLE
    fit = np.where(strings_apart == 0, (fit & Compatibility.SILENT) * behind, fit).astype(np.int8)
    fit[NO_FRETTING, :] = fit[:, NO_FRETTING] = Compatibility.EASY
    return fit


def _fits_along_neck(guitar: Guitar) -> Ints:
    """Indexed by finger, fret, other finger, other fret."""
    fit = np.full((len(FINGERS) + 1, FRETS) * 2, Compatibility.EASY, np.int8)
    frets = np.arange(FRETS)
    rise = frets - frets[:, None]
    along = guitar.fret_x(frets.astype(float))
    for finger in FINGERS:
        fit[finger, :, finger] = (rise == 0) * (Compatibility.EASY if finger == 1 else Compatibility.POSSIBLE)
    for pair, (low, high) in enumerate(FINGER_PAIRS):
        within_reach = (rise <= WIDEST_FRETS[pair]) & (along - along[:, None] <= WIDEST_MILLIMETRES[pair])
        level = ((rise >= 0) & within_reach) * np.where(
            rise <= _EASY_FRETS[pair], Compatibility.EASY, Compatibility.POSSIBLE
        )
        fit[low, :, high], fit[high, :, low] = level, level.T
    return fit
