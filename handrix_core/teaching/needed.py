"""The finger numbers that an editor would print: those that a reader could not tell from the ones before.

A chord has all its numbers or none, since part of a stack would not say which notes it is for.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from handrix_core.fingering.passage import Passage, hand_passages
from handrix_core.fingering.result import Placement
from handrix_core.music.score import Score, Technique
from handrix_core.side import Side

MOST_SHARE = 0.39
"""Of the notes. Where more have a reason, the weaker reasons give way."""
_ALWAYS_ROOM_FOR = 30
_STEPS_BEFORE, _STEPS_AFTER = 2, 1
"""With a step itself, these make the figure that is marked only the first time."""
_REMEMBERED_STEPS = 8
_REST_BETWEEN_PHRASES = 1.0
_KEYS_A_SEMITONE = 7 / 12
_LEEWAY_KEYS = 0.75
_LEAP_KEYS = 4.5


class Trait(IntEnum):
    """Something about a step that makes its numbers more or less worth printing."""

    PHRASE = auto()
    SLUR = auto()
    CROSSING = auto()
    BEFORE_CROSSING = auto()
    SHIFT = auto()
    STRETCH = auto()
    NEW_FINGER = auto()
    """On a key that was just played."""
    NEW_KEY = auto()
    """The finger follows on from the last, but it was on another key a moment ago."""
    LEAP = auto()
    IN_PLACE = auto()
    """Each finger is on the key that it played last."""
    SEQUENCE = auto()
    """The figure has come before at another pitch."""
    ON_BEAT = auto()
    LEFT_HAND = auto()
    TWO_NOTES = auto()
    CHORD = auto()
    OCTAVE = auto()
    THIRD = auto()
    FOURTH = auto()
    FIFTH = auto()


_MOVES = frozenset({Trait.CROSSING, Trait.SHIFT, Trait.STRETCH, Trait.NEW_FINGER})
_MIDDLE = frozenset({Trait.THIRD, Trait.FOURTH})
_REASONS = _MOVES | {Trait.PHRASE, Trait.SLUR, Trait.BEFORE_CROSSING, Trait.NEW_KEY}
POINTS = {
    Trait.PHRASE: -0.3,
    Trait.SLUR: 0.37,
    Trait.CROSSING: 0.9,
    Trait.BEFORE_CROSSING: 0.28,
    Trait.SHIFT: 0.06,
    Trait.STRETCH: 0.24,
    Trait.NEW_FINGER: 0.46,
    Trait.NEW_KEY: -0.29,
    Trait.LEAP: -0.4,
    Trait.IN_PLACE: -1.1,
    Trait.SEQUENCE: -0.49,
    Trait.ON_BEAT: 0.23,
    Trait.LEFT_HAND: -0.22,
    Trait.TWO_NOTES: -0.6,
    Trait.CHORD: -2.12,
    Trait.OCTAVE: -2.9,
    Trait.THIRD: 0.12,
    Trait.FOURTH: 0.15,
    Trait.FIFTH: -0.37,
}
"""Log odds that an editor marks the step, as `python -m benchmarks.needed_numbers --fit` prints them."""

_Keys = tuple[tuple[int, int], ...]
"""(pitch, finger) from the thumb's side, with the left hand's pitches negated."""


class FingeredStep(NamedTuple):
    notes: list[int]
    traits: set[Trait]
    is_repeat: bool


def needed_notes(score: Score, placements: Sequence[Placement]) -> set[int]:
    """Indices in `score.notes`."""
    passages = [passage for passage in hand_passages(score).values() if passage.chords]
    if score.instrument.fretted:
        needed = {index for passage in passages for index in _on_frets(passage, placements)}
    else:
        needed = _on_keys(passages, placements)
    return {index for index in needed if placements[index].finger}


def _on_keys(passages: Sequence[Passage], placements: Sequence[Placement]) -> set[int]:
    needed, wanted = set(), []
    for passage in passages:
        settled_by = 0
        for order, step in enumerate(key_steps(passage, placements)):
            # Just after a move, a middle finger shows where the hand now lies.
            confirms = order < settled_by and step.traits & _MIDDLE and Trait.IN_PLACE not in step.traits
            settled_by = order + _REMEMBERED_STEPS if step.traits & _MOVES else settled_by
            changes_finger = any(placements[index].then for index in step.notes)
            if not order or (changes_finger and not step.is_repeat):
                needed.update(step.notes)
            elif (
                (confirms or step.traits & _REASONS)
                and not step.is_repeat
                and Trait.OCTAVE not in step.traits
            ):
                wanted.append(step)
    room = MOST_SHARE * len(placements)
    wanted.sort(key=lambda step: (-round(sum(POINTS[trait] for trait in step.traits), 6), step.notes[0]))
    for step in wanted:
        is_move = step.traits & _MOVES and Trait.IN_PLACE not in step.traits
        if len(needed) + len(step.notes) <= (max(room, _ALWAYS_ROOM_FOR) if is_move else room):
            needed.update(step.notes)
    return needed


def key_steps(passage: Passage, placements: Sequence[Placement]) -> list[FingeredStep]:
    notes, outward = passage.score.notes, 1 if passage.hand is Side.RIGHT else -1
    onsets, ends = (times.tolist() for times in passage.score.quarters)
    chords = [
        tuple(sorted({(outward * notes[i].pitch, placements[i].finger or 0) for i in chord}))
        for chord in passage.chords
    ]
    steps: list[FingeredStep] = []
    figures: set[tuple[_Keys, ...]] = set()
    outlines: set[tuple[_Keys, ...]] = set()
    last_played: dict[int, tuple[int, int]] = {}
    silent_from = 0.0
    for order, (keys, indices) in enumerate(zip(chords, passage.chords, strict=True)):
        figure = tuple(chords[max(0, order - _STEPS_BEFORE) : order + _STEPS_AFTER + 1])
        outline = tuple([_in_keys_from(keys[0][0], chord) for chord in figure])
        recent = {f: pitch for f, (pitch, when) in last_played.items() if order - when <= _REMEMBERED_STEPS}
        onset = onsets[indices[0]]
        facts = {
            Trait.PHRASE: onset - silent_from >= _REST_BETWEEN_PHRASES,
            Trait.SLUR: any(Technique.SLUR_START in notes[i].techniques for i in indices),
            Trait.IN_PLACE: all(recent.get(finger) == pitch for pitch, finger in keys),
            Trait.NEW_KEY: any(recent.get(finger, pitch) != pitch for pitch, finger in keys),
            Trait.SEQUENCE: outline in outlines,
            Trait.ON_BEAT: onset.is_integer(),
            Trait.LEFT_HAND: outward < 0,
        }
        traits = {trait for trait, holds in facts.items() if holds}
        traits |= _traits_after(chords[order - 1] if order else (), keys)
        if Trait.CROSSING in traits:
            steps[-1].traits.add(Trait.BEFORE_CROSSING)
        steps.append(FingeredStep(indices, traits, figure in figures))
        figures.update((figure, figure[:-_STEPS_AFTER]))
        outlines.add(outline)
        last_played |= {finger: (pitch, order) for pitch, finger in keys}
        silent_from = max(silent_from, *(ends[i] for i in indices))
    return steps


@lru_cache(maxsize=4096)
def _in_keys_from(origin: int, keys: _Keys) -> _Keys:
    return tuple((round((pitch - origin) * _KEYS_A_SEMITONE), finger) for pitch, finger in keys)


@lru_cache(maxsize=4096)
def _traits_after(before: _Keys, keys: _Keys) -> frozenset[Trait]:
    return frozenset((*_shape(keys), *(_moves(before, keys) if before else ())))


def _shape(keys: _Keys) -> Iterator[Trait]:
    if len(keys) > 2:
        yield Trait.CHORD
    elif len(keys) == 2:
        is_octave = keys[1][0] - keys[0][0] >= 12 and (keys[0][1], keys[1][1]) == (1, 5)
        yield Trait.OCTAVE if is_octave else Trait.TWO_NOTES
    elif keys[0][1] >= 3:
        yield (Trait.THIRD, Trait.FOURTH, Trait.FIFTH)[keys[0][1] - 3]


def _moves(before: _Keys, keys: _Keys) -> Iterator[Trait]:
    """Each finger is judged from the nearest key of the step before, at one finger to a key."""
    for pitch, finger in keys:
        _, other_pitch, other_finger = min((abs(pitch - other), other, its) for other, its in before)
        distance, fingers = (pitch - other_pitch) * _KEYS_A_SEMITONE, finger - other_finger
        if abs(distance) > _LEAP_KEYS:
            yield Trait.LEAP
        if not distance and fingers:
            yield Trait.NEW_FINGER
        elif distance * fingers < 0:
            yield Trait.CROSSING
        elif distance and (not fingers or abs(distance - fingers) > _LEEWAY_KEYS):
            yield Trait.STRETCH if 0 < abs(fingers) < abs(distance) else Trait.SHIFT


def _on_frets(passage: Passage, placements: Sequence[Placement]) -> Iterator[int]:
    """A shift, a finger off its own fret, and each new chord shape."""
    position = None
    seen: set[object] = set()
    before: frozenset[object] = frozenset()
    for chord in passage.chords:
        held = [placements[index] for index in chord if placements[index].finger]
        if not held:
            continue
        shape = frozenset((at.string, at.fret, at.finger) for at in held)
        lies_at = {(at.fret or 0) - (at.finger or 0) + 1 for at in held}
        figure = shape if len(shape) > 2 else (before, shape)
        if (lies_at != {position} or len(shape) > 2) and figure not in seen and not shape <= before:
            yield from chord
        seen.add(figure)
        position, before = held[0].position or min(lies_at), shape
