"""Pins, written fingers and combinations to avoid, as additions to the cost tables."""

from collections.abc import Collection, Mapping

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.fingering.constraints import penalty_for_changing, required_finger
from handrix_core.fingering.guitar.candidates import GripCandidates
from handrix_core.fingering.guitar.frettings import NO_FRETTING, NUMBER
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.guitar.position_marks import mark_faults
from handrix_core.fingering.guitar.steps import Step
from handrix_core.fingering.result import Combination
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import PositionMark
from handrix_core.progress import Progress

_AVOIDED = 1e10
"""More than any effort costs; not infinite, since a step may have no other grip."""


def uses_finger(candidates: GripCandidates, slot: int, finger: int) -> Bools:
    frettings = candidates.frettings[slot]
    return np.asarray((NUMBER.take(frettings) == finger) & (frettings != NO_FRETTING))


def constraint_costs(
    lattice: GripLattice, settings: Settings, marks: Mapping[int, PositionMark], progress: Progress
) -> dict[int, Floats]:
    """By step: forbids a grip that keeps fewer pins than another, or else written fingers, or else marks."""
    passage = lattice.passage
    faults: dict[int, Floats] = {}
    for step, mark in marks.items():
        faults[step] = mark_faults(mark, passage.steps[step], lattice.layers[step].candidates)
    for index in passage.given:
        note, (step, slot) = passage.score.notes[index], passage.slot_of[index]
        kept = uses_finger(lattice.layers[step].candidates, slot, required_finger(note, settings) or 0)
        faults[step] = faults.get(step, 0.0) + penalty_for_changing(note) * ~kept
    extras = {}
    for count, (step, total) in enumerate(faults.items()):
        progress(count / len(faults))
        # A grip that keeps no earlier finger can follow any other, so one of those must be left.
        earlier = lattice.layers[step].candidates.frettings[passage.steps[step].struck :]
        extras[step] = np.where(total > total[~earlier.any(axis=0)].min(), np.inf, 0.0)
    return extras


def add_avoided(extras: dict[int, Floats], lattice: GripLattice, avoid: Collection[Combination]) -> None:
    """A combination is looked for when its last note is struck: in that grip and the one before."""
    passage = lattice.passage
    for combination in avoid:
        indices = {passage.score.index_of.get(note_id, -1): finger for note_id, finger in combination}
        fingers = {index: finger for index, finger in indices.items() if index in passage.slot_of}
        if not fingers or -1 in indices:
            continue
        last = max(passage.slot_of[index][0] for index in fingers)
        earlier = {index: finger for index, finger in fingers.items() if passage.slot_of[index][0] < last}
        struck = {index: finger for index, finger in fingers.items() if index not in earlier}
        rows = _matches(lattice.transitions[last].before, passage.steps[last - 1], earlier)
        columns = _matches(lattice.layers[last].candidates, passage.steps[last], struck)
        extras[last] = extras.get(last, 0.0) + _AVOIDED * (np.outer(rows, columns) if earlier else columns)


def _matches(candidates: GripCandidates, step: Step, fingers: dict[int, int]) -> Bools:
    slots = {index: slot for slot, sound in enumerate(step.sounds) for index in sound.indices}
    matches = np.ones(len(candidates), bool)
    for index, finger in fingers.items():
        if index not in slots:
            return ~np.ones_like(matches)
        # An open string rings on without a fretting.
        if finger or slots[index] < step.struck:
            matches &= uses_finger(candidates, slots[index], finger)
    return matches
