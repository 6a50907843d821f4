"""Fit the weights of the guitar's features to published fingerings, as a conditional random field."""

import re

import numpy as np
from scipy import sparse

from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.grip_features import ALONE, IN_CHORD
from handrix_core.fingering.guitar.model import all_features
from handrix_core.music.guitar import Guitar
from training.guitar.excerpts import Excerpt
from training.trainer import Schedule, train

BOUNDS = {
    # λ multiplies these, so that at 0 a slider would do nothing.
    r"press \d": (0.5, np.inf),
    # Equation 3, in the paper's order of α and β. The exact search keeps the index over the position, so the
    # data says little about that finger.
    r"alpha [12]": (1.3, np.inf),
    r"alpha 3": (3.0, np.inf),
    r"alpha 4": (4.0, np.inf),
    r"beta 1": (2.0, np.inf),
    r"beta 2": (1.1, np.inf),
    r"beta [34]": (0.6, 0.9),
    # The data has too few of these cramped hands to price them.
    r"4 back, up the neck": (0.7, np.inf),
    r"4 back [23] on the (trebles|basses)(, alone)?|1-4, 1 frets apart": (1.2, np.inf),
    r"1-4, 0 frets apart|same fret, reversed": (4.0, np.inf),
    # Editors mark the little finger where it is unusual, which makes its own fret look dear.
    r"\d over its fret(, alone)?": (0.0, 0.3),
    # Hand size and wrist effort act through these.
    r"wide stretch.*|stretch from position": (0.5, np.inf),
    r"shift": (0.7, np.inf),
    r"shift distance": (1.2, np.inf),
    # Teachers ask for guide fingers, for fingers to stay down, and for no hopping between strings.
    r"new place|new string|finger lifted at once": (0.4, np.inf),
    r"hop length|hop length between chords": (1.8, np.inf),
    r"hop to a neighbouring string at one fret": (3.0, np.inf),
    r"hop at one fret|hop at one fret in a line": (1.5, np.inf),
    # A slide moves the whole hand, even from a note that has ended.
    r"slide from a lingering note": (1.2, np.inf),
    # Editors often let a held note go early, but advice should not.
    r"held note lifted": (4.0, np.inf),
    r"held note lifted near its end|held note silent": (2.0, np.inf),
    r"ringing string stopped": (8.0, np.inf),
    # Editors mark what is unusual, so the marks undersell first position.
    r"position 3 or higher": (0.6, np.inf),
}
"""By a pattern of the weight's name. Any other weight is 0 or more."""
_RUNS = 3
_SCHEDULE = Schedule(epochs=2, batches=80, rate=0.3, momentum=0.8, epsilon=0.1)
_START = 0.6
_RIDGE = 2.5
_CHORD_RIDGE = 0.5
_TIE = 1.0
_L1_PENALTY = 0.5


class Fitter:
    def __init__(self) -> None:
        columns: dict[str | None, int] = {None: 0}
        cells = []
        for factor, features in all_features(Guitar()).items():
            for name, _, values in features:
                flat = np.broadcast_to(values, factor.shape).ravel()
                cases = np.flatnonzero(flat)
                column = np.full(len(cases), columns.setdefault(name, len(columns)))
                cells.append((flat[cases].astype(float), cases + factor.cases.start, column))
        values, rows, numbers = map(np.concatenate, zip(*cells, strict=True))
        design = sparse.csr_matrix((values, (rows, numbers)), (factors.CASE_COUNT, len(columns)))
        self._fixed, self._design = design[:, 0].toarray().ravel(), design[:, 1:]
        self.names = list(columns)[1:]
        bounds = [
            next((b for key, b in BOUNDS.items() if re.fullmatch(key, n)), (0, np.inf)) for n in self.names
        ]
        self.floors, self.ceilings = np.array(bounds).T
        self._penalty = np.diag([_CHORD_RIDGE if name.endswith(IN_CHORD) else _RIDGE for name in self.names])
        # A weight for chords, or for a note alone, is drawn toward the general one.
        for index, name in enumerate(self.names):
            general = name.removesuffix(IN_CHORD).removesuffix(ALONE)
            if general != name and general in self.names:
                pair = [index, self.names.index(general)]
                self._penalty[np.ix_(pair, pair)] += _TIE * np.array([[1, -1], [-1, 1]])

    def costs(self, weights: np.ndarray) -> np.ndarray:
        return self._design @ weights + self._fixed

    def fit(self, excerpts: list[Excerpt]) -> np.ndarray:
        """The mean of several short runs, which carries to other composers better than one long run."""
        return np.mean([self._run(excerpts, seed) for seed in range(_RUNS)], axis=0)

    def _run(self, excerpts: list[Excerpt], seed: int) -> np.ndarray:
        def gradient_of(weights: np.ndarray, batch: np.ndarray) -> np.ndarray:
            costs = self.costs(weights)
            cases, gradients = [], []
            for excerpt in (excerpts[index] for index in batch):
                own_cases, own_gradients = excerpt.gradients(costs)
                cases.append(own_cases)
                gradients.append(own_gradients * excerpt.example.importance)
            by_case = np.bincount(np.concatenate(cases), np.concatenate(gradients), factors.CASE_COUNT)
            return by_case @ self._design + (self._penalty @ weights + _L1_PENALTY) / _SCHEDULE.batches

        bounds = self.floors, self.ceilings
        return train(gradient_of, len(excerpts), np.clip(_START, *bounds), bounds, _SCHEDULE, seed)

    def named(self, weights: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, weights.round(3).tolist(), strict=True))
