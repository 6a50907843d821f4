"""Writes a clip's curves as CSV: degrees, and millimetres for where each forearm is."""

import numpy as np

from handrix_core.formats.bone_tree import chunks
from handrix_core.formats.bvh.write import xzy_angles
from handrix_core.formats.number_rows import format_rows
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import BODY_TRACK
from handrix_core.progress import Progress, no_progress

_ROOT_CURVES = ("x", "y", "z", "turn_x", "turn_z", "turn_y")


def write_motion_csv(clip: Clip, progress: Progress = no_progress) -> bytes:
    """Names start with their hand's side, unless there is only one hand."""
    names, columns = ["time"], [clip.times]
    for name, track in clip.tracks.items():
        curves = [hinge.name.replace("_spread", "_abd") for hinge in track.skeleton.hinges]
        curves += [f"{track.skeleton.joints[0].name}_{curve}" for curve in _ROOT_CURVES]
        prefix = "" if len(clip.tracks) == 1 or name == BODY_TRACK else f"{name}_"
        names += [prefix + curve for curve in curves]
        turns = np.unwrap(xzy_angles(track.rotations), period=360.0, axis=0)
        columns += [values.round(3) for values in (track.angles, track.positions, turns)]
    table = np.column_stack(columns).round(6) + 0.0
    lines = [",".join(names)]
    for frames in chunks(clip.frame_count, progress):
        lines += format_rows(table[frames], ",")
    return "\n".join([*lines, ""]).encode()
