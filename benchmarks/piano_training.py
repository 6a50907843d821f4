"""Fits the piano weights to partly fingered scores, as a conditional random field."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from scipy import sparse

from benchmarks.crf import marked_loss
from benchmarks.piano_corpus import Edition
from handrix_core.arrays import Bools, Floats
from handrix_core.fingering.piano.contexts import read_backward, read_contexts
from handrix_core.fingering.piano.costs import reversal, unfitted_charges
from handrix_core.fingering.piano.habits import HABITS
from handrix_core.fingering.piano.lattice import CELL_SHAPES, Kind, build_lattice
from handrix_core.fingering.piano.layouts import candidates
from handrix_core.fingering.piano.line import Line, hand_line
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.spans import FINGER_COUNT
from handrix_core.fingering.piano.strains import STRAINS
from handrix_core.fingering.piano.weights import Weights
from handrix_core.fingering.settings import Settings
from handrix_core.music.timing import note_times
from handrix_core.progress import no_progress
from handrix_core.side import Side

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
_REVERSALS = {kind: reversal(kind) for kind in Kind}


class _Hand:
    """One hand of an edition, with the contexts of each kind of group side by side."""

    def __init__(self, line: Line) -> None:
        self.line, self.lattice = line, build_lattice(line, no_progress)
        phrase = Phrase(line)
        self.contexts, self.columns = {}, {}
        for kind, groups in self.lattice.members.items():
            named = dict(read_contexts(kind, phrase, groups))
            self.contexts[kind] = np.hstack(list(named.values()))
            edges = np.cumsum([0, *(context.shape[1] for context in named.values())])
            self.columns[kind] = dict(zip(named, map(slice, edges, edges[1:]), strict=False))


class Passage:
    """Some steps of one hand. Its tables are a fixed linear map of the cells of its groups."""

    def __init__(self, edition: Edition, hand: _Hand, steps: range, allowed: list[Bools | None]) -> None:
        self.edition, self.allowed = edition, allowed
        self.marked = sum(kept is not None for kept in allowed)
        self.columns = hand.columns
        self.contexts, places, fixed, size = {}, {}, [], 0
        for kind, members in hand.lattice.members.items():
            rows = slice(*np.searchsorted(hand.line.strokes.step[members[:, -1]], (steps.start, steps.stop)))
            self.contexts[kind] = hand.contexts[kind][rows]
            order = np.where(
                read_backward(kind, hand.line, members[rows])[:, None],
                _REVERSALS[kind],
                np.arange(_CELLS[kind]),
            )
            places[kind] = rows.start, (size + order + _CELLS[kind] * np.arange(len(order))[:, None]).ravel()
            charges = unfitted_charges(kind, hand.line, members[rows], Settings())
            fixed.append(sum((costs for _, costs in charges), np.zeros(order.shape)).ravel())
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
            turns = picks.pop(Kind.TURN, np.full((1, 1, 1, 1), len(fixed)))[0]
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

    def slopes(self, matrices: dict[Kind, Floats]) -> dict[Kind, Floats]:
        """The derivative of -log P(marks) by each (columns, cells) matrix."""
        cells = np.concatenate([(self.contexts[kind] @ matrices[kind]).ravel() for kind in Kind], dtype=float)
        by_pair, by_cell = self.table_slopes(self.to_pairs @ cells + self.fixed, np.append(cells, 0))
        by_cell = (by_cell[:-1] + by_pair @ self.to_pairs).astype(np.float32)
        parts = np.split(by_cell, np.cumsum([len(self.contexts[kind]) * _CELLS[kind] for kind in Kind])[:-1])
        return {
            kind: self.contexts[kind].T @ part.reshape(-1, _CELLS[kind])
            for kind, part in zip(Kind, parts, strict=True)
        }

    def table_slopes(self, pairs: Floats, cells: Floats) -> tuple[Floats, Floats]:
        flat = np.split(
            pairs[self.pair_of] + cells[self.turn_of], np.cumsum([prod(s) for s in self.shapes])[:-1]
        )
        tables = [table.reshape(shape) for table, shape in zip(flat, self.shapes, strict=True)]
        slopes = np.concatenate([slope.ravel() for slope in marked_loss(tables, self.allowed, MARGIN)[1]])
        return np.bincount(self.pair_of, slopes, len(pairs)), np.bincount(self.turn_of, slopes, len(cells))


def marked_passages(edition: Edition) -> Iterator[Passage]:
    """Long stretches without a mark teach nothing, and are left out."""
    times = note_times(edition.score)
    lines = [hand_line(edition.score, times, side, list(range(FINGER_COUNT)), no_progress) for side in Side]
    for hand in (_Hand(line) for line in lines if line.strokes.notes):
        allowed = [_agreeing(edition, hand, step) for step in range(len(hand.lattice.layouts))]
        marked = np.flatnonzero([kept is not None for kept in allowed])
        for run in (
            np.split(marked, np.flatnonzero(np.diff(marked) > 2 * _STEPS_AROUND) + 1) if len(marked) else ()
        ):
            steps = np.arange(max(0, run[0] - _STEPS_AROUND), min(len(allowed), run[-1] + _STEPS_AROUND + 1))
            for part in np.array_split(steps, 1 + len(steps) // _LONGEST_PASSAGE):
                yield Passage(edition, hand, range(part[0], part[-1] + 1), allowed[part[0] : part[-1] + 1])


def _agreeing(edition: Edition, hand: _Hand, step: int) -> Bools | None:
    """The candidates that match the most marks of a step."""
    first, count = hand.line.steps.first[step], hand.line.steps.count[step]
    printed = np.zeros((count, FINGER_COUNT), bool)
    for key, voices in enumerate(hand.line.strokes.notes[first : first + count]):
        printed[key, [finger - 1 for index in voices for finger in edition.marks[index]]] = True
    if not printed.any():
        return None
    matches = printed[np.arange(count), candidates(hand.lattice.layouts[step]).struck].sum(axis=1)
    return matches == matches.max()


class _Parameters:
    """All the weights as one vector, and the map from it to a (columns, cells) matrix for each kind."""

    def __init__(self, columns: dict[Kind, dict[str, slice]]) -> None:
        self.widths = {kind: max(rows.stop for rows in named.values()) for kind, named in columns.items()}
        self.habits = {
            (kind, name): (columns[kind][name], habit.patterns)
            for kind in Kind
            for name, habit in HABITS[kind].items()
        }
        self.strains = {
            (kind, name): (columns[kind][strain.context], strain.amount(1.0).reshape(-1, _CELLS[kind]))
            for kind in Kind
            for name, strain in STRAINS[kind].items()
        }
        self.cuts = np.cumsum(
            [(rows.stop - rows.start) * len(patterns) for rows, patterns in self.habits.values()]
        )
        least = [STRAINS[kind][name].least for kind, name in self.strains]
        self.start = np.append(np.zeros(self.cuts[-1]), least)
        self.floor = np.append(np.full(self.cuts[-1], -np.inf), least)
        self.pull = PENALTY * np.append(np.ones(self.cuts[-1]), np.full(len(least), 0.1))

    def weights(self, vector: Floats) -> Weights:
        *parts, strains = np.split(vector, self.cuts)
        habits = {
            key: part.reshape(-1, len(patterns))
            for (key, (_, patterns)), part in zip(self.habits.items(), parts, strict=True)
        }
        return Weights(habits, dict(zip(self.strains, strains.tolist(), strict=True)))

    def matrices(self, vector: Floats) -> dict[Kind, Floats]:
        weights = self.weights(vector)
        matrices = {kind: np.zeros((self.widths[kind], _CELLS[kind]), np.float32) for kind in Kind}
        for key, (rows, patterns) in self.habits.items():
            matrices[key[0]][rows] += weights.habits[key] @ patterns
        for key, (rows, amount) in self.strains.items():
            matrices[key[0]][rows] += weights.strains[key] * amount
        return matrices

    def slope(self, by_matrix: dict[Kind, Floats]) -> Floats:
        habits = [by_matrix[kind][rows] @ patterns.T for (kind, _), (rows, patterns) in self.habits.items()]
        strains = [
            np.vdot(by_matrix[kind][rows], amount) for (kind, _), (rows, amount) in self.strains.items()
        ]
        return np.concatenate([*habits, strains], axis=None)


def fit(passages: Sequence[Passage], seed: int = 0) -> Weights:
    """Adam on the likelihood of the marks, with a Gaussian prior that keeps rare habits small."""
    marks: Counter[str] = Counter()
    for passage in passages:
        marks[passage.edition.composer] += passage.marked
    worth = {composer: count**-EVENNESS for composer, count in marks.items()}
    scale = marks.total() / sum(worth[composer] * count for composer, count in marks.items())
    parameters = _Parameters(passages[0].columns)
    rng = np.random.default_rng(seed)
    updates = -(-len(passages) // _PASSAGES_PER_UPDATE)
    batches = [
        batch for _ in range(EPOCHS) for batch in np.array_split(rng.permutation(len(passages)), updates)
    ]
    vector = parameters.start
    mean = square = np.zeros(len(vector))
    for count, batch in enumerate(batches, 1):
        matrices = parameters.matrices(vector)
        slopes = [(worth[passages[i].edition.composer], passages[i].slopes(matrices)) for i in batch]
        slope = parameters.slope({kind: sum(share * each[kind] for share, each in slopes) for kind in Kind})
        slope = slope * scale + parameters.pull / updates * (vector - parameters.start)
        mean, square = 0.9 * mean + 0.1 * slope, 0.99 * square + 0.01 * slope**2
        move = mean / (1 - 0.9**count) / (np.sqrt(square / (1 - 0.99**count)) + 1e-3)
        rate = RATE * (1 - count / len(batches))
        vector = np.maximum(parameters.floor, vector - rate * move)
    return parameters.weights(vector)
