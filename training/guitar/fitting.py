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
    # In a broken chord, the bass is for the ring finger and not the little one.
    r"thick string 4": (0.8, np.inf),
    r"4 back \d on the basses(, alone)?": (2.5, np.inf),
    # Hand size and wrist effort act through these.
    r"wide stretch.*|stretch from position": (0.5, np.inf),
    r"shift|shift distance": (0.3, np.inf),
    # Teachers ask for guide fingers, for fingers to stay down, and for no hopping between strings.
    r"new place|new string|finger lifted at once": (0.4, np.inf),
    r"finger lifted in a broken chord": (0.8, np.inf),
    r"hop length": (1.8, np.inf),
    r"hop at one fret in a line": (2.0, np.inf),
    # The data has few changes between full chords, and its lone chords overstate the need for the index.
    r"hop length between chords": (2.6, np.inf),
    r"fingers [234]+ in a chord": (0.0, 1.0),
    # The data gives a chord one fingering, but a change may call for another, with the little finger on top.
    r"(2-4, 1 frets apart|[23]-4 squeezed, toward the treble) in a chord": (0.0, 0.3),
    r"(4 back 1 on the trebles|treble string 4|bass string 3) in a chord": (0.0, 0.3),
    # Otherwise a change between open chords would save a hop by barring a shape that nobody bars.
    r"needless barre in a chord": (8.0, np.inf),
    # This also falls on a finger that could have stayed down behind another, which no grip holds.
    r"finger put back": (0.0, 2.5),
    # Editors often let a held note go early, but advice should not.
    r"held note lifted": (4.0, np.inf),
    r"held note lifted near its end|held note silent": (2.0, np.inf),
    r"ringing string stopped": (6.0, np.inf),
    # Editors mark what is unusual, so the marks undersell first position and open strings.
    r"position 3 or higher": (0.6, np.inf),
    r"open string|open third string|second across to an open string": (0.0, 0.9),
    r"open string alone|fingers \d": (0.0, 0.5),
}
"""By a pattern of the weight's name. Any other weight is 0 or more."""
_RUNS = 4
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
