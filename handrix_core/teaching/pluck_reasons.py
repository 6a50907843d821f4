"""Why a note has its finger or stroke of the picking hand, and what each other one would cost."""

from dataclasses import replace
from typing import NamedTuple

from handrix_core.arrays import Floats
from handrix_core.fingering.picking import terms
from handrix_core.fingering.picking.costs import Situation
from handrix_core.fingering.picking.solver import PickingProblem, picking_problem, solve_picking
from handrix_core.fingering.result import Fingering
from handrix_core.fingering.settings import Settings
from handrix_core.music.plucks import DIGIT_OF, STROKES
from handrix_core.music.score import Pluck, Score
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.drawbacks import TELLING_SHARE

_RADIUS = 12
_OF_A_MOVE = (terms.ALTERNATION, terms.CROSSING, terms.SAME_STROKE)
_NAMES = {Pluck.DOWN: "A downstroke", Pluck.UP: "An upstroke", Pluck.THUMB: "The thumb (p)"}


class OtherPluck(NamedTuple):
    pluck: Pluck
    extra_cost: float
    drawback: str
    """Completes "It would ..."."""


class PluckExplanation(NamedTuple):
    chosen: Pluck | None
    sentence: str
    alternatives: tuple[OtherPluck, ...] = ()
    """The chosen one among them."""


def explain_pluck(
    score: Score, fingering: Fingering, settings: Settings, note_id: str, *, progress: Progress = no_progress
) -> PluckExplanation:
    """The steps round the note are solved again with each other mark pinned on it."""
    index, note = score.index_of[note_id], score.note(note_id)
    placement = fingering.placements[index]
    if placement.pluck is None:
        legato = "It is not plucked: the fretting hand sounds it."
        return PluckExplanation(None, "" if placement.finger is None else legato)
    whole = picking_problem(score, replace(settings, window=None), fingering.placements, {})
    at = next(
        number
        for number, step in enumerate(whole.steps)
        if (step.notes[0].onset, step.notes[0].grace) == (note.onset, note.grace)
    )
    problem, here = whole.part(slice(max(0, at - _RADIUS), at + _RADIUS + 1)), min(at, _RADIUS)
    place, chosen = whole.steps[at].strings.index(placement.string or 0), placement.pluck
    offered = [Pluck.DOWN, Pluck.UP] if chosen in STROKES else [*list(DIGIT_OF)[:4], chosen]
    costs = {
        pluck: solve_picking(_pinned(problem, here, place, pluck))[1]
        for pluck in dict.fromkeys(offered)
        if pluck not in problem.player.unusable
    }
    alternatives = []
    for pluck, paid in costs.items():
        extra = paid - costs[chosen]
        drawback = (
            _drawback(extra, here, place, pluck, problem.situations[here]) if extra.sum() > 0.05 else ""
        )
        alternatives.append(OtherPluck(pluck, float(extra.sum()), drawback))
    if note.pin_pluck is chosen:
        reason = "you pinned it"
    elif note.pluck is chosen and not settings.ignore_written:
        reason = "the file marks it so"
    else:
        reason = _reason(problem.situations[here], place, chosen)
    name = _NAMES.get(chosen) or f"The {DIGIT_OF[chosen]} finger ({chosen})"
    return PluckExplanation(chosen, f"{name} sounds it: {reason}.", tuple(alternatives))


def _drawback(extra: Floats, at: int, place: int, pluck: Pluck, step: Situation) -> str:
    """`extra` is (steps, terms). What goes wrong at the note itself comes before what follows from it."""
    if place < step.role.bass and pluck not in (Pluck.THUMB, *STROKES):
        return "take the bass from the thumb"
    # A move is paid for at the step that it leads to.
    own = extra[at] + extra[at + 1 : at + 2].sum(axis=0) * [term in _OF_A_MOVE for term in terms.TERMS]
    if own.max() < TELLING_SHARE * extra.sum():
        return f"{terms.TERMS[int(extra.sum(axis=0).argmax())].drawback} on a note nearby"
    term = terms.TERMS[int(own.argmax())]
    if term is terms.THUMB and pluck is Pluck.THUMB:
        return "give the thumb a finger's note"
    if term is terms.STRUM and pluck is Pluck.THUMB and not step.role.strummed:
        return "drag the thumb over several strings"
    return term.drawback


def _pinned(problem: PickingProblem, at: int, place: int, pluck: Pluck) -> PickingProblem:
    situations = list(problem.situations)
    required = list(situations[at].required)
    required[place] = pluck
    situations[at] = situations[at]._replace(
        required=(pluck,) * len(required) if pluck in STROKES else tuple(required)
    )
    return problem._replace(situations=situations)


def _reason(step: Situation, place: int, pluck: Pluck) -> str:
    if step.tapped:
        return "the note is tapped on the neck"
    if pluck is step.sweep:
        return "these quick notes go one to a string, so one stroke sweeps them all"
    if pluck in STROKES:
        swinging = "the hand goes down on the beat and up off it, and keeps swinging through rests and ties"
        return swinging if pluck is step.swing else "the notes are too quick for two strokes the same way"
    if pluck is Pluck.THUMB:
        swept = "the chord has more notes than the hand has fingers, so the thumb sweeps the lowest"
        return swept if len(step.strings) > 4 else "the thumb plays the bass"
    if pluck is step.role.homes[place] or len(step.strings) - step.role.bass > 1:
        return "in a chord or an arpeggio, i, m and a take one string each, from low to high"
    return "the fingers take turns, and a new string goes to the finger that lies on that side"
