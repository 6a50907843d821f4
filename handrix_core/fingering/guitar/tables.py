"""A lattice's cost tables under one player's settings, in the form that the search takes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.lattice import Lattice, Transition, finger_table
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.move_cases import ANCHORS

_KEPT_BYTES = 64 * 2**20


class Tables(Sequence[Floats]):
    """Made as they are asked for, since those of a long piece would fill memory.

    `extras[step]` is added to that step's table: a row, or a whole table.
    """

    def __init__(self, lattice: Lattice, model: Model, extras: Mapping[int, Floats]) -> None:
        self._transitions = lattice.transitions
        self._model = model
        self._extras = extras
        self._shifts = model.costs[factors.SHIFT.cases].reshape(-1, ANCHORS, ANCHORS)
        self._kept: dict[int, Floats] = {}
        self._room = _KEPT_BYTES

    def __len__(self) -> int:
        return len(self._transitions)

    def __getitem__(self, step: Any) -> Any:
        transition = self._transitions[step]
        table = self._kept.get(id(transition))
        if table is None:
            table = self._table(transition)
            if self._room > 0:
                self._kept[id(transition)] = table
                self._room -= table.nbytes
        extra = self._extras.get(step % len(self._transitions))
        return table if extra is None else table + extra

    def _table(self, transition: Transition) -> Floats:
        before, layer, move = transition
        table: Floats = (
            self._shifts[move.timing].take(before.anchors, axis=0).T.take(layer.candidates.anchors, axis=0)
        )
        table += (np.add.reduce(self._model.costs.take(layer.adjustable_cases)) + layer.fixed_costs)[:, None]
        table += finger_table(transition, self._model)
        # Stored column by column, the search's minimum over later grips runs several times faster.
        return table.T
