"""Fit the weights of the guitar's features to published fingerings, as a conditional random field."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
from scipy import optimize, sparse

from benchmarks.guitar.corpus import Example
from benchmarks.guitar.graph import Graph, likely_levels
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
_RIDGE = 1.0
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

    def choose_graph(self, examples: list[Example], weights: np.ndarray) -> None:
        costs = self.costs(weights)
        found = [(example, levels) for example in examples for levels in likely_levels(example, costs)]
        self._examples = [example for example, _ in found]
        self._graph = Graph([levels for _, levels in found])
        # A chord shape counts for less than the number of its transpositions, which are not independent.
        copies = Counter(example.group for example, levels in found if len(levels) == 1)
        self._importance = np.array([max(1, copies[example.group]) ** -0.5 for example in self._examples])

    def fit(
        self, start: np.ndarray, stride: float, left_out: Callable[[Example], bool] = lambda example: False
    ) -> np.ndarray:
        """No weight moves further than `stride`, since the graph holds only what was likely at the start."""
        importance = self._importance * [not left_out(example) for example in self._examples]

        def objective(weights):
            loss, slope = self._graph.loss(self.costs(weights), importance)
            pull = self._penalty @ weights
            return loss + weights @ pull / 2 + _THRIFT * weights.sum(), slope @ self._design + pull + _THRIFT

        bounds = optimize.Bounds(
            np.maximum(self.floors, start - stride), np.maximum(self.floors, start + stride)
        )
        options = {"maxiter": 120, "maxcor": 30, "ftol": 2e-6}
        return optimize.minimize(
            objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        ).x

    def named(self, weights: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, weights.round(3).tolist(), strict=True))
