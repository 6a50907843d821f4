"""One way through a lattice, and what it costs step by step."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.grip_cases import grip_cases
from handrix_core.fingering.guitar.grips import Grips, lay_out
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.move_cases import (
    anchors,
    change_cases,
    link_cases,
    position_of,
    shift_cases,
    stance_numbers,
)
from handrix_core.fingering.guitar.passage import GuitarPassage
from handrix_core.fingering.guitar.steps import Step
from handrix_core.fingering.guitar.terms import TERMS

STEPS_PER_BATCH = 1024


@dataclass(frozen=True, eq=False)
class GripPath:
    """The grip taken at each step."""

    passage: GuitarPassage
    frettings: list[list[int]]
    positions: list[int]

    def grips(self, steps: slice) -> Grips:
        rows = self.frettings[steps]
        width = max(map(len, rows))
        frettings = np.array([row + [0] * (width - len(row)) for row in rows], np.int16).T
        shapes = [step.slots for step in self.passage.steps[steps]]
        return lay_out(shapes, frettings, np.arange(len(rows)), np.array(self.positions[steps]))


def follow(lattice: GripLattice, path: list[int]) -> GripPath:
    taken = [(layer.candidates, choice) for layer, choice in zip(lattice.layers, path, strict=True)]
    frettings = [candidates.frettings[:, choice].tolist() for candidates, choice in taken]
    anchor = np.array([candidates.anchors[choice] for candidates, choice in taken], int)
    return GripPath(lattice.passage, frettings, position_of(anchor).tolist())


def step_costs(route: GripPath, model: Model) -> Floats:
    """(steps, terms): each step's cost, with that of the move to it."""
    passage = route.passage
    by_step = np.zeros((len(passage.steps), len(TERMS)))
    for start in range(0, len(by_step), STEPS_PER_BATCH):
        # Each batch starts a step early, for the move into its first step.
        steps = slice(max(0, start - 1), start + STEPS_PER_BATCH)
        by_step[start : steps.stop] = _batch_costs(passage.steps[steps], route.grips(steps), model)[
            start - steps.start :
        ]
    return np.maximum(by_step, 0.0)


def _batch_costs(steps: list[Step], grips: Grips, model: Model) -> Floats:
    later = np.arange(1, len(steps))
    manner, timing = np.array([(step.move.manner, step.move.timing) for step in steps]).T
    anchor, stances = anchors(grips), stance_numbers(grips)
    links = [(index, *link) for index in later.tolist() for link in steps[index].move.links]
    linked, source, target, kind = np.fromiter(chain.from_iterable(links), int).reshape(-1, 4).T
    groups = [
        (grip_cases(grips), grips.owner),
        (shift_cases(timing, np.r_[0, anchor[:-1]], anchor), grips.owner),
        (change_cases(manner[1:], stances[:, None, :-1], stances[:, 1:]), later),
        (link_cases(kind, grips.frettings[source, linked - 1], grips.frettings[target, linked]), linked),
    ]
    cases = np.concatenate([cases.ravel() for cases, _ in groups])
    owners = np.concatenate([np.broadcast_to(owners, cases.shape).ravel() for cases, owners in groups])
    return model.by_term(cases[cases > 0], owners[cases > 0], len(steps))
