"""Frames as 4×4 matrices."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import cross, length, rotation_from_vector, unit


def frame(rotation: Floats, position: Floats) -> Floats:
    matrix = np.zeros((*position.shape[:-1], 4, 4))
    matrix[..., :3, :3], matrix[..., :3, 3], matrix[..., 3, 3] = rotation, position, 1.0
    return matrix


def moved(matrix: Floats, points: Floats) -> Floats:
    """Points (..., 3) by one matrix."""
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def within(rigid: Floats, points: Floats) -> Floats:
    """Points of the world, in a frame that has no scale."""
    return np.asarray((points - rigid[:3, 3]) @ rigid[:3, :3])


def swung(rotation: Floats, direction: Floats) -> Floats:
    """The rotation after the shortest turn that lays its y along `direction`."""
    axis = cross(rotation[:, 1], unit(direction))
    angle = np.arctan2(length(axis), rotation[:, 1] @ unit(direction))
    return np.asarray(rotation_from_vector(angle * unit(axis)) @ rotation)
