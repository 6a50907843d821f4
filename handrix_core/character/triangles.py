"""Rays and samples on a triangle mesh."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.kinematics import cross, dot, length

_MOST_SAMPLES = 600_000


class Hit(NamedTuple):
    point: Floats
    corners: Ints
    """The three vertices round it."""
    shares: Floats


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    vertices: Floats
    triangles: Ints

    @cached_property
    def _edges(self) -> tuple[Floats, Floats, Floats]:
        first, second, third = (self.vertices[corner] for corner in self.triangles.T)
        return first, second - first, third - first

    def where(self, chosen: Bools) -> "TriangleMesh":
        """The triangles that have any of the chosen vertices."""
        return TriangleMesh(self.vertices, self.triangles[chosen[self.triangles].any(axis=1)])

    def outermost(self, origin: Floats, direction: Floats, within: tuple[float, float]) -> Hit | None:
        """The last crossing of a line, between two distances from `origin` along a unit direction."""
        first, one, other = self._edges
        start, beside = origin - first, cross(direction, other)
        area = dot(one, beside)
        area = np.where(np.abs(area) < 1e-12, np.nan, area)
        turned = cross(start, one)
        u, v, far = dot(start, beside) / area, dot(turned, direction) / area, dot(turned, other) / area
        met = np.flatnonzero(
            (u > -1e-6) & (v > -1e-6) & (u + v < 1 + 1e-6) & (far > within[0]) & (far < within[1])
        )
        if not len(met):
            return None
        last = met[far[met].argmax()]
        shares = np.array([1 - u[last] - v[last], u[last], v[last]])
        return Hit(origin + far[last] * direction, self.triangles[last], shares)

    def at_vertex(self, vertex: int) -> Hit:
        return Hit(self.vertices[vertex], np.full(3, vertex), np.full(3, 1 / 3))

    def nearest_vertex(self, point: Floats) -> Hit:
        used = np.unique(self.triangles)
        return self.at_vertex(int(used[length(self.vertices[used] - point).argmin()]))

    def samples(self, spacing: float) -> tuple[Floats, Ints]:
        """Points about `spacing` apart all over it, and the nearest corner to each. They are seeded."""
        first, one, other = self._edges
        if not len(first):
            return np.zeros((0, 3)), np.zeros(0, int)
        areas = np.cumsum(length(cross(one, other)) / 2)
        count = int(min(areas[-1] / spacing**2, _MOST_SAMPLES)) + 1
        which = np.searchsorted(areas, (np.arange(count) + 0.5) / count * areas[-1])
        shares = np.random.default_rng(0).dirichlet(np.ones(3), count)
        points = first[which] + shares[:, 1:2] * one[which] + shares[:, 2:] * other[which]
        return points, self.triangles[which, shares.argmax(axis=1)]
