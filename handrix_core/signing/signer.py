"""The body that a sign is solved on: Handrix's own figure, or a character."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import dot
from handrix_core.body.skin.shapes import ramp
from handrix_core.body.skin.surface import Field
from handrix_core.body.torso.skeleton import STANDARD_BUILD, TorsoBuild
from handrix_core.body.torso.solid import body_distance
from handrix_core.side import Side
from handrix_core.signing.limb import LimbBuild, standard_limb
from handrix_core.signing.sites import FixedSite, sites

# The head meets the neck along the jaw, which rises toward the ears.
_UP_THE_NECK = np.array([0.0, 1.0, 0.5])
_NECK_BELOW_CHIN = (-80.0, -25.0)
_FAR = 5000.0

Warp = tuple[tuple[Floats, Floats], ...]
"""For x, y and z: some places on the standard signer, and the same on another."""


class SitePlace(NamedTuple):
    point: Floats
    normal: Floats
    on_head: float
    """How far it moves with the head, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Signer:
    """Its places are in the frame of the chest, with the head facing straight ahead."""

    build: TorsoBuild
    limbs: Mapping[Side, LimbBuild]
    sites: Mapping[tuple[str, Side], SitePlace]
    """The fixed ones, for a hand of each side."""
    field: Field
    """Of the head and trunk."""
    space: Warp = ()
    measured: bool = False
    """Whether it is a character, to which poses that were made for the standard signer must be fitted."""

    def distance(self, points: Floats, bearings: Floats) -> Floats:
        """From the head and trunk, for points (..., poses, n, 3) and the bearing in each pose."""
        if bearings[:, :3].any():
            turns, shifts = self.build.head_motion(bearings)
            unturned = (points - shifts[:, None]) @ turns
            above_chin = dot(unturned - self.sites["chin", Side.RIGHT].point, _UP_THE_NECK)
            points = points + ramp(above_chin, *_NECK_BELOW_CHIN)[..., None] * (unturned - points)
        return self.field(points.reshape(-1, 3)).reshape(points.shape[:-1])

    def in_space(self, point: Floats) -> Floats:
        """A free point of the standard signer's, as far out and as high on this one."""
        return warped(point, self.space)

    def from_space(self, point: Floats) -> Floats:
        return warped(point, tuple((own, standard) for standard, own in self.space))


def warped(point: Floats, warp: Warp) -> Floats:
    """Beyond the outermost places, distances stay as they are."""

    def extended(places: Floats) -> Floats:
        return np.concatenate([places[:1] - _FAR, places, places[-1:] + _FAR])

    moved = [
        np.interp(at, extended(one), extended(other)) for at, (one, other) in zip(point, warp, strict=False)
    ]
    return np.array(moved) if warp else point


@cache
def standard_signer() -> Signer:
    places = {
        (site.name, side): SitePlace(*site.place(side), float(site.group == "head"))
        for site in sites().values()
        if isinstance(site, FixedSite)
        for side in Side
    }
    return Signer(STANDARD_BUILD, {side: standard_limb(side) for side in Side}, places, body_distance)
