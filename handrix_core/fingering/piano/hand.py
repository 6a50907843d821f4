"""One hand's part: made ready once, then solved under any sliders."""

from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano.costs import Charges, group_costs
from handrix_core.fingering.piano.lattice import Kind, build_lattice
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.terms import TERMS
from handrix_core.fingering.piano.weights import Weights
from handrix_core.fingering.piano.wishes import Grip, charge_grip, rule_out
from handrix_core.fingering.search import best_path
from handrix_core.fingering.settings import Settings
from handrix_core.progress import Progress, stage


class Solution(NamedTuple):
    fingers: Ints
    """For each stroke, from 0."""
    term_costs: Floats
    """(steps, terms). A cost falls on the step that completes its group."""


class HandPart:
    def __init__(self, line: Line, weights: Weights, progress: Progress) -> None:
        self.line = line
        self.lattice = build_lattice(line, stage(progress, 0, 0.5))
        progress(0.5)
        phrase = Phrase(line)
        self._costs = [
            group_costs(kind, phrase, groups, weights, stage(progress, 0.5 + count / 10, 0.6 + count / 10))
            for count, (kind, groups) in enumerate(self.lattice.members.items())
            if len(groups)
        ]

    def solve(
        self, settings: Settings, objections: Floats, grips: list[Grip], progress: Progress
    ) -> Solution:
        """`objections` (strokes, 5) is added to while any of the `grips` is still in use."""
        charges, cells = {}, {}
        waiting = stage(progress, 0, 0)
        for costs in self._costs:
            charges[costs.kind] = costs.charges(settings, waiting)
            cells[costs.kind] = np.zeros(charges[costs.kind][0][1].shape)
            for _, charged in charges[costs.kind]:
                waiting(0)
                cells[costs.kind] += charged
        while True:
            tables = self.lattice.tables(
                cells, objections if objections.any() else None, stage(progress, 0, 0.3)
            )
            for grip in grips:
                charge_grip(tables, self.line, self.lattice, grip)
            path = best_path(tables, settings.window, stage(progress, 0.3, 0.9))
            picked = self.lattice.picked_cells(path, stage(progress, 0.9, 1))
            if not rule_out(grips, picked[Kind.NOTE], objections):
                return Solution(picked[Kind.NOTE], self._term_costs(charges, picked, progress))

    def _term_costs(
        self, charges: dict[Kind, Charges], picked: dict[Kind, Ints], progress: Progress
    ) -> Floats:
        totals = np.zeros((len(self.lattice.layouts), len(TERMS)))
        for kind, of_kind in charges.items():
            steps = self.line.strokes.step[self.lattice.members[kind][:, -1]]
            for term, costs in of_kind:
                progress(1.0)
                paid = costs[np.arange(len(costs)), picked[kind]]
                totals[:, TERMS.index(term)] += np.bincount(steps, paid, len(totals))
        return totals
