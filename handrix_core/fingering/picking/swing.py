"""Which way the swinging hand is going at each step, and where it sweeps instead."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise
from math import lcm

from handrix_core.fingering.picking.steps import PickingStep
from handrix_core.music.score import Pluck

_FINEST = 12
_SWEEP_GAP = 0.115
_SWEEP_STRINGS = 4


def swing_directions(steps: Sequence[PickingStep]) -> list[Pluck | None]:
    """Each beat is divided as finely as its notes need. A strumming arm keeps one pace for a whole bar."""
    directions: list[Pluck | None] = []
    for _, group in groupby(steps, lambda step: step.bar):
        bar = list(group)
        swung = _swing_of_bar(tuple((step.beat, len(step.strings) > 2) for step in bar))
        directions += [None if step.notes[0].grace else way for step, way in zip(bar, swung, strict=True)]
    return directions


@lru_cache(maxsize=1024)
def _swing_of_bar(steps: tuple[tuple[float, bool], ...]) -> tuple[Pluck, ...]:
    """From each step's beat, and whether it is a strum."""
    places = [(int(beat), Fraction(beat % 1).limit_denominator(_FINEST)) for beat, _ in steps]
    strums = (at for (_, is_strum), (_, at) in zip(steps, places, strict=True) if is_strum)
    pace = 4 if any(at.denominator == 4 for at in strums) else 1
    directions = []
    for _, group in groupby(places, lambda place: place[0]):
        beat = [at for _, at in group]
        parts = lcm(*(at.denominator for at in beat))
        parts = max(parts, pace) if parts % 3 else parts
        # A shuffle's long and short notes are one down and one up.
        shuffled = parts == 3 and Fraction(1, 3) not in beat
        for at in beat:
            is_up = bool(at % 1) if shuffled else int(at % 1 * parts) % 2
            directions.append(Pluck.UP if is_up else Pluck.DOWN)
    return tuple(directions)


def sweep_directions(steps: Sequence[PickingStep]) -> list[Pluck | None]:
    """For quick notes that go one to a string across four strings or more, the way that they go."""
    moves = [
        a.strings[0] - b.strings[0] if a.single and b.single and b.seconds - a.seconds < _SWEEP_GAP else 0
        for a, b in pairwise(steps)
    ]
    directions: list[Pluck | None] = [None] * len(steps)
    start = 0
    for move, group in groupby(moves):
        count = len(list(group))
        if abs(move) == 1 and count + 1 >= _SWEEP_STRINGS:
            directions[start : start + count + 1] = [Pluck.DOWN if move > 0 else Pluck.UP] * (count + 1)
        start += count
    return directions
