"""A glTF file's animation as a recording on its skeleton, for the motion lab."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.character.bone_map import BoneMap, digit_roles, hand_roles, recognise_bones
from handrix_core.character.model import NodeTree
from handrix_core.errors import InputError, Notice
from handrix_core.formats.bone_tree import chunks
from handrix_core.formats.bvh.nodes import bone_parents, bvh_name, nodes_bvh
from handrix_core.formats.bvh.read import read_bvh
from handrix_core.formats.files import naming
from handrix_core.formats.gltf.container import GltfFile, Json, read_gltf, reading
from handrix_core.formats.gltf.nodes import AT_REST, composed, humanoid, read_tree, skin_joints
from handrix_core.formats.limits import check_limit
from handrix_core.motion.armature_recording import ArmatureRecording
from handrix_core.motion.clip import FRAME_RATES
from handrix_core.progress import no_progress
from handrix_core.side import Digit, Side

MAX_BONE_FRAMES = 2_000_000
_SPARSE_KEYS_FPS = 30.0
_LEAST_BAKED_FPS = 10.0


def read_gltf_recording(path: Path) -> tuple[ArmatureRecording, list[Notice]]:
    """The last animation that moves a finger, or else the last of all."""
    file = read_gltf(path, with_images=False)
    with reading(""):
        tree, animations = read_tree(file), file.json.get("animations", [])
        moved = [{channel["target"]["node"] for channel in _channels(each)} for each in animations]
        if not any(moved):
            raise InputError("the file has no animation of bones; to sign on it, open it as a character")
        joints = skin_joints(file) or tuple(
            node for node in tree.order if "mesh" not in file.item("nodes", node)
        )
        bones = recognise_bones(tree, joints, humanoid(file))
        digits = {bones.get(role) for side in Side for role in hand_roles(side)[1:]}
        chosen = max(
            range(len(moved)), key=lambda index: (bool(moved[index] & digits), bool(moved[index]), index)
        )
    with reading(f"animation {chosen}"):
        times, fps = _frame_times(file, animations[chosen], len(tree.names))
        parents = _in_chains(tree, bone_parents(tree, [*joints, *bones.values()]), bones)
        recording = read_bvh(nodes_bvh(tree, parents, _poses(file, tree, animations[chosen], times), fps))
    bases = {f"{side}_{digit}": bones.get(digit_roles(side, digit)[0]) for side in Side for digit in Digit}
    mapping = {target: bvh_name(tree.names[node]) for target, node in bases.items() if node is not None}
    name = animations[chosen].get("name", chosen)
    notices = [Notice(f"of its {len(animations)} animations, {name!r:.60} is read")] * (len(animations) > 1)
    return recording.with_mapping(mapping or recording.mapping), [*file.notices(), *notices]


def holds_motion(path: Path) -> bool:
    """Whether any bone is animated. A pose that is stored as an animation does not count."""
    with naming(path):
        file = read_gltf(path, with_images=False)
        with reading("animations"):
            samplers = (
                each["samplers"][c["sampler"]]
                for each in file.json.get("animations", [])
                for c in _channels(each)
            )
            return any(np.ptp(file.values(sampler["output"]), axis=0).max() > 1e-4 for sampler in samplers)


def _channels(animation: Json) -> list[Json]:
    return [c for c in animation["channels"] if "node" in c["target"] and c["target"]["path"] in AT_REST]


def _frame_times(file: GltfFile, animation: Json, node_count: int) -> tuple[Floats, float]:
    """Those of its keys where they are baked, and otherwise an even rate."""
    inputs = {animation["samplers"][channel["sampler"]]["input"] for channel in _channels(animation)}
    keys = [file.values(index)[:, 0].astype(float) for index in inputs]
    if any((np.diff(times) < 0).any() for times in keys):
        raise InputError("the file is damaged: the times of its keys go back")
    start, end, most = min(t[0] for t in keys), max(t[-1] for t in keys), max(keys, key=len)
    baked = round((len(most) - 1) / max(most[-1] - most[0], 1e-9), 3)
    even = len(most) > 2 and np.ptp(np.diff(most)) < 0.05 / baked
    fps = min(
        baked if even and baked >= _LEAST_BAKED_FPS else max(baked * (len(most) > 2), _SPARSE_KEYS_FPS),
        FRAME_RATES[1],
    )
    check_limit("frames times nodes", (end - start) * fps * node_count, MAX_BONE_FRAMES)
    return start + np.arange(round((end - start) * fps) + 1) / fps, fps


def _in_chains(tree: NodeTree, parents: dict[int, int | None], bones: BoneMap) -> dict[int, int | None]:
    """WebXR lays a hand's joints side by side; here each must hang from the one before."""
    for side in Side:
        for digit in Digit:
            chain = [bones[role] for role in (f"{side}_hand", *digit_roles(side, digit)) if role in bones]
            for parent, child in pairwise(chain):
                if parent not in tree.ancestry(child) and child not in tree.ancestry(parent):
                    parents[child] = parent
    return parents


def _poses(file: GltfFile, tree: NodeTree, animation: Json, times: Floats) -> Iterator[Floats]:
    curves: dict[int, dict[str, Floats]] = {}
    for channel in _channels(animation):
        node, path = channel["target"]["node"], channel["target"]["path"]
        curves.setdefault(node, {})[path] = _sampled(
            file, animation["samplers"][channel["sampler"]], path, times
        )
    for node, own in curves.items():
        for path, usual in AT_REST.items():
            own.setdefault(path, np.tile(file.item("nodes", node).get(path, usual), (len(times), 1)))
    for frames in chunks(len(times), no_progress):
        local = np.tile(tree.local, (len(times[frames]), 1, 1, 1))
        for node, own in curves.items():
            local[:, node] = composed(*(own[path][frames] for path in AT_REST))
        yield tree.in_world(local)


def _sampled(file: GltfFile, sampler: Json, path: str, times: Floats) -> Floats:
    keys, kind = file.values(sampler["input"])[:, 0].astype(float), sampler.get("interpolation", "LINEAR")
    values = file.values(sampler["output"]).astype(float).reshape(len(keys), -1, len(AT_REST[path]))
    before = (np.searchsorted(keys, times + 1e-5) - 1).clip(0, len(keys) - 1)
    after = np.minimum(before + 1, len(keys) - 1)
    span = (keys[after] - keys[before])[:, None]
    share = ((times - keys[before])[:, None] / np.maximum(span, 1e-9)).clip(0, 1) * (kind != "STEP")
    if kind == "CUBICSPLINE":
        (_, first, leaving), (arriving, last, _) = (np.moveaxis(values[at], 1, 0) for at in (before, after))
        tangents = span * share * (1 - share) * ((1 - share) * leaving - share * arriving)
        return np.asarray(first + share**2 * (3 - 2 * share) * (last - first) + tangents)
    first, last = values[before, 0], values[after, 0]
    if path != "rotation":
        return np.asarray(first + share * (last - first))
    cosine = (first * last).sum(axis=1, keepdims=True)
    angle = np.arccos(np.abs(cosine).clip(0, 1 - 1e-12))
    return np.asarray(
        np.sin((1 - share) * angle) * first + np.sin(share * angle) * np.where(cosine < 0, -last, last)
    )
