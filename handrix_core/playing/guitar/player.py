"""The fretting hand's frames: key poses eased into each other, with the fingers lifted on their way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.ik import Poses
from handrix_core.body.kinematics import rotation_from_vector, rotation_vector
from handrix_core.body.sympathy import sympathetic_offsets
from handrix_core.motion import signals
from handrix_core.motion.clip import Clip, Track, join_clips
from handrix_core.music.guitar import Guitar
from handrix_core.playing.guitar.grip import Grip, barred_fingers, used_fingers
from handrix_core.playing.guitar.inbetween import Sketch, finish
from handrix_core.playing.guitar.keys import Key, key_poses
from handrix_core.playing.guitar.posture import CURVED_FINGER
from handrix_core.playing.guitar.schedule import Step
from handrix_core.playing.guitar.sections import Sections
from handrix_core.playing.guitar.techniques import Flourish
from handrix_core.playing.guitar.timetable import Moves, Timetable
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.touches import Touch
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side

TRAVEL_HEIGHT = 5.0
"""The least by which a lifted fingertip clears the strings."""


class GuitarPlayer:
    """Every frame is a function of its time alone, so parts join without a seam."""

    def __init__(self, guitar: Guitar, touches: Sequence[Touch], options: MotionOptions) -> None:
        self._options = options
        self._keys = key_poses(guitar, options.hand.length)
        self._hand = self._keys.hand
        self._sections = Sections(guitar, touches)

    def play(self, frames: range, progress: Progress = no_progress) -> Clip:
        if not frames:
            hand = self._hand.skeleton
            track = Track(hand, np.zeros((0, 3)), np.zeros((0, 3, 3)), np.zeros((0, len(hand.hinges))))
            return Clip(self._options.fps, {Side.LEFT.value: track}, first_frame=frames.start)
        clips, done = [], 0
        for timetable, times in self._sections.split(np.array(frames) / self._options.fps):
            part = stage(progress, done / len(frames), (done + len(times)) / len(frames))
            clips.append(self._play(timetable, times, part))
            done += len(times)
        return replace(join_clips(clips), first_frame=frames.start)

    def _play(self, timetable: Timetable, times: Floats, progress: Progress) -> Clip:
        steps, lifted, flourish = (
            timetable.steps(times),
            timetable.lifted(times),
            timetable.techniques.at(times),
        )
        grips, keys = self._solve(steps, stage(progress, 0.0, 0.5))
        poses, sympathy = self._with_sympathy(grips, keys)
        joints = self._hand.joints(poses)
        moves = timetable.moves(times, joints)
        digits = self._raised(moves.blend(joints[:, self._hand.digits[:, 1:]]), lifted, flourish)
        sketch = Sketch(
            _eased(poses, moves, flourish), digits, lifted, moves.blend(1.0 * barred_fingers(grips))
        )
        track = Track(self._hand.skeleton, *finish(self._hand, sketch, stage(progress, 0.5, 1.0)))
        unreached = np.zeros((len(times), 5))
        unreached[:, 1:] = timetable.late(times) | (
            _off_their_spots(moves, steps, grips, keys) & (lifted == 0)
        )
        carried = {
            signals.STRING_BEND: flourish.strings,
            signals.sympathetic_part(Side.LEFT): moves.blend(sympathy),
            signals.unreached(Side.LEFT): unreached,
        }
        return Clip(self._options.fps, {Side.LEFT.value: track}, carried)

    def _solve(self, steps: list[Step], progress: Progress) -> tuple[list[Grip], list[Key]]:
        """A finger stays to the very end of its note only if the hand can afford it."""
        wished = self._keys.of([step.grip for step in steps], stage(progress, 0.0, 0.9))
        grips = [step.grip if key.reached else step.needed for step, key in zip(steps, wished, strict=True)]
        return grips, self._keys.of(grips, stage(progress, 0.9, 1.0))

    def _with_sympathy(self, grips: list[Grip], keys: list[Key]) -> tuple[Poses, Floats]:
        """The key poses with their idle fingers drawn along, and by how many degrees (keys, 4)."""
        poses = Poses(*(np.array(column) for column in zip(*(key[:3] for key in keys), strict=True)))
        if not self._options.sympathy:
            return poses, np.zeros((len(keys), 4))
        columns = self._hand.flexions
        flexions, rest = poses.angles[:, columns], np.tile(CURVED_FINGER, 4)
        offsets = sympathetic_offsets(flexions, 1.0 * used_fingers(grips), rest, self._options.postures)
        low, high = (limit[columns] for limit in self._hand.limits)
        poses.angles[:, columns] = (flexions + self._options.sympathy * offsets).clip(low, high)
        return poses, (poses.angles[:, columns] - flexions).reshape(-1, 4, 3).sum(axis=2)

    def _raised(self, digits: Floats, lifted: Floats, flourish: Flourish) -> Floats:
        """Joints (frames, 5, 3, 3), moved as their fingertips clear the strings and play techniques."""
        tips = digits[:, 1:, 2]
        lowest = self._hand.guitar.string_z(tips[..., 0]) + TRAVEL_HEIGHT
        offsets = (flourish.in_air + flourish.hand[:, None]) * lifted[..., None]
        offsets[..., 1] += flourish.on_string
        offsets[..., 2] += lifted * np.maximum(0.0, lowest - tips[..., 2])
        digits[:, 1:] += offsets[:, :, None]
        return digits


def _eased(keys: Poses, moves: Moves, flourish: Flourish) -> Poses:
    first, second = keys.rotations[moves.before], keys.rotations[moves.after]
    turns = rotation_vector(second @ first.transpose(0, 2, 1)) * moves.share[:, None]
    positions = moves.blend(keys.positions) + flourish.hand
    return Poses(positions, rotation_from_vector(turns) @ first, moves.blend(keys.angles))


def _off_their_spots(moves: Moves, steps: list[Step], grips: list[Grip], keys: list[Key]) -> Bools:
    """(frames, 4): the fingers that a key pose fails or has had to let go, or that the hand keeps waiting."""
    let_go = used_fingers([step.grip for step in steps]) & ~used_fingers(grips)
    missed = np.array([key.missed for key in keys]) | let_go
    return np.asarray((moves.blend(1.0 * missed) > 0) | moves.overdue[:, None])
