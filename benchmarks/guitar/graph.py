"""The likely part of the lattices of many excerpts, as one sparse graph.

Whole tables make one pass over the data take many seconds. Nearly all of their cells have no probability, so
the fit works on the rest, and chooses them again as the weights move.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from benchmarks.crf import marginals
from benchmarks.guitar.corpus import Example
from handrix_core.fingering.guitar import factors
from handrix_core.fingering.guitar.candidates import NO_GRIP, move_table, part_cases, split_candidates
from handrix_core.fingering.guitar.contacts import FINGER, STRING
from handrix_core.fingering.guitar.grip_cases import grip_cases
from handrix_core.fingering.guitar.grips import Neck, all_grips
from handrix_core.fingering.guitar.lattice import batches
from handrix_core.fingering.guitar.move_cases import shift_cases
from handrix_core.fingering.guitar.steps import Move, read_passage
from handrix_core.fingering.search import best_path

MISS = 4.0
"""What a path pays for each mark that it misses. Being finite, it limits the harm of a misprint."""
_LONGEST_EXCERPT = 48
_CONTEXT = 5
_TEMPERATURE = 1.4
_LEAST_SHARE = 5e-4
_MOST_EDGES = 90
_DEAREST = 60.0


@dataclass
class Level:
    """The kept grips of one step, and the kept moves into them."""

    node_cases: np.ndarray
    misses: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    edge_cases: np.ndarray
    edge_sizes: np.ndarray


def likely_levels(example: Example, costs: np.ndarray) -> list[list[Level]]:
    """The marked stretches of an example, under the given cost of each case."""
    steps = read_passage(example.problem).steps
    notes = example.marked.notes
    marked = [
        number
        for number, step in enumerate(steps)
        if any(
            notes[index].finger is not None for sound in step.sounds[: step.struck] for index in sound.indices
        )
    ]
    near = np.unique(
        np.clip(np.add.outer(marked, np.arange(-_CONTEXT, _CONTEXT + 1)), 0, len(steps) - 1)
    ).astype(int)
    layers = {}
    for batch in batches(list({steps[number].slots: None for number in near})):
        grips = all_grips(batch, Neck(example.problem.guitar))
        cases = grip_cases(grips)
        for shape, (candidates, rows) in zip(batch, split_candidates(batch, grips), strict=True):
            layers[shape] = candidates, cases[:, rows]
    return [
        _excerpt([steps[number] for number in numbers], layers, notes, costs)
        for run in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1)
        for numbers in np.array_split(run, -(-len(run) // _LONGEST_EXCERPT))
    ]


def _misses(step, candidates, notes):
    misses = np.zeros(len(candidates))
    for sound, contacts in zip(step.sounds[: step.struck], candidates.contacts, strict=False):
        marks = [notes[index] for index in sound.indices]
        if fingers := [
            finger for n in marks if n.finger is not None for finger in (n.finger, *n.other_fingers)
        ]:
            misses += (FINGER[contacts, None] != fingers).all(axis=1)
        if strings := [note.string for note in marks if note.string]:
            misses += 0.5 * (STRING[contacts] != strings[0])
    return misses


def _excerpt(steps, layers, notes, costs):
    tables, misses, moves, before = [], [], [], NO_GRIP
    for step in steps:
        after, cases = layers[step.slots]
        move = Move() if before is NO_GRIP else step.move
        parts = part_cases(before, after, move)
        shifts = shift_cases(move.timing, before.anchors[:, None].astype(int), after.anchors)
        table = move_table(before, after, costs[parts]) + costs[shifts] + costs[cases].sum(axis=0)
        tables.append(table / _TEMPERATURE)
        misses.append(_misses(step, after, notes))
        moves.append((before, after, parts, move, cases))
        before = after
    guided = [table + MISS * missed for table, missed in zip(tables, misses, strict=True)]
    cells = [np.union1d(*pair) for pair in zip(_likely_cells(tables), _likely_cells(guided), strict=True)]
    ends = [np.divmod(kept, table.shape[1]) for kept, table in zip(cells, tables, strict=True)]
    levels, nodes = [], np.zeros(1, int)
    for (rows, columns), (before, after, parts, move, cases), missed in zip(ends, moves, misses, strict=True):
        reached = np.isin(rows, nodes)
        rows, columns = rows[reached], columns[reached]
        sources = np.searchsorted(nodes, rows)
        nodes, targets = np.unique(columns, return_inverse=True)
        pairs = parts[before.members[:, None, rows], after.members[:, columns]].reshape(-1, len(rows))
        shifts = shift_cases(move.timing, before.anchors[rows].astype(int), after.anchors[columns])
        edges = np.vstack([pairs, shifts]).T
        levels.append(
            Level(
                cases[:, nodes].T, missed[nodes], sources, targets, edges[edges > 0], (edges > 0).sum(axis=1)
            )
        )
    return levels


def _likely_cells(tables):
    if len(tables) == 1:
        return [np.arange(tables[0].size)]
    path = best_path(tables)
    cells = []
    for shares, row, column in zip(marginals(tables)[1], [0, *path], path, strict=False):
        kept = np.flatnonzero(shares > _LEAST_SHARE)
        kept = kept[np.argsort(shares.ravel()[kept])[-_MOST_EDGES:]]
        cells.append(np.append(kept, row * shares.shape[1] + column))
    return cells


def _incidence(cases, sizes):
    pointers = np.r_[0, np.cumsum(sizes)]
    return sparse.csr_matrix((np.ones(len(cases)), cases, pointers), (len(sizes), factors.CASE_COUNT))


class Graph:
    """The first steps of all excerpts come first, then all the second steps: each depth is one array pass.

    Node i, for i below the number of excerpts, is where excerpt i starts.
    """

    def __init__(self, excerpts: list[list[Level]]) -> None:
        self.excerpt_count = count = len(excerpts)
        levels, sources, targets, owners, last = [], [], [], [np.arange(count)], [np.zeros(count, bool)]
        starts, edge_count, self._depths = list(range(count)), 0, []
        for depth in range(max(map(len, excerpts))):
            first_node, first_edge = count, edge_count
            for number, excerpt in enumerate(excerpts):
                if depth < len(excerpt):
                    levels.append(level := excerpt[depth])
                    sources.append(level.sources + starts[number])
                    targets.append(level.targets + count)
                    owners.append(np.full(len(level.misses), number))
                    last.append(np.full(len(level.misses), depth == len(excerpt) - 1))
                    starts[number] = count
                    count, edge_count = count + len(level.misses), edge_count + len(level.sources)
            self._depths.append((slice(first_node, count), slice(first_edge, edge_count)))
        self._sources, self._targets, self._owners, self._last = map(
            np.concatenate, (sources, targets, owners, last)
        )
        padding = np.zeros(self.excerpt_count, int)
        self.misses = np.concatenate([padding, *(level.misses for level in levels)])
        node_cases = np.concatenate([level.node_cases[level.node_cases > 0] for level in levels])
        node_sizes = np.concatenate([padding, *((level.node_cases > 0).sum(axis=1) for level in levels)])
        self._nodes = _incidence(node_cases, node_sizes)
        self._edges = _incidence(
            *(
                np.concatenate([getattr(level, name) for level in levels])
                for name in ("edge_cases", "edge_sizes")
            )
        )

    def loss(self, costs: np.ndarray, importance: np.ndarray) -> tuple[float, np.ndarray]:
        """-log P(marks), each excerpt weighted by its importance, and the derivative by the cost of each case."""
        edge_odds = np.exp(-np.minimum(self._edges @ costs, _DEAREST))
        node_costs = np.minimum(self._nodes @ costs, _DEAREST)
        free = self._shares(edge_odds, np.exp(-node_costs), importance)
        marked = self._shares(edge_odds, np.exp(-node_costs - MISS * self.misses), importance)
        energy, nodes, edges = (ours - theirs for ours, theirs in zip(marked, free, strict=True))
        return energy, nodes @ self._nodes + edges @ self._edges

    def _shares(self, edge_odds, node_odds, importance):
        forward, inflow, scales = np.ones(len(node_odds)), np.empty(len(edge_odds)), np.ones(len(node_odds))
        energy = 0.0
        for nodes, edges in self._depths:
            inflow[edges] = forward[self._sources[edges]] * edge_odds[edges]
            reached = np.bincount(self._targets[edges] - nodes.start, inflow[edges]) * node_odds[nodes]
            totals = np.bincount(self._owners[nodes], reached, self.excerpt_count)
            energy -= importance @ np.log(np.where(totals > 0, totals, 1.0))
            scales[nodes] = node_odds[nodes] / totals[self._owners[nodes]]
            forward[nodes] = reached / totals[self._owners[nodes]]
        backward = self._last * importance[self._owners]
        earlier = [slice(0, self.excerpt_count), *(nodes for nodes, _ in self._depths)]
        for (nodes, edges), before in reversed(list(zip(self._depths, earlier, strict=False))):
            onward = (backward[nodes] * scales[nodes])[self._targets[edges] - nodes.start]
            inflow[edges] *= onward
            size = before.stop - before.start
            backward[before] += np.bincount(
                self._sources[edges] - before.start, onward * edge_odds[edges], size
            )
        return energy, forward * backward, inflow
