"""A recording whose curves are joint angles already: a CSV, or a clip of Handrix's own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import turn
from handrix_core.body.sympathy.database import DIP_PER_PIP
from handrix_core.motion.clip import Clip, Track
from handrix_core.motion.curves import Curves
from handrix_core.motion.recording import Recording
from handrix_core.side import FINGERS, Side

_HINGES = hand_skeleton(Side.RIGHT).hinge_index
_SYNONYMS = {"abd": "spread", "pinky": "little", "l": "left", "r": "right"}
_UNIT_WORDS = ("deg", "degs", "degrees")
Y_UP_TO_Z_UP = turn((1.0, 0.0, 0.0), 90.0)


def recognise_curves(names: tuple[str, ...], side: Side) -> dict[str, str]:
    """Names such as `index_mcp` or `left_ring_abd`. `side` is for those that name no hand."""
    mapping: dict[str, str] = {}
    for name in names:
        words = [_SYNONYMS.get(word, word) for word in re.findall("[a-z]+", name.lower())]
        words = [word for word in words if word not in _UNIT_WORDS]
        hand = words.pop(0) if words and words[0] in tuple(Side) else side
        if "_".join(words) in _HINGES:
            mapping.setdefault(f"{hand}_{'_'.join(words)}", name)
    return mapping


@dataclass(frozen=True, eq=False)
class AngleRecording(Recording):
    curves: Curves
    mapping: Mapping[str, str]
    columns: tuple[str, ...] = ()
    """The file's columns in order, with the empty ones."""
    forearms: Mapping[Side, Floats] = field(default_factory=dict)
    """(frames, 3, 3) with z up."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "targets", tuple(f"{side}_{hinge}" for side in Side for hinge in _HINGES))
        object.__setattr__(self, "sources", self.curves.names)
        object.__setattr__(self, "has_forearm", bool(self.forearms))
        self.check_mapping()

    @classmethod
    def from_clip(cls, clip: Clip) -> Self:
        sides = [side for side in Side if side in clip.tracks]
        names = tuple(f"{side}_{hinge}" for side in sides for hinge in _HINGES)
        curves = Curves(names, clip.times, np.hstack([clip.tracks[side].angles for side in sides]))
        upright = Y_UP_TO_Z_UP if clip.up_axis == 1 else np.eye(3)
        forearms = {side: upright @ clip.tracks[side].rotations for side in sides}
        return cls(curves, dict(zip(names, names, strict=True)), names, forearms)

    @property
    def sides(self) -> tuple[Side, ...]:
        return tuple(side for side in Side if self.measured(side).any())

    def measured(self, side: Side) -> Bools:
        return np.array([f"{side}_{hinge}" in self.mapping for hinge in _HINGES])

    def track(self, side: Side, frames: Ints | slice = slice(None)) -> Track:
        values = self.curves.values[frames]
        angles = np.zeros((len(values), len(_HINGES)))
        for hinge, index in _HINGES.items():
            if source := self.mapping.get(f"{side}_{hinge}"):
                angles[:, index] = values[:, self.curves.column[source]]
        for finger in FINGERS:
            if f"{side}_{finger}_dip" not in self.mapping:
                angles[:, _HINGES[f"{finger}_dip"]] = DIP_PER_PIP * angles[:, _HINGES[f"{finger}_pip"]]
        level = np.broadcast_to(np.eye(3), (len(values), 3, 3))
        rotations = self.forearms[side][frames] if side in self.forearms else level
        return Track(hand_skeleton(side), np.zeros((len(values), 3)), rotations, angles)

    def with_values(self, values: Floats) -> Self:
        return replace(self, curves=replace(self.curves, values=values))

    def with_angles(self, side: Side, angles: Floats) -> Self:
        """A joint that moves for the first time gets a curve, unless it is a DIP, which follows its PIP."""
        before = self.track(side).angles
        by_name = dict(zip(self.curves.names, self.curves.values.T, strict=True))
        mapping = dict(self.mapping)
        prefix = f"{side}_" if any(name.lower().startswith(tuple(Side)) for name in by_name) else ""
        for hinge, index in _HINGES.items():
            target = f"{side}_{hinge}"
            if (
                target not in mapping
                and not hinge.endswith("_dip")
                and (angles[:, index] != before[:, index]).any()
            ):
                name = prefix + hinge.replace("_spread", "_abd")
                mapping[target] = f"{target}_added" if name in by_name else name
            if target in mapping:
                by_name[mapping[target]] = angles[:, index]
        curves = Curves(tuple(by_name), self.curves.times, np.column_stack(list(by_name.values())))
        return replace(self, curves=curves, mapping=mapping)

    def with_mapping(self, mapping: Mapping[str, str]) -> Self:
        return replace(self, mapping=mapping)
