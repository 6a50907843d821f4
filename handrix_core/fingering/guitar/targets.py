"""The cost provider of the conventions: each charges a step for leaving the frettings that it asks for."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.candidates import GripCandidates
from handrix_core.fingering.guitar.frettings import NO_FRETTING
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.result import Term

_EACH_FURTHER_NOTE = 0.25

Frettings = tuple[int, ...]
"""One for each struck note of a step. In a target, `NO_FRETTING` accepts any."""


class Target(NamedTuple):
    term: Term
    cost: float
    """For one note that differs; each further note adds a quarter of it."""
    choices: tuple[Frettings, ...]
    """The nearest of them counts."""
    shunned: bool = False
    """The cost is for taking the one choice, and not for leaving it."""

    def costs(self, candidates: GripCandidates) -> Floats:
        wanted = np.array(self.choices)[..., None]
        differs = (candidates.frettings[: wanted.shape[1]] != wanted) & (wanted != NO_FRETTING)
        misses = differs.sum(axis=1).min(axis=0)
        if self.shunned:
            return np.asarray(self.cost * (misses == 0))
        return np.asarray(self.cost * (misses > 0) * (1 + _EACH_FURTHER_NOTE * (misses - 1)))

    def met_by(self, frettings: Frettings) -> bool:
        return self.shunned != self._matches(frettings)

    def _matches(self, frettings: Frettings) -> bool:
        return frettings in self.choices or any(
            all(wanted in (NO_FRETTING, code) for wanted, code in zip(choice, frettings, strict=True))
            for choice in self.choices
        )


class Targets:
    def __init__(self, lattice: GripLattice) -> None:
        self._layers = lattice.layers
        self.by_step: dict[int, list[Target]] = defaultdict(list)
        self._known: dict[tuple[GripCandidates, Target], Floats] = lattice.remember("targets", dict)

    def table(self, step: int) -> Floats | None:
        if not (targets := self.by_step.get(step)):
            return None
        total = self._costs(step, targets[0])
        for target in targets[1:]:
            total = total + self._costs(step, target)
        return total

    def term_costs(self, path: list[int], terms: Sequence[Term]) -> Floats:
        paid = np.zeros((len(path), len(terms)))
        columns = {term.key: column for column, term in enumerate(terms)}
        for step, targets in self.by_step.items():
            taken = tuple(self._layers[step].candidates.frettings[:, path[step]].tolist())
            for target in targets:
                if not target.met_by(taken[: len(target.choices[0])]):
                    paid[step, columns[target.term.key]] += self._costs(step, target)[path[step]]
        return paid

    def _costs(self, step: int, target: Target) -> Floats:
        key = (self._layers[step].candidates, target)
        if (costs := self._known.get(key)) is None:
            costs = self._known[key] = target.costs(key[0])
        return costs
