"""Score -> Fingering, for guitar."""

from collections.abc import Collection

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.constraints import usable_fingers
from handrix_core.fingering.guitar.constraints import add_avoided, constraint_costs
from handrix_core.fingering.guitar.greedy import follow_paper
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.lattice import GripLattice, build_lattice
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.notices import find_notices
from handrix_core.fingering.guitar.path import GripPath, follow
from handrix_core.fingering.guitar.placements import place_notes
from handrix_core.fingering.guitar.tables import FactorTables
from handrix_core.fingering.guitar.terms import TERMS
from handrix_core.fingering.providers import (
    CostProvider,
    StepCosts,
    cheapest_path,
    path_costs,
    shared_by_notes,
)
from handrix_core.fingering.result import Combination, Fingering
from handrix_core.fingering.settings import Method, Settings
from handrix_core.fingering.weights import Weights, shipped_weights
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side


def finger_guitar(
    score: Score,
    settings: Settings,
    avoid: Collection[Combination] = (),
    progress: Progress = no_progress,
    *,
    weights: Weights | None = None,
) -> Fingering:
    """Solving the same `Score` object again reuses all that the settings do not change."""
    weights = weights or shipped_weights("guitar")
    neck = GripLimits(score.guitar, usable_fingers(settings, score.instrument, Side.LEFT))
    model = Model(score.guitar, settings, weights)
    lattice = build_lattice(score, neck, settings, model, stage(progress, 0, 0.4))
    extras = constraint_costs(lattice, settings, stage(progress, 0.4, 0.42))
    window, searching = settings.window, stage(progress, 0.42, 0.9)
    if settings.method is Method.HANDRIX and lattice.layers:
        tab = _tablature(lattice, model, extras, stage(searching, 0, 0.6))
        follow_paper(extras, lattice, tab, neck, model, settings, stage(searching, 0.6, 0.8))
        window, searching = None, stage(searching, 0.8, 1)
    add_avoided(extras, lattice, avoid)
    providers: list[CostProvider] = [FactorTables(lattice, model), StepCosts(extras)]
    path = cheapest_path(providers, len(lattice.layers), window, searching)
    placements = place_notes(follow(lattice, path), stage(progress, 0.9, 0.97))
    struck = lattice.passage.slot_of
    costs = np.zeros((len(score.notes), len(TERMS)))
    steps = np.array([step for step, _ in struck.values()], int)
    costs[list(struck)] = shared_by_notes(path_costs(providers, path, TERMS), steps)
    notices = find_notices(lattice.passage, placements, neck, settings, stage(progress, 0.97, 1))
    return Fingering(placements, TERMS, costs, notices)


def _tablature(lattice: GripLattice, model: Model, extras: dict[int, Floats], progress: Progress) -> GripPath:
    """The paper starts from tablature, so the exact search supplies any strings that are not given."""
    if all(len(slot.places) == 1 for step in lattice.passage.steps for slot in step.slots):
        return follow(lattice, [0] * len(lattice.layers))
    providers: list[CostProvider] = [FactorTables(lattice, model), StepCosts(extras)]
    return follow(lattice, cheapest_path(providers, len(lattice.layers), None, progress))
