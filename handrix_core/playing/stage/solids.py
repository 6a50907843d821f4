"""Rigid meshes, built from rings of points."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats, Ints
from handrix_core.body.kinematics import cross, dot, unit


class Material(NamedTuple):
    colour: tuple[float, float, float]
    """sRGB, 0 to 1."""
    gloss: float = 0.3
    metal: float = 0.0
    grain: float = 0.0
    """How strongly wood's grain shows; it runs along x."""


@dataclass(frozen=True, eq=False)
class Solid:
    vertices: Floats
    normals: Floats
    triangles: Ints
    colours: Floats
    finish: Floats
    """(vertices, 3): gloss, metal and grain."""
    parts: Ints
    """(vertices,): 0 for what stands still; piano keys count from 1."""


def loft(rings: Floats, material: Material) -> Solid:
    """A solid through closed rings (rings, points, 3), capped at both ends.

    It is shaded smoothly, except that a ring or a point given twice makes a sharp edge.
    """
    first, last = (np.broadcast_to(ring.mean(axis=0), ring.shape) for ring in (rings[0], rings[-1]))
    return _skinned(np.array([first, rings[0], *rings, rings[-1], last]), material)


def slab(
    outline: Floats, bottom: float, top: float, bevel: float, material: Material, hub: ArrayLike | None = None
) -> Solid:
    """An anticlockwise outline (points, 2) raised along z. All of it must be in sight of `hub`."""
    edges = unit(np.pad(np.roll(outline, -1, axis=0) - np.roll(outline, 1, axis=0), ((0, 0), (0, 1))))
    inner = outline + bevel * np.column_stack([-edges[:, 1], edges[:, 0]])
    centre = np.broadcast_to(outline.mean(axis=0) if hub is None else hub, outline.shape)
    levels = [(centre, bottom), (outline, bottom), (outline, bottom), (outline, top - bevel), (inner, top)]
    rings = [np.insert(ring, 2, z, axis=1) for ring, z in (*levels, (inner, top), (centre, top))]
    return _skinned(np.array(rings), material)


def rounded_rectangle(low: ArrayLike, high: ArrayLike, radius: float, steps: int = 2) -> Floats:
    (left, near), (right, far) = np.add(low, radius), np.subtract(high, radius)
    corners = np.array([(right, far), (left, far), (left, near), (right, near)])
    angles = np.pi / 2 * (np.arange(4)[:, None] + np.linspace(0, 1, steps))
    return np.asarray(corners[:, None] + radius * np.stack([np.cos(angles), np.sin(angles)], -1)).reshape(
        -1, 2
    )


def box(
    low: tuple[float, float, float], high: tuple[float, float, float], bevel: float, material: Material
) -> Solid:
    return slab(rounded_rectangle(low[:2], high[:2], 1.2 * bevel), low[2], high[2], bevel, material)


def circle(centre: ArrayLike, radius: ArrayLike, steps: int = 16) -> Floats:
    angles = np.linspace(0, 2 * np.pi, steps, endpoint=False)
    return np.asarray(
        np.asarray(centre) + np.asarray(radius) * np.column_stack([np.cos(angles), np.sin(angles)])
    )


def inlay(outline: Floats, z: float, material: Material) -> Solid:
    """A flat convex patch that faces up."""
    ring = np.insert(outline, 2, z, axis=1)
    return _skinned(np.array([ring, np.broadcast_to(ring.mean(axis=0), ring.shape)]), material, closed=False)


def combine(solids: Iterable[Solid]) -> Solid:
    solids = list(solids)
    arrays = {f.name: np.concatenate([getattr(solid, f.name) for solid in solids]) for f in fields(Solid)}
    starts = np.cumsum([0] + [len(solid.vertices) for solid in solids[:-1]])
    arrays["triangles"] += np.repeat(starts, [len(solid.triangles) for solid in solids])[:, None]
    return Solid(**arrays)


def _skinned(rings: Floats, material: Material, closed: bool = True) -> Solid:
    vertices = rings.reshape(-1, 3)
    here = np.arange(len(vertices)).reshape(rings.shape[:2])
    beside = np.roll(here, -1, axis=1)
    halves = ((here[:-1], beside[:-1], beside[1:]), (here[:-1], beside[1:], here[1:]))
    triangles = np.concatenate([np.stack(half, axis=-1).reshape(-1, 3) for half in halves])
    a, b, c = np.moveaxis(vertices[triangles], 1, 0)
    faces = cross(b - a, c - a)
    if closed and dot(a, faces).sum() < 0:
        triangles, faces = triangles[:, ::-1], -faces
    real = dot(faces, faces) > 1e-12
    # Weighting by area keeps large faces flat beside their narrow bevels.
    normals = np.zeros_like(vertices)
    np.add.at(normals, triangles[real], faces[real, None])
    used, triangles = np.unique(triangles[real], return_inverse=True)
    colours, finish = (np.tile(values, (len(used), 1)) for values in (material.colour, material[1:]))
    parts = np.zeros(len(used), dtype=int)
    return Solid(vertices[used], unit(normals[used]), triangles.reshape(-1, 3), colours, finish, parts)
