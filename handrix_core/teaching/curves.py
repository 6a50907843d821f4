"""The numbers behind the cost plots."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.result import Fingering
from handrix_core.music.timeline import Timeline

_MOST_SINGLE_ONSETS = 64


@dataclass(frozen=True, eq=False)
class CostCurves:
    edges: Floats
    """Seconds. Each step is one note or chord in a short piece, and one bar in a longer one."""
    costs: Floats
    """(steps, terms): the mean cost of a note or chord."""


def cost_curves(timeline: Timeline, fingering: Fingering) -> CostCurves:
    played = timeline.notes
    onsets = np.unique(played.onsets)
    starts = onsets if 0 < len(onsets) <= _MOST_SINGLE_ONSETS else np.array(timeline.bar_starts or [0.0])
    costs = np.zeros((len(starts), len(fingering.terms)))
    np.add.at(costs, np.searchsorted(starts, played.onsets + 1e-6) - 1, fingering.term_costs[played.indices])
    counts = np.bincount(np.searchsorted(starts, onsets + 1e-6) - 1, minlength=len(starts))
    return CostCurves(
        np.append(starts, max(starts[-1] + 1e-3, played.ends.max(initial=0.0))),
        costs / np.maximum(counts, 1)[:, None],
    )


def picking_curves(timeline: Timeline, fingering: Fingering) -> CostCurves:
    """The same for the picking hand's terms."""
    terms, costs = fingering.picking or ((), fingering.term_costs[:, :0])
    return cost_curves(timeline, Fingering(fingering.placements, terms, costs))
