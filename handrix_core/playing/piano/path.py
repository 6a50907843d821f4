"""The whole hand's way through its key poses."""

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.easing import share, smoothstep
from handrix_core.playing.piano.keyframes import Keyframes
from handrix_core.playing.piano.model import PianoHand
from handrix_core.playing.piano.strokes import NEVER, pick

_LONGEST_GLIDE = 0.45
# How far the hand can move over one key that it is about to leave, and over several.
_ROOM_OVER_KEYS = (18.0, 6.0)
_HIGHEST_ARC = 45.0


class HandPath:
    """Between two keyframes the hand glides as far as the keys that it holds allow, and flies the rest.

    It is right from the second of `which` to the last but one, and at the ends of the piece.
    """

    def __init__(self, hand: PianoHand, keyframes: Keyframes, which: Ints, poses: Floats) -> None:
        self.keyframes, self.down = keyframes, keyframes.down[which]
        self.balls = hand.balls(poses)
        following = np.minimum(np.arange(1, len(which) + 1), len(which) - 1)
        self._poses, self._times = poses, keyframes.time[which]
        self._ends = ends = self._times[following]
        change = poses[following] - poses
        down = self.down
        leaving = (down >= 0) & (down != down[following])
        # The turn counts by how far it carries the knuckles.
        distance = np.hypot(change[:, 0] - 1.6 * hand.scale * change[:, 5], change[:, 1])
        room = np.where(leaving.sum(axis=1) > 1, _ROOM_OVER_KEYS[1], _ROOM_OVER_KEYS[0]) * hand.scale
        aloft = ~((down >= 0) & ~leaving).any(axis=1)
        glided = np.where(leaving.any(axis=1) | aloft, room / np.maximum(distance, room), 1.0)[:, None]
        self._glide, self._flight = change * glided, change * (1 - glided)

        self._glide_start = np.maximum(self._times, ends - _LONGEST_GLIDE)
        slopes = self._glide / np.maximum(ends - self._times, 1e-9)[:, None]
        slopes *= (self._glide_start == self._times)[:, None]
        before = np.vstack([0 * slopes[:1], slopes[:-1]])
        # The harmonic mean never overshoots.
        speeds = 2 * np.maximum(before * slopes, 0) / np.where(before + slopes == 0, 1.0, before + slopes)
        lengths = (ends - self._glide_start)[:, None]
        self._tangents = (speeds * lengths, speeds[following] * lengths)

        # A flight starts and ends slowly, so it may overlap the strokes by as much as the fingers can give.
        up = (
            np.where(leaving, pick(keyframes.strokes.postfly, down, 0.0), -NEVER)
            .max(axis=1)
            .clip(self._times, ends)
        )
        arrival = keyframes.arrival[which][following].clip(up, ends)
        overlap = (arrival - up) * np.minimum(
            np.sqrt(room / (6 * np.maximum(distance - room, room))) * 1.7, 0.6
        )
        overlap = np.maximum(overlap, 0.1 * np.minimum(ends - self._times, 0.15))
        self._landing = np.minimum(arrival + np.minimum(overlap, 0.03), ends)
        self._take_off = np.maximum(
            np.maximum(up - overlap, self._times), self._landing - 0.3 - distance / 1200
        )
        duration = self._landing - self._take_off
        self._arc = aloft * np.minimum(np.minimum(5.0 + 0.13 * distance, _HIGHEST_ARC), 150.0 * duration)

    def place(self, times: Floats) -> tuple[Ints, Floats]:
        """The keyframe before each time, as an index into `which`, and the share of the glide after it."""
        before = (np.searchsorted(self._times, times, "right") - 1).clip(0)
        return before, share(times, self._glide_start[before], self._ends[before])

    def __call__(self, times: Floats) -> Floats:
        """Pose vectors."""
        before, part = self.place(times)
        part = part[:, None]
        leaving, arriving = (tangent[before] for tangent in self._tangents)
        glide = self._glide[before] * smoothstep(part) + part * (1 - part) * (
            leaving * (1 - part) - arriving * part
        )
        flown = share(times, self._take_off[before], self._landing[before])
        poses: Floats = self._poses[before] + glide + self._flight[before] * smoothstep(flown)[:, None]
        poses[:, 2] += self._arc[before] * np.sin(np.pi * flown) ** 2
        return poses
