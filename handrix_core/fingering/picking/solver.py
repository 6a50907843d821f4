"""A fingering with its strings -> the same with a pluck for each note."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.errors import Notice
from handrix_core.fingering.cache import ScoreCache
from handrix_core.fingering.picking.costs import Player, Situation, Way, move_tables, step_tables, ways_of
from handrix_core.fingering.picking.guess import guess_picking
from handrix_core.fingering.picking.roles import VoiceRole, roles_of
from handrix_core.fingering.picking.steps import PickingStep, picking_steps, twins
from handrix_core.fingering.picking.swing import sweep_directions, swing_directions
from handrix_core.fingering.picking.terms import TERMS
from handrix_core.fingering.providers import CostProvider, StepCosts, cheapest_path, path_costs
from handrix_core.fingering.result import Fingering, PickingCosts, Placement, Term
from handrix_core.fingering.settings import Level, Picking, Settings
from handrix_core.music.plucks import DIGIT_OF, STROKES
from handrix_core.music.score import Note, Pluck, Score
from handrix_core.music.timing import describe_place
from handrix_core.progress import cancellation_point
from handrix_core.side import Side

_LONGEST_GAP = 2.0
_NOT_USABLE = "this is marked for a finger of the picking hand that is not used, so another plays it"


class PickingProblem(NamedTuple):
    steps: Sequence[PickingStep]
    situations: Sequence[Situation]
    player: Player

    def part(self, which: slice) -> "PickingProblem":
        return PickingProblem(self.steps[which], self.situations[which], self.player)


class _Answer(NamedTuple):
    plucks: list[Pluck | None]
    has_pick: bool
    costs: PickingCosts
    notices: tuple[Notice, ...]


_answers: ScoreCache[_Answer] = ScoreCache()


def with_plucks(
    score: Score, settings: Settings, fingering: Fingering, kept: Mapping[str, Pluck] | None = None
) -> Fingering:
    """The fretting fingers and their costs stay. `kept` holds unmarked notes to saved plucks."""
    places = tuple((at.string, at.fret, at.finger is None) for at in fingering.placements)
    asked = replace(settings, efforts=(), wrist_effort=1.0)
    key = (places, asked, tuple((kept or {}).items()))
    answer = _answers.get(score, key, lambda: _answer(score, settings, fingering.placements, kept or {}))
    placements = tuple(
        at._replace(pluck=pluck, with_pick=answer.has_pick and pluck in STROKES)
        for at, pluck in zip(fingering.placements, answer.plucks, strict=True)
    )
    notices = tuple(dict.fromkeys((*fingering.notices, *answer.notices)))
    return replace(fingering, placements=placements, picking=answer.costs, notices=notices)


def picking_problem(
    score: Score, settings: Settings, placements: Sequence[Placement], kept: Mapping[str, Pluck]
) -> PickingProblem:
    steps = picking_steps(score, placements)
    cancellation_point()
    has_pick = (settings.picking or guess_picking(score, settings, steps)) is Picking.PICK
    weak, unusable = (
        frozenset(pluck for pluck, digit in DIGIT_OF.items() if (Side.RIGHT, digit) in marked)
        for marked in (settings.hand.weak, settings.hand.unusable)
    )

    def required(note: Note) -> Pluck | None:
        return note.pin_pluck or (None if settings.ignore_written else note.pluck) or kept.get(note.id)

    marks = [tuple(map(required, step.notes)) for step in steps]
    if has_pick and not any(mark in DIGIT_OF for own in marks for mark in own):
        roles = [VoiceRole(homes=(None,) * len(step.strings)) for step in steps]
    else:
        roles = roles_of(steps, score.guitar.string_count)
    sweeps = sweep_directions(steps) if has_pick else [None] * len(steps)
    situations = [
        Situation(step.strings, role, swing, sweep, step.tapped, own)
        for step, role, swing, sweep, own in zip(
            steps, roles, swing_directions(steps), sweeps, marks, strict=True
        )
    ]
    return PickingProblem(
        steps, situations, Player(has_pick, settings.level is Level.BEGINNER, weak, unusable)
    )


def solve_picking(problem: PickingProblem, window: int | None = None) -> tuple[list[Way], Floats]:
    """The way to sound each step, and what it pays (steps, terms)."""
    steps, situations, player = problem
    ways = [ways_of(situation, player) for situation in situations]
    counts = [1, *map(len, ways)]
    by_step: dict[Term, dict[int, Floats]] = defaultdict(dict)
    by_move: dict[Term, dict[int, Floats]] = defaultdict(dict)
    for at, situation in enumerate(situations):
        cancellation_point()
        for term, table in step_tables(situation, player).items():
            by_step[term][at] = table
        if at:
            gap = round(min(steps[at].seconds - steps[at - 1].seconds, _LONGEST_GAP), 2)
            for term, table in move_tables(situations[at - 1], situation, gap, player).items():
                by_move[term][at] = table
    providers: list[CostProvider] = [
        StepCosts({at: np.zeros(counts[at : at + 2]) for at in range(len(ways))})
    ]
    providers += [StepCosts(tables, term) for found in (by_step, by_move) for term, tables in found.items()]
    path = cheapest_path(providers, len(ways), window, lambda _: cancellation_point())
    return [own[choice] for own, choice in zip(ways, path, strict=True)], path_costs(providers, path, TERMS)


def _answer(
    score: Score, settings: Settings, placements: Sequence[Placement], kept: Mapping[str, Pluck]
) -> _Answer:
    problem = picking_problem(score, settings, placements, kept)
    ways, paid = solve_picking(problem, settings.window)
    plucks: list[Pluck | None] = [None] * len(placements)
    costs, refused = np.zeros((len(placements), len(TERMS))), []
    for step, situation, way, row in zip(problem.steps, problem.situations, ways, paid, strict=True):
        cancellation_point()
        for index, required, pluck in zip(step.indices, situation.required, way, strict=True):
            costs[index] = row / len(way)
            for twin in twins(score, placements, index):
                plucks[twin] = pluck
            if required not in (None, pluck):
                refused.append(score.notes[index])
    notices = tuple(
        Notice(_NOT_USABLE, describe_place(score, note.onset), tuple(each.id for each in refused))
        for note in refused[:1]
    )
    return _Answer(plucks, problem.player.has_pick, PickingCosts(TERMS, costs), notices)
