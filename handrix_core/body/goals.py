"""Goals for `ik.solve`. An array may have a first axis of poses, or leave it out to be shared by all.

A weight multiplies a residual in millimetres or degrees, so doubling it counts the miss four times.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.collision import Flesh, gaps
from handrix_core.body.ik import ROOT_VARIABLES, Posed
from handrix_core.body.kinematics import cross, dot

Surface = Callable[[Floats, Ints], tuple[Floats, Floats]]
"""From points (poses, K, 3) and their poses' rows in the batch: signed distances, and outward normals."""


@dataclass(frozen=True, eq=False)
class Reach:
    """Points carried by K joints go to their targets (poses, K, 3)."""

    joints: Ints
    targets: Floats
    weights: Floats | float = 1.0
    """(poses, K, 3), by the world's axis; the last axis may be 1 long."""
    offsets: Floats | None = None
    """(poses, K, 3), in the joints' frames. None is the joints themselves."""
    slack: Floats | float = 0.0
    """(poses, K, 3): millimetres to either side that cost nothing."""

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        points = posed.points(self.joints, None if self.offsets is None else posed.own(self.offsets, 3))
        misses, slack = points - posed.own(self.targets, 3), posed.own(self.slack, 3)
        weights = posed.own(self.weights, 3) * (np.abs(misses) >= slack)
        directions = (weights[..., None] * np.eye(3)).reshape(len(points), -1, 3)
        residuals = (weights * (misses - misses.clip(-slack, slack))).reshape(len(points), -1)
        return residuals, posed.jacobian(self.joints.repeat(3), points.repeat(3, axis=1), directions)


@dataclass(frozen=True, eq=False)
class Aim:
    """Unit vectors `axes` (K, 3), in the frames of K joints, point along `directions` (poses, K, 3)."""

    joints: Ints
    axes: Floats
    directions: Floats
    weights: Floats | float = 1.0
    """(poses, K, 3), by the world's axis and for each degree; the last axis may be 1 long."""
    slack: Floats | float = 0.0
    """(poses, K, 3): degrees to either side that cost nothing."""

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        vectors = dot(posed.frames.rotations[:, self.joints], self.axes[:, None])
        misses, slack = vectors - posed.own(self.directions, 3), np.radians(posed.own(self.slack, 3))
        weights = np.degrees(posed.own(self.weights, 3)) * (np.abs(misses) >= slack)
        residuals = (weights * (misses - misses.clip(-slack, slack))).reshape(len(vectors), -1)
        about = cross(vectors[..., None, :], weights[..., None] * np.eye(3)).reshape(len(vectors), -1, 3)
        return residuals, posed.angular_jacobian(self.joints.repeat(3), about)


@dataclass(frozen=True, eq=False)
class Prefer:
    """Hinges stay near `angles` (poses, R). With `mix` (R, hinges), sums such as DIP − ⅔ PIP do."""

    angles: Floats
    weights: Floats | float = 1.0
    mix: Floats | None = None
    slack: Floats | float = 0.0
    """Degrees to either side that cost nothing."""

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        mix = np.eye(posed.angles.shape[1]) if self.mix is None else self.mix
        misses = (posed.angles[:, None] @ mix.T)[:, 0] - posed.own(self.angles, 2)
        slack = posed.own(self.slack, 2)
        weights = posed.own(self.weights, 2) * (np.abs(misses) >= slack)
        jacobians = np.zeros((*misses.shape, ROOT_VARIABLES + mix.shape[1]))
        jacobians[..., ROOT_VARIABLES:] = weights[..., None] * mix
        return weights * (misses - misses.clip(-slack, slack)), jacobians


@dataclass(frozen=True, eq=False)
class Apart:
    """Pairs (pairs, 2) of capsules keep a gap of `margin`. Only the `most` deepest overlaps count."""

    flesh: Flesh
    pairs: Ints
    weight: float = 1.0
    margin: float = 0.0
    most: int = 8

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        rods = self.flesh.placed(posed.frames)
        found = gaps(rods.take(self.pairs[:, 0]), rods.take(self.pairs[:, 1]))
        deepest = _lowest(found.widths, self.most)
        depths = np.minimum(found.widths[deepest] - self.margin, 0.0)
        pushes = found.normals[deepest] * (self.weight * (depths < 0))[..., None]
        joints = self.flesh.joints[self.pairs[deepest[1]]]
        first = posed.jacobian(joints[..., 0], found.first[deepest], pushes)
        return self.weight * depths, first - posed.jacobian(joints[..., 1], found.second[deepest], pushes)


@dataclass(frozen=True, eq=False)
class Outside:
    """K balls, at `offsets` in the frames of K joints, stay out of a solid. Only the `most` deepest count."""

    joints: Ints
    offsets: Floats
    radii: Floats
    """(poses, K), with any margin."""
    surface: Surface
    weights: Floats | float = 1.0
    """(poses, K)"""
    most: int = 12

    def __call__(self, posed: Posed) -> tuple[Floats, Floats]:
        centres = posed.points(self.joints, posed.own(self.offsets, 3))
        distances, normals = self.surface(centres, posed.rows)
        depths = distances - posed.own(self.radii, 2)
        weights = posed.own(self.weights, 2) * (depths < 0)
        residuals = weights * depths
        deepest = _lowest(residuals, self.most)
        pushes = normals[deepest] * weights[deepest][..., None]
        return residuals[deepest], posed.jacobian(self.joints[deepest[1]], centres[deepest], pushes)


def _lowest(values: Floats, count: int) -> tuple[Ints, Ints]:
    """An index that picks the lowest few of each row."""
    return np.arange(len(values))[:, None], np.argsort(values, axis=1)[:, :count]
