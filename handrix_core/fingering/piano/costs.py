"""The cost of every choice of fingers for every group of strokes, term by term."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from math import prod
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.contexts import Contexts
from handrix_core.fingering.piano.features import HABITS, STRAINS
from handrix_core.fingering.piano.lattice import CELL_SHAPES, Kind
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.spans import CROSSED, FINGER_COUNT, SAME, out_of_reach
from handrix_core.fingering.result import Term
from handrix_core.fingering.settings import Settings
from handrix_core.resources import resource_path
from handrix_core.side import DIGITS

WEIGHTS_FILE = resource_path("piano_weights.json")
Weights = Mapping[str, Floats]
"""By feature key: (columns, patterns) for a habit, and one number for a strain."""

_COST_OF_EFFORT = 1.0
_COST_OF_WEAKNESS = 2.5
_COST_OF_ROLLING = 12.0


class Charge(NamedTuple):
    """(groups, cells) costs, and the index in `TERMS` of the term that each cell is charged to."""

    costs: Floats
    terms: Ints


@cache
def shipped_weights() -> Weights:
    stored = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    return {key: np.array(value) for key, value in stored["weights"].items()}


def reversal(kind: Kind) -> Ints:
    """The order of the cells when the group is read backward."""
    return np.arange(prod(CELL_SHAPES[kind])).reshape(CELL_SHAPES[kind]).T.ravel()


def fitted_charges(
    kind: Kind,
    contexts: Contexts,
    rows: slice,
    weights: Weights,
    settings: Settings,
    sight: int | None = None,
) -> Iterator[Charge]:
    """For some rows of the contexts. Habits that need more than `sight` steps of reading ahead are left out."""
    matrices: dict[tuple[Term, bool], Floats] = {}

    def add(term: Term, is_habit: bool, context: str, cells: Floats) -> None:
        if (term, is_habit) not in matrices:
            matrices[term, is_habit] = np.zeros((contexts.values.shape[1], cells.shape[1]), np.float32)
        matrices[term, is_habit][contexts.columns[context]] += cells

    for habit in HABITS:
        if habit.kind is kind and (sight is None or habit.sight <= sight):
            add(habit.term, True, habit.context, weights[habit.key] @ habit.patterns)
    for strain in STRAINS:
        if strain.kind is kind:
            amount = strain.amount(settings.hand.reach) * weights[strain.key]
            amount *= settings.wrist_effort if strain.term is terms.SHIFT else 1
            add(strain.term, False, strain.context, amount.reshape(len(amount), -1))

    backward = np.flatnonzero(contexts.backward[rows])
    for (term, is_habit), matrix in matrices.items():
        costs = contexts.values[rows] @ matrix
        if is_habit:
            # A habit only says which fingers are likelier, so the likeliest are made free.
            costs -= costs.min(axis=1, keepdims=True)
        charged = np.full(costs.shape, terms.TERMS.index(term), np.int8)
        if term is terms.SPACING:
            charged[:, CROSSED.ravel()] = terms.TERMS.index(terms.CROSSING)
            charged[:, SAME.ravel()] = terms.TERMS.index(terms.LEGATO)
            charged[backward] = charged[0, reversal(kind)]
        costs[backward] = costs[backward][:, reversal(kind)]
        yield Charge(costs, charged)


def set_charges(kind: Kind, line: Line, members: Ints, settings: Settings) -> Iterator[Charge]:
    """The costs that come from the player's efforts and the limits of the hand, and are not fitted."""
    distance = abs(line.strokes.x[members[:, -1]] - line.strokes.x[members[:, 0]])
    if kind is Kind.NOTE:
        efforts = np.array(settings.efforts[:FINGER_COUNT])
        weak = np.array([(line.side, digit) in settings.hand.weak for digit in DIGITS])
        each = _COST_OF_EFFORT * (efforts - efforts.min()) + _COST_OF_WEAKNESS * weak
        yield _charge(np.tile(each, (len(members), 1)), terms.EFFORT)
    elif kind is Kind.CHORD:
        yield _charge(_COST_OF_ROLLING * out_of_reach(distance, settings.hand.reach), terms.STRETCH)
    elif kind is Kind.HOLD:
        too_wide = out_of_reach(distance, settings.hand.reach)
        too_wide = np.pad(too_wide & too_wide.swapaxes(1, 2), ((0, 0), (0, 1), (0, 0)))
        yield _charge(np.where(too_wide, np.inf, 0.0), terms.STRETCH)


def _charge(costs: Floats, term: Term) -> Charge:
    flat = costs.reshape(len(costs), prod(costs.shape[1:]))
    return Charge(flat, np.full(flat.shape, terms.TERMS.index(term), np.int8))
