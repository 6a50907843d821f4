"""One hand's part: made ready once, then solved under any sliders."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano.constraints import Grip, penalise_grip, rule_out
from handrix_core.fingering.piano.costs import TermCosts, group_costs
from handrix_core.fingering.piano.lattice import GroupKind, build_lattice
from handrix_core.fingering.piano.passage import KeyPassage
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.terms import TERMS
from handrix_core.fingering.providers import cheapest_path, path_costs
from handrix_core.fingering.result import Term
from handrix_core.fingering.settings import Settings
from handrix_core.fingering.weights import Weights
from handrix_core.progress import Progress, stage


class HandFingering(NamedTuple):
    fingers: Ints
    """For each stroke, from 0."""
    term_costs: Floats
    """(steps, terms). A cost falls on the step that completes its group."""


class GroupTables:
    """The `CostProvider` of costs that are given for groups of strokes."""

    def __init__(
        self, part: "HandPart", costs: dict[GroupKind, TermCosts], penalties: Floats, progress: Progress
    ) -> None:
        self._part, self._costs = part, costs
        cells = {
            kind: sum((each for _, each in own), np.zeros(own[0][1].shape)) for kind, own in costs.items()
        }
        self.tables = part.lattice.tables(cells, penalties if penalties.any() else None, progress)

    def table(self, step: int) -> Floats:
        return self.tables[step]

    def term_costs(self, path: list[int], terms: Sequence[Term]) -> Floats:
        lattice, picked = self._part.lattice, self._part.lattice.picked_cells(path)
        totals = np.zeros((len(path), len(terms)))
        for kind, of_kind in self._costs.items():
            steps = self._part.passage.strokes.step[lattice.members[kind][:, -1]]
            for term, costs in of_kind:
                paid = costs[np.arange(len(costs)), picked[kind]]
                totals[:, terms.index(term)] += np.bincount(steps, paid, len(totals))
        return totals


class HandPart:
    def __init__(self, passage: KeyPassage, weights: Weights, progress: Progress) -> None:
        self.passage = passage
        self.lattice = build_lattice(passage, stage(progress, 0, 0.5))
        phrase = Phrase(passage)
        self._costs = []
        for count, (kind, groups) in enumerate(self.lattice.members.items()):
            progress(0.5 + count / 10)
            if len(groups):
                self._costs.append(group_costs(kind, phrase, groups, weights))

    def solve(
        self, settings: Settings, penalties: Floats, grips: list[Grip], progress: Progress
    ) -> HandFingering:
        """`penalties` (strokes, 5) is added to while any of the `grips` is still in use."""
        costs = {each.kind: each.term_costs(settings) for each in self._costs}
        while True:
            provider = GroupTables(self, costs, penalties, stage(progress, 0, 0.3))
            for grip in grips:
                penalise_grip(provider.tables, self.passage, self.lattice, grip)
            path = cheapest_path([provider], len(provider.tables), settings.window, stage(progress, 0.3, 1))
            fingers = self.lattice.picked_cells(path)[GroupKind.NOTE]
            if not rule_out(grips, fingers, penalties):
                return HandFingering(fingers, path_costs([provider], path, TERMS))
