"""A clip that was solved on a character, as the poses of that character's nodes in its own file."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import turn
from handrix_core.character.frames import frame
from handrix_core.character.rig import Character
from handrix_core.motion.clip import Clip
from handrix_core.motion.signals import BROWS


def brows_of(clip: Clip) -> Floats:
    return clip.signals.get(BROWS, np.zeros(clip.frame_count))


def scene_in_file(character: Character, clip: Clip) -> Floats:
    """From the clip's millimetres to the file's world. The body stays where the file has it."""
    if character.has_body:
        upright = np.linalg.inv(character.motions({n: t.frames(0) for n, t in clip.tracks.items()})[0])
    else:
        upright = frame(turn((1.0, 0.0, 0.0), -90.0 * (clip.up_axis == 2)), np.zeros(3))
    return np.asarray(np.linalg.inv(character.from_file) @ upright)


def file_poses(character: Character, clip: Clip, frames: slice) -> Floats:
    """(frames, nodes, 4, 4), in the file's world."""
    posed = character.posed(
        {name: t.frames(frames) for name, t in clip.tracks.items()}, brows_of(clip)[frames]
    )
    still = (character.groups == 0)[:, None, None]
    for side, hand in character.hands.items():
        if side not in clip.tracks:
            still = still | np.isin(character.carriers, [*hand.roles.values()])[:, None, None]
    return np.where(still, character.model.tree.rest, scene_in_file(character, clip) @ posed)
