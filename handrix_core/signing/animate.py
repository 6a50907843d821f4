"""Key poses -> Clip.

The controls are interpolated and the arm is solved at every frame. The joints are never interpolated, so
a contact that two keys share holds exactly between them.
"""

from dataclasses import dataclass, replace

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import dot
from handrix_core.body.torso.skeleton import TorsoBuild, torso_angles
from handrix_core.motion.clip import Clip, Track, check_frame_rate
from handrix_core.motion.signals import BROWS
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side
from handrix_core.signing.controls import UP_AXIS, Controls
from handrix_core.signing.interpolation import HandInterpolator
from handrix_core.signing.limb import Limb
from handrix_core.signing.path_avoidance import avoidance_offsets
from handrix_core.signing.posing import SignOptions, place_key
from handrix_core.signing.sign import Sign
from handrix_core.signing.signer import Signer
from handrix_core.signing.timing import KeyTimes

DEFAULT_FPS = 60.0


@dataclass(frozen=True, eq=False)
class Performance:
    sign: Sign
    clip: Clip
    limbs: dict[Side, Limb]
    build: TorsoBuild

    def in_world(self, points: Floats, frames: int | slice) -> Floats:
        """Points of the limbs, which lean with the trunk: one for each of some frames."""
        turns, shifts = self.build.chest_motion(np.atleast_2d(self.limbs[Side.RIGHT].bearings[frames]))
        return np.asarray(dot(turns, np.atleast_2d(points)[:, None]) + shifts).reshape(points.shape)


def animate(
    sign: Sign, fps: float = DEFAULT_FPS, progress: Progress = no_progress, signer: Signer | None = None
) -> Performance:
    check_frame_rate(fps)
    schedule, style = KeyTimes(sign), SignOptions.of(sign, signer)
    intervals = schedule.intervals(np.arange(int(np.ceil(schedule.duration * fps - 1e-6)) + 1) / fps)
    placed = []
    for index, key in enumerate(schedule.keys):
        progress(0.1 * index / len(schedule.keys))
        placed.append(place_key(key, style))
    movers, direct, controls = {}, {}, {}
    for side, done in ((sign.dominant, 0.1), (sign.dominant.other, 0.4)):
        movers[side] = HandInterpolator(schedule.keys, [hands[side] for hands in placed], intervals, style)
        direct[side] = movers[side].controls(stage(progress, done, done + 0.3))
        controls[side] = movers[side].relaxed(direct[side])

    def carried(side: Side) -> Controls:
        return movers[side].carried(controls[side], controls[side.other])

    for (side, mover), done in zip(movers.items(), (0.7, 0.85), strict=True):
        moves = mover.free_moves(stage(progress, done, done + 0.15))
        bows = avoidance_offsets(carried(side), carried(side.other), intervals.shares, moves)
        if bows.any():
            controls[side] = mover.relaxed(replace(direct[side], targets=direct[side].targets + bows))
        controls[side] = mover.simulated(controls[side], fps)
    limbs = {side: carried(side).solve() for side in Side}
    return _performance(sign, limbs, style.signer.build, fps)


def still(sign: Sign, index: int, signer: Signer | None = None) -> Performance:
    """One key as a performance of one frame."""
    style = SignOptions.of(sign, signer)
    limbs = {side: hand.limb for side, hand in place_key(sign.keys[index], style).items()}
    return _performance(sign, limbs, style.signer.build, DEFAULT_FPS)


def _performance(sign: Sign, limbs: dict[Side, Limb], build: TorsoBuild, fps: float) -> Performance:
    bearings, count = limbs[Side.RIGHT].bearings, len(limbs[Side.RIGHT].bearings)
    angles = torso_angles(
        {s: limb.arm for s, limb in limbs.items()}, {s: limb.swing for s, limb in limbs.items()}, bearings
    )
    tracks = {
        "body": Track(
            build.skeleton, np.tile(build.waist, (count, 1)), np.tile(np.eye(3), (count, 1, 1)), angles
        )
    }
    turns, shifts = build.chest_motion(bearings)
    for side in Side:
        track = limbs[side].track
        positions = dot(turns, track.positions[:, None]) + shifts
        tracks[side.value] = replace(track, positions=positions, rotations=turns @ track.rotations)
    return Performance(sign, Clip(fps, tracks, {BROWS: bearings[:, 6]}, up_axis=UP_AXIS), limbs, build)
