"""Painting a skin's markings, in millimetres."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.body.skin.mesh import SkinTextures
from handrix_core.body.skin.shapes import bell, capsule, ramp

PIXELS_PER_MM = 5.0
_CURVE_PIECES = 8


@dataclass(frozen=True, eq=False)
class Patch:
    """A window on a canvas. Its arrays are views, to be changed in place."""

    points: Floats
    """(rows, columns, 3), with z zero."""
    tint: Floats
    pigment: Floats
    height: Floats
    gloss: Floats

    def stain(self, amount: Floats, tint: ArrayLike) -> None:
        self.tint[...] *= 1.0 + amount[..., None] * (np.asarray(tint) - 1.0)


class Canvas:
    def __init__(self, size: tuple[float, float]) -> None:
        self.size = size
        shape = (round(size[1] * PIXELS_PER_MM), round(size[0] * PIXELS_PER_MM))
        self._tint = np.ones((*shape, 4), np.float32)
        self._height = np.zeros(shape, np.float32)
        self._gloss = np.zeros(shape, np.float32)

    def patch(self, around: Floats, margin: float) -> Patch:
        low = np.maximum((around.min(axis=0) - margin) * PIXELS_PER_MM, 0).astype(int)
        high = np.minimum((around.max(axis=0) + margin)[:2], self.size) * PIXELS_PER_MM
        window = np.s_[low[1] : int(high[1]), low[0] : int(high[0])]
        y, x = (np.mgrid[window].astype(np.float32) + 0.5) / PIXELS_PER_MM
        tint = self._tint[window]
        points = np.stack([x, y, np.zeros_like(x)], axis=-1)
        return Patch(points, tint[..., :3], tint[..., 3], self._height[window], self._gloss[window])

    def line(self, through: Floats, width: float, rise: float, tint: ArrayLike, pigment: float = 0.0) -> None:
        """A soft line that bends through points (n, 3) and fades at its ends. A crease's rise is below 0."""
        knots, steps = (
            np.linspace(0, 1, len(through)),
            np.linspace(0, 1, _CURVE_PIECES * len(through) // 3 + 1),
        )
        fit = np.polynomial.polynomial.polyfit(knots, through, len(through) - 1)
        curve = np.polynomial.polynomial.polyval(steps, fit).T * (1, 1, 0)
        patch = self.patch(curve, 7 * width)
        distance = np.min([capsule(patch.points, start, end) for start, end in pairwise(curve)], axis=0)
        span = float(np.linalg.norm(curve[-1] - curve[0]))
        inward = np.minimum(
            capsule(patch.points, curve[0], curve[0]), capsule(patch.points, curve[-1], curve[-1])
        )
        strength = 1.0 - bell(np.maximum(inward - distance, 0.0), 0.17 * span)
        core, halo = bell(distance, width) * strength, bell(distance, 3 * width) * strength
        patch.height[...] += rise * (0.45 * core + halo)
        patch.stain(0.7 * core + 0.3 * halo, tint)
        patch.pigment[...] += pigment * (0.7 * core + 0.3 * halo)

    def roughen(self, random: np.random.Generator, height: float, start: float) -> None:
        """Add the grain of pores from a y of `start` up, except where the surface is glossy."""
        from scipy.ndimage import gaussian_filter

        grain = gaussian_filter(random.standard_normal(self._height.shape, np.float32), (1.0, 1.6))
        grain *= (1.0 - self._gloss) / grain.std()
        grain *= ramp(np.arange(len(grain))[:, None] / PIXELS_PER_MM, start, start + 30.0)
        self._height += height * grain
        self._tint[..., :3] *= 1.0 + 0.006 * grain[..., None]

    def markings(self) -> SkinTextures:
        along, across = np.gradient(self._height, 1.0 / PIXELS_PER_MM)
        relief = np.stack(
            [128 + 127 * across, 128 + 127 * along, 255 * self._gloss, 255 + 0 * along], axis=-1
        )
        return SkinTextures(*(np.clip(i + 0.5, 0, 255).astype(np.uint8) for i in (128 * self._tint, relief)))
