"""The other hand as an obstacle."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.collision import Flesh
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.goals import Outside
from handrix_core.body.ik import Goal, Posed
from handrix_core.body.kinematics import MIRROR
from handrix_core.playing.piano.model import PianoHand, as_poses
from handrix_core.side import DIGITS

_WRIST_RADIUS = 22.0


@dataclass(frozen=True, eq=False)
class HandObstacle:
    """A hand as balls."""

    hand: PianoHand
    joints: Ints
    offsets: Floats
    radii: Floats

    def mirrored(self, vectors: Floats) -> Floats:
        """(poses, balls, 3): where the other hand finds the centres."""
        posed = Posed(self.hand.skeleton, as_poses(vectors), np.arange(len(vectors)))
        return np.asarray(posed.points(self.joints, self.offsets) * MIRROR)

    def touching(self, vectors: Floats, margin: float) -> Bools:
        """Which rows of a batch of both hands come within `margin` of each other."""
        centres, others = np.split(self.mirrored(vectors), 2)
        centres = centres * MIRROR
        close = (centres[..., 0] - self.radii).min(axis=1) < (others[..., 0] + self.radii).max(
            axis=1
        ) + margin
        widths = np.sqrt(_squared_distances(centres[close], others[close])) - self.radii - self.radii[:, None]
        close[close] = widths.min(axis=(1, 2), initial=np.inf) < margin
        return np.tile(close, 2)

    def clear_of(self, others: Floats, weight: float) -> Goal:
        """No ball is inside one of `others`."""

        def surface(points: Floats, rows: Ints) -> tuple[Floats, Floats]:
            nearest = (np.sqrt(_squared_distances(points, others[rows])) - self.radii).argmin(axis=2)
            apart = points - others[rows[:, None], nearest]
            distances = np.linalg.norm(apart, axis=-1) + 1e-9
            return distances - self.radii[nearest], apart / distances[..., None]

        return Outside(self.joints, self.offsets, self.radii, surface, weight, most=10)

    def beyond(self, others: Floats, ways: Floats, margin: float, weight: float) -> Goal:
        """Every ball is past `others` in the direction `ways` (poses, 3).

        Each of those is swept back into a paraboloid, so that a finger deep inside the other hand is led out
        on the right side, which may not be the nearest.
        """
        reaches = self.radii + self.radii[:, None] + margin

        def surface(points: Floats, rows: Ints) -> tuple[Floats, Floats]:
            way, obstacles = ways[rows, :, None], others[rows]
            along = points @ way - (obstacles @ way).swapaxes(1, 2)
            aside = np.maximum(_squared_distances(points, obstacles) - along**2, 0) / reaches**2
            distances = (along - reaches * (1 - aside / 2)) / np.sqrt(1 + aside)
            nearest = distances.argmin(axis=2)
            apart, way = points - obstacles[np.arange(len(rows))[:, None], nearest], way.swapaxes(1, 2)
            sideways = apart - (apart * way).sum(axis=-1, keepdims=True) * way
            normals = way + sideways / reaches[np.arange(len(reaches)), nearest][..., None]
            return distances.min(axis=2), normals / np.linalg.norm(normals, axis=-1, keepdims=True)

        return Outside(self.joints, self.offsets, 0 * self.radii, surface, weight, most=10)


def swapped(rows: Floats) -> Floats:
    """In a batch of the left hand's frames and then the right's: the other hand in the same frame."""
    return np.roll(rows, len(rows) // 2, axis=0)


@lru_cache(maxsize=8)
def bulk(hand: PianoHand) -> HandObstacle:
    skeleton, radius = hand.skeleton, _WRIST_RADIUS * hand.scale
    parts = [
        (capsule, share)
        for digit in DIGITS
        for capsule, shares in zip(
            digit_capsules(skeleton, digit), ((0, 0.35, 0.7), (0, 0.5), (0, 0.5, 1)), strict=True
        )
        for share in shares
    ]
    parts += [(capsule, share) for capsule in palm_capsules(skeleton)[::3] for share in (0.2, 0.6)]
    parts += [(Capsule("wrist", (0, 0, 0), (0, -2 * radius, 0), radius, radius), share) for share in (0, 1)]
    flesh = Flesh.of(skeleton, [capsule for capsule, _ in parts])
    return HandObstacle(
        hand, flesh.joints, *flesh.local.at(np.array([share for _, share in parts], dtype=float))
    )


def _squared_distances(first: Floats, second: Floats) -> Floats:
    products = first @ second.swapaxes(1, 2)
    squares = (first**2).sum(axis=-1)[:, :, None] + (second**2).sum(axis=-1)[:, None]
    return np.asarray(np.maximum(squares - 2 * products, 0))
