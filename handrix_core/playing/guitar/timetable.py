"""A schedule as arrays, to be looked up by time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.music.guitar import Guitar
from handrix_core.playing.guitar.easing import ease
from handrix_core.playing.guitar.grip import NO_GRIP
from handrix_core.playing.guitar.schedule import Step, plan
from handrix_core.playing.guitar.techniques import Techniques
from handrix_core.playing.touches import Touch

_LIFT_SECONDS = 0.06
_NEVER = 1e9


class Moves(NamedTuple):
    """For each frame, the steps that the hand is between and how far it has come."""

    steps: list[Step]
    before: Ints
    after: Ints
    share: Floats

    def blend(self, by_step: Floats) -> Floats:
        first, second = by_step[self.before], by_step[self.after]
        return first + self.share.reshape(-1, *(1,) * (first.ndim - 1)) * (second - first)


class Timetable:
    def __init__(self, guitar: Guitar, touches: Sequence[Touch]) -> None:
        self.techniques = Techniques(guitar, touches)
        schedule = plan(guitar, touches)
        self._steps = schedule.steps or [Step(0.0, 0.0, NO_GRIP, NO_GRIP, ())]
        self._leaves, self._arrivals = np.array([step[:2] for step in self._steps]).T
        self._contacts = [
            np.array([(-_NEVER, -_NEVER), *((c.down, c.up) for c in contacts), (_NEVER, _NEVER)]).T
            for contacts in schedule.contacts
        ]
        self._late = np.array([(p.finger, p.start, until) for p, until in schedule.late]).reshape(-1, 3)

    def moves(self, times: Floats) -> Moves:
        after = (np.searchsorted(self._leaves, times, side="right") - 1).clip(0)
        share = ease(times, self._leaves[after], self._arrivals[after])
        used, places = np.unique([(after - 1).clip(0), after], return_inverse=True)
        before, after = places.reshape(2, -1)
        return Moves([self._steps[index] for index in used], before, after, share)

    def lifted(self, times: Floats) -> Floats:
        """(frames, 4): 0 on the string and 1 clear of it. A finger that is back at once barely lifts."""
        columns = []
        for downs, ups in self._contacts:
            last = np.searchsorted(downs, times, side="right") - 1
            up, down = ups[last], downs[last + 1]
            lift = np.clip((down - up) / 2, 0.0, _LIFT_SECONDS)
            arc = ease(times, up, up + lift) - ease(times, down - lift, down)
            columns.append(arc * np.minimum(1.0, 2.5 * lift / _LIFT_SECONDS))
        return np.stack(columns, axis=1)

    def late(self, times: Floats) -> Bools:
        """(frames, 4): the fingers that have not yet got to a note that has begun."""
        flags = np.zeros((len(times), len(NO_GRIP)), dtype=bool)
        near = (self._late[:, 1] <= times.max()) & (self._late[:, 2] >= times.min())
        for finger, start, end in self._late[near]:
            flags[(times >= start) & (times < end), int(finger)] = True
        return flags
