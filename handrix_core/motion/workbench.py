"""What the motion lab works on, and the motion that comes out of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from handrix_core.body.kinematics import turn
from handrix_core.motion.clip import Clip, Track
from handrix_core.motion.curves import Curves, Nudge
from handrix_core.motion.recording import Recording
from handrix_core.motion.reduction import Thresholds
from handrix_core.motion.rig import Rig
from handrix_core.side import Side

_SHOWN_FPS = 60.0
_MOST_SHOWN_FRAMES = 100_000
_HANDS_APART = 190.0
_PALM_FORWARD = turn((1.0, 0.0, 0.0), 90.0) @ turn((0.0, 1.0, 0.0), 180.0)


@dataclass(frozen=True, eq=False)
class Workbench:
    title: str
    original: Recording
    improved: Recording | None = None
    """After sympathy or relaxing. It is what gets reduced."""
    thresholds: Thresholds = field(default_factory=Thresholds)
    borrowed_rig: Rig | None = None
    """From another clip, in place of the thresholds."""
    nudges: tuple[Nudge, ...] = ()
    noise: float = 0.0

    @property
    def recording(self) -> Recording:
        return self.improved or self.original

    def remapped(self, mapping: Mapping[str, str]) -> "Workbench":
        """Other finger names may mean other curves; what referred to the ones that went goes with them."""
        known = {target: source for target, source in mapping.items() if source in self.original.sources}
        work = replace(
            self,
            original=self.original.with_mapping(known),
            improved=self.improved and self.improved.with_mapping(mapping),
        )
        names = work.recording.curves.names
        return replace(
            work,
            thresholds=replace(self.thresholds, protected=self.thresholds.protected.intersection(names)),
            borrowed_rig=self.borrowed_rig if names == self.recording.curves.names else None,
            nudges=tuple(nudge for nudge in self.nudges if nudge.curve in names),
        )

    def result(self, rig: Rig) -> Curves:
        return rig.apply(self.recording.curves.nudged(self.nudges), self.noise)

    def finished(self, rig: Rig) -> Recording:
        return self.recording.with_values(self.result(rig).values)


def showcase(recording: Recording, follow_forearm: bool) -> Clip:
    """The hands side by side at an even frame rate: upright, or turned as their forearms are."""
    elapsed = recording.curves.elapsed
    fps = min(recording.curves.fps, _SHOWN_FPS, _MOST_SHOWN_FRAMES / max(float(elapsed[-1]), 1.0))
    times = np.arange(int(elapsed[-1] * fps + 1e-6) + 1) / fps
    frames = np.searchsorted(elapsed, times + 1e-6) - 1
    tracks: dict[str, Track] = {}
    for side in recording.sides:
        track = recording.track(side, frames)
        across = (len(recording.sides) - 1) * _HANDS_APART / 2 * (1 if side is Side.LEFT else -1)
        upright = np.broadcast_to(_PALM_FORWARD, track.rotations.shape)
        tracks[side] = replace(
            track,
            positions=track.positions + np.array([across * (1 + follow_forearm), 0.0, 0.0]),
            rotations=track.rotations if follow_forearm else upright,
            angles=track.skeleton.clamp(track.angles),
        )
    return Clip(fps, tracks)
