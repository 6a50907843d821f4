"""The real characters in other conventions, and a glTF player that shares no code with Handrix."""

import json
import re
import struct

import numpy as np
from scipy.spatial.transform import Rotation

from tests.support import DATA

CHARACTERS = DATA / "characters"
BODIES = ("mannequin", "sintel", "woman")
_KINDS = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class Glb:
    def __init__(self, source):
        data = source if isinstance(source, bytes) else (CHARACTERS / f"{source}.glb").read_bytes()
        (size,) = struct.unpack_from("<I", data, 12)
        self.json, self.binary = json.loads(data[20 : 20 + size]), bytearray(data[28 + size :])
        self.nodes = self.json["nodes"]

    def write(self, path):
        self.json["buffers"][0]["byteLength"] = len(self.binary)
        text = json.dumps(self.json).encode()
        text += b" " * (-len(text) % 4)
        body = (
            struct.pack("<I4s", len(text), b"JSON")
            + text
            + struct.pack("<I4s", len(self.binary), b"BIN\0")
            + self.binary
        )
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body)
        return path

    def node(self, name):
        return next(index for index, node in enumerate(self.nodes) if node.get("name") == name)

    def values(self, index):
        accessor = self.json["accessors"][index]
        start = self.json["bufferViews"][accessor["bufferView"]].get("byteOffset", 0) + accessor.get(
            "byteOffset", 0
        )
        count = accessor["count"] * _WIDTHS[accessor["type"]]
        return (
            np.frombuffer(self.binary, _KINDS[accessor["componentType"]], count, start)
            .copy()
            .reshape(accessor["count"], -1)
        )

    def add(self, values):
        values = np.asarray(values, "<f4").reshape(len(values), -1)
        self.json["bufferViews"].append(
            {"buffer": 0, "byteOffset": len(self.binary), "byteLength": values.nbytes}
        )
        self.binary += values.tobytes()
        kind = next(name for name, width in _WIDTHS.items() if width == values.shape[1])
        view = len(self.json["bufferViews"]) - 1
        self.json["accessors"].append(
            {"bufferView": view, "componentType": 5126, "count": len(values), "type": kind}
        )
        if values.shape[1] < 4:
            self.json["accessors"][-1] |= {
                "min": values.min(axis=0).tolist(),
                "max": values.max(axis=0).tolist(),
            }
        return len(self.json["accessors"]) - 1

    @property
    def parents(self):
        return {child: index for index, node in enumerate(self.nodes) for child in node.get("children", [])}

    def world(self, frame=None):
        """At rest, or at a key of the last animation."""
        nodes, parents = [dict(node) for node in self.nodes], self.parents
        for channel in [] if frame is None else self.json["animations"][-1]["channels"]:
            output = self.json["animations"][-1]["samplers"][channel["sampler"]]["output"]
            nodes[channel["target"]["node"]][channel["target"]["path"]] = self.values(output)[frame]
        local = np.tile(np.eye(4), (len(nodes), 1, 1))
        for matrix, node in zip(local, nodes, strict=True):
            matrix[:3, :3] = Rotation.from_quat(node.get("rotation", (0, 0, 0, 1))).as_matrix() * node.get(
                "scale", 1
            )
            matrix[:3, 3] = node.get("translation", 0)
            matrix[:] = np.reshape(node["matrix"], (4, 4)).T if "matrix" in node else matrix

        def placed(index):
            return placed(parents[index]) @ local[index] if index in parents else local[index]

        return np.array([placed(index) for index in range(len(nodes))])

    def mesh(self, frame=None):
        """The skinned vertices, the triangles, and the name of the bone that moves each vertex most."""
        skin, vertices, triangles, names = self.json["skins"][0], [], [], []
        matrices = self.world(frame)[skin["joints"]] @ self.inverse_binds()
        for primitive in (p for mesh in self.json["meshes"] for p in mesh["primitives"]):
            at, joints, weights = (
                self.values(primitive["attributes"][n]) for n in ("POSITION", "JOINTS_0", "WEIGHTS_0")
            )
            triangles.append(self.values(primitive["indices"]).reshape(-1, 3).astype(int) + len(names))
            vertices.append(
                np.einsum("vk,vkij,vj->vi", weights, matrices[joints], np.insert(at, 3, 1, axis=1))[:, :3]
            )
            names += [
                self.nodes[skin["joints"][j]]["name"]
                for j in joints[np.arange(len(at)), weights.argmax(axis=1)]
            ]
        return np.vstack(vertices), np.vstack(triangles), np.array(names)

    def inverse_binds(self):
        return self.values(self.json["skins"][0]["inverseBindMatrices"]).reshape(-1, 4, 4).swapaxes(1, 2)

    def place(self, world):
        """Give the nodes these places in the world."""
        parents = self.parents
        for index, node in enumerate(self.nodes):
            local = np.linalg.inv(world[parents[index]]) @ world[index] if index in parents else world[index]
            scale = np.linalg.norm(local[:3, :3], axis=0)
            node["translation"], node["scale"] = local[:3, 3].tolist(), scale.tolist()
            node["rotation"] = Rotation.from_matrix(local[:3, :3] / scale).as_quat().tolist()
        self.json.pop("animations", None)
        return self

    def with_random_axes(self):
        joints, world = self.json["skins"][0]["joints"], self.world()
        turns = np.tile(np.eye(4), (len(joints), 1, 1))
        turns[:, :3, :3] = Rotation.random(len(joints), rng=1).as_matrix()
        world[joints] = world[joints] @ turns
        self.json["skins"][0]["inverseBindMatrices"] = self.add(
            (np.linalg.inv(turns) @ self.inverse_binds()).swapaxes(1, 2)
        )
        return self.place(world)

    def in_an_a_pose(self):
        for name, degrees in (("upperarm_l", -45), ("upperarm_r", 45)):
            index = self.node(name)
            axis = np.linalg.solve(self.world()[index, :3, :3], (0, 0, 1))
            turn = Rotation.from_rotvec(degrees * axis / np.linalg.norm(axis), degrees=True)
            self.nodes[index]["rotation"] = (
                (Rotation.from_quat(self.nodes[index]["rotation"]) * turn).as_quat().tolist()
            )
        return self

    def moved(self, scale=1.0, turn=(0, 0, 0)):
        root = self.nodes[self.node("Armature")]
        root |= {
            "scale": [scale] * 3,
            "rotation": Rotation.from_euler("xyz", turn, degrees=True).as_quat().tolist(),
        }
        return self

    def flattened(self):
        """With every bone a child of the armature."""
        world, root = self.world(), self.node("Armature")
        for node in self.nodes:
            node.pop("children", None)
        self.nodes[root]["children"] = [index for index in range(len(self.nodes)) if index != root]
        return self.place(world)

    def renamed(self, scheme):
        for node in self.nodes:
            node["name"] = scheme(node["name"])
        return self

    def as_vrm(self, version):
        """Its names then say nothing."""
        names = {"spine": "spine_01", "neck": "neck_01", "head": "head"}
        for side in ("left", "right"):
            arm = {"Shoulder": "clavicle", "UpperArm": "upperarm", "LowerArm": "lowerarm", "Hand": "hand"}
            for digit in ("Thumb", "Index", "Middle", "Ring", "Little"):
                new_thumb = digit == "Thumb" and version
                parts = (
                    ("Metacarpal", "Proximal", "Distal")
                    if new_thumb
                    else ("Proximal", "Intermediate", "Distal")
                )
                arm |= {
                    digit + part: f"{digit.lower().replace('little', 'pinky')}_0{n}"
                    for n, part in enumerate(parts, 1)
                }
            names |= {side + part: f"{name}_{side[0]}" for part, name in arm.items()}
        bones = {bone: {"node": self.node(name)} for bone, name in names.items()}
        listed = bones if version else [{"bone": bone, **node} for bone, node in bones.items()]
        self.json["extensions"] = {"VRMC_vrm" if version else "VRM": {"humanoid": {"humanBones": listed}}}
        self.json["extensionsUsed"] = [*self.json.get("extensionsUsed", []), *self.json["extensions"]]
        return self.renamed(lambda name: name if name == "Armature" else "Bone")


def _scheme(trunk, arm, digit):
    def rename(name):
        stem, side = (name[:-2], name[-1]) if name[-2:] in ("_l", "_r") else (name, "")
        if found := re.match(r"(thumb|index|middle|ring|pinky)_0(\d)", stem):
            return digit(found[1], int(found[2]), side)
        return arm(stem, side) if side else trunk.get(name, name)

    return rename


_SIDES = {"l": "Left", "r": "Right"}
_MIXAMO = {"clavicle": "Shoulder", "upperarm": "Arm", "lowerarm": "ForeArm", "hand": "Hand"}
_RIGIFY = {"clavicle": "shoulder", "upperarm": "upper_arm", "lowerarm": "forearm"}
_TRUNK = ("pelvis", "spine_01", "spine_02", "spine_03", "neck_01", "head", "head_leaf")

mixamo = _scheme(
    dict(
        zip(
            _TRUNK,
            (f"mixamorig:{n}" for n in ["Hips", "Spine", "Spine1", "Spine2", "Neck", "Head", "HeadTop_End"]),
            strict=True,
        )
    ),
    lambda stem, side: f"mixamorig:{_SIDES[side]}{_MIXAMO.get(stem, stem)}",
    lambda digit, number, side: f"mixamorig:{_SIDES[side]}Hand{digit.capitalize()}{number}",
)
rigify = _scheme(
    dict(
        zip(
            _TRUNK,
            (
                f"DEF-{n}"
                for n in [
                    "spine",
                    "spine.001",
                    "spine.002",
                    "spine.003",
                    "spine.004",
                    "spine.006",
                    "forehead",
                ]
            ),
            strict=True,
        )
    ),
    lambda stem, side: f"DEF-{_RIGIFY.get(stem, stem)}.{side.upper()}",
    lambda digit, n, side: (
        f"{'DEF' if n < 4 else 'MCH'}-{'f_' * (digit != 'thumb')}{digit}.0{n}.{side.upper()}"
    ),
)


def surface_points(vertices, triangles, chosen, steps=10):
    """A fine lattice on the triangles that have a chosen vertex."""
    shares = np.array([(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)]) / steps
    return (shares @ vertices[triangles[chosen[triangles].any(axis=1)]]).reshape(-1, 3)
