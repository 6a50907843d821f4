"""The best-first search."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

import numpy as np

from handrix_core.fingering.constraints import required_finger, usable_fingers
from handrix_core.fingering.passage import hand_passages
from handrix_core.fingering.piano.constraints import finger_penalties
from handrix_core.fingering.piano.passage import KeyPassage, key_passage
from handrix_core.fingering.piano.solver import finger_piano
from handrix_core.fingering.result import Combination, Fingering
from handrix_core.fingering.settings import Method, Settings
from handrix_core.music.score import Score
from handrix_core.playing.piano.kim.moves import SearchEdge, SearchGraph, SearchLayer
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side

# Steps on either side of a passage that are searched with it, so that it joins its surroundings.
_CONTEXT_STEPS = 3
_NODES_PER_REPORT = 512

_Node = tuple[int, int, int]
"""A depth, and the choices at the last two steps."""


def finger_by_posture(
    score: Score,
    settings: Settings,
    note_ids: Collection[str] | None = None,
    progress: Progress = no_progress,
    avoid: Collection[Combination] = (),
) -> Fingering:
    """Finger these notes, or all, by posture, and the rest around them by the `optimal` method.

    The costs in the result are that method's named terms, so that the two can be compared.
    """
    settings = replace(settings, method=Method.OPTIMAL)
    wanted = None if note_ids is None else set(note_ids)
    notes = list(score.notes)
    for place, side in enumerate(Side):
        part = stage(progress, 0.47 * place, 0.47 * (place + 1))
        line, moves = hand_moves(score, settings, side, stage(part, 0, 0.02))
        chosen = {
            s: [i for i in voices if wanted is None or notes[i].id in wanted]
            for s, voices in enumerate(line.strokes.notes)
        }
        passages = _passages(line, [stroke for stroke, indices in chosen.items() if indices])
        edges = np.cumsum([0, *map(len, passages)]) / max(sum(map(len, passages)), 1) * 0.98 + 0.02
        for passage, start, end in zip(passages, edges.tolist(), edges[1:].tolist(), strict=False):
            during = stage(part, start, end)
            steps = moves.steps(passage, stage(during, 0, 0.9))
            for step, choice in zip(steps, best_first(steps, stage(during, 0.9, 1)), strict=True):
                for stroke, finger in step.choices[choice].items():
                    for index in chosen[stroke]:
                        if required_finger(score.notes[index], settings) is None:
                            notes[index] = replace(notes[index], pin=finger + 1, pin_only_here=True)
    pinned = replace(score, notes=tuple(notes))
    return finger_piano(pinned, settings, avoid, progress=stage(progress, 0.94, 1))


def hand_moves(
    score: Score, settings: Settings, side: Side, progress: Progress = no_progress
) -> tuple[KeyPassage, SearchGraph]:
    line = key_passage(hand_passages(score)[side], usable_fingers(settings, score.instrument, side), progress)
    return line, SearchGraph(line, settings, finger_penalties(score.notes, line, settings))


def step_cost(step: SearchLayer, before: SearchEdge | None, move: SearchEdge) -> float:
    return move.cost + (0.0 if before is None else step.travel * abs(move.wrist - before.wrist))


def best_first(steps: Sequence[SearchLayer], progress: Progress = no_progress) -> list[int]:
    """The cheapest choice at each step.

    A node's promise is its cost up to the present, plus the least that each remaining step can cost. That
    never overestimates, so the first whole fingering found is the best. Nodes that end in the same two
    choices have the same future and are merged, which bounds the work for each step.
    """
    least = [min(move.cost for moves in step.moves for move in moves) for step in steps]
    future = np.append(np.cumsum(least[::-1])[::-1], 0.0).tolist()
    root: _Node = (0, 0, 0)
    best: dict[_Node, tuple[float, SearchEdge | None, _Node]] = {root: (0.0, None, root)}
    frontier = [(future[0], 0.0, root)]
    deepest = 0
    for expanded in count():
        _, cost, node = heappop(frontier)
        depth, _, choice = node
        deepest = max(deepest, depth)
        if depth == len(steps):
            break
        if expanded % _NODES_PER_REPORT == 0:
            progress(deepest / len(steps))
        if cost > best[node][0]:
            continue
        for move in steps[depth].moves[choice]:
            child, total = (
                (depth + 1, choice, move.choice),
                cost + step_cost(steps[depth], best[node][1], move),
            )
            if child not in best or total < best[child][0]:
                best[child] = (total, move, node)
                heappush(frontier, (total + future[depth + 1], total, child))
    path = []
    while node != root:
        path.append(node[2])
        node = best[node][2]
    return path[::-1]


def _passages(line: KeyPassage, strokes: list[int]) -> list[range]:
    """Runs of steps that cover these strokes, with their context."""
    steps = np.unique(line.strokes.step[strokes])
    runs = np.split(steps, np.flatnonzero(np.diff(steps) > 2 * _CONTEXT_STEPS) + 1)
    last = len(line.steps.first)
    return [
        range(max(run[0] - _CONTEXT_STEPS, 0), min(run[-1] + 1 + _CONTEXT_STEPS, last))
        for run in runs
        if len(run)
    ]
