"""A lattice's cost tables under one player's settings, in the form that the search takes."""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.lattice import GripLattice, Transition, finger_table
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.move_cases import ANCHORS
from handrix_core.fingering.guitar.path import follow, step_costs
from handrix_core.fingering.guitar.terms import TERMS
from handrix_core.fingering.result import Term

_KEPT_BYTES = 64 * 2**20


class FactorTables:
    """The `CostProvider` of the fitted factors. Tables are made as they are asked for, and some are kept."""

    def __init__(self, lattice: GripLattice, model: Model) -> None:
        self._lattice = lattice
        self._model = model
        self._shifts = model.costs[factors.SHIFT.cases].reshape(-1, ANCHORS, ANCHORS)
        self._kept: dict[int, Floats] = {}
        self._room = _KEPT_BYTES

    def table(self, step: int) -> Floats:
        transition = self._lattice.transitions[step]
        table = self._kept.get(id(transition))
        if table is None:
            table = self._table(transition)
            if self._room > 0:
                self._kept[id(transition)] = table
                self._room -= table.nbytes
        return table

    def term_costs(self, path: list[int], terms: Sequence[Term]) -> Floats:
        paid = np.zeros((len(path), len(terms)))
        paid[:, [terms.index(term) for term in TERMS]] = step_costs(follow(self._lattice, path), self._model)
        return paid

    def _table(self, transition: Transition) -> Floats:
        before, layer, move = transition
        table: Floats = (
            self._shifts[move.timing].take(before.anchors, axis=0).T.take(layer.candidates.anchors, axis=0)
        )
        table += layer.costs(self._model)[:, None]
        table += finger_table(transition, self._model)
        # Stored column by column, the search's minimum over later grips runs several times faster.
        return table.T
