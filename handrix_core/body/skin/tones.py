"""Skin tones. Melanin absorbs light, so a tone multiplies a colour, by a power that is the pigment."""

from enum import StrEnum

import numpy as np

from handrix_core.arrays import Floats

SKIN_COLOUR = (0.85, 0.655, 0.55)
"""The sRGB colour of plain skin in every `Skin.colours`."""


class SkinTone(StrEnum):
    FAIR = "fair"
    LIGHT = "light"
    OLIVE = "olive"
    TAN = "tan"
    BROWN = "brown"
    DARK = "dark"

    @property
    def colour(self) -> tuple[float, float, float]:
        """Of the back of the hand, in sRGB."""
        return _COLOURS[self]

    @property
    def factor(self) -> Floats:
        return np.asarray(np.divide(self.colour, SKIN_COLOUR))


DEFAULT_TONE = SkinTone.LIGHT
_COLOURS = {
    SkinTone.FAIR: (0.90, 0.74, 0.66),
    SkinTone.LIGHT: SKIN_COLOUR,
    SkinTone.OLIVE: (0.77, 0.59, 0.455),
    SkinTone.TAN: (0.70, 0.50, 0.37),
    SkinTone.BROWN: (0.54, 0.36, 0.26),
    SkinTone.DARK: (0.37, 0.245, 0.185),
}
