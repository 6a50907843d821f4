"""A beginner's costs: as few barres as the music allows, and the nut's end of the neck."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.candidates import GripCandidates
from handrix_core.fingering.guitar.frettings import FINGER, FINGERS, FRET
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.guitar.steps import Step
from handrix_core.fingering.guitar.terms import BARRE, PLACE
from handrix_core.fingering.providers import StepCosts

_BARRE = 2.5
_PER_FRET = 0.3


def beginner_costs(lattice: GripLattice) -> list[StepCosts]:
    layers = lattice.layers
    shapes = {layer.candidates: step for layer, step in zip(layers, lattice.passage.steps, strict=True)}
    barres = {candidates: _barres(candidates) for candidates in shapes}
    heights = {candidates: _heights(candidates, step) for candidates, step in shapes.items()}
    return [
        StepCosts(
            {
                step: known[layer.candidates]
                for step, layer in enumerate(layers)
                if known[layer.candidates].any()
            },
            term,
        )
        for term, known in ((BARRE, barres), (PLACE, heights))
    ]


def _barres(candidates: GripCandidates) -> Floats:
    notes = (FINGER[candidates.frettings] == np.array(FINGERS)[:, None, None]).sum(axis=1)
    return np.asarray(_BARRE * (notes > 1).sum(axis=0))


def _heights(candidates: GripCandidates, step: Step) -> Floats:
    """Frets above each struck note's lowest place."""
    lowest = np.array([slot.places[0][1] for slot in step.slots[: step.struck]])
    return np.asarray(
        _PER_FRET * np.maximum(0, FRET[candidates.frettings[: step.struck]] - lowest[:, None]).mean(axis=0)
    )
