"""When a sign's keys are reached, and how far between two of them each frame is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.signing.sign import Key, Sign

_RESTING = Key(move=0.55, hold=0.1)


@dataclass(frozen=True, eq=False)
class KeyIntervals:
    """For each frame, the keys that it lies between. While a key is held, the way to it is all done."""

    starts: Ints
    ends: Ints
    elapsed: Floats
    """The share of the time from `starts` to `ends`, repeats and all."""
    shares: Floats
    """The share of the way: it eases in and out, and runs back between repeats."""

    def blend(self, by_key: Floats) -> Floats:
        shares = self.shares.reshape(-1, *(1,) * (by_key.ndim - 1))
        return np.asarray(by_key[self.starts] + shares * (by_key[self.ends] - by_key[self.starts]))


@dataclass(frozen=True)
class KeyTimes:
    sign: Sign

    @cached_property
    def keys(self) -> tuple[Key, ...]:
        """With the resting poses round the sign's own, if it has them."""
        return (_RESTING, *self.sign.keys, _RESTING) if self.sign.from_rest else self.sign.keys

    @cached_property
    def _moves(self) -> Floats:
        return np.array([0.0, *(key.move * key.strokes for key in self.keys[1:])])

    @cached_property
    def _arrivals(self) -> Floats:
        return np.cumsum(self._moves + np.array([0.0, *(key.hold for key in self.keys[:-1])]))

    @property
    def arrivals(self) -> Floats:
        """Seconds at which each of the sign's own keys is reached for the last time."""
        return self._arrivals[1:-1] if self.sign.from_rest else self._arrivals

    @property
    def duration(self) -> float:
        return float(self._arrivals[-1] + self.keys[-1].hold)

    @property
    def telling_moment(self) -> float:
        """The best time for one picture: the longest hold, among the keys with contact if there are any."""
        ranks = [(key.pose(True).target.touches, key.hold) for key in self.sign.keys]
        index = ranks.index(max(ranks))
        return float(self.arrivals[index] + self.sign.keys[index].hold / 2)

    def key_at(self, seconds: float) -> int:
        """The sign's own key that is held then, or is being moved to."""
        departures = self.arrivals + np.array([key.hold for key in self.sign.keys])
        return min(int(np.searchsorted(departures, seconds - 1e-6)), len(departures) - 1)

    def intervals(self, times: Floats) -> KeyIntervals:
        setting_out = self._arrivals - self._moves
        ends = np.maximum(np.searchsorted(setting_out, times) - 1, 0)
        elapsed = np.where(ends > 0, (times - setting_out[ends]) / np.maximum(self._moves[ends], 1e-9), 1.0)
        elapsed = elapsed.clip(0.0, 1.0)
        legs = np.array([1 if key.circles else key.strokes for key in self.keys])[ends]
        return KeyIntervals(
            np.maximum(ends - 1, 0), ends, elapsed, _least_jerk(1 - np.abs(elapsed * legs % 2 - 1))
        )


def _least_jerk(share: Floats) -> Floats:
    """The speed profile of a human reach."""
    return share**3 * (10 - 15 * share + 6 * share**2)
