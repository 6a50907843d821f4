"""The moments at which a hand takes a posture: each onset, and the ends of a rest spent out of the way."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.music.keyboard import KEY_X
from handrix_core.playing.piano.posture import Grips
from handrix_core.playing.piano.release import toward_fifth
from handrix_core.playing.piano.spans import HOME_X, HandSpans
from handrix_core.playing.piano.strokes import NEVER, Strokes, pick

# A finger that left its key this recently is still over it.
_LINGER_SECONDS = 0.12
# Which moments before and after this one the idle fingers prepare for, in order, and how keenly.
_LOOKS = ((1, 1.0), (-1, 0.8), (2, 0.8), (-2, 0.55), (3, 0.6), (4, 0.45))
_FORESIGHT_SECONDS = 2.5
_WITHDRAWAL_SECONDS = 0.45
_SHORTEST_REST = 1.0
_ELBOW_ROOM = 135.0


@dataclass(frozen=True, eq=False)
class Moments:
    strokes: Strokes
    time: Floats
    struck: Ints
    """(moments, 5): the stroke that each finger starts, or -1."""
    down: Ints
    """(moments, 5): the stroke that each finger is on, or -1."""
    arrival: Floats
    """When the first finger meets its key."""
    resting_x: Floats
    """Where the wrist waits; NaN for a moment with notes."""

    def grips(self, which: Ints, spans: HandSpans) -> Grips:
        """Idle fingers lie over the notes before and after, as far as these fit under the hand."""
        chosen = self.down[which]
        readiness = np.zeros(chosen.shape)
        going = {1: np.ones(len(which), bool), -1: np.ones(len(which), bool)}
        for look, keenness in _LOOKS:
            other = (which + look).clip(0, len(self.time) - 1)
            offered = self.struck[other]
            apart = (
                pick(self.strokes.x, offered, np.nan)[:, None]
                - pick(self.strokes.x, chosen, np.nan)[..., None]
            )
            clash = (
                apart
                < np.maximum(
                    spans.hasty.least, np.where(spans.relaxed.least > 0, spans.relaxed.least, -NEVER)
                )
            ) | (
                apart
                > np.minimum(spans.hasty.most, np.where(spans.relaxed.most < 0, spans.relaxed.most, NEVER))
            )
            clash &= ~(np.eye(5, dtype=bool) & (np.abs(apart) < 30))
            going[np.sign(look)] &= ~clash.any(axis=(1, 2))
            taken = going[np.sign(look)][:, None] & (chosen < 0) & (offered >= 0)
            fading = np.exp(-np.abs(self.time[other] - self.time[which]) / _FORESIGHT_SECONDS)
            chosen = np.where(taken, offered, chosen)
            readiness = np.where(taken, keenness * fading[:, None], readiness)
        keys = np.where(chosen[..., None] >= 0, self.strokes.keys[chosen], 0)
        return Grips(keys, self.down[which] >= 0, readiness, toward_fifth(self.strokes.side))


def hand_moments(strokes: Strokes, other: Strokes, scale: float) -> Moments:
    onsets = np.unique(strokes.onset)
    rests = _rests(strokes, other, scale)
    time = np.concatenate([onsets, rests[:, 0]])
    order = np.argsort(time)
    time, resting_x = time[order], np.concatenate([np.full(len(onsets), np.nan), rests[:, 1]])[order]
    moment = np.searchsorted(time, strokes.onset)
    struck = np.full((len(time), 5), -1)
    struck[moment, strokes.finger] = np.arange(len(moment))
    arrival = time.copy()
    np.minimum.at(arrival, moment, strokes.push)
    last, _ = strokes.around(time, strokes.onset)
    up = pick(strokes.postfly, last, -NEVER)
    lingers = (up > arrival[:, None] - _LINGER_SECONDS) & (
        pick(strokes.onset, last, -NEVER) == np.roll(time, 1)[:, None]
    )
    on_key = ((up > arrival[:, None]) | lingers) & (pick(strokes.needed_at, last, NEVER) > time[:, None])
    return Moments(
        strokes, time, struck, np.where(on_key & np.isnan(resting_x)[:, None], last, -1), arrival, resting_x
    )


def _rests(strokes: Strokes, other: Strokes, scale: float) -> Floats:
    """(time, wrist x) pairs that take a hand with nothing to play out of the other's way."""
    other_wrists = HOME_X[other.finger] * scale - other.x
    if not len(strokes.x):
        beside = other_wrists.max(initial=-KEY_X[67]) + _ELBOW_ROOM * scale + 40.0
        return np.array([[0.0, beside]])
    wrists = strokes.x - HOME_X[strokes.finger] * scale
    wrists = np.concatenate([wrists[:1], wrists, wrists[-1:]])
    starts = np.concatenate([[-NEVER], np.maximum.accumulate(strokes.postfly)])
    ends = np.concatenate([strokes.push, [NEVER]])
    rests = []
    for gap in np.flatnonzero(ends - starts > _SHORTEST_REST).tolist():
        meanwhile = (other.postfly > starts[gap] + 0.1) & (other.push < ends[gap] - 0.1)
        clear = other_wrists[meanwhile].max(initial=-NEVER) + _ELBOW_ROOM * scale
        if min(wrists[gap], wrists[gap + 1]) < clear - 30.0 * scale:
            beside = max(clear, min(wrists[gap], wrists[gap + 1]))
            ways = np.minimum(
                _WITHDRAWAL_SECONDS + np.abs(wrists[gap : gap + 2] - beside) / 2500,
                0.49 * (ends[gap] - starts[gap]),
            )
            rests += [(starts[gap] + ways[0], beside)] * (gap > 0)
            rests += [(ends[gap] - ways[1], beside)] * (gap < len(strokes.x))
    return np.array(rests).reshape(-1, 2)
