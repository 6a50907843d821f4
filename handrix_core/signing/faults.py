"""What an animator should look at: targets out of reach, strained joints, and hands inside things."""

from dataclasses import dataclass, replace

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.arm.strain import NOTICED_FROM, strain_excess, strains
from handrix_core.errors import Notice
from handrix_core.side import Side
from handrix_core.signing.animate import Performance
from handrix_core.signing.overlap import GIVE, depth_in_body, depth_in_limb
from handrix_core.signing.signer import Signer, standard_signer
from handrix_core.signing.timing import KeyTimes

_MISS_NOTICED_FROM = 0.5
_HEAD_ABOVE = 70.0


@dataclass(frozen=True, eq=False)
class Fault:
    text: str
    point: Floats
    """Where to show it."""
    mark: str
    """A word or two to write there."""


class Faults:
    """Those of every frame of a performance."""

    def __init__(self, performance: Performance, signer: Signer | None = None) -> None:
        self._performance = performance
        limbs = performance.limbs
        self._excess = {side: strain_excess(limb.arm) for side, limb in limbs.items()}
        self._inside = {
            side: depth_in_body(limb, signer or standard_signer()) for side, limb in limbs.items()
        }
        self._crossed = depth_in_limb(*limbs.values())
        self.frames: Bools = self._crossed > GIVE
        """Which frames have any."""
        for side, limb in limbs.items():
            strained = (np.abs(self._excess[side]) > NOTICED_FROM).any(axis=1)
            self.frames |= strained | (limb.arm.miss > _MISS_NOTICED_FROM) | (self._inside[side][0] > GIVE)

    def at(self, frame: int) -> list[Fault]:
        dominant = self._performance.sign.dominant
        found = [*self._of_limb(dominant, frame), *self._of_limb(dominant.other, frame)]
        if self._crossed[frame] > GIVE:
            point = self._performance.limbs[dominant].arm.articulator[frame]
            text = f"the hands or forearms are {self._crossed[frame]:.0f} mm inside each other"
            found.append(Fault(text, point, "overlap"))
        return [replace(fault, point=self._performance.in_world(fault.point, frame)) for fault in found]

    def notices(self) -> list[Notice]:
        """The faults in the middle of each stretch of frames that has any."""
        clip, schedule = self._performance.clip, KeyTimes(self._performance.sign)
        found = []
        for start, end in runs(self.frames):
            frame = (start + end - 1) // 2
            place = f"key {schedule.key_at(frame / clip.fps) + 1}, at {frame / clip.fps:.2f} s"
            found += [Notice(fault.text, place) for fault in self.at(frame)]
        return found

    def _of_limb(self, side: Side, frame: int) -> list[Fault]:
        arm = self._performance.limbs[side].arm
        found = []
        if arm.miss[frame] > _MISS_NOTICED_FROM:
            text = (
                f"the {side} hand cannot reach its target; this nearest pose is {arm.miss[frame]:.0f} mm away"
            )
            found.append(Fault(text, arm.articulator[frame], "out of reach"))
        depth, point = (values[frame] for values in self._inside[side])
        if depth > GIVE:
            part = "head" if point[1] > _HEAD_ABOVE else "body"
            found.append(Fault(f"the {side} hand is {depth:.0f} mm inside the {part}", point, "inside"))
        for strain in strains(self._excess[side][frame]):
            found.append(Fault(f"the {side} {strain}", getattr(arm, strain.joint)[frame], "strained"))
        return found


def runs(flags: Bools) -> list[tuple[int, int]]:
    """The start and the end of each stretch of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [(int(start), int(end)) for start, end in edges.reshape(-1, 2)]
