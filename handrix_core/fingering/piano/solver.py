"""The optimal method for piano."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.cache import ScoreCache
from handrix_core.fingering.piano import wishes
from handrix_core.fingering.piano.costs import Weights, shipped_weights
from handrix_core.fingering.piano.holding import leaving_times, rolled_steps
from handrix_core.fingering.piano.lattice import Kind
from handrix_core.fingering.piano.line import Line, hand_line
from handrix_core.fingering.piano.model import HandModel, hand_model
from handrix_core.fingering.piano.notices import find_notices
from handrix_core.fingering.piano.terms import TERMS
from handrix_core.fingering.result import Combination, Fingering, Placement
from handrix_core.fingering.search import best_path
from handrix_core.fingering.settings import Method, Settings
from handrix_core.music.score import Score
from handrix_core.music.timing import note_times
from handrix_core.progress import Progress, no_progress, stage
from handrix_core.side import Side

_prepared: ScoreCache[tuple[list[HandModel], dict[int, int], Floats]] = ScoreCache()


def finger_piano(
    score: Score,
    settings: Settings,
    avoid: Collection[Combination] = (),
    progress: Progress = no_progress,
    weights: Weights | None = None,
) -> Fingering:
    """The cheapest fingering that the window shows. `weights` replaces the shipped ones."""
    weights = weights or shipped_weights()
    models, unplayable, ends = _prepared.get(
        score, settings.hand.unusable, lambda: prepare(score, settings, stage(progress, 0, 0.5))
    )
    placements = [Placement(None)] * len(score.notes)
    term_costs = np.zeros((len(score.notes), len(TERMS)))
    for count, model in enumerate(models):
        part = stage(progress, 0.5 + 0.22 * count, 0.72 + 0.22 * count)
        picked = _search(score, model, settings, avoid, weights, stage(part, 0, 0.8))
        step_costs = model.term_costs(picked, weights, settings, stage(part, 0.8, 1))
        voices = model.line.strokes.notes
        notes = np.array([index for each in voices for index in each])
        strokes = np.repeat(np.arange(len(voices)), [len(each) for each in voices])
        steps = model.line.strokes.step[strokes]
        term_costs[notes] = (step_costs / np.bincount(steps)[:, None])[steps]
        placed = _placements(model, picked[Kind.NOTE], strokes, ends[notes], settings.hand.reach)
        for index, placement in zip(notes.tolist(), placed, strict=True):
            placements[index] = placement
    notices = find_notices(score, settings, placements, unplayable, stage(progress, 0.94, 1))
    return Fingering(tuple(placements), TERMS, term_costs, notices)


def score_fingers(score: Score, fingers: Sequence[int | None], settings: Settings) -> Fingering:
    """These fingers, in the order of `Score.notes`, with their costs, rolls and early releases.

    None leaves a note to the solver.
    """
    notes = tuple(replace(note, pin=finger) for note, finger in zip(score.notes, fingers, strict=True))
    return finger_piano(replace(score, notes=notes), replace(settings, method=Method.OPTIMAL, window=None))


def prepare(
    score: Score, settings: Settings, progress: Progress
) -> tuple[list[HandModel], dict[int, int], Floats]:
    """The hands that play, why each note left out is so, and the second at which each note ends."""
    progress(0.0)
    times = note_times(score)
    models, unplayable = [], {}
    for count, side in enumerate(Side):
        part = stage(progress, count / 2, (count + 1) / 2)
        line: Line = hand_line(score, times, side, wishes.usable_fingers(settings, side), stage(part, 0, 0.3))
        unplayable |= line.unplayable
        if line.strokes.notes:
            models.append(hand_model(line, stage(part, 0.3, 1)))
    return models, unplayable, times.ends


def _search(
    score: Score,
    model: HandModel,
    settings: Settings,
    avoid: Collection[Combination],
    weights: Weights,
    progress: Progress,
) -> dict[Kind, Ints]:
    cells = model.cells(weights, settings, stage(progress, 0, 0.2))
    against = wishes.objections(score.notes, model.line, settings)
    grips = wishes.grips_to_avoid(score, model.line, avoid)
    while True:
        tables = model.lattice.tables(cells, against if against.any() else None, stage(progress, 0.2, 0.5))
        for grip in grips:
            wishes.charge_grip(tables, model.line, model.lattice, grip)
        picked = model.lattice.picked_cells(best_path(tables, settings.window, stage(progress, 0.5, 1)))
        if not wishes.rule_out(grips, picked[Kind.NOTE], against):
            return picked


def _placements(
    model: HandModel, fingers: Ints, strokes: Ints, ends: Floats, reach: float
) -> list[Placement]:
    """For the notes of these strokes, which end at `ends`."""
    line = model.line
    rolled = rolled_steps(line, model.lattice.members[Kind.CHORD], fingers, reach)[line.strokes.step[strokes]]
    leaving = leaving_times(line, fingers, reach)[strokes]
    held = np.where(leaving < ends, leaving - line.strokes.onset[strokes], 0)
    return [
        Placement(finger + 1, rolled=is_rolled, held=seconds or None)
        for finger, is_rolled, seconds in zip(
            fingers[strokes].tolist(), rolled.tolist(), held.tolist(), strict=True
        )
    ]
