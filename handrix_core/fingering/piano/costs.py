"""The cost of every choice of fingers for every group of strokes, term by term."""

from dataclasses import dataclass
from math import prod

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.contexts import read_backward, read_contexts
from handrix_core.fingering.piano.habits import HABITS
from handrix_core.fingering.piano.lattice import CELL_SHAPES, Kind
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.spans import CROSSED, FINGER_COUNT, IN_ORDER, SAME, out_of_reach
from handrix_core.fingering.piano.strains import STRAINS
from handrix_core.fingering.piano.weights import Weights
from handrix_core.fingering.result import Term
from handrix_core.fingering.settings import Settings
from handrix_core.progress import Progress
from handrix_core.side import DIGITS

Charges = list[tuple[Term, Floats]]
"""Costs (groups, cells), each with the term that it counts toward."""

_COST_OF_EFFORT = 1.5
_COST_OF_WEAKNESS = 6.0
_COST_OF_ROLLING = 20.0
_PAIR_TERMS = ((terms.SPACING, IN_ORDER), (terms.CROSSING, CROSSED), (terms.LEGATO, SAME))


def reversal(kind: Kind) -> Ints:
    """The order of the cells when a group is read backward."""
    return np.arange(prod(CELL_SHAPES[kind])).reshape(CELL_SHAPES[kind]).T.ravel()


@dataclass(frozen=True, eq=False)
class GroupCosts:
    """For one kind of group in one hand. The habits are worked out once, and the rest for each solve."""

    kind: Kind
    line: Line
    groups: Ints
    weights: Weights
    habits: Charges
    strain_contexts: dict[str, Floats]

    def charges(self, settings: Settings, progress: Progress) -> Charges:
        strains: dict[tuple[Term, str], Floats] = {}
        for name, strain in STRAINS[self.kind].items():
            amount = strain.amount(settings.hand.reach) * self.weights.strains[self.kind, name]
            amount *= settings.wrist_effort if strain.term is terms.SHIFT else 1
            key = strain.term, strain.context
            strains[key] = strains.get(key, 0) + amount.reshape(len(amount), -1).astype(np.float32)
        charges: Charges = [
            (term, self.strain_contexts[context] @ matrix) for (term, context), matrix in strains.items()
        ]
        _turn_forward(charges, self.kind, self.line, self.groups, progress)
        return self.habits + charges + unfitted_charges(self.kind, self.line, self.groups, settings)


def group_costs(kind: Kind, phrase: Phrase, groups: Ints, weights: Weights, progress: Progress) -> GroupCosts:
    by_term: dict[Term, Floats] = {}
    strain_contexts = {}
    for name, context in read_contexts(kind, phrase, groups):
        progress(0.0)
        if habit := HABITS[kind].get(name):
            matrix = (weights.habits[kind, name] @ habit.patterns).astype(np.float32)
            by_term[habit.term] = by_term.get(habit.term, 0) + context @ matrix
        else:
            strain_contexts[name] = context
    habits: Charges = []
    for term, costs in by_term.items():
        progress(0.0)
        # A habit only says which fingers are likelier, so the likeliest are made free.
        costs -= costs.min(axis=1, keepdims=True)
        parts = _PAIR_TERMS if term is terms.SPACING else ()
        habits += [(part, costs * cells.ravel()) for part, cells in parts] or [(term, costs)]
    _turn_forward(habits, kind, phrase.line, groups, progress)
    return GroupCosts(kind, phrase.line, groups, weights, habits, strain_contexts)


def _turn_forward(charges: Charges, kind: Kind, line: Line, groups: Ints, progress: Progress) -> None:
    backward, order = np.flatnonzero(read_backward(kind, line, groups)), reversal(kind)
    for _, costs in charges:
        progress(1.0)
        costs[backward] = costs[backward].take(order, axis=1)


def unfitted_charges(kind: Kind, line: Line, groups: Ints, settings: Settings) -> Charges:
    """The player's efforts, and the limits of the hand."""
    if kind is Kind.NOTE:
        efforts = np.array(settings.efforts[:FINGER_COUNT])
        weak = np.array([(line.side, digit) in settings.hand.weak for digit in DIGITS])
        each = _COST_OF_EFFORT * (efforts - efforts.min()) + _COST_OF_WEAKNESS * weak
        return [(terms.EFFORT, np.tile(each, (len(groups), 1)))]
    if kind not in (Kind.CHORD, Kind.HOLD):
        return []
    too_wide = out_of_reach(
        abs(line.strokes.x[groups[:, 1]] - line.strokes.x[groups[:, 0]]), settings.hand.reach
    )
    costs = np.zeros((len(groups), *CELL_SHAPES[kind]))
    if kind is Kind.CHORD:
        costs[too_wide] = _COST_OF_ROLLING
    else:
        costs[:, :FINGER_COUNT][too_wide & too_wide.swapaxes(1, 2)] = np.inf
    return [(terms.STRETCH, costs.reshape(len(groups), prod(CELL_SHAPES[kind])))]
