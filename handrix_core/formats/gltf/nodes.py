"""A glTF file's nodes, and which of them are bones."""

from typing import Any

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.character.frames import frame
from handrix_core.character.model import NodeTree
from handrix_core.errors import InputError
from handrix_core.formats.gltf.container import GltfFile, Json, reading
from handrix_core.formats.limits import MAX_NESTING, check_limit

MAX_NODES = 4_000
AT_REST = {"translation": (0.0, 0.0, 0.0), "rotation": (0.0, 0.0, 0.0, 1.0), "scale": (1.0, 1.0, 1.0)}

_LARGEST = 1e9
_VRM0_THUMB = {"ThumbProximal": "ThumbMetacarpal", "ThumbIntermediate": "ThumbProximal"}


def composed(translation: Any, rotation: Any, scale: Any) -> Floats:
    """(..., 4, 4)"""
    from scipy.spatial.transform import Rotation

    return frame(
        Rotation.from_quat(rotation).as_matrix() * np.asarray(scale)[..., None, :], np.asarray(translation)
    )


def read_tree(file: GltfFile) -> NodeTree:
    nodes = file.json.get("nodes", [])
    check_limit("nodes", len(nodes), MAX_NODES)
    parents: list[int | None] = [None] * len(nodes)
    names: dict[str, None] = {}
    local = np.zeros((len(nodes), 4, 4))
    for index, node in enumerate(nodes):
        with reading(f"node {index}"):
            for child in node.get("children", []):
                file.item("nodes", child)
                parents[child] = index
            name = str(node.get("name") or "node")
            while name in names:
                name += f"#{index}"
            names[name], local[index] = None, _local(node)
    for index in range(len(nodes)):
        above: int | None = index
        for _ in range(MAX_NESTING):
            above = None if above is None else parents[above]
        if above is not None:
            raise InputError(f"the nodes form a loop, or lie over {MAX_NESTING} deep", f"node {index}")
    return NodeTree(tuple(names), tuple(parents), local)


def skin_joints(file: GltfFile) -> tuple[int, ...]:
    with reading("skins"):
        joints = [joint for skin in file.json.get("skins", []) for joint in skin["joints"]]
        for joint in joints:
            file.item("nodes", joint)
        return tuple(dict.fromkeys(joints))


def humanoid(file: GltfFile) -> dict[str, int]:
    """A VRM's bones, by the names of version 1.0. Version 0 has other names for the thumb's."""
    with reading("the VRM humanoid"):
        extensions = file.json.get("extensions", {})
        listed = extensions.get("VRMC_vrm", {}).get("humanoid", {}).get("humanBones", {})
        bones = {name: bone["node"] for name, bone in listed.items()}
        for bone in extensions.get("VRM", {}).get("humanoid", {}).get("humanBones", []):
            side, _, part = bone["bone"].partition("Thumb")
            if bone.get("node", -1) >= 0:
                bones.setdefault(
                    side + _VRM0_THUMB.get(f"Thumb{part}", bone["bone"][len(side) :]), bone["node"]
                )
        for node in bones.values():
            file.item("nodes", node)
        return bones


def _local(node: Json) -> Floats:
    if "matrix" in node:
        matrix = np.array(node["matrix"], float).reshape(4, 4).T
    else:
        matrix = composed(*(np.array(node.get(path, usual), float) for path, usual in AT_REST.items()))
    if not (np.abs(matrix) < _LARGEST).all():
        raise InputError("the file is damaged: its place or its scale is no usable number")
    return matrix
