"""The goal that lays a finger flat across several strings."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.collision import Flesh
from handrix_core.body.ik import Posed


@dataclass(frozen=True, eq=False)
class LieAcross:
    """Wherever a finger's axis crosses each of K strings, its flesh rests on that string.

    The finger may slide along itself, so a full barre finds its own overhang.
    """

    flesh: Flesh
    """Of `digit_flesh`."""
    digits: Ints
    """(K,), with the thumb as 0."""
    places: Floats
    """(poses, K, 3) on the strings."""
    weights: Floats
    """(poses, K, 1)"""
    slack: Floats
    """(poses, K, 2): millimetres to either side that cost nothing, along the string and in height."""

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        rods, places = self.flesh.placed(posed.frames), self.places[posed.rows]
        first, y = 3 * self.digits, places[..., 1]
        bones = first + (y < rods.ends[:, first, 1]) + (y < rods.ends[:, first + 1, 1])
        each = np.arange(len(bones))[:, None]
        starts, along = rods.starts[each, bones], (rods.ends - rods.starts)[each, bones]
        run = np.minimum(along[..., 1], -1.0)
        share = (y - starts[..., 1]) / run
        sliding = (share > 0) & (share < 1) & (along[..., 1] < -1.0)
        share = share.clip(0, 1)
        taper = (rods.end_radii - rods.start_radii)[bones]
        points = starts + share[..., None] * along
        misses = (points - places)[..., ::2]
        misses[..., 1] -= rods.start_radii[bones] + share * taper

        directions = np.zeros((*misses.shape, 3))
        directions[..., 0, 0] = directions[..., 1, 2] = 1.0
        directions[..., 0, 1] = -along[..., 0] / run * sliding
        directions[..., 1, 1] = -(along[..., 2] - taper) / run * sliding
        slack = self.slack[posed.rows]
        weights = self.weights[posed.rows] * (np.abs(misses) >= slack)
        pushes = (weights[..., None] * directions).reshape(len(bones), -1, 3)
        jacobians = posed.jacobian(
            self.flesh.joints[bones].repeat(2, axis=1), points.repeat(2, axis=1), pushes
        )
        return (weights * (misses - misses.clip(-slack, slack))).reshape(len(bones), -1), jacobians
