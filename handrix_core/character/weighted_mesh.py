"""A character's whole mesh in one pose, with the roles that move each vertex."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.character.model import CharacterModel
from handrix_core.character.triangles import Hit, TriangleMesh


@dataclass(frozen=True, eq=False)
class WeightedMesh:
    model: CharacterModel
    carriers: Sequence[str]
    """Each node's role."""
    vertices: Floats

    @cached_property
    def whole(self) -> TriangleMesh:
        return TriangleMesh(self.vertices, self.model.triangles)

    def share(self, *roles: str) -> Floats:
        """For each vertex, how much of its weight these roles have."""
        nodes, weights = self.model.influences
        return np.asarray((np.isin(self.carriers, roles)[nodes] * weights).sum(axis=1))

    def mostly(self, *roles: str) -> Bools:
        """The vertices whose strongest role is one of these."""
        return np.asarray(np.isin(self.carriers, roles)[self._strongest])

    def weights_at(self, hit: Hit) -> dict[str, float]:
        nodes, weights = self.model.influences
        found: dict[str, float] = {}
        for node, weight in zip(
            nodes[hit.corners].ravel().tolist(),
            (hit.shares[:, None] * weights[hit.corners]).flat,
            strict=True,
        ):
            found[self.carriers[node]] = found.get(self.carriers[node], 0.0) + float(weight)
        return found

    @cached_property
    def _strongest(self) -> Ints:
        nodes, weights = self.model.influences
        return np.asarray(nodes[np.arange(len(nodes)), weights.argmax(axis=1)])
