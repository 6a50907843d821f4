"""Small textures that are made when drawing starts."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from handrix_core.arrays import Ints

_GLYPH_SIZE = 64
_GRAIN_SIZE = 256


def glyph_row(glyphs: str) -> Ints:
    """Drawn by Pillow, since Qt has no fonts without a display."""
    image = Image.new("L", (_GLYPH_SIZE * len(glyphs), _GLYPH_SIZE))
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(0.74 * _GLYPH_SIZE)
    for index, glyph in enumerate(glyphs):
        pen.text(((index + 0.5) * _GLYPH_SIZE, _GLYPH_SIZE / 2), glyph, 255, font, "mm", stroke_width=1)
    return np.asarray(image)


def wood_grain() -> Ints:
    """Noise that tiles, with more of the broad than of the fine."""
    white = np.random.default_rng(0).standard_normal((_GRAIN_SIZE, _GRAIN_SIZE))
    frequency = np.hypot(np.fft.fftfreq(_GRAIN_SIZE)[:, None], np.fft.rfftfreq(_GRAIN_SIZE))
    noise = np.fft.irfft2(np.fft.rfft2(white) / (frequency + 0.03) ** 0.8)
    return np.asarray(np.clip(128 + 30 * (noise - noise.mean()) / noise.std(), 0, 255), np.uint8)
