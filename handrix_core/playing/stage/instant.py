"""A scene at one instant: its poses, which lie between frames, and the notes that are being played."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import Frames, forward, rotation_from_vector, rotation_vector
from handrix_core.motion import signals
from handrix_core.motion.clip import Track
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.scene import Scene
from handrix_core.side import DIGITS, Digit

_spans: WeakKeyDictionary[Scene, Floats] = WeakKeyDictionary()


class ActiveFinger(NamedTuple):
    track: str
    digit: Digit
    reached: bool


@dataclass(frozen=True, eq=False)
class SceneInstant:
    scene: Scene
    seconds: float

    @property
    def covered(self) -> bool:
        """Whether the clip has this time. If not, the hands wait at its nearest frame and nothing is lit."""
        clip = self.scene.clip
        return clip.first_frame - 1 <= self.seconds * clip.fps <= clip.first_frame + clip.frame_count

    @cached_property
    def poses(self) -> dict[str, Frames]:
        return {name: self._pose(track) for name, track in self.scene.tracks.items()}

    def signal(self, name: str) -> Floats | None:
        values = self.scene.clip.signals.get(name)
        if values is None or not len(values) or not self.covered:
            return None
        return np.asarray(values[min(self.scene.clip.frame_at(self.seconds), len(values) - 1)])

    @cached_property
    def played_notes(self) -> tuple[PlayedNote, ...]:
        if not self.covered or not self.scene.played_notes:
            return ()
        if self.scene not in _spans:
            _spans[self.scene] = np.array(
                [(played_note.start, played_note.end) for played_note in self.scene.played_notes]
            ).T
        starts, ends = _spans[self.scene]
        now = self.seconds + 1e-6
        return tuple(
            self.scene.played_notes[index] for index in np.flatnonzero((starts <= now) & (now < ends))
        )

    def digit(self, played_note: PlayedNote) -> Digit | None:
        return played_note.digit_at(self.seconds + 1e-6)

    @cached_property
    def fingers(self) -> tuple[ActiveFinger, ...]:
        """Those that play a note, or should."""
        playing = {
            (played_note.note.hand.value, self.digit(played_note)) for played_note in self.played_notes
        }
        playing |= {
            (contact.hand.value, contact.digit)
            for played_note in self.played_notes
            for contact in played_note.contacts
            if contact.hand is not played_note.note.hand
            and self.seconds < contact.end
            and not played_note.placement.with_pick
        }
        fingers = []
        for name in self.scene.hands:
            unreached = self.signal(signals.unreached(name))
            for index, digit in enumerate(DIGITS):
                missed = unreached is not None and unreached[index] > 0.5
                if missed or (name, digit) in playing:
                    fingers.append(ActiveFinger(name, digit, not missed))
        return tuple(fingers)

    def _pose(self, track: Track) -> Frames:
        clip, last = self.scene.clip, len(track.angles) - 1
        place = min(max(self.seconds * clip.fps - clip.first_frame, 0.0), last)
        before, share = int(place), place % 1.0
        after = min(before + 1, last)
        swing = (track.angles[after] - track.angles[before] + 180.0) % 360.0 - 180.0
        turning = rotation_vector(track.rotations[after] @ track.rotations[before].T)
        return forward(
            track.skeleton,
            track.angles[before] + share * swing,
            track.positions[before] + share * (track.positions[after] - track.positions[before]),
            rotation_from_vector(share * turning) @ track.rotations[before],
        )
