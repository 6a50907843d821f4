"""A tree of joints, each turned by a few hinges. Lengths are millimetres and angles degrees."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Hinge:
    """One degree of freedom: a turn about a unit axis of its joint's frame."""

    name: str
    axis: Vector
    low: float
    high: float
    give: float = 0.0
    """Degrees past `low` to which it bends back when it is pressed against something."""


@dataclass(frozen=True, eq=False)
class Joint:
    """Its frame is its parent's, moved by `offset`, turned by `rest`, then by each hinge in order."""

    name: str
    parent: str | None
    offset: Vector
    hinges: tuple[Hinge, ...] = ()
    rest: Floats = field(default_factory=lambda: np.eye(3))


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Parents come before their children. A pose is an array of angles in the order of `hinges`."""

    joints: tuple[Joint, ...]

    @cached_property
    def joint_index(self) -> dict[str, int]:
        return {joint.name: index for index, joint in enumerate(self.joints)}

    @cached_property
    def parents(self) -> tuple[int | None, ...]:
        return tuple(None if j.parent is None else self.joint_index[j.parent] for j in self.joints)

    @cached_property
    def hinges(self) -> tuple[Hinge, ...]:
        return tuple(hinge for joint in self.joints for hinge in joint.hinges)

    @cached_property
    def hinge_index(self) -> dict[str, int]:
        return {hinge.name: index for index, hinge in enumerate(self.hinges)}

    @cached_property
    def low(self) -> Floats:
        return np.array([hinge.low for hinge in self.hinges], dtype=float)

    @cached_property
    def pressed_low(self) -> Floats:
        return np.array([hinge.low - hinge.give for hinge in self.hinges], dtype=float)

    @cached_property
    def high(self) -> Floats:
        return np.array([hinge.high for hinge in self.hinges], dtype=float)

    def pose(self, **angles: float) -> Floats:
        """A pose with the named hinges set and the rest at zero."""
        pose = np.zeros(len(self.hinges))
        for name, angle in angles.items():
            pose[self.hinge_index[name]] = angle
        return pose

    def clamp(self, angles: Floats) -> Floats:
        return np.clip(angles, self.low, self.high)
