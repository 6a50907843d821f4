"""Score -> Fingering, for guitar."""

from collections.abc import Collection

import numpy as np

from handrix_core.fingering.constraints import usable_fingers
from handrix_core.fingering.guitar.constraints import add_avoided, constraint_costs
from handrix_core.fingering.guitar.conventions import Conventions
from handrix_core.fingering.guitar.greedy import follow_paper
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.lattice import GripLattice, build_lattice
from handrix_core.fingering.guitar.levels import beginner_costs
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.nearby_costs import NearbyCosts
from handrix_core.fingering.guitar.notices import find_notices
from handrix_core.fingering.guitar.path import GripPath, follow
from handrix_core.fingering.guitar.placements import place_notes
from handrix_core.fingering.guitar.position_marks import marks_by_step
from handrix_core.fingering.guitar.string_habits import NETWORK, StringHabits
from handrix_core.fingering.guitar.style import uses_string_habits
from handrix_core.fingering.guitar.tables import FactorTables
from handrix_core.fingering.guitar.terms import TERMS
from handrix_core.fingering.network import Network, shipped_network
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
    strings: Network | None = None,
    placements_only: bool = False,
) -> Fingering:
    """Solving the same `Score` object again reuses all that the settings do not change."""
    neck = GripLimits(score.guitar, usable_fingers(settings, score.instrument, Side.LEFT))
    model = Model(score.guitar, settings, weights or shipped_weights("guitar"))
    lattice = build_lattice(score, neck, settings, model, stage(progress, 0, 0.35))
    marks = marks_by_step(lattice.passage, settings)
    extras = constraint_costs(lattice, settings, marks, stage(progress, 0.35, 0.37))
    habits = _string_habits(lattice, settings, strings)
    conventions = Conventions(lattice, settings, neck, model, habits.by_string if habits else None)
    providers: list[CostProvider] = [FactorTables(lattice, model), StepCosts(extras), conventions.targets]
    providers.append(NearbyCosts(lattice, model.weights, settings.window, stage(progress, 0.37, 0.42)))
    providers += [habits.costs(conventions.settled)] if habits else []
    providers += lattice.remember("beginner", lambda: beginner_costs(lattice, conventions.plain))
    window, searching = settings.window, stage(progress, 0.42, 0.85)
    exact = settings.method is Method.OPTIMAL and window is None
    if settings.method is Method.HANDRIX and lattice.layers:
        tab = _tablature(lattice, providers, stage(searching, 0, 0.6))
        follow_paper(extras, lattice, tab, neck, model, settings, stage(searching, 0.6, 0.8))
        window, searching = None, stage(searching, 0.8, 1)
    add_avoided(extras, lattice, avoid)
    path = cheapest_path(providers, len(lattice.layers), window, searching)
    path = conventions.extend(path, providers, list(marks), exact, stage(progress, 0.85, 0.9))
    marks = conventions.barres_kept() | marks
    placements = place_notes(follow(lattice, path), conventions.chords, marks, stage(progress, 0.9, 0.97))
    if placements_only:
        return Fingering(placements, (), np.zeros((len(placements), 0)))
    struck = lattice.passage.slot_of
    costs = np.zeros((len(score.notes), len(TERMS)))
    steps = np.array([step for step, _ in struck.values()], int)
    costs[list(struck)] = shared_by_notes(path_costs(providers, path, TERMS), steps)
    notices = find_notices(lattice.passage, placements, neck, settings, stage(progress, 0.97, 1))
    return Fingering(placements, TERMS, costs, notices)


def _has_choice_of_strings(lattice: GripLattice) -> bool:
    return any(len(slot.places) > 1 for step in lattice.passage.steps for slot in step.slots)


def _string_habits(lattice: GripLattice, settings: Settings, network: Network | None) -> StringHabits | None:
    if not (uses_string_habits(lattice.passage.score, settings) and _has_choice_of_strings(lattice)):
        return None
    return lattice.remember(
        ("strings", network), lambda: StringHabits(lattice, network or shipped_network(NETWORK))
    )


def _tablature(lattice: GripLattice, providers: list[CostProvider], progress: Progress) -> GripPath:
    """The paper starts from tablature, so the exact search supplies any strings that are not given."""
    if not _has_choice_of_strings(lattice):
        return follow(lattice, [0] * len(lattice.layers))
    return follow(lattice, cheapest_path(providers, len(lattice.layers), None, progress))
