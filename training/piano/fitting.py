"""Fits the piano weights to partly fingered scores, as a conditional random field."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from scipy import sparse

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.passage import hand_passages
from handrix_core.fingering.piano.contexts import read_backward, read_contexts
from handrix_core.fingering.piano.costs import ergonomic_name, learned_name, reversal, unfitted_costs
from handrix_core.fingering.piano.ergonomic_costs import ERGONOMIC_COSTS
from handrix_core.fingering.piano.lattice import CELL_SHAPES, GroupKind, build_lattice
from handrix_core.fingering.piano.layouts import candidates
from handrix_core.fingering.piano.learned_features import LEARNED_FEATURES
from handrix_core.fingering.piano.passage import KeyPassage, key_passage
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.spans import FINGER_COUNT
from handrix_core.fingering.settings import Settings
from handrix_core.fingering.weights import Weights
from handrix_core.progress import no_progress
from training.crf import marked_loss
from training.piano.corpus import Edition
from training.trainer import Schedule, train

EPOCHS = 10
RATE = 0.04
PENALTY = 30.0
MARGIN = 2.0
"""The cost by which each mark should beat the other fingers."""
EVENNESS = 0.4
"""0 counts every mark alike, and 1 every composer."""
_PASSAGES_PER_UPDATE = 8
_LONGEST_PASSAGE = 96
_STEPS_AROUND = 6
_CELLS = {kind: prod(shape) for kind, shape in CELL_SHAPES.items()}
_REVERSALS = {kind: reversal(kind) for kind in GroupKind}


class _Hand:
    """One hand of an edition, with the contexts of each kind of group side by side."""

    def __init__(self, passage: KeyPassage) -> None:
        self.passage, self.lattice = passage, build_lattice(passage, no_progress)
        phrase = Phrase(passage)
        self.contexts, self.columns = {}, {}
        for kind, groups in self.lattice.members.items():
            named = dict(read_contexts(kind, phrase, groups))
            self.contexts[kind] = np.hstack(list(named.values()))
            edges = np.cumsum([0, *(context.shape[1] for context in named.values())])
            self.columns[kind] = dict(zip(named, map(slice, edges, edges[1:]), strict=False))


class Excerpt:
    """Some steps of one hand. Its tables are a fixed linear map of the cells of its groups."""

    def __init__(self, edition: Edition, hand: _Hand, steps: range, allowed: list[Bools | None]) -> None:
        self.edition, self.allowed = edition, allowed
        self.marked = sum(kept is not None for kept in allowed)
        self.columns = hand.columns
        self.contexts, places, fixed, size = {}, {}, [], 0
        for kind, members in hand.lattice.members.items():
            rows = slice(
                *np.searchsorted(hand.passage.strokes.step[members[:, -1]], (steps.start, steps.stop))
            )
            self.contexts[kind] = hand.contexts[kind][rows]
            order = np.where(
                read_backward(kind, hand.passage, members[rows])[:, None],
                _REVERSALS[kind],
                np.arange(_CELLS[kind]),
            )
            places[kind] = rows.start, (size + order + _CELLS[kind] * np.arange(len(order))[:, None]).ravel()
            term_costs = unfitted_costs(kind, hand.passage, members[rows], Settings())
            fixed.append(sum((costs for _, costs in term_costs), np.zeros(order.shape)).ravel())
            size += order.size
        self._map_tables(hand, steps, places, np.concatenate(fixed))

    def _map_tables(self, hand: _Hand, steps: range, places: dict, fixed: Floats) -> None:
        """In two stages, as all kinds but turns depend only on the last two steps."""
        located = {
            step: (block, row)
            for block in hand.lattice.blocks
            for row, step in enumerate(block.steps.tolist())
            if step in steps
        }
        self.shapes, entries, forbidden, pair_of, turn_of, pairs = [], [], [], [], [], 0
        for step in steps:
            block, row = located[step]
            picks = {
                kind: places[kind][1][(block.groups[kind][row, 0] - places[kind][0]) * _CELLS[kind] + cells]
                for kind, cells in block.template.picks.items()
            }
            turns = picks.pop(GroupKind.TURN, np.full((1, 1, 1, 1), len(fixed)))[0]
            shape = np.broadcast_shapes(*(cells.shape[1:] for cells in picks.values()))
            here = pairs + np.arange(prod(shape)).reshape(shape)
            entries += [np.reshape(np.broadcast_arrays(here, cells), (2, -1)) for cells in picks.values()]
            forbidden.append(np.broadcast_to(block.template.forbidden[0], shape).ravel())
            here, turns = np.broadcast_arrays(here, turns)
            self.shapes.append(here.shape)
            pair_of.append(here.ravel())
            turn_of.append(turns.ravel())
            pairs += prod(shape)
        where = np.hstack(entries).astype(np.int32)
        self.to_pairs = sparse.csr_array((np.ones(where.shape[1]), tuple(where)), (pairs, len(fixed)))
        self.fixed = self.to_pairs @ fixed + np.concatenate(forbidden)
        self.pair_of, self.turn_of = (np.concatenate(each, dtype=np.int32) for each in (pair_of, turn_of))

    def gradients(self, matrices: dict[GroupKind, Floats]) -> dict[GroupKind, Floats]:
        """The derivative of -log P(marks) by each (columns, cells) matrix."""
        cells = np.concatenate(
            [(self.contexts[kind] @ matrices[kind]).ravel() for kind in GroupKind], dtype=float
        )
        by_pair, by_cell = self.table_gradients(self.to_pairs @ cells + self.fixed, np.append(cells, 0))
        by_cell = (by_cell[:-1] + by_pair @ self.to_pairs).astype(np.float32)
        parts = np.split(
            by_cell, np.cumsum([len(self.contexts[kind]) * _CELLS[kind] for kind in GroupKind])[:-1]
        )
        return {
            kind: self.contexts[kind].T @ part.reshape(-1, _CELLS[kind])
            for kind, part in zip(GroupKind, parts, strict=True)
        }

    def table_gradients(self, pairs: Floats, cells: Floats) -> tuple[Floats, Floats]:
        flat = np.split(
            pairs[self.pair_of] + cells[self.turn_of], np.cumsum([prod(s) for s in self.shapes])[:-1]
        )
        tables = [table.reshape(shape) for table, shape in zip(flat, self.shapes, strict=True)]
        gradients = np.concatenate(
            [gradient.ravel() for gradient in marked_loss(tables, self.allowed, MARGIN)[1]]
        )
        return np.bincount(self.pair_of, gradients, len(pairs)), np.bincount(
            self.turn_of, gradients, len(cells)
        )


def marked_excerpts(edition: Edition) -> Iterator[Excerpt]:
    """Long stretches without a mark teach nothing, and are left out."""
    lines = [key_passage(each, (1, 2, 3, 4, 5)) for each in hand_passages(edition.score).values()]
    for hand in (_Hand(passage) for passage in lines if passage.strokes.notes):
        allowed = [_agreeing(edition, hand, step) for step in range(len(hand.lattice.layouts))]
        marked = np.flatnonzero([kept is not None for kept in allowed])
        for run in (
            np.split(marked, np.flatnonzero(np.diff(marked) > 2 * _STEPS_AROUND) + 1) if len(marked) else ()
        ):
            steps = np.arange(max(0, run[0] - _STEPS_AROUND), min(len(allowed), run[-1] + _STEPS_AROUND + 1))
            for part in np.array_split(steps, 1 + len(steps) // _LONGEST_PASSAGE):
                yield Excerpt(edition, hand, range(part[0], part[-1] + 1), allowed[part[0] : part[-1] + 1])


def _agreeing(edition: Edition, hand: _Hand, step: int) -> Bools | None:
    """The candidates that match the most marks of a step."""
    first, count = hand.passage.steps.first[step], hand.passage.steps.count[step]
    printed = np.zeros((count, FINGER_COUNT), bool)
    for key, voices in enumerate(hand.passage.strokes.notes[first : first + count]):
        printed[key, [finger - 1 for index in voices for finger in edition.marks[index]]] = True
    if not printed.any():
        return None
    matches = printed[np.arange(count), candidates(hand.lattice.layouts[step]).struck].sum(axis=1)
    return matches == matches.max()


class _Parameters:
    """All the weights as one vector, and the map from it to a (columns, cells) matrix for each kind."""

    def __init__(self, columns: dict[GroupKind, dict[str, slice]]) -> None:
        self.widths = {kind: max(rows.stop for rows in named.values()) for kind, named in columns.items()}
        self.learned = {
            (kind, name): (columns[kind][name], feature.patterns)
            for kind in GroupKind
            for name, feature in LEARNED_FEATURES[kind].items()
        }
        self.ergonomic = {
            (kind, name): (columns[kind][cost.context], cost.amount(1.0).reshape(-1, _CELLS[kind]))
            for kind in GroupKind
            for name, cost in ERGONOMIC_COSTS[kind].items()
        }
        self.cuts = np.cumsum(
            [(rows.stop - rows.start) * len(patterns) for rows, patterns in self.learned.values()]
        )
        least = [ERGONOMIC_COSTS[kind][name].least for kind, name in self.ergonomic]
        self.start = np.append(np.zeros(self.cuts[-1]), least)
        self.floor = np.append(np.full(self.cuts[-1], -np.inf), least)
        self.pull = PENALTY * np.append(np.ones(self.cuts[-1]), np.full(len(least), 0.1))

    def weights(self, vector: Floats) -> Weights:
        *parts, ergonomic = np.split(vector, self.cuts)
        learned = {
            learned_name(*key): part.reshape(-1, len(patterns))
            for (key, (_, patterns)), part in zip(self.learned.items(), parts, strict=True)
        }
        names = (ergonomic_name(*key) for key in self.ergonomic)
        return Weights(learned | dict(zip(names, ergonomic.tolist(), strict=True)))

    def matrices(self, vector: Floats) -> dict[GroupKind, Floats]:
        weights = self.weights(vector)
        matrices = {kind: np.zeros((self.widths[kind], _CELLS[kind]), np.float32) for kind in GroupKind}
        for key, (rows, patterns) in self.learned.items():
            matrices[key[0]][rows] += weights[learned_name(*key)] @ patterns
        for key, (rows, amount) in self.ergonomic.items():
            matrices[key[0]][rows] += weights[ergonomic_name(*key)] * amount
        return matrices

    def gradient(self, by_matrix: dict[GroupKind, Floats]) -> Floats:
        learned = [by_matrix[kind][rows] @ patterns.T for (kind, _), (rows, patterns) in self.learned.items()]
        ergonomic = [
            np.vdot(by_matrix[kind][rows], amount) for (kind, _), (rows, amount) in self.ergonomic.items()
        ]
        return np.concatenate([*learned, ergonomic], axis=None)


def fit(passages: Sequence[Excerpt], seed: int = 0) -> Weights:
    """Adam on the likelihood of the marks, with a Gaussian prior that keeps rare features small."""
    marks: Counter[str] = Counter()
    for passage in passages:
        marks[passage.edition.composer] += passage.marked
    worth = {composer: count**-EVENNESS for composer, count in marks.items()}
    scale = marks.total() / sum(worth[composer] * count for composer, count in marks.items())
    parameters = _Parameters(passages[0].columns)
    schedule = Schedule(EPOCHS, -(-len(passages) // _PASSAGES_PER_UPDATE), RATE)

    def gradient_of(vector: Floats, batch: Ints) -> Floats:
        matrices = parameters.matrices(vector)
        each = [(worth[passages[i].edition.composer], passages[i].gradients(matrices)) for i in batch]
        gradient = parameters.gradient(
            {kind: sum(share * own[kind] for share, own in each) for kind in GroupKind}
        )
        return gradient * scale + parameters.pull / schedule.batches * (vector - parameters.start)

    bounds = parameters.floor, np.inf
    return parameters.weights(train(gradient_of, len(passages), parameters.start, bounds, schedule, seed))
