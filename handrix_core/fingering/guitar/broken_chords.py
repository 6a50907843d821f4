"""Gives a shape to each broken chord that the books do not have, once its strings are chosen."""

from collections import Counter
from collections.abc import Iterator, Sequence

from handrix_core.fingering.guitar.block_chords import block_shapes
from handrix_core.fingering.guitar.chord_names import name_of_pitches
from handrix_core.fingering.guitar.chord_targets import HeldChord
from handrix_core.fingering.guitar.frettings import NO_FRETTING, STOPS
from handrix_core.fingering.guitar.grips import GripLimits
from handrix_core.fingering.guitar.model import Model
from handrix_core.fingering.guitar.places import Places
from handrix_core.fingering.guitar.steps import CHORD_NOTES, MetricPlace, Step
from handrix_core.fingering.guitar.targets import Frettings
from handrix_core.fingering.guitar.voicings import Shape

_FEWEST_STEPS = 5
_HARDEST_SHAPE = 5.0
_PER_CHANGED_NOTE = 3.0
"""Shared by the chord's notes: the fingers that the search found count for more than ease."""


def find_broken_chords(
    steps: Sequence[Step], taken: Sequence[Frettings], skip: set[int], neck: GripLimits, model: Model
) -> Iterator[HeldChord]:
    known: dict[Places, dict[Shape, float]] = {}
    for start, stop in _one_fret_a_string(steps, taken, skip):
        played = Counter(STOPS[code] for codes in taken[start:stop] for code in codes)
        places = tuple(sorted({each[:2] for each in played}, reverse=True))
        fretted = sum(fret > 0 for _, fret in places)
        comes_round = played.total() >= len(places) + 2
        if (
            fretted < 2
            or len(places) < 3
            or not comes_round
            or (len(places) < CHORD_NOTES and stop - start < 6)
        ):
            continue
        if places not in known:
            named = name_of_pitches([neck.guitar.pitch(*place) for place in places])
            known[places] = block_shapes(places, {}, neck, model) if named else {}
        costs = {
            shape: cost - _PER_CHANGED_NOTE * sum(played[each] for each in shape) / played.total()
            for shape, cost in known[places].items()
            if cost <= _HARDEST_SHAPE
        }
        if (own := tuple(sorted(played, reverse=True))) in known[places]:
            yield HeldChord(start, stop, (own,))
        elif costs:
            yield HeldChord(start, stop, (min(costs, key=costs.__getitem__),))


def _one_fret_a_string(
    steps: Sequence[Step], taken: Sequence[Frettings], skip: set[int]
) -> Iterator[tuple[int, int]]:
    """Each ends before a string changes its fret: at the last bar line or beat, if that is near."""
    places = [[STOPS[code][:2] for code in codes] for codes in taken]
    # The first step, from each one on, at which a string changes its fret or that is ruled out.
    limits, limit = [0] * len(steps), len(steps)
    coming: dict[int, tuple[int, int]] = {}
    for number in range(len(steps) - 1, -1, -1):
        limit = number if number in skip or NO_FRETTING in taken[number] else limit
        for string, fret in places[number]:
            if string in coming and coming[string][1] != fret:
                limit = min(limit, coming[string][0])
            coming[string] = (number, fret)
        limits[number] = limit
    start = 0
    while start < len(steps):
        stop = limits[start]
        for number in range(start + _FEWEST_STEPS, stop):
            if steps[number].move.metric_place == MetricPlace.BAR_START and not any(
                places[number][0] in each for each in places[start:number]
            ):
                stop = number
                break
        if stop - start < _FEWEST_STEPS:
            start += 1
            continue
        if stop < len(steps) and stop not in skip:
            near = range(stop, max(start + _FEWEST_STEPS, stop - 3) - 1, -1)
            stop = max(near, key=lambda number: min(steps[number].move.metric_place, MetricPlace.BAR_START))
        yield start, stop
        start = stop
