"""The cost provider of the beginner's level: as few barres as the music allows."""

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.candidates import GripCandidates
from handrix_core.fingering.guitar.frettings import FINGER, FINGERS
from handrix_core.fingering.guitar.lattice import GripLattice
from handrix_core.fingering.guitar.terms import BARRE
from handrix_core.fingering.providers import StepCosts

_BARRE = 2.5


def beginner_costs(lattice: GripLattice) -> StepCosts:
    known = {candidates: _barres(candidates) for candidates in {layer.candidates for layer in lattice.layers}}
    tables = (known[layer.candidates] for layer in lattice.layers)
    return StepCosts({step: table for step, table in enumerate(tables) if table is not None}, BARRE)


def _barres(candidates: GripCandidates) -> Floats | None:
    notes = (FINGER[candidates.frettings] == np.array(FINGERS)[:, None, None]).sum(axis=1)
    barres = (notes > 1).sum(axis=0)
    return _BARRE * barres if barres.any() else None
