"""Score -> Fingering, for guitar."""

from collections.abc import Collection

from handrix_core.arrays import Floats
from handrix_core.fingering.guitar.contacts import FINGERS
from handrix_core.fingering.guitar.greedy import follow_paper
from handrix_core.fingering.guitar.grips import Neck
from handrix_core.fingering.guitar.lattice import Lattice, build_lattice
from handrix_core.fingering.guitar.model import Model, Weights, shipped_weights
from handrix_core.fingering.guitar.notices import find_notices
from handrix_core.fingering.guitar.placements import place_notes
from handrix_core.fingering.guitar.route import Route, follow, note_costs
from handrix_core.fingering.guitar.tables import Tables
from handrix_core.fingering.guitar.terms import TERMS
from handrix_core.fingering.guitar.wishes import add_avoided, wish_costs
from handrix_core.fingering.result import Combination, Fingering
from handrix_core.fingering.search import best_path
from handrix_core.fingering.settings import Method, Settings
from handrix_core.music.instrument import Instrument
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
    weights = weights or shipped_weights()
    usable = [f for f in FINGERS if (Side.LEFT, Instrument.GUITAR.digit(f)) not in settings.hand.unusable]
    neck = Neck(score.guitar, tuple(usable))
    progress(0.0)
    model = Model(score.guitar, settings, weights)
    lattice = build_lattice(score, neck, settings, model, stage(progress, 0, 0.4))
    extras = wish_costs(lattice, settings, stage(progress, 0.4, 0.42))
    window, searching = settings.window, stage(progress, 0.42, 0.9)
    if settings.method is Method.HANDRIX and lattice.layers:
        tab = _tablature(lattice, model, extras, stage(searching, 0, 0.6))
        follow_paper(extras, lattice, tab, neck, model, settings, stage(searching, 0.6, 0.8))
        window, searching = None, stage(searching, 0.8, 1)
    add_avoided(extras, lattice, avoid)
    route = follow(lattice, best_path(Tables(lattice, model, extras), window, searching))
    placements = place_notes(route, stage(progress, 0.9, 0.93))
    costs = note_costs(route, model, stage(progress, 0.93, 0.97))
    notices = find_notices(lattice.passage, placements, neck, settings, stage(progress, 0.97, 1))
    return Fingering(placements, TERMS, costs, notices)


def _tablature(lattice: Lattice, model: Model, extras: dict[int, Floats], progress: Progress) -> Route:
    """The paper starts from tablature, so the exact search supplies any strings that are not given."""
    if all(len(slot.places) == 1 for step in lattice.passage.steps for slot in step.slots):
        return follow(lattice, [0] * len(lattice.layers))
    return follow(lattice, best_path(Tables(lattice, model, extras), None, progress))
