"""A chord's notes fingered all at once, for a shape that the books do not have or that a pin rules out."""

from collections.abc import Mapping

import numpy as np

from handrix_core.fingering.guitar.frettings import NO_FRETTING, NUMBER, STOPS, THUMB
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.lattice import build_layers
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.places import Places
from handrix_core.fingering.guitar.steps import Role, Slot
from handrix_core.fingering.guitar.voicings import Shape

_MISSED_FINGER = 1e3


def block_shapes(
    places: Places, required: Mapping[tuple[int, int], int], neck: GripLimits, model: Model
) -> dict[Shape, float]:
    """Each way to hold all the places with the required fingers, and its cost, the cheapest first."""
    slots = tuple(Slot(Role.STRUCK, (place,), thumb=required.get(place) == THUMB) for place in places)
    layer = build_layers([slots], neck, model)[slots]
    frettings = layer.candidates.frettings
    costs = layer.costs(model) + _MISSED_FINGER * (frettings == NO_FRETTING).any(axis=0)
    for place, codes in zip(places, frettings, strict=True):
        if place in required:
            costs = costs + _MISSED_FINGER * (NUMBER[codes] != required[place])
    shapes: dict[Shape, float] = {}
    for grip in np.argsort(costs, kind="stable").tolist():
        if costs[grip] < _MISSED_FINGER:
            shapes.setdefault(tuple(STOPS[code] for code in frettings[:, grip].tolist()), float(costs[grip]))
    return shapes
