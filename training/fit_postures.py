"""Refit resources/fitted/postures.json, the mixture that the built-in posture database is drawn from."""

import json

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.special import softmax
from scipy.stats import multivariate_normal

from handrix_core.arrays import Floats
from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.sympathy.database import HIGH, LOW, MCP_AND_PIP
from handrix_core.resources import resource_path
from training.data import data_folder

COMPONENTS = 16
ROUNDS = 60
VARIANCE_FLOOR = 4.0
JOINTS = [FLEXION_HINGES[column] for column in MCP_AND_PIP]
CREDIT = (
    "Fitted to Ninapro DB1 (Atzori et al. 2014), recordings by Leap Motion, Inc., and the Quest poses of "
    "Stewart Smith's Handy.js."
)


def centred_postures() -> Floats:
    """Every glove wearer is moved to one rest pose; the trackers' angles are absolute already."""
    gloves, trackers = [], []
    for path in sorted(data_folder("postures").glob("*.csv")):
        table = np.genfromtxt(path, delimiter=",", names=True)
        angles = np.column_stack([table[name] for name in JOINTS])
        (gloves if path.name.startswith("ninapro") else trackers).append(angles)
    rest = np.median(np.vstack(gloves), axis=0)
    centred = [angles - np.median(angles, axis=0) + rest for angles in gloves]
    return np.clip(np.vstack(centred + trackers), LOW[MCP_AND_PIP], HIGH[MCP_AND_PIP])


def fit_mixture(postures: Floats) -> dict[str, object]:
    _, labels = kmeans2(postures, COMPONENTS, minit="++", rng=0)
    shares = np.eye(COMPONENTS)[labels]
    floor = VARIANCE_FLOOR * np.eye(postures.shape[1])
    for _ in range(ROUNDS):
        weights = shares.mean(axis=0)
        means = [np.average(postures, axis=0, weights=share) for share in shares.T]
        covariances = [np.cov(postures.T, aweights=share) + floor for share in shares.T]
        densities = [
            multivariate_normal(m, c).logpdf(postures) for m, c in zip(means, covariances, strict=True)
        ]
        shares = softmax(np.array(densities).T + np.log(weights), axis=1)
    return {
        "credit": CREDIT,
        "joints": JOINTS,
        "weights": weights.round(5).tolist(),
        "means": np.round(means, 2).tolist(),
        "covariances": np.round(covariances, 1).tolist(),
    }


if __name__ == "__main__":
    fitted = fit_mixture(centred_postures())
    resource_path("fitted", "postures.json").write_text(json.dumps(fitted) + "\n", encoding="utf-8")
