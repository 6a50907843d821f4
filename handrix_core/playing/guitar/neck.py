"""The guitar as a solid, and the hand as balls that must stay out of it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.body.flesh import Capsule, digit_capsules, palm_capsules
from handrix_core.body.hand import HandSkeleton
from handrix_core.music.guitar import FRETBOARD_THICKNESS, Guitar
from handrix_core.side import DIGITS

PALM = len(DIGITS)
_FINGER_SHARES = ((0.2, 0.4, 0.6, 0.8, 1.0), (0.33, 0.67, 1.0), (0.5, 1.0))
_THUMB_SHARES = ((0.6, 1.0), (0.33, 0.67, 1.0), (0.5, 1.0))
_PALM_SHARES = (0.0, 0.5, 0.7, 0.85, 1.0)
_ARM_LENGTH = 70.0
"""As much of the forearm as lies beside the guitar's body."""
_ARM_RADII = (20.0, 24.0)


@dataclass(frozen=True, eq=False)
class Balls:
    """Balls along the hand's capsules, close enough that the fretboard's edge cannot slip between them."""

    joints: Ints
    offsets: Floats
    radii: Floats
    owners: Ints
    """The digit, with the thumb as 0, or `PALM`."""
    bones: Ints
    """0 to 2 from the base of a digit."""


@lru_cache(maxsize=16)
def hand_balls(hand: HandSkeleton) -> Balls:
    parts = [
        (capsule, owner, bone, (_FINGER_SHARES if owner else _THUMB_SHARES)[bone])
        for owner, digit in enumerate(DIGITS)
        for bone, capsule in enumerate(digit_capsules(hand, digit))
    ]
    parts += [(capsule, PALM, 0, _PALM_SHARES) for capsule in palm_capsules(hand)]
    arm = Capsule(
        "forearm", (0, 0, 0), (0, -_ARM_LENGTH * hand.scale, 0), *(r * hand.scale for r in _ARM_RADII)
    )
    parts.append((arm, PALM, 0, (0.0, 1.0)))
    rows = [
        (
            hand.joint_index[capsule.joint],
            np.add(capsule.start, share * np.subtract(capsule.end, capsule.start)),
            capsule.start_radius + share * (capsule.end_radius - capsule.start_radius),
            owner,
            bone,
        )
        for capsule, owner, bone, shares in parts
        for share in shares
    ]
    return Balls(*(np.array(column) for column in zip(*rows, strict=True)))


@dataclass(frozen=True)
class NeckSolid:
    """A `Surface`: the fretboard, the half ellipse under it, and the body where the neck ends."""

    guitar: Guitar

    def __call__(self, points: Floats, rows: Ints | None = None) -> tuple[Floats, Floats]:
        x, y, z = points[..., 0], points[..., 1], points[..., 2]
        width, depth = self.guitar.half_width(x), self.guitar.neck_depth(x) - FRETBOARD_THICKNESS
        beside, above = _corner(np.abs(y) - width, z)
        board = np.hypot(beside, above)
        board_distances = np.where((np.abs(y) < width) & (z < 0), -board, board)

        under = z + FRETBOARD_THICKNESS
        level = np.hypot(y / width, under / depth)
        across, down = y / width**2, under / depth**2
        steepness = np.hypot(across, down) + 1e-12
        behind = under < 0
        distances = np.where(behind, level * (level - 1.0) / steepness, board_distances)
        normals = np.zeros(points.shape)
        normals[..., 1] = np.where(behind, across / steepness, np.sign(y) * beside / (board + 1e-12))
        normals[..., 2] = np.where(behind, down / steepness, above / (board + 1e-12))

        short, clear = _corner(self.guitar.body_start - x, under)
        body = np.hypot(short, clear) + 1e-12
        body_distances = np.where((x > self.guitar.body_start) & behind, -body, body)
        nearer = body_distances < distances
        normals[nearer] = np.stack([-short, 0.0 * short, clear], axis=-1)[nearer] / body[nearer, None]
        return np.minimum(distances, body_distances), normals


def _corner(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The shortest way between a point and a quarter plane's edge, given its distances outside both faces."""
    inside = (first < 0) & (second < 0)
    return (
        np.where(inside, -first * (first > second), np.maximum(first, 0.0)),
        np.where(inside, -second * (first <= second), np.maximum(second, 0.0)),
    )
