"""A recording on a foreign skeleton. Its curves are the rotation channels of the digits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.errors import InputError
from handrix_core.motion.angle_recording import Y_UP_TO_Z_UP
from handrix_core.motion.armature import Armature, unwrap
from handrix_core.motion.clip import Track
from handrix_core.motion.curves import Curves
from handrix_core.motion.finger_names import phalanges
from handrix_core.motion.recording import Recording
from handrix_core.motion.retarget import ForeignHand
from handrix_core.side import Digit, Side


@dataclass(frozen=True, eq=False)
class ArmatureRecording(Recording):
    armature: Armature
    frame_time: float
    motion: Floats
    """(frames, channels), as in the file."""
    mapping: Mapping[str, str]
    header: str = field(repr=False)
    """The file's text up to its first frame."""

    def __post_init__(self) -> None:
        nodes = self.armature.nodes
        self._set(targets=tuple(f"{side}_{digit}" for side in Side for digit in Digit), has_forearm=True)
        self._set(sources=tuple(node.name for node in nodes if node.name))
        self.check_mapping()
        index_of = {node.name: index for index, node in enumerate(nodes)}
        self._hands: dict[Side, ForeignHand]
        self._set(_hands={})
        for side in Side:
            bases = {d: index_of[self.mapping[f"{side}_{d}"]] for d in Digit if f"{side}_{d}" in self.mapping}
            if len(bases.keys() - {Digit.THUMB}) >= 2:
                self._hands[side] = ForeignHand(self.armature, side, bases)
        joints = sorted(
            {j for base in self.mapping.values() for j in phalanges(self.armature, index_of[base])}
        )
        # With no fingers known, every rotation is a curve.
        turning = [nodes[j] for j in joints or range(len(nodes)) if nodes[j].columns("rotation")]
        if not turning:
            raise InputError("there are no rotation channels")
        self._groups: list[list[int]]
        self._set(_groups=[list(node.columns("rotation").values()) for node in turning])
        names = tuple(f"{node.name}.{axis}rotation" for node in turning for axis in node.columns("rotation"))
        values = np.hstack([unwrap(self.motion[:, group]) for group in self._groups])
        self._set(curves=Curves(names, np.arange(len(self.motion)) * self.frame_time, values))

    def _set(self, **derived: object) -> None:
        self.__dict__.update(derived)

    @property
    def sides(self) -> tuple[Side, ...]:
        return tuple(self._hands)

    def measured(self, side: Side) -> Bools:
        return self._hands[side].measured

    def track(self, side: Side, frames: Ints | slice = slice(None)) -> Track:
        hand = self._hands[side]
        forearms, angles = hand.read(self.motion[frames])
        return Track(hand.skeleton, np.zeros((len(angles), 3)), Y_UP_TO_Z_UP @ forearms, angles)

    def with_values(self, values: Floats) -> Self:
        motion, first = self.motion.copy(), 0
        for group in self._groups:
            own = slice(first, first + len(group))
            first += len(group)
            changed = (values[:, own] != self.curves.values[:, own]).any(axis=0)
            # Where unwrapping flipped a joint's angles, its channels only make sense together.
            flipped = np.abs((self.curves.values[:, own] - motion[:, group] + 180) % 360 - 180).max() > 1
            changed |= changed.any() and flipped
            motion[:, np.array(group)[changed]] = values[:, own][:, changed]
        return replace(self, motion=motion)

    def with_angles(self, side: Side, angles: Floats) -> Self:
        return replace(self, motion=self._hands[side].write(self.motion, angles))

    def with_mapping(self, mapping: Mapping[str, str]) -> Self:
        return replace(self, mapping=mapping)
