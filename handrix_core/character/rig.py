"""A character in the signer's space, with skeletons of its own proportions, and its nodes for any pose.

The signer's space has millimetres, y up and z forward, with its origin midway between the shoulders. Each
node moves rigidly with one joint of those skeletons, so the axes of the file's bones never matter.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import STANDARD_LENGTHS
from handrix_core.body.hand import FOREARM_LENGTH
from handrix_core.body.kinematics import Frames, cross, length, turn, unit
from handrix_core.body.profile import AVERAGE_HAND_LENGTH
from handrix_core.body.skeleton import Vector
from handrix_core.body.torso.skeleton import STANDARD_BUILD, ArmBuild, TorsoBuild
from handrix_core.character.bone_map import (
    BoneMap,
    check_bones,
    corrected,
    digit_roles,
    has_arms,
    mapped_sides,
    recognise_bones,
)
from handrix_core.character.carriers import STILL, carriers
from handrix_core.character.frames import frame, swung
from handrix_core.character.hand import CharacterHand, as_vector
from handrix_core.character.model import CharacterModel
from handrix_core.character.weighted_mesh import WeightedMesh
from handrix_core.errors import InputError
from handrix_core.side import Digit, Side

BODY = "body"
_MM_PER_METRE = 1000.0
_LIFE_SIZES = (0.75, 1.3)
"""A character whose reach in metres is between these shares of an adult's is taken at its true size."""
_LAST_BONE_SHARE = 0.85
_SQUARE_WITHIN = np.cos(np.radians(20.0))
_BENT_FROM = np.sin(np.radians(25.0))
_BROW_TRAVEL = 6.0
_ALONG: Vector = (0.0, 1.0, 0.0)


@dataclass(frozen=True)
class CharacterSetup:
    """What the user has changed."""

    bones: tuple[tuple[str, str], ...] = ()
    """Roles with the names of their bones, in place of those that were recognised."""
    sites: tuple[tuple[str, Vector], ...] = ()
    """Sites with how far they are moved: aside, up and forward."""


class _Drive(NamedTuple):
    """Nodes that move with one joint."""

    track: str
    joint: str
    twist_share: float = 0.0
    """For a forearm's bones, how much of its twist they take."""


def bone_map(model: CharacterModel, setup: CharacterSetup) -> BoneMap:
    return corrected(recognise_bones(model.tree, model.bones, model.declared), model.tree, setup.bones)


class Character:
    """Immutable. `size` makes it larger or smaller in the signer's space."""

    def __init__(self, model: CharacterModel, setup: CharacterSetup | None = None, size: float = 1.0) -> None:
        self.model, self.setup, self.size = model, setup or CharacterSetup(), size
        self.bones = bone_map(model, self.setup)
        check_bones(self.bones, model.tree)
        for node in self.bones.values():
            if np.linalg.matrix_rank(model.tree.rest[node, :3, :3], rtol=1e-6) < 3:
                raise InputError(f"the bone {model.tree.names[node]!r} is scaled to nothing")
        self.has_body = has_arms(self.bones)
        self.from_file = np.diag([size, size, size, 1.0]) @ self._from_file()
        self.rest = self.from_file @ model.tree.rest
        self.carriers = carriers(model, self.bones, self.rest[:, :3, 3])
        self.mesh = WeightedMesh(model, self.carriers, model.skinned(self.rest))
        self.hands = {s: CharacterHand(s, self.bones, self.rest, self.mesh) for s in mapped_sides(self.bones)}
        self.build = self._build() if self.has_body else STANDARD_BUILD
        self.binds = self._body_binds() if self.has_body else {}
        """Where the frames of the body's joints are in the character's rest pose."""
        drives = [self._drive(node) for node in range(len(self.rest))]
        self._drives = list(dict.fromkeys([self._drive_of(STILL), *drives]))
        self.groups = np.array([self._drives.index(drive) for drive in drives])
        """For each node, a number that it shares with those that move as one with it; 0 stands still."""

    def place(self, role: str) -> Floats:
        return np.asarray(self.rest[self.bones[role], :3, 3])

    def motions(self, poses: Mapping[str, Frames]) -> Floats:
        """(..., groups, 4, 4): what takes each group from rest to these poses of the tracks."""
        batch = next(iter(poses.values())).positions.shape[:-2]
        found = [self._motion(drive, poses) for drive in self._drives]
        return np.stack([np.broadcast_to(each, (*batch, 4, 4)) for each in found], axis=-3)

    def posed(self, poses: Mapping[str, Frames], brows: Floats | float = 0.0) -> Floats:
        """(..., nodes, 4, 4), in the space of the poses."""
        rest = self.rest
        if self.brow_bones:
            rest = np.broadcast_to(rest, (*np.shape(brows), *rest.shape)).copy()
            rest[..., self.brow_bones, 1, 3] += _BROW_TRAVEL * np.asarray(brows)[..., None]
        return np.asarray(self.motions(poses)[..., self.groups, :, :] @ rest)

    @cached_property
    def brow_shapes(self) -> list[Mapping[int, tuple[bool, Floats]]]:
        """For each part, those of its brow shapes that move the head."""
        on_head = np.split(self.mesh.mostly("head"), np.cumsum([len(p.vertices) for p in self.model.parts]))
        return [
            {target: shape for target, shape in part.brow_shapes.items() if shape[1][own].any()}
            for part, own in zip(self.model.parts, on_head, strict=False)
        ]

    @cached_property
    def brow_bones(self) -> list[int]:
        """With all that hangs from them. They serve where there are no shapes."""
        tree = self.model.tree
        named = {
            n for n in self.model.bones if "brow" in tree.names[n].lower() and self.carriers[n] == "head"
        }
        return (
            [] if any(self.brow_shapes) else [n for n in tree.order if named.intersection(tree.ancestry(n))]
        )

    def _from_file(self) -> Floats:
        at = {role: self.model.tree.rest[node, :3, 3] for role, node in self.bones.items()}
        side = mapped_sides(self.bones)[-1]
        arm = [f"{side}_upper_arm", f"{side}_forearm"] * self.has_body
        chain = [*arm, f"{side}_hand", *digit_roles(side, Digit.MIDDLE)]
        lengths = length(np.diff([at[role] for role in chain], axis=0))
        reach = float(lengths.sum() + _LAST_BONE_SHARE * lengths[-1])
        adult = AVERAGE_HAND_LENGTH + sum(STANDARD_LENGTHS) * self.has_body
        if not reach > 0:
            raise InputError(f"the bones of the {side} hand all lie in one place")
        true_size = _LIFE_SIZES[0] <= _MM_PER_METRE * reach / adult <= _LIFE_SIZES[1]
        scale = _MM_PER_METRE if true_size else adult / reach
        if not self.has_body:
            return frame(scale * np.eye(3), np.zeros(3))
        left, right = at["left_upper_arm"], at["right_upper_arm"]
        across = _squared(left - right)
        forward = unit(cross(across, _squared(at["head"] - at["spine"])))
        if length(forward) < 0.5:
            raise InputError("the spine, the head and the shoulders do not make an upright body")
        axes = scale * np.array([across, cross(forward, across), forward])
        return frame(axes, -axes @ (left + right) / 2)

    def _build(self) -> TorsoBuild:
        arms = {}
        for side in Side:
            shoulder, elbow, wrist = (
                self.place(f"{side}_{part}") for part in ("upper_arm", "forearm", "hand")
            )
            lengths = float(length(elbow - shoulder)), float(length(wrist - elbow))
            if min(lengths) < 0.1 * FOREARM_LENGTH * self.size:
                raise InputError(f"the {side} upper arm or forearm has next to no length")
            collarbone = self.place(f"{side}_collarbone") if f"{side}_collarbone" in self.bones else shoulder
            arms[side] = ArmBuild(as_vector(collarbone), as_vector(shoulder), lengths)
        neck = "neck" if "neck" in self.bones else "head"
        spine, neck_place, head = (as_vector(self.place(role)) for role in ("spine", neck, "head"))
        return TorsoBuild(spine, neck_place, head, arms)

    def _body_binds(self) -> dict[str, Floats]:
        build = self.build
        upright = {"waist": build.waist, "spine": build.waist, "neck": build.neck, "head": build.head}
        upright |= {f"{side}_collarbone": arm.collarbone for side, arm in build.arms.items()}
        binds = {joint: frame(np.eye(3), np.array(place)) for joint, place in upright.items()}
        for side in Side:
            shoulder, elbow, wrist = (
                self.place(f"{side}_{part}") for part in ("upper_arm", "forearm", "hand")
            )
            along, onward = unit(elbow - shoulder), unit(wrist - elbow)
            # A straight arm, in a T or an A pose, would bend forward.
            bent = length(cross(along, onward)) > _BENT_FROM
            axis = unit(cross(along, onward if bent else np.array([0.0, 0.01, 1.0])))
            axis = axis if side is Side.RIGHT else -axis
            upper = np.column_stack([cross(along, axis), along, axis])
            binds[f"{side}_shoulder"] = frame(upper, shoulder)
            binds[f"{side}_elbow"] = frame(swung(upper, onward), elbow)
            binds[f"{side}_radius"] = frame(swung(self.hands[side].binds["wrist"][:3, :3], onward), wrist)
        return binds

    def _drive(self, node: int) -> _Drive:
        role = self.carriers[node]
        if not role.endswith("_forearm"):
            return self._drive_of(role)
        side = role.removesuffix("_forearm")
        elbow, wrist = self.place(role), self.place(f"{side}_hand")
        along = (self.rest[:, :3, 3] - elbow) @ (wrist - elbow) / length(wrist - elbow) ** 2
        twisting = [n for n in self.model.weighted if self.carriers[n] == role and 0.2 < along[n] < 1.05]
        carried = next((n for n in self.model.tree.ancestry(node) if n in twisting), None)
        # One bone alone shares the twist between the elbow and the wrist, so that neither is wrung thin.
        share = min(along[carried] + 0.25, 1.0) if carried is not None else 0.1 if twisting else 0.5
        return _Drive(BODY, f"{side}_elbow", round(float(share), 2))

    def _drive_of(self, role: str) -> _Drive:
        for side, hand in self.hands.items():
            for joint, own in hand.roles.items():
                if own == role:
                    return _Drive(side, joint)
        if not self.has_body:
            return _Drive("", "")
        return _Drive(BODY, "waist" if role == STILL else role.replace("upper_arm", "shoulder"))

    def _motion(self, drive: _Drive, poses: Mapping[str, Frames]) -> Floats:
        if drive.track not in poses:
            return np.eye(4)
        hand = None if drive.track == BODY else self.hands[Side(drive.track)]
        skeleton, binds = (hand.skeleton, hand.binds) if hand else (self.build.skeleton, self.binds)
        frames, joint = poses[drive.track], skeleton.joint_index[drive.joint]
        rotation = frames.rotations[..., joint, :, :]
        if drive.twist_share:
            radius = drive.joint.replace("elbow", "radius")
            now = _twist(rotation, frames.rotations[..., skeleton.joint_index[radius], :, :])
            at_rest = _twist(binds[drive.joint][:3, :3], binds[radius][:3, :3])
            rotation = rotation @ turn(_ALONG, drive.twist_share * (now - at_rest))
        return np.asarray(
            frame(rotation, frames.positions[..., joint, :]) @ np.linalg.inv(binds[drive.joint])
        )


def _twist(elbow: Floats, radius: Floats) -> Floats:
    between = np.swapaxes(elbow, -1, -2) @ radius
    return np.asarray(np.degrees(np.arctan2(between[..., 0, 2], between[..., 0, 0])))


def _squared(direction: Floats) -> Floats:
    """The file's own axis, if the direction is near one: a spine is curved, but its character is upright."""
    direction = unit(direction)
    axis = np.eye(3)[np.abs(direction).argmax()]
    return np.asarray(
        axis * np.sign(axis @ direction) if abs(axis @ direction) > _SQUARE_WITHIN else direction
    )
