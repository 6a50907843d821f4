"""The weighted k-nearest-neighbour model of natural postures (ElKoura and Singh, 3.1 and 3.2)."""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.sympathy.database import complete_postures, sample_built_in

# The paper blends 3 or 4 postures of one person. A database of many people needs more to average them out.
NEIGHBOURS = 48
DECAY = 0.1
"""β of equation 2, per degree. Raising it trusts the nearest posture more."""
_CLUSTER_RADIUS = 1.5
_SEARCH_SLACK = 0.5
_POSTURES_PER_NEIGHBOUR = 25


class PostureModel:
    """Maps a desired posture of 12 flexion angles to one that a real hand takes."""

    def __init__(self, postures: Floats) -> None:
        self.postures = complete_postures(postures)
        self.rest: Floats = np.median(self.postures, axis=0)
        self._neighbours = int(np.clip(len(self.postures) // _POSTURES_PER_NEIGHBOUR, 4, NEIGHBOURS))
        self._tree = lru_cache(maxsize=20)(self._build_tree)

    def __reduce__(self) -> tuple[object, ...]:
        """Its search trees are built again in another process."""
        return PostureModel, (self.postures,)

    def nearest(self, desired: Floats, weights: Floats) -> Floats:
        """Equations 1 and 2 for (N, 12) postures. A weight of 0 leaves that joint unspecified."""
        tree = self._tree(tuple(weights.tolist()))
        distances, rows = tree.query(_weighted(desired, weights), k=self._neighbours, eps=_SEARCH_SLACK)
        shares = np.exp(-DECAY * (distances - distances[:, :1]))
        neighbours = self.postures[rows]
        shares *= _main_cluster(neighbours, shares)
        return np.asarray(np.einsum("nk,nkj->nj", shares / shares.sum(axis=1, keepdims=True), neighbours))

    def correct(self, desired: Floats, weights: Floats, exact: Floats) -> Floats:
        """Joint blending: `exact` is 1 for a joint that must keep its desired angle and 0 for a free one."""
        return exact * desired + (1 - exact) * self.nearest(desired, weights)

    def _build_tree(self, weights: tuple[float, ...]) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(_weighted(self.postures, np.array(weights)), leafsize=48, balanced_tree=False)


@cache
def built_in_model() -> PostureModel:
    return PostureModel(sample_built_in())


def _weighted(postures: Floats, weights: Floats) -> Floats:
    """Scaled so that plain Euclidean distance is the weighted one of equation 1."""
    return np.asarray((postures * np.sqrt(weights))[:, weights > 0])


def _main_cluster(neighbours: Floats, shares: Floats) -> Floats:
    """1 for the neighbours round the densest one, since a blend of unlike postures may be impossible."""
    squares = (neighbours**2).sum(axis=-1)
    apart = np.maximum(
        0, squares[:, :, None] + squares[:, None, :] - 2 * neighbours @ neighbours.swapaxes(1, 2)
    )
    centre = np.einsum("nij,nj->ni", np.sqrt(apart), shares).argmin(axis=1)
    from_centre = np.sqrt(apart[np.arange(len(centre)), centre])
    radius = _CLUSTER_RADIUS * np.median(from_centre, axis=1, keepdims=True)
    return np.asarray(from_centre <= radius + 1e-3, dtype=float)
