"""A character's hand as a skeleton with Handrix's hinges and its own bones, and the flesh round them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import HandSkeleton, digit_joints, hand_skeleton
from handrix_core.body.kinematics import Frames, length, unit
from handrix_core.body.skeleton import Vector
from handrix_core.character.bone_map import BoneMap, digit_roles, spoken
from handrix_core.character.frames import frame, swung, within
from handrix_core.character.triangles import Hit, TriangleMesh
from handrix_core.character.weighted_mesh import WeightedMesh
from handrix_core.errors import InputError
from handrix_core.motion.retarget import knuckle_triad
from handrix_core.side import FINGERS, Digit, Side

SkinPoint = tuple[tuple[str, float, Vector], ...]
"""A point of the skin: for each joint that moves it, the weight and the point in that joint's frame."""

_PRESS = np.array([0.0, 0.866, -0.5])
_SAMPLE_SPACING = 1.5
_SHORTEST_BONE = 1.0


@dataclass(frozen=True, eq=False)
class MeasuredHandSkeleton(HandSkeleton):
    def __reduce__(self) -> tuple[object, ...]:
        return MeasuredHandSkeleton, (self.joints, self.side, self.length)


def locate(point: SkinPoint, frames: Frames) -> Floats:
    pulls = ((hand_skeleton(Side.RIGHT).joint_index[joint], weight, local) for joint, weight, local in point)
    return np.asarray(
        sum(w * (frames.positions[..., j, :] + frames.rotations[..., j, :, :] @ at) for j, w, at in pulls)
    )


def as_vector(values: Floats) -> Vector:
    x, y, z = values.tolist()
    return x, y, z


class CharacterHand:
    """`rest` has the nodes (nodes, 4, 4) in the signer's space, where `mesh` is too."""

    def __init__(self, side: Side, bones: BoneMap, rest: Floats, mesh: WeightedMesh) -> None:
        self.side, self._bones, self._rest, self._mesh = side, bones, rest, mesh
        self._standard = hand_skeleton(side)
        self.roles = {"wrist": f"{side}_hand"}
        """By joint."""
        for digit in Digit:
            self.roles |= zip(digit_joints(digit), digit_roles(side, digit), strict=False)
        self.binds = {"wrist": self._wrist()}
        """Where each joint's frame is in the character's rest pose."""
        for digit in Digit:
            self.binds |= self._digit(digit)
        self.tips = {digit: self._tip(digit) for digit in Digit}
        self.skeleton = self._skeleton()

    def skin_point(self, hit: Hit) -> SkinPoint:
        joints = {role: joint for joint, role in self.roles.items()}
        weights: dict[str, float] = {}
        for role, weight in self._mesh.weights_at(hit).items():
            weights[joints.get(role, "wrist")] = weights.get(joints.get(role, "wrist"), 0.0) + weight
        return tuple((j, w, as_vector(within(self.binds[j], hit.point))) for j, w in weights.items() if w > 0)

    def skin_of(self, *joints: str) -> TriangleMesh:
        return self._mesh.whole.where(self._mesh.share(*(self.roles[joint] for joint in joints)) > 0.2)

    @cached_property
    def digit_capsules(self) -> tuple[Capsule, ...]:
        """In the order of `digit_flesh`."""
        usual = hand_skeleton(self.side, self.skeleton.length)
        found = []
        for digit in Digit:
            for capsule, child in zip(digit_capsules(usual, digit), digit_joints(digit)[1:], strict=True):
                found.append(self._round_bone(capsule, self._offset(child)[1], child.endswith("_tip")))
        return tuple(found)

    @cached_property
    def palm_capsules(self) -> tuple[Capsule, ...]:
        points = self._samples("wrist")
        found = []
        for finger, usual in zip(
            FINGERS, palm_capsules(hand_skeleton(self.side, self.skeleton.length)), strict=True
        ):
            ends, radii = [], []
            for share, radius in (
                ((0.5, 0.25, 0.5), usual.start_radius),
                ((1.0, 0.9, 1.0), usual.end_radius),
            ):
                end = self._offset(f"{finger}_mcp") * share
                near = points[np.hypot(*(points - end)[:, :2].T) < 0.6 * radius, 2]
                if len(near) > 8 and np.ptp(near) > radius:
                    end[2], radius = (near.min() + near.max()) / 2, 0.45 * float(np.ptp(near))
                ends.append(as_vector(end))
                radii.append(radius)
            found.append(Capsule("wrist", ends[0], ends[1], *radii))
        return tuple(found)

    def _place(self, joint: str) -> Floats:
        return np.asarray(self._rest[self._bones[self.roles[joint]], :3, 3])

    def _offset(self, joint: str) -> Floats:
        return np.array(self.skeleton.joints[self.skeleton.joint_index[joint]].offset)

    def _wrist(self) -> Floats:
        knuckles = [f"{finger}_mcp" for finger in FINGERS]
        theirs = np.array([self._place(joint) for joint in knuckles]) - self._place("wrist")
        ours = np.array([self._standard.joints[self._standard.joint_index[j]].offset for j in knuckles])
        if length(np.cross(theirs[0], theirs[-1])) < _SHORTEST_BONE:
            raise InputError(f"the {self.side} hand's knuckles lie in line with its wrist, so it has no palm")
        return frame(knuckle_triad(theirs) @ knuckle_triad(ours).T, self._place("wrist"))

    def _digit(self, digit: Digit) -> Mapping[str, Floats]:
        joints = digit_joints(digit)[:3]
        places = np.array([self._place(joint) for joint in joints])
        ways = list(np.diff(places, axis=0))
        for joint, way in zip(joints, ways, strict=False):
            if length(way) < _SHORTEST_BONE:
                raise InputError(f"the {spoken(self.roles[joint])} has no length")
        ways.append(self._last_way(joints[1], joints[2], ways[1]))
        rotation: Floats = (
            self.binds["wrist"][:3, :3] @ self._standard.joints[self._standard.joint_index[joints[0]]].rest
        )
        binds = {}
        for joint, place, way in zip(joints, places, ways, strict=True):
            rotation = swung(rotation, way)
            binds[joint] = frame(rotation, place)
        return binds

    def _last_way(self, middle: str, last: str, before: Floats) -> Floats:
        """To a node at the tip; or along the axis that the bone before has; or else straight on."""
        node, previous = (self._bones[self.roles[joint]] for joint in (last, middle))
        ways = [
            self._rest[child, :3, 3] - self._place(last) for child in self._mesh.model.tree.children[node]
        ]
        ways.append(self._rest[node, :3, :3] @ np.linalg.solve(self._rest[previous, :3, :3], before))
        flesh = self._mesh.vertices[self._mesh.mostly(self.roles[last])]
        seen = unit(flesh.mean(axis=0) - self._place(last)) if len(flesh) else unit(before)
        return next((way for way in ways if length(way) > _SHORTEST_BONE and unit(way) @ seen > 0.8), before)

    def _tip(self, digit: Digit) -> SkinPoint:
        """The skin that first meets a surface when the fingertip presses."""
        middle, last = digit_joints(digit)[1:3]
        own = np.flatnonzero(self._mesh.mostly(self.roles[last]))
        if not len(own):
            reach = 0.85 * float(length(self._place(last) - self._place(middle)))
            return ((last, 1.0, (0.0, reach, 0.0)),)
        ahead = within(self.binds[last], self._mesh.vertices[own]) @ _PRESS
        furthest = self._mesh.whole.at_vertex(int(own[ahead.argmax()]))
        # A coarse fingertip has corners; the middle of its end is a better place to touch with.
        middle_of_end = self._mesh.vertices[own[ahead > ahead.max() - 1.5]].mean(axis=0)
        hit = self.skin_of(last).outermost(middle_of_end, self.binds[last][:3, :3] @ _PRESS, (-3.0, 3.0))
        return self.skin_point(hit or furthest)

    def _skeleton(self) -> HandSkeleton:
        joints = list(self._standard.joints[:2])
        for joint in self._standard.joints[2:]:
            assert joint.parent
            if joint.name in self.binds:
                place = self._place(joint.name)
            else:
                carrier, _, local = self.tips[Digit(joint.name.removesuffix("_tip"))][0]
                place = self.binds[carrier][:3] @ (*local, 1.0)
            joints.append(replace(joint, offset=as_vector(within(self.binds[joint.parent], place))))
        middle = sum(joint.offset[1] for joint in joints if joint.name.startswith("middle"))
        return MeasuredHandSkeleton(tuple(joints), self.side, float(middle))

    def _samples(self, joint: str) -> Floats:
        points, corners = self.skin_of(joint).samples(_SAMPLE_SPACING)
        return within(self.binds[joint], points[self._mesh.share(self.roles[joint])[corners] > 0.35])

    def _round_bone(self, usual: Capsule, bone: float, last: bool) -> Capsule:
        """Fitted to a slice of the skin near each end, which need not have the bone at its centre."""
        points = self._samples(usual.joint)
        ends = []
        for low, radius in ((0.15, usual.start_radius), (0.5, usual.end_radius)):
            ring = points[(points[:, 1] > low * bone) & (points[:, 1] < (low + 0.35) * bone)][:, ::2]
            centre = np.zeros(2)
            if len(ring) > 20:
                least, most = np.percentile(ring, (2, 98), axis=0)
                centre, radius = (least + most) / 2, min(float((most - least).mean()) / 2, 1.6 * radius)
            ends.append((*centre.tolist(), radius))
        (x, z, start_radius), (end_x, end_z, end_radius) = ends
        along = max(bone + 1.0 - end_radius, 1.0) if last else bone
        return Capsule(usual.joint, (x, 0.0, z), (end_x, along, end_z), start_radius, end_radius)
