"""Fit the weights of the guitar's features to published fingerings, as a conditional random field."""

import re
from collections import Counter

import numpy as np
from scipy import sparse

from benchmarks.guitar.excerpts import Excerpt
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.grip_features import IN_CHORD
from handrix_core.fingering.guitar.model import all_features
from handrix_core.music.guitar import Guitar

FLOORS = {
    # λ multiplies these, so that at 0 a slider would do nothing.
    r"press \d": 0.5,
    # The paper's order of α and β. The exact search keeps the index over the position, so data cannot give its own.
    r"alpha [1234]": 1.0,
    r"beta 1": 2.0,
    r"beta 2": 1.1,
    r"beta [34]": 0.2,
    # Hand size and wrist effort act through these.
    r"wide stretch.*|stretch from position": 0.5,
    r"shift|shift distance": 0.3,
    # Editors often let a held note go early, but advice should not.
    r"held note lifted": 4.0,
    r"held note lifted near its end|ringing string stopped": 2.0,
}
_BATCHES = 60
_CHORD_IMPORTANCE = 1.0
_RIDGE = 0.5
_CHORD_TIE = 0.3
_THRIFT = 0.3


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
        floors = [[v for pattern, v in FLOORS.items() if re.fullmatch(pattern, name)] for name in self.names]
        self.floors = np.array([max(matches, default=0.0) for matches in floors])
        self._penalty = _RIDGE * np.eye(len(self.names))
        for index, name in enumerate(self.names):
            if name.endswith(IN_CHORD):
                pair = [index, self.names.index(name.removesuffix(IN_CHORD))]
                self._penalty[np.ix_(pair, pair)] += _CHORD_TIE * np.array([[1, -1], [-1, 1]])

    def costs(self, weights: np.ndarray) -> np.ndarray:
        return self._design @ weights + self._fixed

    def fit(self, excerpts: list[Excerpt], start: np.ndarray, epochs: int, rate: float) -> np.ndarray:
        """Adam on seeded batches, with a rate that falls to 0, and the weights held above their floors."""
        # A chord shape counts for less than the number of its transpositions, which are not independent.
        copies = Counter(excerpt.example.group for excerpt in excerpts if len(excerpt.steps) == 1)
        random, weights = np.random.default_rng(0), start
        mean = square = np.zeros_like(start)
        batches = [part for _ in range(epochs) for part in np.array_split(random.permutation(len(excerpts)), _BATCHES)]
        for count, batch in enumerate(batches, 1):
            costs = self.costs(weights)
            cases, slopes = [], []
            for excerpt in (excerpts[index] for index in batch):
                own_cases, own_slopes = excerpt.slopes(costs)
                cases.append(own_cases)
                slopes.append(own_slopes * _CHORD_IMPORTANCE / copies[excerpt.example.group] ** 0.5 if len(excerpt.steps) == 1 else own_slopes)
            by_case = np.bincount(np.concatenate(cases), np.concatenate(slopes), factors.CASE_COUNT)
            slope = by_case @ self._design + (self._penalty @ weights + _THRIFT) / _BATCHES
            mean, square = 0.8 * mean + 0.2 * slope, 0.99 * square + 0.01 * slope**2
            step = mean / (1 - 0.8**count) / (np.sqrt(square / (1 - 0.99**count)) + 0.1)
            weights = np.maximum(self.floors, weights - rate * (1 - count / len(batches)) * step)
        return weights

    def named(self, weights: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, weights.round(3).tolist(), strict=True))
