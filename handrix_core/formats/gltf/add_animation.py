"""Writes a character's own file as a .glb, with one animation added last and all else as it was."""

import copy
from collections.abc import Iterator

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.skin.posing import quaternions
from handrix_core.character.playback import brows_of, file_poses, scene_in_file
from handrix_core.character.rig import Character
from handrix_core.formats.bone_tree import chunks
from handrix_core.formats.gltf.builder import add
from handrix_core.formats.gltf.container import GltfFile, Json, glb_bytes
from handrix_core.formats.gltf.read_model import morph_weights
from handrix_core.motion.clip import Clip
from handrix_core.progress import Progress, no_progress

_FLOAT = 5126
_TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4"}
_MIME_TYPES = {b"\x89P": "image/png", b"\xff\xd8": "image/jpeg", b"RI": "image/webp", b"\xabK": "image/ktx2"}
_STAYS_WITHIN = 1e-3
"""Millimetres; a bone that moves less against its parent gets no channel for that."""


def write_character_glb(
    character: Character, clip: Clip, name: str, progress: Progress = no_progress
) -> bytes:
    file = character.model.source
    assert isinstance(file, GltfFile)
    document, binary = _in_one_buffer(file)

    def accessor(values: Floats) -> int:
        view = _append(document, binary, values.astype("<f4").tobytes())
        fields = {
            "bufferView": view,
            "componentType": _FLOAT,
            "count": len(values),
            "type": _TYPES[values.shape[1]],
        }
        return add(document.setdefault("accessors", []), fields)

    seconds = (clip.times - clip.times[0]).astype(np.float32)
    times = accessor(seconds[:, None])
    document["accessors"][times] |= {"min": [0.0], "max": [float(seconds[-1])]}
    taken = {animation.get("name") for animation in document.setdefault("animations", [])}
    name = next(n for n in (name, *(f"{name} {count + 2}" for count in range(len(taken)))) if n not in taken)
    animation: Json = {"name": name, "samplers": [], "channels": []}
    animation["extras"] = {"sceneMatrix": scene_in_file(character, clip).T.ravel().tolist()}
    for node, path, values in (
        *_bone_channels(character, clip, document, progress),
        *_brow_channels(character, clip),
    ):
        sampler = add(animation["samplers"], {"input": times, "output": accessor(values)})
        animation["channels"].append({"sampler": sampler, "target": {"node": node, "path": path}})
    document["animations"].append(animation)
    document["buffers"][0]["byteLength"] = len(binary)
    return glb_bytes(document, bytes(binary))


def _in_one_buffer(file: GltfFile) -> tuple[Json, bytearray]:
    """With the files that it loaded inside it. A .glb's own bytes stay where they are."""
    document, binary, starts = copy.deepcopy(file.json), bytearray(), []
    for buffer in file.buffers:
        binary += bytes(-len(binary) % 4)
        starts.append(len(binary))
        binary += buffer
    for view in document["bufferViews"]:
        for holder in (view, *view.get("extensions", {}).values()):
            if holder.get("buffer") in range(1, len(starts)):
                holder |= {"buffer": 0, "byteOffset": holder.get("byteOffset", 0) + starts[holder["buffer"]]}
    document["buffers"] = [{key: value for key, value in document["buffers"][0].items() if key != "uri"}]
    for index, data in file.images.items():
        image = document["images"][index]
        del image["uri"]
        image["bufferView"] = _append(document, binary, data)
        image.setdefault("mimeType", _MIME_TYPES.get(data[:2], "image/png"))
    return document, binary


def _append(document: Json, binary: bytearray, data: bytes) -> int:
    binary += bytes(-len(binary) % 4) + data
    return add(
        document["bufferViews"], {"buffer": 0, "byteOffset": len(binary) - len(data), "byteLength": len(data)}
    )


def _bone_channels(
    character: Character, clip: Clip, document: Json, progress: Progress
) -> Iterator[tuple[int, str, Floats]]:
    tree, groups = character.model.tree, character.groups
    above = [0 if parent is None else groups[parent] for parent in tree.parents]
    moving = [node for node in tree.order if groups[node] != above[node] or node in character.brow_bones]
    # A root's parent is the world, which goes after the last node.
    parents = [-1 if (parent := tree.parents[node]) is None else parent for node in moving]
    parts = []
    for frames in chunks(clip.frame_count, progress):
        world = np.insert(file_poses(character, clip, frames), len(groups), np.eye(4), axis=1)
        parts.append((np.linalg.pinv(world[:, parents]) @ world[:, moving])[..., :3, :].astype(np.float32))
    for column, node in enumerate(moving):
        local, own = np.concatenate([part[:, column] for part in parts]), document["nodes"][node]
        if "matrix" in own:
            _split_matrix(own, tree.local[node])
        turns = quaternions(local[:, :, :3].astype(float) / own.get("scale", 1.0))
        # Importers that blend component by component need each key on the same side as the last.
        turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
        yield node, "rotation", turns
        holder = character.from_file if parents[column] < 0 else character.rest[parents[column]]
        if np.abs((local[:, :, 3] - tree.local[node, :3, 3]) @ holder[:3, :3].T).max() > _STAYS_WITHIN:
            yield node, "translation", local[:, :, 3]


def _split_matrix(node: Json, matrix: Floats) -> None:
    """glTF animates no node that is given as a matrix, so it is given as the same place, turn and scale."""
    scale = np.linalg.norm(matrix[:3, :3], axis=0) * np.sign(np.linalg.det(matrix))
    del node["matrix"]
    node["translation"], node["scale"] = matrix[:3, 3].tolist(), scale.tolist()
    node["rotation"] = quaternions(matrix[:3, :3] / scale).tolist()


def _brow_channels(character: Character, clip: Clip) -> Iterator[tuple[int, str, Floats]]:
    brows, file = brows_of(clip), character.model.source
    assert isinstance(file, GltfFile)
    by_node: dict[int, dict[int, bool]] = {}
    for part, shapes in zip(character.model.parts, character.brow_shapes, strict=True):
        for target, (raises, _) in shapes.items() if brows.any() else ():
            by_node.setdefault(part.node, {})[target] = raises
    for node, targets in by_node.items():
        weights = np.tile(morph_weights(file, node), (len(brows), 1))
        for target, raises in targets.items():
            weights[:, target] += np.maximum(brows if raises else -brows, 0.0)
        yield node, "weights", weights.reshape(-1, 1)
