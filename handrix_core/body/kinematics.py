"""Forward kinematics for any skeleton, over any number of leading batch axes."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.skeleton import Skeleton, Vector

MIRROR = np.array([-1.0, 1.0, 1.0])
"""Times a vector: the same on the other side of the body."""

_NONE: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Frames:
    """Where a posed skeleton is in the world."""

    positions: Floats
    """(..., joints, 3)"""
    rotations: Floats
    """(..., joints, 3, 3), from each joint's frame to the world."""
    hinge_axes: Floats
    """(..., hinges, 3). A point p moves by axis × (p - joint) for each radian of a hinge above it."""


@cache
def _rodrigues_terms(axis: Vector) -> tuple[Floats, Floats]:
    x, y, z = axis
    skew = np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])
    return skew, skew @ skew


def turn(axis: Vector, degrees: Floats | float) -> Floats:
    """Rotation matrices (..., 3, 3) about one unit axis."""
    skew, skew_squared = _rodrigues_terms(axis)
    radians = np.radians(np.asarray(degrees, dtype=float))[..., None, None]
    return np.asarray(np.eye(3) + np.sin(radians) * skew + (1.0 - np.cos(radians)) * skew_squared)


def dot(first: Floats, second: Floats) -> Floats:
    """Along the last axis."""
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1] + first[..., 2] * second[..., 2]


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / (length(vectors)[..., None] + 1e-12))


def cross(first: Floats, second: Floats) -> Floats:
    """Along the last axis; on small arrays it takes a third of the time of numpy's."""
    x, y, z = first[..., 0], first[..., 1], first[..., 2]
    u, v, w = second[..., 0], second[..., 1], second[..., 2]
    return np.stack([y * w - z * v, z * u - x * w, x * v - y * u], axis=-1)


def rotation_from_vector(vectors: Floats) -> Floats:
    """Rotation matrices from axes (..., 3) whose lengths are radians. scipy's would cost its import."""
    angle = length(vectors)[..., None, None] + 1e-30
    skew = cross(np.eye(3), vectors[..., None, :]) / angle
    return np.asarray(np.eye(3) + np.sin(angle) * skew + (1.0 - np.cos(angle)) * (skew @ skew))


def rotation_vector(rotations: Floats) -> Floats:
    """The inverse of `rotation_from_vector`, for turns short of 180°."""
    sines = 0.5 * (rotations[..., (2, 0, 1), (1, 2, 0)] - rotations[..., (1, 2, 0), (2, 0, 1)])
    sine = length(sines) + 1e-30
    angle = np.arctan2(sine, 0.5 * (np.trace(rotations, axis1=-2, axis2=-1) - 1.0))
    return np.asarray(sines * (angle / sine)[..., None])


def forward(
    skeleton: Skeleton, angles: Floats, position: Floats | None = None, rotation: Floats | None = None
) -> Frames:
    """Pose a skeleton. `angles` is (..., hinges); `position` and `rotation` place its root."""
    chain = _chain(skeleton)
    batch = angles.shape[:-1]
    radians = np.zeros((len(chain.terms), *batch))
    radians[chain.hinge_links] = np.radians(np.moveaxis(angles, -1, 0))
    shape = (len(chain.terms), *(1,) * len(batch), 4, 4)
    fixed, by_sine, by_cosine = (chain.terms[:, term].reshape(shape) for term in range(3))
    links = fixed + np.sin(radians)[..., None, None] * by_sine + np.cos(radians)[..., None, None] * by_cosine
    if position is not None:
        links[0, ..., :3, 3] = position
    if rotation is not None:
        links[0, ..., :3, :3] = rotation
    for level, parents in chain.levels:
        links[level] = links[parents] @ links[level]
    joints = np.moveaxis(links[chain.joint_links], 0, -3)
    hinges = np.moveaxis(links[chain.hinge_links], 0, -3)
    return Frames(joints[..., :3, 3], joints[..., :3, :3], dot(hinges[..., :3, :3], chain.axes[:, None]))


@dataclass(frozen=True, eq=False)
class _Chain:
    """A skeleton as links of one hinge or none, so that all the links of one depth are posed together.

    Link 0 is the root's place in the world.
    """

    terms: Floats
    """(links, 3, 4, 4): a link's transform is the first, plus the others by its angle's sine and cosine."""
    levels: list[tuple[Ints, Ints]]
    """The links of each depth, and their parents."""
    joint_links: Ints
    hinge_links: Ints
    axes: Floats


@lru_cache(maxsize=64)
def _chain(skeleton: Skeleton) -> _Chain:
    terms = [_link_terms(np.eye(3), _NONE, _NONE)]
    parents, depths = [0], [0]
    joint_links: list[int] = []
    hinge_links: list[int] = []
    for joint, parent in zip(skeleton.joints, skeleton.parents, strict=True):
        link = 0 if parent is None else joint_links[parent]
        rest, offset = joint.rest, joint.offset
        hinge_links += range(len(terms), len(terms) + len(joint.hinges))
        for axis in [hinge.axis for hinge in joint.hinges] or [_NONE]:
            terms.append(_link_terms(rest, offset, axis))
            parents.append(link)
            depths.append(depths[link] + 1)
            link, rest, offset = len(terms) - 1, np.eye(3), _NONE
        joint_links.append(link)
    levels = [np.flatnonzero(np.equal(depths, depth)) for depth in range(1, max(depths) + 1)]
    return _Chain(
        np.array(terms),
        [(level, np.array(parents)[level]) for level in levels],
        np.array(joint_links),
        np.array(hinge_links, dtype=int),
        np.array([hinge.axis for hinge in skeleton.hinges], dtype=float).reshape(-1, 3),
    )


def _link_terms(rest: Floats, offset: Vector, axis: Vector) -> Floats:
    skew, skew_squared = _rodrigues_terms(axis)
    terms = np.zeros((3, 4, 4))
    terms[:, :3, :3] = rest @ np.array([np.eye(3) + skew_squared, skew, -skew_squared])
    terms[0, :, 3] = (*offset, 1.0)
    return terms
