"""Posture databases: rows of the 12 flexion angles, MCP, PIP and DIP of each finger from the index."""

import json

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import FLEXION_HINGES, hand_skeleton
from handrix_core.errors import InputError
from handrix_core.resources import resource_path
from handrix_core.side import Side

BUILT_IN_SIZE = 20_000
FEWEST_POSTURES = 20
_SEED = 2003

_HAND = hand_skeleton(Side.RIGHT)
FLEXION_COLUMNS = np.array([_HAND.hinge_index[name] for name in FLEXION_HINGES])
"""Where the 12 angles are in a hand's pose."""
LOW, HIGH = _HAND.low[FLEXION_COLUMNS], _HAND.high[FLEXION_COLUMNS]
MCP_AND_PIP = np.array([column for column in range(12) if column % 3 != 2])

DIP_PER_PIP = 2 / 3
# The mean and deviation of DIP - 2/3 PIP for each finger, from Table 1 of ElKoura and Singh.
_DIP_MEAN = np.array([2.91, 4.24, 0.80, 4.60])
_DIP_SPREAD = np.array([19.82, 16.28, 10.80, 15.03])


def sample_built_in() -> Floats:
    """Draw the built-in database from the fitted mixture of Gaussians, the same on every run."""
    mixture = json.loads(resource_path("fitted", "postures.json").read_text(encoding="utf-8"))
    random = np.random.default_rng(_SEED)
    shares = np.array(mixture["weights"])
    components = random.choice(len(shares), BUILT_IN_SIZE, p=shares / shares.sum())
    factors = np.linalg.cholesky(np.array(mixture["covariances"]))[components]
    scatter = np.einsum("nij,nj->ni", factors, random.standard_normal((BUILT_IN_SIZE, len(MCP_AND_PIP))))
    postures = np.full((BUILT_IN_SIZE, 12), np.nan)
    postures[:, MCP_AND_PIP] = np.array(mixture["means"])[components] + scatter
    return complete_postures(postures)


def complete_postures(postures: Floats) -> Floats:
    """Drop rows that lack an MCP or a PIP angle, model a missing DIP from its PIP, and clamp."""
    if postures.ndim != 2 or postures.shape[1] != 12:
        raise InputError(f"postures need 12 angles each, not the shape {postures.shape}")
    whole = np.array(postures[np.isfinite(postures[:, MCP_AND_PIP]).all(axis=1)], dtype=float)
    if len(whole) < FEWEST_POSTURES:
        raise InputError(
            f"a posture database needs at least {FEWEST_POSTURES} postures with the MCP and PIP angles of "
            f"all four fingers; this has {len(whole)}"
        )
    spread = np.random.default_rng(_SEED + 1).normal(_DIP_MEAN, _DIP_SPREAD, (len(whole), 4))
    whole[:, 2::3] = np.where(
        np.isfinite(whole[:, 2::3]), whole[:, 2::3], DIP_PER_PIP * whole[:, 1::3] + spread
    )
    return np.asarray(np.clip(whole, LOW, HIGH))
