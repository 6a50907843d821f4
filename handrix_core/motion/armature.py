"""Another program's skeleton and its channels, as a BVH file has them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import turn
from handrix_core.body.skeleton import Vector

_AXES: dict[str, Vector] = {"X": (1.0, 0.0, 0.0), "Y": (0.0, 1.0, 0.0), "Z": (0.0, 0.0, 1.0)}


@dataclass(frozen=True)
class Node:
    """An end site is a node with no name and no channels."""

    name: str
    parent: int | None
    offset: Vector
    channels: tuple[str, ...] = ()
    first_column: int = 0

    def columns(self, kind: str) -> dict[str, int]:
        """By axis in the file's order, for "rotation" or "position"."""
        return {name[0]: self.first_column + i for i, name in enumerate(self.channels) if name[1:] == kind}


@dataclass(frozen=True, eq=False)
class Armature:
    nodes: tuple[Node, ...]

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.nodes]
        for index, node in enumerate(self.nodes):
            if node.parent is not None:
                children[node.parent].append(index)
        return children

    def ancestry(self, index: int | None) -> list[int]:
        """From a node up to its root."""
        line = []
        while index is not None:
            line.append(index)
            index = self.nodes[index].parent
        return line

    def local_rotation(self, index: int, motion: Floats) -> Floats:
        rotation: Floats = np.broadcast_to(np.eye(3), (len(motion), 3, 3))
        for axis, column in self.nodes[index].columns("rotation").items():
            rotation = rotation @ turn(_AXES[axis], motion[:, column])
        return rotation

    def world_rotations(self, wanted: Iterable[int], motion: Floats) -> dict[int, Floats]:
        rotations: dict[int, Floats] = {}
        for index in sorted({ancestor for node in wanted for ancestor in self.ancestry(node)}):
            parent, local = self.nodes[index].parent, self.local_rotation(index, motion)
            rotations[index] = local if parent is None else rotations[parent] @ local
        return rotations

    def rest_position(self, index: int) -> Floats:
        return np.asarray(np.sum([self.nodes[node].offset for node in self.ancestry(index)], axis=0))


def unwrap(angles: Floats) -> Floats:
    """The same rotations (frames, axes) without Euler jumps: whole turns, and the flip at gimbal lock."""
    if angles.shape[1] == 3 and len(angles) > 1:
        flipped = other_euler_angles(angles)
        flips = euler_distance(flipped[1:], angles[:-1]) < euler_distance(angles[1:], angles[:-1])
        angles = np.where(np.concatenate([[0], np.cumsum(flips) % 2])[:, None], flipped, angles)
    return np.unwrap(angles, period=360.0, axis=0)


def other_euler_angles(angles: Floats) -> Floats:
    """Every rotation has two sets of angles about three different axes."""
    return np.asarray(angles * [1, -1, 1] + 180.0)


def euler_distance(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.abs((first - second + 180) % 360 - 180).sum(axis=-1))
