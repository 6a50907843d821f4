"""Stretches of music that lie under the five fingers, one key to each."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from itertools import accumulate, pairwise

import numpy as np

from handrix_core.arrays import Bools
from handrix_core.fingering.piano.patterns.outline import Clarity, Outline, Pattern, PatternKind
from handrix_core.music.keyboard import IS_BLACK

_FIFTH = 7
_SHORTEST = 5
_PHRASE_STEPS = 8
_PLAIN_STEPS = 14
_LOOSE_STEPS = 3
"""Where a position runs into other music, these are left free to lead there."""
_LEAP = 5
"""Semitones past the position; the hand has to jump there whatever its fingers."""


def find_positions(outline: Outline, others: Sequence[Pattern], trills: Sequence[Pattern]) -> list[Pattern]:
    """None lies over the `others`, except that one with all the hand's notes avoids only the `trills`."""
    pitch = outline.passage.strokes.pitch.tolist()
    keys = [
        [*outline.keys(step), *(pitch[stroke] for stroke in held)]
        for step, held in enumerate(outline.passage.steps.held)
    ]
    whole = _slots(frozenset(pitch)) is not None
    taken = outline.covered(trills if whole else others)
    waiting: list[tuple[int, int, int, int, Pattern]] = []

    def consider(start: int, stop: int) -> None:
        if pattern := _position(outline, keys, start, stop, whole):
            heappush(waiting, (-pattern.clarity, -len(pattern.steps), start, next(count), pattern))

    count, found = itertools.count(), []
    for start, stop in _longest_stretches(keys):
        consider(start, stop)
    while waiting:
        steps = (pattern := heappop(waiting)[-1]).steps
        if taken[steps.start : steps.stop].any():
            for start, stop in _free_parts(taken, steps.start, steps.stop):
                consider(start, stop)
        else:
            found.append(pattern)
            taken[steps.start : steps.stop] = True
    return found


@lru_cache(maxsize=4096)
def _slots(pitches: frozenset[int]) -> dict[int, int] | None:
    """Each key's place from the lowest, if they are among five notes of a scale."""
    keys = sorted(pitches)
    gaps = [high - low for low, high in pairwise(keys)]
    if not 0 < len(keys) <= 5 or sum(gaps) > _FIFTH or (1, 1) in pairwise(gaps):
        return None
    places = [{5: 3, 6: 3, 7: 4}.get(gap, (gap + 1) // 2) for gap in gaps]
    for at, gap in enumerate(gaps):
        if gap == 3 and sum(places) > 4:
            # This minor third is an augmented second.
            places[at] = 1
    if sum(places) > 4:
        return None
    return dict(zip(keys, accumulate(places, initial=0), strict=True))


def _longest_stretches(keys: list[list[int]]) -> Iterator[tuple[int, int]]:
    under_hand: Counter[int] = Counter()
    start = 0
    for stop, struck in enumerate(keys):
        fits = all(key in under_hand for key in struck) or _slots(frozenset((*under_hand, *struck)))
        if not fits and stop - start >= _SHORTEST:
            yield start, stop
        for key in struck:
            under_hand[key] += 1
        while not fits and start <= stop:
            for key in keys[start]:
                under_hand[key] -= 1
                if not under_hand[key]:
                    del under_hand[key]
            start += 1
            fits = under_hand and _slots(frozenset(under_hand))
    if len(keys) - start >= _SHORTEST or start == 0:
        yield start, len(keys)


def _free_parts(taken: Bools, start: int, stop: int) -> Iterator[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(~taken[start:stop], prepend=False, append=False)).reshape(-1, 2) + start
    return ((first, last) for first, last in edges.tolist() if last - first >= _SHORTEST)


def _without_stray_phrase(keys: list[list[int]], breaks: list[int]) -> tuple[int, int]:
    """A long tune on three keys is not moved onto the weak fingers for the sake of one phrase beside it."""
    spans = [(breaks[0], last) for last in breaks[::-1] if breaks[-1] - last <= _PHRASE_STEPS]
    spans += [(first, breaks[-1]) for first in breaks if first - breaks[0] <= _PHRASE_STEPS]
    for first, last in spans:
        slots = _slots(frozenset(key for step in keys[first:last] for key in step))
        if last - first >= _PLAIN_STEPS and slots and max(slots.values()) == 2:
            return first, last
    return breaks[0], breaks[-1]


def _position(outline: Outline, keys: list[list[int]], start: int, stop: int, whole: bool) -> Pattern | None:
    pitches = outline.passage.strokes.pitch[outline.strokes(range(start, stop))]
    low, high = int(pitches.min()) - _LEAP, int(pitches.max()) + _LEAP

    def is_leap(step: int) -> bool:
        return 0 <= step < len(keys) and all(key <= low or key >= high for key in keys[step])

    breaks = (np.flatnonzero(outline.pause[start : stop + 1]) + start).tolist()
    breaks = sorted({*breaks, *[start] * is_leap(start - 1), *[stop] * is_leap(stop)})
    bounded = len(breaks) > 1 and breaks[-1] - breaks[0] >= max(_SHORTEST, (stop - start) / 2)
    if whole:
        first, last = start, stop
    elif bounded:
        first, last = _without_stray_phrase(keys, breaks)
    else:
        # The last notes of a piece, or before a long stop, are reached in position.
        bounded = bool(outline.stop[stop]) and stop - start > _SHORTEST + 1
        first = min([start + (1 if bounded else _LOOSE_STEPS), *breaks[:1]])
        last = max([stop - _LOOSE_STEPS, *breaks[-1:]])
        if last - first < _SHORTEST:
            return None
    steps = range(first, last)
    pitches = outline.passage.strokes.pitch[outline.strokes(steps)]
    slots = _slots(frozenset(pitches.tolist()))
    if not slots or len(slots) < (2 if whole else 3):
        return None
    width = max(slots.values())
    clarity = Clarity.CLEAR if bounded and width >= 3 else Clarity.EMBEDDED
    if whole or (len(steps) >= _PLAIN_STEPS and len(slots) > 3 and bounded):
        clarity = Clarity.PLAIN
    inner = sorted(slots)[:: outline.outward]
    on_black = width == 4 and IS_BLACK[inner[0]]
    # A black key next to the position is taken by crossing over the thumb, as a leading note is.
    if (
        on_black
        and not whole
        and (
            clarity is Clarity.EMBEDDED
            or (abs(inner[1] - inner[0]) == 1 and len(steps) < 2 * _PLAIN_STEPS and outline.outward > 0)
        )
    ):
        return None
    places = (slots[pitch] if outline.outward > 0 else width - slots[pitch] for pitch in pitches.tolist())
    return Pattern(PatternKind.POSITION, steps, clarity, slots=tuple(places))
