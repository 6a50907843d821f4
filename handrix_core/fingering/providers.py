"""Cost providers: each adds its named terms to the search's tables, and says what a path paid for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.result import Term
from handrix_core.fingering.search import best_path
from handrix_core.progress import Progress, no_progress

_MOST_STEPS_KEPT = 256


class CostProvider(Protocol):
    def table(self, step: int) -> Floats | None:
        """What it adds to the table of a step, in a shape that broadcasts to it; None for nothing."""

    def term_costs(self, path: list[int], terms: Sequence[Term]) -> Floats:
        """(steps, terms): what this choice of candidates pays."""


@dataclass(frozen=True)
class StepCosts:
    """One term's costs at some of the steps. With no term it is a constraint, which is not reported."""

    tables: Mapping[int, Floats]
    term: Term | None = None

    def table(self, step: int) -> Floats | None:
        return self.tables.get(step)

    def term_costs(self, path: list[int], terms: Sequence[Term]) -> Floats:
        paid = np.zeros((len(path), len(terms)))
        if self.term is not None:
            column = terms.index(self.term)
            for step, table in self.tables.items():
                axes = zip(range(step + 1 - table.ndim, step + 1), table.shape, strict=True)
                paid[step, column] = table[tuple([path[at] if size > 1 else 0 for at, size in axes])]
        return paid


class _SummedTables(Sequence[Floats]):
    """Summed as they are asked for, since all the tables of a long piece would fill memory."""

    def __init__(self, providers: Sequence[CostProvider], steps: int) -> None:
        self._providers = providers
        self._steps = range(steps)

    def __len__(self) -> int:
        return len(self._steps)

    def __getitem__(self, index: Any) -> Any:
        return summed_table(self._providers, self._steps[index])


def summed_table(providers: Sequence[CostProvider], step: int) -> Floats:
    """The first provider gives every step a table of full shape. It is added last, as the rest are small."""
    total = None
    for provider in reversed(providers):
        if (table := provider.table(step)) is not None:
            total = table if total is None else table + total
    assert total is not None
    return total


def cheapest_path(
    providers: Sequence[CostProvider], steps: int, window: int | None, progress: Progress = no_progress
) -> list[int]:
    """The candidate taken at each step."""
    tables: Sequence[Floats] = _SummedTables(providers, steps)
    # A window goes through the tables three times.
    if window is not None and steps <= _MOST_STEPS_KEPT:
        tables = [tables[step] for step in range(steps)]
    return best_path(tables, window, progress)


def path_costs(providers: Sequence[CostProvider], path: list[int], terms: Sequence[Term]) -> Floats:
    """(steps, terms)."""
    return np.asarray(np.add.reduce([provider.term_costs(path, terms) for provider in providers]))


def shared_by_notes(step_costs: Floats, steps: Ints) -> Floats:
    """(notes, terms), for notes struck at these steps: the notes of a chord share its cost equally."""
    return np.asarray(step_costs[steps] / np.bincount(steps)[steps, None])
