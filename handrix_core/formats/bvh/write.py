"""Writes a clip as BVH, in millimetres with y up."""

from collections.abc import Iterator

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.pose import yxz_angles
from handrix_core.body.kinematics import forward
from handrix_core.formats.bone_tree import BoneTree, chunks
from handrix_core.formats.number_rows import format_rows
from handrix_core.motion.clip import Clip
from handrix_core.progress import Progress, no_progress, stage

POSITIONS = "Xposition Yposition Zposition"
# Fingers flex about x through 90° and more; only the middle angle of the three meets gimbal lock.
ROTATIONS = "Xrotation Zrotation Yrotation"
_STUB_LENGTH = 40.0


def xzy_angles(rotations: Floats) -> Floats:
    """(..., 3): degrees about x, then the new z, then the new y."""
    return yxz_angles(rotations[..., (2, 0, 1), :][..., (2, 0, 1)])


def write_bvh(clip: Clip, progress: Progress = no_progress) -> bytes:
    tree = BoneTree(clip)
    zero = {name: forward(t.skeleton, np.zeros(len(t.skeleton.hinges))) for name, t in clip.tracks.items()}
    rest = tree.rest(zero, np.tile(np.eye(4), (len(tree.bones), 1, 1)))
    written: list[int] = []
    header = ["HIERARCHY", *_joint_lines(tree, rest, 0, written)]
    moves, turns = [], []
    for frames in chunks(clip.frame_count, stage(progress, 0.0, 0.4)):
        # A BVH joint has no frame of its own: at rest its axes are the world's.
        world = tree.world(frames)
        world[..., :3, :3] = world[..., :3, :3] @ np.swapaxes(rest[:, :3, :3], 1, 2)
        local = tree.local(world)[:, written]
        moves.append(local[..., :3, 3])
        turns.append(xzy_angles(local[..., :3, :3]))
    table = np.concatenate(
        [np.concatenate(moves), np.unwrap(np.concatenate(turns), period=360.0, axis=0)], axis=2
    )
    kept = np.array([[_has_position(tree, bone)] * 3 + [True] * 3 for bone in written])
    lines = [*header, "MOTION", f"Frames: {clip.frame_count}", f"Frame Time: {1 / clip.fps:.9f}"]
    for frames in chunks(clip.frame_count, stage(progress, 0.4, 1.0)):
        lines += format_rows(table[frames][:, kept].round(4) + 0.0, " ")
    return "\n".join([*lines, ""]).encode()


def _has_position(tree: BoneTree, bone: int) -> bool:
    return bone == 0 or tree.bones[bone].free


def _joint_lines(tree: BoneTree, rest: Floats, index: int, written: list[int]) -> Iterator[str]:
    """`written` collects the bones that get channels, in the file's order."""
    bone, free = tree.bones[index], _has_position(tree, index)
    # Programs disagree on whether position channels add to the offset or replace it; with none, both agree.
    offset = np.zeros(3) if free else rest[index, :3, 3] - rest[tree.parents[index], :3, 3]
    if bone.name.endswith("_tip"):
        yield from _end_site(offset)
        return
    written.append(index)
    inside = [
        _offset(offset),
        f"CHANNELS 6 {POSITIONS} {ROTATIONS}" if free else f"CHANNELS 3 {ROTATIONS}",
    ]
    children = [child for child, other in enumerate(tree.bones) if other.parent == index]
    for child in children:
        inside += _joint_lines(tree, rest, child, written)
    if not children:
        inside += _end_site(_STUB_LENGTH * rest[index, :3, 1])
    yield from (f"{'JOINT' if index else 'ROOT'} {bone.name}", "{", *(f"\t{line}" for line in inside), "}")


def _end_site(offset: Floats) -> tuple[str, ...]:
    return "End Site", "{", f"\t{_offset(offset)}", "}"


def _offset(offset: Floats) -> str:
    return "OFFSET " + format_rows(offset[None].round(4) + 0.0, " ")[0]
