"""All the candidates of a score. What no slider changes is kept between solves."""

from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.cache import ScoreCache, SizedCache
from handrix_core.fingering.guitar.candidates import (
    NO_GRIP,
    GripCandidates,
    move_table,
    part_cases,
    split_candidates,
)
from handrix_core.fingering.guitar.frettings import NO_FRETTING, STRING
from handrix_core.fingering.guitar.grip_cases import ADJUSTABLE_ROWS, grip_cases
from handrix_core.fingering.guitar.grips import GripLimits, Grips, all_grips
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.passage import GuitarPassage, read_passage
from handrix_core.fingering.guitar.steps import Move, Role, Slot
from handrix_core.fingering.guitar.style import style_of
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Digit, Side

_Value = TypeVar("_Value")

_PLACES_PER_BATCH = 384
_STEPS_PER_REPORT = 512
_ENTRY_BYTES = 1500
_DEAREST_LINGERING = 1.25
"""Leaving a finger down seldom saves more than this later on."""


@dataclass(frozen=True, eq=False, slots=True)
class Layer:
    """The candidates for one shape of step."""

    candidates: GripCandidates
    fixed_costs: Floats
    adjustable_cases: Ints

    def costs(self, model: Model) -> Floats:
        """Of each grip by itself."""
        return np.asarray(np.add.reduce(model.costs.take(self.adjustable_cases)) + self.fixed_costs)


class Transition(NamedTuple):
    before: GripCandidates
    layer: Layer
    move: Move


class GripLattice:
    """`layers` and `transitions` have an entry for each step; equal steps share theirs."""

    def __init__(
        self, passage: GuitarPassage, by_shape: dict[tuple[Slot, ...], Layer], progress: Progress
    ) -> None:
        self.passage = passage
        self.layers: list[Layer] = []
        self.transitions: list[Transition] = []
        self._remembered: dict[Hashable, Any] = {}
        distinct: dict[Transition, Transition] = {}
        before = NO_GRIP
        for number, step in enumerate(passage.steps):
            if number % _STEPS_PER_REPORT == 0:
                progress(number / len(passage.steps))
            layer = by_shape[step.slots]
            transition = Transition(before, layer, step.move)
            self.layers.append(layer)
            self.transitions.append(distinct.setdefault(transition, transition))
            before = layer.candidates

    def remember(self, key: Hashable, build: Callable[[], _Value]) -> _Value:
        """For other work that no slider changes."""
        if key not in self._remembered:
            self._remembered[key] = build()
        value: _Value = self._remembered[key]
        return value


_lattices: ScoreCache[GripLattice] = ScoreCache()
_layers: SizedCache[Layer] = SizedCache(40 * 2**20, lambda layer: 60 * len(layer.candidates) + _ENTRY_BYTES)
_moves: SizedCache[Floats] = SizedCache(160 * 2**20, lambda table: table.nbytes + _ENTRY_BYTES)


def build_lattice(
    score: Score, neck: GripLimits, settings: Settings, model: Model, progress: Progress
) -> GripLattice:
    thumb = settings.fretting_thumb, (Side.LEFT, Digit.THUMB) in settings.hand.unusable
    key = (neck, settings.ignore_written, settings.level, style_of(score, settings), thumb, model.weights)
    return _lattices.get(score, key, lambda: _build(score, neck, settings, model, progress))


def _build(
    score: Score, neck: GripLimits, settings: Settings, model: Model, progress: Progress
) -> GripLattice:
    passage = read_passage(score, settings, stage(progress, 0, 0.2))
    shapes = dict.fromkeys(step.slots for step in passage.steps)
    layers = build_layers(shapes, neck, model, stage(progress, 0.2, 0.95))
    return GripLattice(passage, layers, stage(progress, 0.95, 1))


def build_layers(
    shapes: Collection[tuple[Slot, ...]], neck: GripLimits, model: Model, progress: Progress = no_progress
) -> dict[tuple[Slot, ...], Layer]:
    weights = model.weights
    layers = {shape: layer for shape in shapes if (layer := _layers.get((shape, neck, weights)))}
    for batch in batches([shape for shape in shapes if shape not in layers]):
        progress(len(layers) / len(shapes))
        grips = all_grips(batch, neck)
        cases = grip_cases(grips)
        fixed = model.costs.take(cases[ADJUSTABLE_ROWS:]).sum(axis=0)
        kept = np.flatnonzero(_worth_trying(grips, fixed))
        grips, cases, fixed = grips.take(kept), cases[:ADJUSTABLE_ROWS, kept], fixed[kept]
        for shape, (candidates, rows) in zip(batch, split_candidates(batch, grips), strict=True):
            layer = Layer(candidates, fixed[rows].copy(), cases[:, rows].astype(np.uint16))
            layers[shape] = _layers.keep((shape, neck, weights), layer)
    return layers


def _worth_trying(grips: Grips, costs: Floats) -> Bools:
    """False where leaving fingers on notes that have ended makes a grip much harder than it need be."""
    ended = grips.roles == Role.LINGERING
    group = grips.owner
    for frettings in np.where(ended, NO_FRETTING, grips.frettings):
        group = np.unique(group * len(STRING) + frettings, return_inverse=True)[1]
    least = np.full(len(group), np.inf)
    np.minimum.at(least, group, costs)
    lingers = (ended & (grips.frettings != NO_FRETTING)).any(axis=0)
    return np.asarray(~lingers | (costs <= least[group] + _DEAREST_LINGERING))


def batches(shapes: list[tuple[Slot, ...]]) -> Iterator[list[tuple[Slot, ...]]]:
    """Shapes of like size go together, few enough for one batch to take some milliseconds."""
    batch: list[tuple[Slot, ...]] = []
    load = 0
    for shape in sorted(shapes, key=len):
        batch.append(shape)
        load += sum(len(slot.places) for slot in shape) * 2 ** max(0, len(shape) - 4)
        if load >= _PLACES_PER_BATCH:
            yield batch
            batch, load = [], 0
    if batch:
        yield batch


def finger_table(transition: Transition, model: Model) -> Floats:
    """(later grips, earlier grips): what the fingers pay for a move. No setting changes it."""
    table = _moves.get(transition)
    if table is None:
        before, layer, move = transition
        part_costs = model.costs.take(part_cases(before, layer.candidates, move))
        table = _moves.keep(transition, move_table(before, layer.candidates, part_costs))
    return table
