"""The keyboard as a solid, and the places on it that a finger may take, in one hand's mirrored frame."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.easing import smoothstep
from handrix_core.music.keyboard import (
    BLACK_FRONT,
    BLACK_HEIGHT,
    BLACK_WIDTH,
    HIGHEST_KEY,
    IS_BLACK,
    KEY_TRAVEL,
    KEY_X,
    LOWEST_KEY,
    WHITE_WIDTH,
)

_PAD_GIVES = 0.8
_CRACK = 0.55
TOP: Floats = BLACK_HEIGHT * IS_BLACK
"""The height of each key at rest, by pitch."""

_KEYS = np.arange(LOWEST_KEY, HIGHEST_KEY + 1)
_WHITES, _BLACKS = _KEYS[~IS_BLACK[_KEYS]], _KEYS[IS_BLACK[_KEYS]]
_HALF_WIDTHS = np.array([WHITE_WIDTH, WHITE_WIDTH, BLACK_WIDTH, BLACK_WIDTH])[:, None, None] / 2
_FRONTS = np.array([0.0, 0.0, BLACK_FRONT, BLACK_FRONT])[:, None, None]


def _tail_centres() -> Floats:
    centres = KEY_X.copy()
    for pitch in _WHITES:
        edges = [
            KEY_X[pitch + way] - way * (BLACK_WIDTH if IS_BLACK[pitch + way] else WHITE_WIDTH) / 2
            for way in (-1, 1)
        ]
        centres[pitch] = np.mean(edges)
    return centres


TAIL_X = _tail_centres()
"""By pitch: the middle of a white key's narrow part, between the black keys."""


def sunk(depth: Floats | float) -> Floats:
    """How far a fingertip goes down with a key that is this share down."""
    return np.asarray(KEY_TRAVEL * depth + _PAD_GIVES * np.minimum(25 * depth, 1.0))


def skyline(y: Floats, radius: Floats | float) -> Floats:
    """A smooth height that a fingertip at `y` can keep while moving along the keyboard."""
    return BLACK_HEIGHT * smoothstep(y + radius, BLACK_FRONT - 6.0, BLACK_FRONT + 8.0)


@dataclass(frozen=True, eq=False)
class KeyBed:
    """A `Surface` for `body.goals.Outside`."""

    depths: Floats
    """(poses, 128): how far each key is down, 0 to 1, by pitch."""
    mirror: Floats
    """(poses,): -1 for a left hand."""

    @cached_property
    def _sunk(self) -> Floats:
        return sunk(self.depths)

    def __call__(self, points: Floats, rows: Ints) -> tuple[Floats, Floats]:
        mirror = self.mirror[rows, None]
        x = points[..., 0] * mirror
        pitches = np.concatenate([_either_side(_WHITES, x), _either_side(_BLACKS, x)])
        across = x - KEY_X[pitches]
        beside = np.abs(across) - _HALF_WIDTHS
        before = _FRONTS - points[..., 1]
        above = points[..., 2] - TOP[pitches] + self._sunk[rows[:, None], pitches]
        # From inside a key, or the crack beside it, the way out is up or forward, not into its neighbour.
        beside = np.where(beside < _CRACK, -np.inf, beside)
        outside = np.sqrt(np.maximum(beside, 0) ** 2 + np.maximum(before, 0) ** 2 + np.maximum(above, 0) ** 2)
        distances = outside + np.minimum(np.maximum(np.maximum(beside, before), above), 0)
        nearest = distances.argmin(axis=0).ravel() * x.size + np.arange(x.size)
        faces = np.stack([face.ravel()[nearest] for face in (beside, before, above)], axis=-1)
        normals = np.maximum(faces, 0) + 1e-9 * (faces == faces.max(axis=-1, keepdims=True))
        normals /= np.sqrt((normals**2).sum(axis=-1, keepdims=True))
        normals[:, 0] *= np.sign((across * mirror).ravel()[nearest])
        normals[:, 1] *= -1
        return distances.ravel()[nearest].reshape(x.shape), normals.reshape(points.shape)


def _either_side(pitches: Ints, x: Floats) -> Ints:
    right = np.searchsorted(KEY_X[pitches], x).clip(1, len(pitches) - 1)
    return np.stack([pitches[right - 1], pitches[right]])
