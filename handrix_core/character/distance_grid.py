"""The signed distance from a mesh that may be open, in pieces, or have surfaces inside it."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import length

_MARGIN_CELLS = 7
_MOST_CELLS_ALONG = 130


@dataclass(frozen=True, eq=False)
class DistanceGrid:
    corner: Floats
    cell: float
    distances: Floats

    @classmethod
    def round(cls, samples: Floats, cell: float) -> "DistanceGrid":
        """From points of the surface, a few to a cell. Inside is what they hide from five sides of six."""
        from scipy.ndimage import distance_transform_edt, gaussian_filter

        cell = max(cell, float(np.ptp(samples, axis=0).max()) / _MOST_CELLS_ALONG)
        corner = samples.min(axis=0) - _MARGIN_CELLS * cell
        cells = np.rint((samples - corner) / cell).astype(int)
        surface = np.zeros(cells.max(axis=0) + _MARGIN_CELLS + 1, bool)
        surface[tuple(cells.T)] = True
        hidden = np.zeros(surface.shape, np.uint8)
        for axis in range(3):
            hidden += np.logical_or.accumulate(surface, axis)
            hidden += np.flip(np.logical_or.accumulate(np.flip(surface, axis), axis), axis)
        inside = hidden >= 5
        # The surface runs through the outermost cells, and more often through their inner halves.
        cells_away = (
            np.where(inside, 1 - distance_transform_edt(inside), distance_transform_edt(~inside)) + 0.1
        )
        return cls(corner, cell, cell * gaussian_filter(cells_away.astype(np.float32), 0.8))

    def __call__(self, points: Floats) -> Floats:
        """For points (n, 3); negative inside."""
        from scipy.ndimage import map_coordinates

        cells = (points - self.corner) / self.cell
        within = cells.clip(0, np.array(self.distances.shape) - 1)
        near = map_coordinates(self.distances, within.T, order=1, output=float)
        return np.asarray(near + self.cell * length(cells - within))
