"""Writes the bones of a glTF file as BVH, in that file's units and with its names."""

import re
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import length
from handrix_core.character.model import NodeTree
from handrix_core.character.playback import file_poses
from handrix_core.character.rig import Character
from handrix_core.formats.bone_tree import chunks
from handrix_core.formats.bvh.write import POSITIONS, ROTATIONS, xzy_angles
from handrix_core.formats.number_rows import format_rows
from handrix_core.motion.clip import Clip
from handrix_core.progress import Progress, no_progress

Parents = Mapping[int, int | None]
"""The nodes to write, each with the one that it hangs from."""

_LAST_BONE_SHARE = 0.7


def write_character_bvh(character: Character, clip: Clip, progress: Progress = no_progress) -> bytes:
    tree = character.model.tree
    poses = (file_poses(character, clip, frames) for frames in chunks(clip.frame_count, progress))
    return nodes_bvh(tree, bone_parents(tree, character.model.bones), poses, clip.fps).encode()


def bvh_name(name: str) -> str:
    return re.sub(r"[\s{}]", "_", name)


def bone_parents(tree: NodeTree, bones: Iterable[int]) -> dict[int, int | None]:
    """The bones and all between them. BVH has one root, so several hang from the node that holds them all."""
    lines = [tree.ancestry(bone) for bone in bones]
    shared = set.intersection(*map(set, lines))
    above = set(tree.ancestry(next((node for node in lines[0] if node in shared), None))[1:])
    kept = {node for line in lines for node in line} - above
    return {
        node: tree.parents[node] if tree.parents[node] in kept else None
        for node in tree.order
        if node in kept
    }


def nodes_bvh(tree: NodeTree, parents: Parents, poses: Iterable[Floats], fps: float) -> str:
    """`poses` gives runs of frames (frames, nodes, 4, 4) in the world."""
    children = {
        node: [child for child, parent in parents.items() if parent == node] for node in (None, *parents)
    }
    nodes = list(_depth_first(children, None))
    column = {node: index for index, node in enumerate(nodes)}
    # A root's parent is the world, which goes after the last node.
    above = [-1 if (parent := parents[node]) is None else column[parent] for node in nodes]
    rest, unturn = tree.rest[nodes, :3, 3], np.linalg.pinv(tree.rest[nodes, :3, :3])
    offsets = rest - np.vstack([rest, np.zeros(3)])[above]
    moves, turns = [], []
    for world in poses:
        # A BVH joint has no frame of its own: at rest its axes are the world's.
        rotations = np.insert(world[:, nodes, :3, :3] @ unturn, len(nodes), np.eye(3), axis=1)
        places = np.insert(world[..., :3, 3][:, nodes], len(nodes), 0.0, axis=1)
        back = np.swapaxes(rotations[:, above], -1, -2)
        moves.append((back @ (places[:, :-1] - places[:, above])[..., None])[..., 0])
        turns.append(xzy_angles(back @ rotations[:, :-1]))
    move, size = np.concatenate(moves), float(length(np.ptp(rest, axis=0))) or 1.0
    free = (length(move - offsets).max(axis=0) > 1e-5 * size) | np.equal(above, -1)
    digits = 6 - int(np.floor(np.log10(size)))
    table = np.concatenate(
        [move.round(digits), np.unwrap(np.concatenate(turns), period=360.0, axis=0).round(4)], axis=2
    )

    def offset(values: Floats) -> str:
        return "OFFSET " + format_rows(values[None].round(digits) + 0.0, " ")[0]

    def joint(node: int) -> Iterator[str]:
        own = column[node]
        inside = [
            offset(offsets[own]),
            f"CHANNELS 6 {POSITIONS} {ROTATIONS}" if free[own] else f"CHANNELS 3 {ROTATIONS}",
        ]
        inside += [line for child in children[node] for line in joint(child)]
        if not children[node]:
            inside += [
                "End Site",
                "{",
                f"\t{offset(_LAST_BONE_SHARE * _onward(tree, node, parents[node]))}",
                "}",
            ]
        name = bvh_name(tree.names[node])
        yield from (
            f"{'ROOT' if parents[node] is None else 'JOINT'} {name}",
            "{",
            *(f"\t{line}" for line in inside),
            "}",
        )

    kept = np.column_stack([*[free] * 3, np.ones((len(nodes), 3), bool)])
    header = ["HIERARCHY", *(line for root in children[None] for line in joint(root))]
    timing = ["MOTION", f"Frames: {len(table)}", f"Frame Time: {1 / fps:.9f}"]
    return "\n".join([*header, *timing, *format_rows(table[:, kept] + 0.0, " "), ""])


def _depth_first(children: Mapping[int | None, list[int]], above: int | None) -> Iterator[int]:
    for node in children[above]:
        yield node
        yield from _depth_first(children, node)


def _onward(tree: NodeTree, node: int, parent: int | None) -> Floats:
    """A last bone runs straight on from the one before."""
    return np.zeros(3) if parent is None else np.asarray(tree.rest[node, :3, 3] - tree.rest[parent, :3, 3])
