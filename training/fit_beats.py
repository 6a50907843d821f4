"""Refits the steps and accents by which the beat of a performed MIDI file is found."""

from itertools import pairwise

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from handrix_core.fingering.weights import Weights
from handrix_core.formats.midi.beats import (
    LEVEL_COUNT,
    METRES,
    UNITS,
    bar_units,
    levels,
    places,
    step_units,
    steps_key,
)
from training.performances import perform, read_excerpts
from training.trainer import write_weights

FOLDERS = ("piano", "piano-mutopia")
CREDIT = (
    "Fitted by training/fit_beats.py to performances synthesised from scores of the Mutopia Project, and "
    "from the scales and arpeggios of Beringer and Dunhill (1900), transcribed by David A. Randolph."
)
_POOLED_STEPS = 15.0
"""How many steps from a place weigh as much as those from the same place of every quarter note."""


def fit(excerpts):
    return Weights(_steps(excerpts) | _accents(excerpts))


def _weight(excerpt):
    """No long piece, and no book of scales, may outweigh the rest."""
    count = len({onset for onset, *_ in excerpt.notes})
    return min(1.0, 120 / count) * (0.15 if excerpt.name.startswith("beringer") else 1.0)


def _place(time, quarters):
    """None for a note off the grid, such as one of a quintuplet."""
    found = np.flatnonzero(places(time) == float(quarters * UNITS % bar_units(time)))
    return int(found[0]) if len(found) else None


def _steps(excerpts):
    counts = {time: np.zeros(step_units(time).shape) for time in METRES}
    pooled = np.zeros((UNITS, 4 * UNITS + 1))
    for excerpt in excerpts:
        time, weight = excerpt.time, _weight(excerpt)
        at = [_place(time, onset) for onset in sorted({onset for onset, *_ in excerpt.notes})]
        for before, after in pairwise(at):
            if before is not None and after is not None:
                counts[time][before, after] += weight
                pooled[places(time)[before] % UNITS, step_units(time)[before, after]] += weight * (
                    time[1] == 4
                )
    costs = {}
    for time, own in counts.items():
        # A step that no score takes is likelier if it is short, and reaches a strong place.
        unseen = 0.3 * 0.4 ** levels(time)[None] * (6 / np.maximum(6, step_units(time)))
        usual = _shares(pooled[places(time)[:, None] % UNITS, step_units(time)] + unseen)
        costs[steps_key(time)] = -np.log(_shares(own + _POOLED_STEPS * usual)).round(1)
    return costs


def _shares(counts):
    return counts / counts.sum(axis=1, keepdims=True)


def _accents(excerpts):
    """Multinomial logistic regression from an onset's features to its level in the bar."""
    rows, wanted, weights = [], [], []
    for seed, excerpt in enumerate(excerpts * 2):
        performance = perform(excerpt, seed)
        onsets = performance.onsets()
        for index, note in enumerate(np.unique(onsets.of_note, return_index=True)[1]):
            at = _place(excerpt.time, performance.quarters[note])
            rows.append([*onsets.features[index], 1.0])
            wanted.append(LEVEL_COUNT - 1 if at is None else levels(excerpt.time)[at])
            weights.append(_weight(excerpt))
    features, truth = np.array(rows), np.eye(LEVEL_COUNT)[wanted] * np.array(weights)[:, None]

    def loss(flat):
        matrix = flat.reshape(-1, LEVEL_COUNT)
        odds = log_softmax(features @ matrix, axis=1)
        gradient = features.T @ (np.exp(odds) * truth.sum(axis=1, keepdims=True) - truth) + 2 * matrix
        return (matrix**2).sum() - (truth * odds).sum(), gradient.ravel()

    found = minimize(loss, np.zeros(features.shape[1] * LEVEL_COUNT), jac=True, method="L-BFGS-B").x
    matrix = found.reshape(-1, LEVEL_COUNT).round(3)
    return {
        "accents": matrix[:-1],
        "bias": matrix[-1],
        "level shares": (truth.sum(axis=0) / truth.sum()).round(4),
    }


def main() -> None:
    write_weights("beats", fit(read_excerpts(*FOLDERS)), CREDIT)


if __name__ == "__main__":
    main()
