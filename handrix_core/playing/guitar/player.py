"""The fretting hand's frames: key poses eased into each other, with the fingers lifted on their way."""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.ik import Poses
from handrix_core.body.kinematics import rotation_from_vector, rotation_vector
from handrix_core.body.sympathy import sympathetic_offsets
from handrix_core.motion import signals
from handrix_core.motion.clip import Clip, Track
from handrix_core.music.guitar import Guitar
from handrix_core.playing.guitar.easing import ease
from handrix_core.playing.guitar.grip import NO_GRIP, Grip
from handrix_core.playing.guitar.inbetween import Sketch, finish
from handrix_core.playing.guitar.keys import Key, key_poses
from handrix_core.playing.guitar.posture import CURVED_FINGER
from handrix_core.playing.guitar.schedule import Step, plan
from handrix_core.playing.guitar.techniques import Techniques
from handrix_core.playing.options import MotionOptions
from handrix_core.playing.touches import Touch
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side

TRAVEL_HEIGHT = 5.0
"""The least by which a lifted fingertip clears the strings."""
_LIFT_SECONDS = 0.06
_NEVER = 1e9


class GuitarPlayer:
    """Every frame is a function of its time alone, so parts join without a seam."""

    def __init__(self, guitar: Guitar, touches: Sequence[Touch], options: MotionOptions) -> None:
        self._options = options
        self._keys = key_poses(guitar, options.hand.length)
        self._hand = self._keys.hand
        self._techniques = Techniques(guitar, touches)
        schedule = plan(guitar, touches)
        self._steps = schedule.steps or [Step(0.0, 0.0, NO_GRIP, NO_GRIP, ())]
        self._leaves, self._arrivals = np.array([step[:2] for step in self._steps]).T
        self._contacts = [
            np.array([(-_NEVER, -_NEVER), *((c.down, c.up) for c in contacts), (_NEVER, _NEVER)]).T
            for contacts in schedule.contacts
        ]
        self._late = np.array([(p.finger, p.start, until) for p, until in schedule.late]).reshape(-1, 3)

    def play(self, frames: range, progress: Progress = no_progress) -> Clip:
        times = np.array(frames or [0]) / self._options.fps
        after = (np.searchsorted(self._leaves, times, side="right") - 1).clip(0)
        before = (after - 1).clip(0)
        share = ease(times, self._leaves[after], self._arrivals[after])
        used, (before, after) = _renumbered(before, after)
        grips, keys = self._solve([self._steps[index] for index in used], stage(progress, 0.0, 0.5))

        def blend(values: Floats) -> Floats:
            return _mix(values[before], values[after], share)

        poses, sympathy = self._with_sympathy(grips, keys)
        lifted, flourish = self._lifted(times), self._techniques.at(times)
        fingers = blend(self._hand.joints(poses)[:, self._hand.digits[:, 1:]])
        tips = fingers[:, 1:, 2]
        lowest = self._hand.guitar.string_z(tips[..., 0]) + TRAVEL_HEIGHT
        moves = flourish.in_air * lifted[..., None]
        moves[..., 1] += flourish.on_string
        moves[..., 2] += lifted * np.maximum(0.0, lowest - tips[..., 2])
        fingers[:, 1:] += moves[:, :, None]

        turns = rotation_vector(poses.rotations[after] @ poses.rotations[before].transpose(0, 2, 1))
        rotations = rotation_from_vector(turns * share[:, None]) @ poses.rotations[before]
        rough = Poses(blend(poses.positions) + flourish.hand, rotations, blend(poses.angles))
        barred = blend(np.array([[float(bool(spot and spot.barre)) for spot in grip] for grip in grips]))
        final = finish(self._hand, Sketch(rough, fingers, lifted, barred), stage(progress, 0.5, 1.0))

        missed = np.array([key.missed for key in keys])[np.where(share < 1, before, after)] & (lifted == 0)
        carried = {
            signals.STRING_BEND: flourish.strings,
            signals.sympathetic_part(Side.LEFT): blend(sympathy),
            signals.unreached(Side.LEFT): self._unreached(times, missed),
        }
        kept = slice(len(frames))
        track = Track(self._hand.skeleton, *final.take(kept))
        return Clip(
            self._options.fps,
            {Side.LEFT.value: track},
            {k: v[kept] for k, v in carried.items()},
            frames.start,
        )

    def _solve(self, steps: list[Step], progress: Progress) -> tuple[list[Grip], list[Key]]:
        """A finger stays past its note only if the hand can afford it."""
        wished = self._keys.of([step.grip for step in steps], stage(progress, 0.0, 0.9))
        grips = [step.grip if key.reached else step.needed for step, key in zip(steps, wished, strict=True)]
        return grips, self._keys.of(grips, stage(progress, 0.9, 1.0))

    def _with_sympathy(self, grips: list[Grip], keys: list[Key]) -> tuple[Poses, Floats]:
        """The key poses with their idle fingers drawn along, and by how many degrees (keys, 4)."""
        poses = Poses(*(np.array(column) for column in zip(*(key[:3] for key in keys), strict=True)))
        if not self._options.sympathy:
            return poses, np.zeros((len(keys), 4))
        columns = self._hand.flexions
        flexions = poses.angles[:, columns]
        leading = np.array([[float(spot is not None) for spot in grip] for grip in grips])
        offsets = sympathetic_offsets(flexions, leading, np.tile(CURVED_FINGER, 4), self._options.postures)
        low, high = (limit[columns] for limit in self._hand.limits)
        poses.angles[:, columns] = (flexions + self._options.sympathy * offsets).clip(low, high)
        return poses, (poses.angles[:, columns] - flexions).reshape(-1, 4, 3).sum(axis=2)

    def _lifted(self, times: Floats) -> Floats:
        """(frames, 4): 0 on the string and 1 clear of it. A finger that is back at once barely lifts."""
        columns = []
        for downs, ups in self._contacts:
            last = np.searchsorted(downs, times, side="right") - 1
            up, down = ups[last], downs[last + 1]
            lift = np.minimum(_LIFT_SECONDS, (down - up) / 2)
            arc = ease(times, up, up + lift) - ease(times, down - lift, down)
            columns.append(arc * np.minimum(1.0, 2.5 * lift / _LIFT_SECONDS))
        return np.stack(columns, axis=1)

    def _unreached(self, times: Floats, missed: Bools) -> Floats:
        flags = np.zeros((len(times), 5))
        flags[:, 1:] = missed
        near = (self._late[:, 1] <= times.max()) & (self._late[:, 2] >= times.min())
        for finger, start, end in self._late[near]:
            flags[(times >= start) & (times < end), int(finger) + 1] = 1.0
        return flags


def _renumbered(before: Ints, after: Ints) -> tuple[Ints, Ints]:
    used, places = np.unique([before, after], return_inverse=True)
    return used, places.reshape(2, -1)


def _mix(first: Floats, second: Floats, share: Floats) -> Floats:
    return first + share.reshape(-1, *(1,) * (first.ndim - 1)) * (second - first)
