"""Carries poses between a foreign skeleton's hand and the standard one, by the directions of the bones."""

import warnings
from collections.abc import Mapping

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.hand import digit_joints, hand_skeleton
from handrix_core.body.kinematics import forward, turn
from handrix_core.body.skeleton import Joint
from handrix_core.errors import InputError
from handrix_core.motion.armature import Armature, euler_distance, other_euler_angles
from handrix_core.motion.finger_names import bone_direction, phalanges
from handrix_core.side import Digit, Side


class ForeignHand:
    """`bases` has the node at the base of each known digit; at least two must be fingers."""

    def __init__(self, armature: Armature, side: Side, bases: Mapping[Digit, int]) -> None:
        self._armature = armature
        self.skeleton = hand_skeleton(side)
        shared = set.intersection(*(set(armature.ancestry(base)[1:]) for base in bases.values()))
        if not shared:
            raise InputError(f"the {side} hand's digits do not hang from one wrist")
        self._wrist = max(shared)
        self._palm = self._palm_frame(bases)
        self._nodes = {"wrist": self._wrist}
        for digit, base in bases.items():
            self._nodes |= zip(digit_joints(digit), phalanges(armature, base), strict=False)
        self._forearm = armature.nodes[self._wrist].parent

    @property
    def measured(self) -> Bools:
        return np.array([joint.name in self._nodes for joint in self.skeleton.joints for _ in joint.hinges])

    def read(self, motion: Floats) -> tuple[Floats, Floats]:
        """The forearm's frames in the file's world, and the standard hand's angles."""
        world = self._armature.world_rotations(self._nodes.values(), motion)
        palm = world[self._wrist] @ self._palm
        angles = np.zeros((len(motion), len(self.skeleton.hinges)))
        frames = {"wrist": palm}
        for joint in self.skeleton.joints[2:]:
            if joint.name in self._nodes and joint.parent:
                node = self._nodes[joint.name]
                start = frames[joint.parent] @ joint.rest
                frames[joint.name] = start @ self._aim(joint, start, world[node] @ self._bone(node), angles)
        if self._forearm is None:
            return palm, angles
        along = world[self._forearm] @ self._forearm_direction()
        bend = self._undo_wrist(palm, along, angles)
        return palm @ bend.swapaxes(-1, -2), angles

    def write(self, motion: Floats, angles: Floats) -> Floats:
        """The motion with each joint turned by as much as its hinges have changed."""
        from scipy.spatial.transform import Rotation

        forearms, before = self.read(motion)
        changed = angles != before
        world = self._armature.world_rotations(self._nodes.values(), motion)
        old = forward(self.skeleton, before, rotation=forearms).rotations
        motion = motion.copy()
        for name, node in self._nodes.items():
            index = self.skeleton.joint_index[name]
            joint = self.skeleton.joints[index]
            hinges = [self.skeleton.hinge_index[hinge.name] for hinge in joint.hinges]
            rows = np.flatnonzero(changed[:, hinges].any(axis=1))
            columns = self._armature.nodes[node].columns("rotation")
            if not len(rows) or not columns or (name == "wrist" and self._forearm is None):
                continue
            turned = self._hinged(joint, before[rows]).swapaxes(-1, -2) @ self._hinged(joint, angles[rows])
            ours_to_theirs = world[node][rows].swapaxes(-1, -2) @ old[rows, index]
            local = self._armature.local_rotation(node, motion[rows])
            local = local @ ours_to_theirs @ turned @ ours_to_theirs.swapaxes(-1, -2)
            order = "".join(columns) + "".join(axis for axis in "XYZ" if axis not in columns)
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # gimbal lock is still exact
                euler = Rotation.from_matrix(local).as_euler(order, degrees=True)
            cells = np.ix_(rows, np.array([*columns.values()]))
            motion[cells] = _nearest_euler(euler, motion[cells])
        return motion

    def _palm_frame(self, bases: Mapping[Digit, int]) -> Floats:
        fingers = [digit for digit in Digit if digit in bases and digit is not Digit.THUMB]
        wrist = self._armature.rest_position(self._wrist)
        theirs = np.array([self._armature.rest_position(bases[finger]) - wrist for finger in fingers])
        ours = np.array([self.skeleton.joints[self.skeleton.joint_index[f"{f}_mcp"]].offset for f in fingers])
        if np.linalg.norm(np.cross(theirs[0], theirs[-1])) < 1e-12:
            raise InputError(
                f"the {self.skeleton.side} hand's knuckles lie in line with its wrist, so it has no palm"
            )
        return np.asarray(knuckle_triad(theirs) @ knuckle_triad(ours).T)

    def _bone(self, node: int) -> Floats:
        """A last joint with no end site is taken to run straight on."""
        own = bone_direction(self._armature, node)
        offset = np.array(self._armature.nodes[node].offset)
        return own if own is not None else offset / max(float(np.linalg.norm(offset)), 1e-12)

    def _forearm_direction(self) -> Floats:
        offset = np.array(self._armature.nodes[self._wrist].offset)
        return np.asarray(offset / np.linalg.norm(offset) if offset.any() else self._palm[:, 1])

    def _undo_wrist(self, palm: Floats, forearm_direction: Floats, angles: Floats) -> Floats:
        """The wrist's angles, from the forearm's direction in the palm's frame. Twist is the forearm's."""
        x, y, z = np.einsum("fji,fj->if", palm, forearm_direction)
        toward_thumb = 1 if self.skeleton.side is Side.RIGHT else -1
        angles[:, self.skeleton.hinge_index["wrist_flexion"]] = np.degrees(np.arcsin(np.clip(z, -1, 1)))
        angles[:, self.skeleton.hinge_index["wrist_deviation"]] = toward_thumb * np.degrees(np.arctan2(x, y))
        return self._hinged(self.skeleton.joints[1], angles)

    def _aim(self, joint: Joint, start: Floats, direction: Floats, angles: Floats) -> Floats:
        """Set a joint's angles so that its bone points along `direction`, and return its turn."""
        local = np.einsum("fji,fj->fi", start, direction)
        if joint.name.endswith(("_dip", "_ip")):
            # No fingertip folds back on itself: such an end site points the wrong way.
            local = local * np.where(local[:, 1:2] < -0.7, -1, 1)
        for number, hinge in enumerate(joint.hinges):
            sideways = local @ np.cross(hinge.axis, (0.0, 1.0, 0.0))
            radians = np.arcsin(np.clip(sideways, -1, 1)) if number else np.arctan2(sideways, local[:, 1])
            angles[:, self.skeleton.hinge_index[hinge.name]] = np.degrees(radians)
        return self._hinged(joint, angles)

    def _hinged(self, joint: Joint, angles: Floats) -> Floats:
        rotation: Floats = np.eye(3)
        for hinge in joint.hinges:
            rotation = rotation @ turn(hinge.axis, angles[:, self.skeleton.hinge_index[hinge.name]])
        return rotation


def knuckle_triad(knuckles: Floats) -> Floats:
    along = knuckles.mean(axis=0) / np.linalg.norm(knuckles.mean(axis=0))
    normal = np.cross(knuckles[-1] - knuckles[0], along)
    normal /= np.linalg.norm(normal)
    return np.column_stack([np.cross(along, normal), along, normal])


def _nearest_euler(euler: Floats, old: Floats) -> Floats:
    first, second = (angles[:, : old.shape[1]] for angles in (euler, other_euler_angles(euler)))
    chosen = np.where((euler_distance(second, old) < euler_distance(first, old))[:, None], second, first)
    change = (chosen - old + 180) % 360 - 180
    return np.asarray(old + np.where(np.abs(change) < 1e-6, 0.0, change))
