"""Skeletons and their joint angles over time: what every view and exporter takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import Frames, forward
from handrix_core.body.skeleton import Skeleton
from handrix_core.errors import InputError

FRAME_RATES = (1.0, 240.0)


def check_frame_rate(fps: float) -> None:
    if not FRAME_RATES[0] <= fps <= FRAME_RATES[1]:
        raise InputError(f"the frame rate must be {FRAME_RATES[0]:g} to {FRAME_RATES[1]:g}, not {fps:g}")


@dataclass(frozen=True, eq=False)
class Track:
    """One skeleton in motion."""

    skeleton: Skeleton
    positions: Floats
    """(frames, 3): where the root is."""
    rotations: Floats
    """(frames, 3, 3): from the root's frame to the world."""
    angles: Floats
    """(frames, hinges)"""

    def frames(self, which: int | slice = slice(None)) -> Frames:
        return forward(self.skeleton, self.angles[which], self.positions[which], self.rotations[which])


@dataclass(frozen=True, eq=False)
class Clip:
    """Frame i is at `(first_frame + i) / fps` seconds.

    Tracks are named "left" and "right" for the hands and "body" for a signer's trunk, head and arms.
    `signals` holds whatever else changes by frame, each with frames as its first axis; `signals.py` names
    them. Instruments have z up and signing has y up.
    """

    fps: float
    tracks: Mapping[str, Track]
    signals: Mapping[str, Floats] = field(default_factory=dict)
    first_frame: int = 0
    up_axis: int = 2

    @property
    def frame_count(self) -> int:
        return max((len(track.angles) for track in self.tracks.values()), default=0)

    @property
    def times(self) -> Floats:
        return (self.first_frame + np.arange(self.frame_count)) / self.fps

    @property
    def end(self) -> float:
        return (self.first_frame + self.frame_count) / self.fps

    def frame_at(self, seconds: float) -> int:
        """The nearest frame that this clip has."""
        return max(0, min(round(seconds * self.fps) - self.first_frame, self.frame_count - 1))

    def part(self, start: int, stop: int) -> "Clip":
        """Some of its frames, counted from its first."""
        tracks = {
            name: Track(t.skeleton, t.positions[start:stop], t.rotations[start:stop], t.angles[start:stop])
            for name, t in self.tracks.items()
        }
        signals = {name: signal[start:stop] for name, signal in self.signals.items()}
        return replace(self, tracks=tracks, signals=signals, first_frame=self.first_frame + start)


def join_clips(clips: Sequence[Clip]) -> Clip:
    """One clip from consecutive parts of the same motion."""
    first = clips[0]
    tracks = {
        name: Track(
            track.skeleton,
            np.concatenate([clip.tracks[name].positions for clip in clips]),
            np.concatenate([clip.tracks[name].rotations for clip in clips]),
            np.concatenate([clip.tracks[name].angles for clip in clips]),
        )
        for name, track in first.tracks.items()
    }
    signals = {name: np.concatenate([clip.signals[name] for clip in clips]) for name in first.signals}
    return replace(first, tracks=tracks, signals=signals)
