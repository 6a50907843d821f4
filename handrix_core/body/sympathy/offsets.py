"""How far idle fingers follow the ones that lead, kept coherent in time."""

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.sympathy.database import DIP_PER_PIP
from handrix_core.body.sympathy.model import PostureModel, built_in_model

COHERENCE_SECONDS = 0.05
"""Frames more than three times this apart do not affect each other."""
_LEADING_WEIGHTS = np.array([1.0, 0.12, 0.02])
_IDLE_WEIGHTS = np.array([0.07, 0.07, 0.0])
_FULL_EFFECT_DEGREES = 10.0
_ROWS_PER_SEARCH = 512


def sympathetic_offsets(
    flexions: Floats,
    leading: Floats,
    rest: Floats,
    model: PostureModel | None = None,
    fps: float | None = None,
) -> Floats:
    """Degrees to add to (N, 12) flexions.

    `leading` is (N, 4): 1 for a finger that is placed exactly, whose offsets are 0, and 0 for an idle one.
    Movement is measured from `rest`, as the database's is from its own rest. With `fps`, rows are frames
    and are smoothed in time.
    """
    model = model or built_in_model()
    offsets = np.zeros((len(flexions), 12))
    patterns = (leading >= 0.5) @ (1 << np.arange(4))
    for pattern in np.unique(patterns[(patterns > 0) & (patterns < 15)]):
        leads = (pattern >> np.arange(4)) & 1 > 0
        rows = np.flatnonzero(patterns == pattern)
        offsets[rows] = _follow(model, (flexions - rest)[rows], leads)
    if fps is not None and len(offsets):
        from scipy.ndimage import gaussian_filter1d

        offsets = gaussian_filter1d(offsets, COHERENCE_SECONDS * fps, axis=0, mode="nearest", truncate=3.0)
    return np.asarray(offsets * np.repeat(1 - leading, 3, axis=1))


def _follow(model: PostureModel, movement: Floats, leads: Bools) -> Floats:
    led = np.repeat(leads, 3)
    weights = np.where(leads[:, None], _LEADING_WEIGHTS, _IDLE_WEIGHTS).ravel()
    # Whole degrees, so that a held pose is searched once.
    moves, inverse = np.unique(np.round(movement * led), axis=0, return_inverse=True)
    desired = model.rest + np.vstack([np.zeros(12), moves])
    parts = range(0, len(desired), _ROWS_PER_SEARCH)
    natural = np.vstack([model.correct(desired[i : i + _ROWS_PER_SEARCH], weights, led * 1.0) for i in parts])
    offsets = (natural[1:] - natural[0]) * ~led
    # A modelled DIP is mostly scatter, which would show as trembling.
    offsets[:, 2::3] = DIP_PER_PIP * offsets[:, 1::3]
    offsets *= np.minimum(1.0, np.linalg.norm(moves, axis=1, keepdims=True) / _FULL_EFFECT_DEGREES)
    return np.asarray(offsets[inverse.ravel()])
