"""Distances between tapered capsules, over any number of leading batch axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.flesh import Capsule, digit_capsules
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.kinematics import Frames, dot
from handrix_core.body.skeleton import Skeleton
from handrix_core.side import DIGITS


class Rods(NamedTuple):
    """Capsules in the world: ends (..., K, 3) and the radii (K,) at those ends."""

    starts: Floats
    ends: Floats
    start_radii: Floats
    end_radii: Floats

    def take(self, which: Ints) -> "Rods":
        return Rods(
            self.starts[..., which, :],
            self.ends[..., which, :],
            self.start_radii[which],
            self.end_radii[which],
        )

    def at(self, share: Floats) -> tuple[Floats, Floats]:
        """The centre and the radius at a share of the way along each."""
        centres = self.starts + share[..., None] * (self.ends - self.starts)
        return centres, self.start_radii + share * (self.end_radii - self.start_radii)


class Gaps(NamedTuple):
    widths: Floats
    """Between the two surfaces; negative where they overlap."""
    first: Floats
    """The point on the first capsule's axis where the gap is narrowest."""
    second: Floats
    normals: Floats
    """Unit vectors from `second` to `first`."""


@dataclass(frozen=True, eq=False)
class Flesh:
    """A skeleton's capsules as arrays, with their ends in the frames of `joints`."""

    joints: Ints
    local: Rods

    @classmethod
    def of(cls, skeleton: Skeleton, capsules: Sequence[Capsule]) -> "Flesh":
        columns = zip(*((c.start, c.end, c.start_radius, c.end_radius) for c in capsules), strict=True)
        joints = np.array([skeleton.joint_index[capsule.joint] for capsule in capsules])
        return cls(joints, Rods(*(np.array(column, dtype=float) for column in columns)))

    def placed(self, frames: Frames) -> Rods:
        ends = np.stack([self.local.starts, self.local.ends], axis=-1)
        world = frames.rotations[..., self.joints, :, :] @ ends + frames.positions[..., self.joints, :, None]
        return self.local._replace(starts=world[..., 0], ends=world[..., 1])


@lru_cache(maxsize=64)
def digit_flesh(hand: HandSkeleton) -> Flesh:
    """Fifteen capsules: 3 * digit + bone, thumb first."""
    return Flesh.of(hand, [capsule for digit in DIGITS for capsule in digit_capsules(hand, digit)])


def digit_pairs(digits: Sequence[tuple[int, int]] = tuple(combinations(range(5), 2))) -> Ints:
    """(pairs, 2): the capsules of `digit_flesh` that can meet, for pairs of digits with the thumb as 0.

    The thumb's metacarpal is part of the palm. Neighbouring fingers' first bones are joined by the web, and
    always touch at the knuckle.
    """
    return np.array(
        [
            (3 * one + near, 3 * other + far)
            for one, other in digits
            for near, far in product(range(3), repeat=2)
            if (one, near) != (0, 0) and (other, far) != (0, 0) and (near + far > 0 or abs(one - other) > 1)
        ]
    )


def gaps(first: Rods, second: Rods) -> Gaps:
    """The narrowest gap between each capsule of `first` and its partner in `second`."""
    along, other = first.ends - first.starts, second.ends - second.starts
    between = first.starts - second.starts
    long, other_long = dot(along, along) + 1e-9, dot(other, other) + 1e-9
    aligned, lead, other_lead = dot(along, other), dot(along, between), dot(other, between)

    def closest(lead: Floats, other_lead: Floats) -> tuple[Floats, Floats]:
        share = (aligned * other_lead - lead * other_long) / (long * other_long - aligned**2 + 1e-6)
        other_share = ((aligned * share.clip(0, 1) + other_lead) / other_long).clip(0, 1)
        return ((aligned * other_share - lead) / long).clip(0, 1), other_share

    share, other_share = closest(lead, other_lead)
    apart = between + share[..., None] * along - other_share[..., None] * other
    distance = np.sqrt(dot(apart, apart))
    # A taper moves the narrowest place from the axes' closest points toward the thick ends.
    share, other_share = closest(
        lead - distance * (first.end_radii - first.start_radii),
        other_lead + distance * (second.end_radii - second.start_radii),
    )
    (point, radius), (other_point, other_radius) = first.at(share), second.at(other_share)
    apart = point - other_point
    distance = np.sqrt(dot(apart, apart)) + 1e-9
    return Gaps(distance - radius - other_radius, point, other_point, apart / distance[..., None])
