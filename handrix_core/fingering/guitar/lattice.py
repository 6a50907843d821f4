"""All the candidates of a score, and their cost tables. What no slider changes is kept between solves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.candidates import (
    NO_GRIP,
    Candidates,
    move_table,
    part_cases,
    split_candidates,
)
from handrix_core.fingering.guitar.grip_cases import ADJUSTABLE_ROWS, grip_cases
from handrix_core.fingering.guitar.grips import Neck, all_grips
from handrix_core.fingering.guitar.model import Model, Weights
from handrix_core.fingering.guitar.move_cases import ANCHORS
from handrix_core.fingering.guitar.steps import Passage, Slot, read_passage
from handrix_core.fingering.guitar.store import Store
from handrix_core.music.score import Score
from handrix_core.progress import Progress, stage

_SLOTS_PER_BATCH = 128
_ENTRY_BYTES = 1500


@dataclass(frozen=True, eq=False, slots=True)
class Layer:
    """The candidates for one shape of step."""

    candidates: Candidates
    fixed_costs: Floats
    adjustable_cases: Ints

    def costs(self, model: Model) -> Floats:
        return np.asarray(model.costs.take(self.adjustable_cases).sum(axis=0) + self.fixed_costs)


@dataclass(frozen=True, eq=False)
class Lattice:
    passage: Passage
    layers: list[Layer]
    """One for each step; steps of the same shape share theirs."""

    def before(self, step: int) -> Candidates:
        return self.layers[step - 1].candidates if step else NO_GRIP


_lattices: Store[Lattice] = Store(25_000, lambda lattice: len(lattice.passage.score.notes) + 20)
_layers: Store[Layer] = Store(40 * 2**20, lambda layer: 60 * len(layer.candidates) + _ENTRY_BYTES)
_moves: Store[Floats] = Store(160 * 2**20, lambda table: table.nbytes + _ENTRY_BYTES)


def forget() -> None:
    """Empty the caches, so that the next solve starts cold."""
    for store in (_lattices, _layers, _moves):
        store.clear()


def build_lattice(score: Score, neck: Neck, weights: Weights, model: Model, progress: Progress) -> Lattice:
    # A lattice holds its score, so that id cannot come to mean another while the entry lasts.
    key = (id(score), neck, weights)
    if lattice := _lattices.get(key):
        return lattice
    passage = read_passage(score, stage(progress, 0, 0.2))
    shapes = dict.fromkeys(step.slots for step in passage.steps)
    layers = {shape: layer for shape in shapes if (layer := _layers.get((shape, neck, weights)))}
    for batch in batches([shape for shape in shapes if shape not in layers]):
        progress(0.2 + 0.8 * len(layers) / len(shapes))
        grips = all_grips(batch, neck)
        cases = grip_cases(grips)
        fixed = model.costs.take(cases[ADJUSTABLE_ROWS:]).sum(axis=0)
        for shape, (candidates, rows) in zip(batch, split_candidates(batch, grips), strict=True):
            layer = Layer(candidates, fixed[rows].copy(), cases[:ADJUSTABLE_ROWS, rows].astype(np.uint16))
            layers[shape] = _layers.keep((shape, neck, weights), layer)
    return _lattices.keep(key, Lattice(passage, [layers[step.slots] for step in passage.steps]))


def batches(shapes: list[tuple[Slot, ...]]) -> Iterator[list[tuple[Slot, ...]]]:
    """Shapes of like size go together, few enough for one batch to take some milliseconds."""
    batch: list[tuple[Slot, ...]] = []
    load = 0
    for shape in sorted(shapes, key=len):
        batch.append(shape)
        load += sum(len(slot.places) for slot in shape)
        if load >= 3 * _SLOTS_PER_BATCH:
            yield batch
            batch, load = [], 0
    if batch:
        yield batch


class Tables(Sequence[Floats]):
    """The tables for the search, made as they are asked for, since those of a long piece would fill memory.

    `extras[step]` is added to that step's table: a row, or a whole table.
    """

    def __init__(self, lattice: Lattice, model: Model, extras: Mapping[int, Floats]) -> None:
        self._lattice = lattice
        self._model = model
        self._extras = extras
        self._shifts = model.costs[factors.SHIFT.cases].reshape(-1, ANCHORS, ANCHORS)
        self._made: Store[Floats] = Store(64 * 2**20, lambda table: table.nbytes + _ENTRY_BYTES)

    def __len__(self) -> int:
        return len(self._lattice.layers)

    def __getitem__(self, step: Any) -> Any:
        step = range(len(self))[step]
        before, layer = self._lattice.before(step), self._lattice.layers[step]
        move = self._lattice.passage.steps[step].move
        key = (before, layer, move)
        table = self._made.get(key)
        if table is None:
            fingers = _moves.get(key)
            if fingers is None:
                part_costs = self._model.costs.take(part_cases(before, layer.candidates, move))
                fingers = _moves.keep(key, move_table(before, layer.candidates, part_costs))
            shifts = self._shifts[move.timing].take(layer.candidates.anchors, axis=1)
            shifts += layer.costs(self._model)
            table = shifts.take(before.anchors, axis=0)
            table += fingers
            self._made.keep(key, table)
        return table + self._extras[step] if step in self._extras else table
