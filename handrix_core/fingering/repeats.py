"""Music that comes back: which steps should share their fingers, and the pins that carry to them."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from handrix_core.arrays import Ints
from handrix_core.fingering.cache import ScoreCache
from handrix_core.fingering.passage import Passage, hand_passages
from handrix_core.fingering.result import Term
from handrix_core.music.score import Note, Score

RUN_STEPS = 12
EDGE_STEPS = 2
"""At either end of a repeated run, these may differ, to join it to different neighbours."""
PIN_RUN_STEPS = 8

CONSISTENCY = Term(
    "consistency",
    "Same music",
    "Music that comes back is given other fingers than it had before.",
    "finger the same music in two ways",
    is_difficulty=False,
)

_with_pins: ScoreCache[Score] = ScoreCache()


def run_numbers(steps: Sequence[Hashable], length: int) -> Ints:
    """For each run of `length` steps, the step at which the first equal run starts."""
    if len(steps) < length:
        return np.zeros(0, int)
    known: dict[Hashable, int] = {}
    codes = np.array([known.setdefault(step, len(known)) for step in steps], np.int32)
    runs = np.ascontiguousarray(sliding_window_view(codes, length)).view(f"V{4 * length}").ravel()
    _, first, which = np.unique(runs, return_index=True, return_inverse=True)
    return np.asarray(first[which])


def first_occurrences(steps: Sequence[Hashable], length: int = RUN_STEPS, edge: int = EDGE_STEPS) -> Ints:
    """For each step, the earliest one whose fingers it should share; for most, itself."""
    first = run_numbers(steps, length)
    again = np.flatnonzero(first != np.arange(len(first)))
    middle = np.arange(edge, length - edge)
    later, earlier = (again[:, None] + middle).ravel(), (first[again, None] + middle).ravel()
    earliest = np.arange(len(steps))
    while (earliest[later] != earliest[earlier]).any():
        ends = earliest[later], earliest[earlier]
        np.minimum.at(earliest, np.maximum(*ends), np.minimum(*ends))
        while (earliest[earliest] != earliest).any():
            earliest = earliest[earliest]
    return earliest


def carry_pins(score: Score) -> Score:
    """With each pin also on its note wherever the music round it comes back. One score gives one object."""
    if not any(map(_carries, score.notes)):
        return score
    return _with_pins.get(score, None, lambda: _carried(score))


def pin_sources(score: Score) -> dict[int, int]:
    """By the index of each note that a pin carries to, the index of the pinned note."""
    notes = score.notes
    if not any(map(_carries, notes)):
        return {}
    sources: dict[int, int] = {}
    for passage in hand_passages(score).values():
        for source, twin in _twins_of_pins(passage):
            # An editor who writes another finger the second time means it.
            if notes[twin].pin is None and notes[twin].finger in (None, notes[source].finger):
                sources.setdefault(twin, source)
    return sources


def _carries(note: Note) -> bool:
    return note.pin is not None and not note.pin_only_here


def _carried(score: Score) -> Score:
    if not (sources := pin_sources(score)):
        return score
    notes = list(score.notes)
    for twin, source in sources.items():
        notes[twin] = replace(notes[twin], pin=notes[source].pin, pin_then=notes[source].pin_then)
    return replace(score, notes=tuple(notes))


def _twins_of_pins(passage: Passage) -> Iterator[tuple[int, int]]:
    notes, chords = passage.score.notes, passage.chords
    steps = [tuple((notes[i].pitch, notes[i].string) for i in chord) for chord in chords]
    first = run_numbers(steps, PIN_RUN_STEPS).tolist()
    starts: dict[int, list[int]] = defaultdict(list)
    for start, number in enumerate(first):
        starts[number].append(start)
    for step, chord in enumerate(chords):
        if not (pinned := [place for place, index in enumerate(chord) if _carries(notes[index])]):
            continue
        runs = range(max(0, step - PIN_RUN_STEPS + 1), min(step + 1, len(first)))
        # One pitch over and over has no place in it to carry a pin to.
        varied = (run for run in runs if len(set(steps[run : run + PIN_RUN_STEPS])) > 1)
        for twin in sorted({other + step - run for run in varied for other in starts[first[run]]} - {step}):
            yield from ((chord[place], chords[twin][place]) for place in pinned)
