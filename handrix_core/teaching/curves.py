"""The numbers behind the cost plots."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.result import Fingering
from handrix_core.music.timeline import Timeline


@dataclass(frozen=True, eq=False)
class CostCurves:
    times: Floats
    """Each onset as played, in seconds."""
    costs: Floats
    """(onsets, terms)"""


def cost_curves(timeline: Timeline, fingering: Fingering) -> CostCurves:
    times, slots = np.unique(timeline.notes.onsets, return_inverse=True)
    costs = np.zeros((len(times), len(fingering.terms)))
    np.add.at(costs, slots, fingering.term_costs[timeline.notes.indices])
    return CostCurves(times, costs)
