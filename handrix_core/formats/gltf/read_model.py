"""A rigged, skinned glTF or VRM file as a `CharacterModel`."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.kinematics import cross, unit
from handrix_core.body.skin.mesh import strongest_weights
from handrix_core.character.model import CharacterModel, MeshPart, NodeTree
from handrix_core.errors import InputError, Notice
from handrix_core.formats.files import naming
from handrix_core.formats.gltf.container import GltfFile, Json, read_gltf, reading
from handrix_core.formats.gltf.materials import MaterialReader
from handrix_core.formats.gltf.nodes import humanoid, read_tree, skin_joints
from handrix_core.formats.limits import check_limit

MAX_VERTICES = 1_000_000
MAX_TRIANGLES = 2_000_000
MAX_PARTS = 2_000
MAX_JOINTS = 16_000
"""Of all the skins together."""

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
# ARKit's, VRoid's and plain names, the best first. Only one pattern is used, so that shapes do not add up.
_RAISING = ("brow.*(inner|outer).?up|brow.*raise.*(inner|outer)", "bro?w.*(up|raise|surp)")
_FURROWING = ("brow.*(down|drop|lower)", "bro?w.*(angry|mad|frown|furrow)")


def read_model(path: Path) -> tuple[CharacterModel, list[Notice]]:
    with naming(path):
        file = read_gltf(path)
        with reading(""):
            reader = _PartReader(file, read_tree(file))
            parts, bones = tuple(reader.parts()), skin_joints(file)
            if not bones or not reader.skinned:
                raise InputError("the file has no skin: no mesh is bound to bones")
            joints, binds = np.array(reader.joint_nodes), np.array(reader.inverse_binds)
            model = CharacterModel(path.stem, reader.tree, parts, joints, binds, bones, humanoid(file), file)
            return model, [*file.notices(), *reader.materials.notices]


def morph_weights(file: GltfFile, node: int) -> list[float]:
    """A node's weights when nothing animates them."""
    own = file.item("nodes", node)
    mesh = file.item("meshes", own["mesh"])
    count = len(mesh["primitives"][0].get("targets", []))
    return [float(w) for w in [*(own.get("weights") or mesh.get("weights") or []), *[0.0] * count][:count]]


class _PartReader:
    def __init__(self, file: GltfFile, tree: NodeTree) -> None:
        self._file, self.tree, self.materials = file, tree, MaterialReader(file)
        self.joint_nodes: list[int] = []
        self.inverse_binds: list[Floats] = []
        self.skinned = False
        self._skins: dict[int, range] = {}
        self._counts = np.zeros(3, int)

    def parts(self) -> Iterator[MeshPart]:
        scenes = self._file.json.get("scenes")
        roots = (
            self._file.item("scenes", self._file.json.get("scene", 0)).get("nodes", []) if scenes else None
        )
        for index, node in enumerate(self._file.json.get("nodes", [])):
            if "mesh" in node and (roots is None or self.tree.ancestry(index)[-1] in roots):
                with reading(f"the mesh of {self.tree.names[index]!r:.60}"):
                    mesh = self._file.item("meshes", node["mesh"])
                    for primitive in mesh["primitives"]:
                        drawn = primitive.get("mode", _TRIANGLES) in (_TRIANGLES, _STRIP, _FAN)
                        if drawn and "POSITION" in primitive["attributes"]:
                            yield self._part(index, node.get("skin"), mesh, primitive)

    def _part(self, node: int, skin: int | None, mesh: Json, primitive: Json) -> MeshPart:
        attributes, values = primitive["attributes"], self._file.values
        count = self._file.item("accessors", attributes["POSITION"])["count"]
        check_limit("vertices", self._counts[0] + count, MAX_VERTICES)
        triangles = _triangles(
            values(primitive["indices"])[:, 0] if "indices" in primitive else np.arange(count), primitive
        )
        if triangles.max(initial=0) >= count:
            raise InputError("the file is damaged: a triangle has a vertex that is not there")
        # The primitives of a VRM's mesh often share all their vertices.
        used, corners = np.unique(triangles, return_inverse=True)
        self._counts += (len(used), len(triangles), 1)
        check_limit("triangles", self._counts[1], MAX_TRIANGLES)
        check_limit("parts of meshes", self._counts[2], MAX_PARTS)
        triangles = corners.reshape(-1, 3)

        def attribute(source: Json, name: str, width: int) -> Floats:
            return np.asarray(values(source[name])[used].reshape(len(used), width), np.float32)

        vertices, targets = attribute(attributes, "POSITION", 3), primitive.get("targets", [])
        for target, weight in zip(targets, morph_weights(self._file, node), strict=False):
            vertices += weight * attribute(target, "POSITION", 3) if weight and "POSITION" in target else 0
        material = self.materials.material(primitive.get("material"))
        places = np.zeros((len(used), 2))
        if material.coordinates in attributes:
            places = (
                attribute(attributes, material.coordinates, 2) @ material.transform[:2]
                + material.transform[2]
            )
        colours = np.ones((len(used), 4), np.float32)
        if "COLOR_0" in attributes:
            given = values(attributes["COLOR_0"])[used]
            colours[:, : given.shape[1]] = given
        brows = {
            index: (raises, attribute(targets[index], "POSITION", 3))
            for index, raises in _brow_targets(mesh, primitive).items()
            if index < len(targets) and "POSITION" in targets[index]
        }
        normals = (
            attribute(attributes, "NORMAL", 3) if "NORMAL" in attributes else _normals(vertices, triangles)
        )
        joints, weights = self._influences(node, skin, attributes, used)
        name = f"{self.tree.names[node]} {material.name}"
        return MeshPart(
            name, node, vertices, normals, places, colours, triangles, joints, weights, material.finish, brows
        )

    def _influences(self, node: int, skin: int | None, attributes: Json, used: Ints) -> tuple[Ints, Floats]:
        sets = [number for number in range(2) if f"JOINTS_{number}" in attributes]
        if skin is None or not sets:
            own = self._add_joints([node], np.eye(4)[None])
            return np.full((len(used), 4), own.start), np.tile([1.0, 0.0, 0.0, 0.0], (len(used), 1))
        self.skinned = True
        if skin not in self._skins:
            listed = self._file.item("skins", skin)
            binds = np.tile(np.eye(4), (len(listed["joints"]), 1, 1))
            if "inverseBindMatrices" in listed:
                binds[:] = (
                    self._file.values(listed["inverseBindMatrices"])
                    .reshape(-1, 4, 4)[: len(binds)]
                    .swapaxes(1, 2)
                )
            self._skins[skin] = self._add_joints(listed["joints"], binds)
        joints, weights = (
            np.hstack([self._file.values(attributes[f"{name}_{number}"])[used] for number in sets])
            for name in ("JOINTS", "WEIGHTS")
        )
        # A vertex with no weight at all goes with its first joint.
        columns, weights = strongest_weights(
            np.maximum(weights, 0.0) + 1e-9 * (np.arange(weights.shape[1]) == 0)
        )
        joints = np.take_along_axis(joints.astype(int), columns, axis=1) * (weights > 0)
        if joints.min(initial=0) < 0 or joints.max(initial=0) >= len(self._skins[skin]):
            raise InputError("the file is damaged: a vertex has a joint that its skin lacks")
        return joints + self._skins[skin].start, weights

    def _add_joints(self, nodes: list[int], binds: Floats) -> range:
        check_limit("joints of all skins", len(self.joint_nodes) + len(nodes), MAX_JOINTS)
        self.joint_nodes += nodes
        self.inverse_binds += list(binds)
        return range(len(self.joint_nodes) - len(nodes), len(self.joint_nodes))


def _triangles(indices: Ints, primitive: Json) -> Ints:
    indices, mode = indices.astype(int), primitive.get("mode", _TRIANGLES)
    if mode == _TRIANGLES:
        return indices[: len(indices) // 3 * 3].reshape(-1, 3)
    at = np.arange(max(len(indices) - 2, 0))
    corners = (at, at + 1 + at % 2, at + 2 - at % 2) if mode == _STRIP else (0 * at, at + 1, at + 2)
    return np.asarray(indices[np.column_stack(corners)])


def _normals(vertices: Floats, triangles: Ints) -> Floats:
    first, second, third = (vertices[corner].astype(float) for corner in triangles.T)
    sums = np.zeros(vertices.shape)
    np.add.at(sums, triangles, unit(cross(second - first, third - first))[:, None])
    return unit(sums)


def _brow_targets(mesh: Json, primitive: Json) -> dict[int, bool]:
    """The morph targets that raise the brows (true) or furrow them."""
    extras = (holder["extras"] for holder in (mesh, primitive) if isinstance(holder.get("extras"), dict))
    names: list[object] = next((each["targetNames"] for each in extras if "targetNames" in each), [])
    found: dict[int, bool] = {}
    for raises, patterns in ((True, _RAISING), (False, _FURROWING)):
        matches = (
            [i for i, name in enumerate(names) if re.search(p, str(name), re.IGNORECASE)] for p in patterns
        )
        found |= dict.fromkeys(next(filter(None, matches), []), raises)
    return found
