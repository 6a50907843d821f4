"""Bows in the way between two keys, where the direct way would take a hand through the signer."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.strain import MOST_BEND
from handrix_core.body.kinematics import unit
from handrix_core.signing.controls import Controls
from handrix_core.signing.overlap import GIVE, depth_in_body, depth_in_limb
from handrix_core.signing.sites import in_world

_DIRECTIONS = unit(np.array([(0, 0, 1), (1, 0, 1), (0, 1, 1), (0, -1, 1), (0, 1, 0), (1, 0, 0)], dtype=float))
_SIZES = (25.0, 50.0, 90.0, 150.0)
_SAMPLES = 15
_TROUBLE_PER_MILLIMETRE = 0.01


def avoidance_offsets(controls: Controls, other: Controls, shares: Floats, moves: Iterable[slice]) -> Floats:
    """Offsets (frames, 3) for the targets. `moves` are the frames of each way that may be bowed."""
    trouble, bows = _penetration(controls, other), np.sin(np.pi * shares)[:, None]
    offsets = np.zeros_like(controls.targets)
    choices = in_world([(0, 0, 0), *(size * way for size in _SIZES for way in _DIRECTIONS)], controls.side)
    for rows in moves:
        # Trouble at a key is the animator's to mend, and is flagged.
        allowed = max(trouble[max(rows.start - 1, 0)], trouble[rows.stop - 1], GIVE - 1.0)
        if trouble[rows].max() <= allowed:
            continue
        samples = np.tile(np.linspace(rows.start, rows.stop - 1, _SAMPLES).round().astype(int), len(choices))
        tried = controls.take(samples)
        tried = replace(tried, targets=tried.targets + bows[samples] * choices.repeat(_SAMPLES, axis=0))
        left = np.maximum(_penetration(tried, other.take(samples)) - allowed + GIVE / 2, 0.0).reshape(
            -1, _SAMPLES
        )
        costs = left.sum(axis=1) + _TROUBLE_PER_MILLIMETRE * np.linalg.norm(choices, axis=1)
        offsets[rows] = bows[rows] * choices[costs.argmin()]
    return offsets


def _penetration(controls: Controls, other: Controls) -> Floats:
    """Millimetres inside something or out of reach, or degrees of an over-folded elbow."""
    limb = controls.solve()
    folded = limb.arm.bend - MOST_BEND + GIVE
    return np.asarray(
        np.max(
            [
                depth_in_body(limb, controls.signer)[0],
                depth_in_limb(limb, other.solve()),
                limb.arm.miss,
                folded,
            ],
            axis=0,
        )
    )
