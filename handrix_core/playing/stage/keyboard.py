"""The 88 keys and their case as a mesh, in the frame and to the sizes of `music/keyboard.py`."""

from dataclasses import replace
from functools import cache

import numpy as np

from handrix_core.music.keyboard import (
    BLACK_FRONT,
    BLACK_HEIGHT,
    BLACK_WIDTH,
    HIGHEST_KEY,
    IS_BLACK,
    KEY_TRAVEL,
    KEY_X,
    LOWEST_KEY,
    WHITE_LENGTH,
    WHITE_PITCH,
    WHITE_WIDTH,
)
from handrix_core.playing.stage.solids import Material, Solid, box, combine, inlay, loft, rounded_rectangle

_IVORY = Material((0.945, 0.945, 0.94), gloss=0.5)
_EBONY = Material((0.085, 0.085, 0.095), gloss=0.75)
_CASE = Material((0.075, 0.075, 0.085), gloss=0.6)
_FELT = Material((0.52, 0.08, 0.11), gloss=0.0)
_BRASS = Material((0.78, 0.62, 0.30), gloss=0.7, metal=1.0)
_KEY_BOTTOM = -KEY_TRAVEL - 9.0
_MIDDLE_C = 60


@cache
def keyboard_solid() -> Solid:
    pitches = range(LOWEST_KEY, HIGHEST_KEY + 1)
    # What hides most is drawn first, which spares a software renderer the pixels under it.
    keys = [_key(pitch) for pitch in sorted(pitches, key=lambda pitch: not IS_BLACK[pitch])]
    left, right = KEY_X[LOWEST_KEY] - WHITE_PITCH / 2 - 1, KEY_X[HIGHEST_KEY] + WHITE_PITCH / 2 + 1
    back, floor = WHITE_LENGTH, -55.0
    mark = box((KEY_X[_MIDDLE_C] - 3, back + 0.4, 20.0), (KEY_X[_MIDDLE_C] + 3, back + 2, 26.0), 0.6, _BRASS)
    case = [
        box((left, back - 2.0, -2.0), (right, back + 2, 2.2), 0.8, _FELT),
        box((left, back + 1, floor), (right, back + 60, 42.0), 4.0, _CASE),
        box((left, -17.0, floor), (right, -1.5, -KEY_TRAVEL - 4.0), 3.0, _CASE),
        box((left - 42, -17.0, floor), (left, back + 60, 18.0), 4.0, _CASE),
        box((right, -17.0, floor), (right + 42, back + 60, 18.0), 4.0, _CASE),
        inlay(rounded_rectangle((left, -3.0), (right, back + 3), 1.0), _KEY_BOTTOM - 1, _CASE),
    ]
    return combine([*keys, mark, *case])


def _key(pitch: int) -> Solid:
    x = float(KEY_X[pitch])
    if IS_BLACK[pitch]:
        # Each level is its height, and how far it is drawn in at the sides and at the front.
        levels = ((-KEY_TRAVEL, 0.0, 0.0), (BLACK_HEIGHT - 0.9, 0.5, 2.5), (BLACK_HEIGHT, 1.3, 3.6))
        rings = []
        for z, side, front in levels:
            half = BLACK_WIDTH / 2 - side
            outline = rounded_rectangle((x - half, BLACK_FRONT + front), (x + half, WHITE_LENGTH + 2), 0.9)
            rings.append(np.insert(outline, 2, z, axis=1))
        key = loft(np.array(rings), _EBONY)
    else:
        key = box(
            (x - WHITE_WIDTH / 2, 0.0, _KEY_BOTTOM), (x + WHITE_WIDTH / 2, WHITE_LENGTH + 2, 0.0), 0.8, _IVORY
        )
        # No light reaches down between two keys.
        flank = np.abs(key.normals[:, 0]) > 0.7
        key = replace(key, colours=key.colours * np.where(flank, 0.55, 1.0)[:, None])
    return replace(key, parts=key.parts + pitch - LOWEST_KEY + 1)
