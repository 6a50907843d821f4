"""One hand's part, made ready for solving under any sliders."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano.contexts import Contexts, read_contexts
from handrix_core.fingering.piano.costs import Charge, Weights, fitted_charges, set_charges
from handrix_core.fingering.piano.lattice import CELL_SHAPES, Cells, Kind, Lattice, build_lattice
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.terms import TERMS
from handrix_core.fingering.settings import Settings
from handrix_core.progress import Progress, stage

_GROUPS_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class HandModel:
    line: Line
    lattice: Lattice
    contexts: dict[Kind, Contexts]

    def cells(self, weights: Weights, settings: Settings, progress: Progress) -> Cells:
        """All terms together, as far as a player with the window of `settings` can see them."""
        cells = {
            kind: np.zeros((len(members), prod(CELL_SHAPES[kind])))
            for kind, members in self.lattice.members.items()
        }
        for kind, rows, charge in self._charges(weights, settings, settings.window, progress):
            cells[kind][rows] += charge.costs
        return cells

    def term_costs(
        self, picked: dict[Kind, Ints], weights: Weights, settings: Settings, progress: Progress
    ) -> Floats:
        """(steps, terms) for the picked cells. A cost falls on the step that completes its group."""
        costs = np.zeros((len(self.lattice.layouts), len(TERMS)))
        for kind, rows, charge in self._charges(weights, settings, None, progress):
            cells = np.arange(len(charge.costs)), picked[kind][rows]
            steps = self.line.strokes.step[self.lattice.members[kind][rows, -1]]
            np.add.at(costs, (steps, charge.terms[cells]), charge.costs[cells].astype(float))
        return costs

    def _charges(
        self, weights: Weights, settings: Settings, sight: int | None, progress: Progress
    ) -> Iterator[tuple[Kind, slice, Charge]]:
        for count, (kind, members) in enumerate(self.lattice.members.items()):
            for start in range(0, len(members), _GROUPS_AT_ONCE):
                rows = slice(start, start + _GROUPS_AT_ONCE)
                for charges in (
                    fitted_charges(kind, self.contexts[kind], rows, weights, settings, sight),
                    set_charges(kind, self.line, members[rows], settings),
                ):
                    for charge in charges:
                        progress((count + start / len(members)) / len(Kind))
                        yield kind, rows, charge


def hand_model(line: Line, progress: Progress) -> HandModel:
    lattice = build_lattice(line, stage(progress, 0, 0.5))
    return HandModel(line, lattice, read_contexts(line, lattice.members, stage(progress, 0.5, 1)))
