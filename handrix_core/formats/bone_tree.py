"""All the skeletons of a clip as the one tree of bones that animation programs expect, with y up."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import FOREARM_LENGTH, HandSkeleton
from handrix_core.body.kinematics import Frames
from handrix_core.body.skeleton import Skeleton
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import BODY_TRACK
from handrix_core.playing.stage.framing import FROM_Y_UP
from handrix_core.progress import Progress

ROOT = "stage"
_CHUNK_FRAMES = 200


@dataclass(frozen=True)
class Bone:
    name: str
    parent: int | None
    track: str | None = None
    """None for the root, which stands still at the origin."""
    free: bool = False
    """It moves against its parent, and does not only turn."""


def chunks(frame_count: int, progress: Progress) -> Iterator[slice]:
    """Short runs of frames, so that a writer neither fills the memory nor keeps other threads waiting."""
    for start in range(0, frame_count, _CHUNK_FRAMES):
        progress(start / frame_count)
        yield slice(start, start + _CHUNK_FRAMES)


def bone_transforms(skeleton: Skeleton, frames: Frames) -> Floats:
    """(..., joints, 4, 4). A hand's root is at its wrist, but the forearm's bone must start at the elbow."""
    transforms = np.zeros((*frames.positions.shape[:-1], 4, 4))
    transforms[..., :3, :3], transforms[..., :3, 3], transforms[..., 3, 3] = (
        frames.rotations,
        frames.positions,
        1,
    )
    if isinstance(skeleton, HandSkeleton):
        transforms[..., 0, :3, 3] -= FOREARM_LENGTH * skeleton.scale * frames.rotations[..., 0, :, 1]
    return transforms


def inverted(transforms: Floats) -> Floats:
    inverse = transforms.copy()
    inverse[..., :3, :3] = np.swapaxes(transforms[..., :3, :3], -1, -2)
    inverse[..., :3, 3:] = -inverse[..., :3, :3] @ transforms[..., :3, 3:]
    return inverse


class BoneTree:
    """Each track's joints are a run of `bones`. A hand hangs from the body's elbow if there is one."""

    def __init__(self, clip: Clip) -> None:
        self.clip = clip
        self.upright = np.eye(4)
        self.upright[:3, :3] = FROM_Y_UP[clip.up_axis].T
        self.bones = [Bone(ROOT, None)]
        self.runs: dict[str, slice] = {}
        for name in sorted(clip.tracks, key=lambda name: name != BODY_TRACK):
            skeleton, start = clip.tracks[name].skeleton, len(self.bones)
            holder = next((i for i, bone in enumerate(self.bones) if bone.name == f"{name}_elbow"), 0)
            prefix = "" if name == BODY_TRACK else f"{name}_"
            self.bones += [
                Bone(prefix + joint.name, holder if parent is None else start + parent, name, parent is None)
                for joint, parent in zip(skeleton.joints, skeleton.parents, strict=True)
            ]
            self.runs[name] = slice(start, len(self.bones))
        self.parents = [bone.parent or 0 for bone in self.bones]

    def world(self, frames: slice) -> Floats:
        """(frames, bones, 4, 4)"""
        tracks = (self.clip.tracks[name] for name in self.runs)
        parts = [self.upright @ bone_transforms(track.skeleton, track.frames(frames)) for track in tracks]
        return np.concatenate([np.broadcast_to(np.eye(4), (len(parts[0]), 1, 4, 4)), *parts], axis=1)

    def rest(self, poses: dict[str, Frames], roots: Floats) -> Floats:
        """(bones, 4, 4): each track in its pose, starting at its holder or else at its row of `roots`."""
        rest = np.tile(np.eye(4), (len(self.bones), 1, 1))
        for name, run in self.runs.items():
            own = bone_transforms(self.clip.tracks[name].skeleton, poses[name])
            holder = self.parents[run.start]
            rest[run] = (rest[holder] if holder else roots[run.start]) @ inverted(own[0]) @ own
        return rest

    def local(self, world: Floats) -> Floats:
        """(..., bones, 4, 4), each in its parent's frame."""
        return np.asarray(inverted(world[..., self.parents, :, :]) @ world)
