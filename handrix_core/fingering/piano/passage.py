"""What one hand plays, as arrays: its strokes, grouped into steps, and the keys that stay down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.jumps import Jump, find_jumps
from handrix_core.fingering.passage import Passage, metre_at
from handrix_core.fingering.piano.spans import FINGER_COUNT
from handrix_core.music.keyboard import HIGHEST_KEY, IS_BLACK, KEY_X, LOWEST_KEY, WHITE_PITCH
from handrix_core.music.score import Score, Technique
from handrix_core.music.timing import TempoMap
from handrix_core.progress import Progress, no_progress
from handrix_core.side import Side

OFF_THE_KEYBOARD = -1
NO_FINGER_LEFT = -2
_BEYOND_ANY_HAND = 19
_LEGATO_OVERLAP_SECONDS = 0.06
_LEGATO_OVERLAP_SHARE = 0.2
_STEPS_PER_REPORT = 256

_Chord = tuple[tuple[int, ...], ...]
"""For each key, the indices of its notes."""


@dataclass(frozen=True, eq=False)
class Strokes:
    """A stroke is one key going down, for however many voices. Those of a step run from the thumb's side."""

    notes: list[tuple[int, ...]]
    """Indices into `Score.notes`."""
    pitch: Ints
    x: Floats
    """In white keys toward the little finger's side, so that both hands read alike."""
    black: Bools
    onset: Floats
    end: Floats
    latest: Floats
    """The second by which the key is left, whatever the fingering."""
    step: Ints


@dataclass(frozen=True, eq=False)
class Steps:
    """A step is a note or a chord."""

    first: Ints
    """Its first stroke."""
    count: Ints
    held: list[tuple[int, ...]]
    """The strokes of earlier steps that should stay down through this one."""
    thumb_pair: Bools
    """Whether the thumb could cover its first two keys."""
    detached: Bools
    """Staccato, or the end of a slur."""
    grace: Bools
    stress: Floats
    """1 on the bar line, 0.5 on another beat, and otherwise 0."""
    key: Ints
    """Sharps in the key signature, or flats when negative."""
    slurred: Bools
    """Whether a slur goes on from it to the next step."""
    pedal_until: Floats
    """The second at which a pedal that is down as the step comes is lifted; -inf with none."""
    follows: Bools
    """Whether it is ever played after the step before; the start of a second ending is not."""
    jumps: list[Jump]


@dataclass(frozen=True, eq=False)
class KeyPassage:
    side: Side
    strokes: Strokes
    steps: Steps
    overlaps: Ints
    """(pairs, 2): a stroke, and a later one that comes while it may still be down."""
    unplayable: dict[int, int]
    """`OFF_THE_KEYBOARD` or `NO_FINGER_LEFT`, by note index."""


def key_passage(passage: Passage, usable: Sequence[int], progress: Progress = no_progress) -> KeyPassage:
    """`usable` lists the numbers of the fingers that the player has."""
    score, times, side = passage.score, passage.times, passage.hand
    chords, unplayable = _chords(passage, usable, progress)
    notes = [voices for chord in chords for voices in chord]
    counts = np.array([len(chord) for chord in chords], int)
    pitch = np.array([score.notes[voices[0]].pitch for voices in notes], int)
    ends = times.ends.tolist()
    end = np.array([max(ends[index] for index in voices) for voices in notes])
    x = KEY_X[pitch] / WHITE_PITCH * (1 if side is Side.RIGHT else -1)
    onset = times.onsets[[voices[0] for voices in notes]]
    step = np.repeat(np.arange(len(chords)), counts)
    first = np.cumsum(counts) - counts
    held, overlaps, latest = _keys_down(pitch, onset, end, first, progress)
    thumb_pair = (counts > 1) & _neighbours(pitch[first], pitch[np.minimum(first + 1, len(pitch) - 1)])
    lifts = {Technique.STACCATO, Technique.SLUR_END}
    detached = [any(lifts & score.notes[voices[0]].techniques for voices in chord) for chord in chords]
    leaders = [score.notes[chord[0][0]] for chord in chords]
    grace = np.array([note.grace > 0 for note in leaders], bool)
    quarters = np.array([float(note.onset) for note in leaders])
    _, beat, key = metre_at(score, quarters)
    jumps, follows = find_jumps(score, quarters)
    stress = 0.5 * (beat == 0) + 0.5 * (beat % 1 == 0)
    steps = Steps(
        first,
        counts,
        held,
        thumb_pair,
        np.array(detached, bool),
        grace,
        stress * ~grace,
        key,
        _slurred(score, chords),
        _pedal_until(score, onset[first]),
        follows,
        jumps,
    )
    strokes = Strokes(notes, pitch, x, IS_BLACK[pitch], onset, end, latest, step)
    return KeyPassage(side, strokes, steps, overlaps, unplayable)


def _slurred(score: Score, chords: list[_Chord]) -> Bools:
    slurred, is_open = np.zeros(len(chords), bool), False
    for step, chord in enumerate(chords):
        marks = {mark for voices in chord for mark in score.notes[voices[0]].techniques}
        is_open = slurred[step] = Technique.SLUR_START in marks or (
            is_open and Technique.SLUR_END not in marks
        )
    return slurred


def _pedal_until(score: Score, onsets: Floats) -> Floats:
    if not score.pedals:
        return np.full(len(onsets), -np.inf)
    spans = np.array(sorted((float(pedal.start), float(pedal.end)) for pedal in score.pedals))
    downs, ups = TempoMap(score).all_seconds(spans).T
    until = np.append(ups, -np.inf)[np.searchsorted(downs, onsets - 1e-6) - 1]
    return np.where(until > onsets + 1e-6, until, -np.inf)


def _neighbours(pitch: Ints, other: Ints) -> Bools:
    return np.asarray((abs(pitch - other) <= 2) & (IS_BLACK[pitch] == IS_BLACK[other]))


def _chords(
    passage: Passage, usable: Sequence[int], progress: Progress
) -> tuple[list[_Chord], dict[int, int]]:
    """The steps, and the notes left out."""
    score, side = passage.score, passage.hand
    chords: list[_Chord] = []
    unplayable = {}
    for count, together in enumerate(passage.chords):
        if count % _STEPS_PER_REPORT == 0:
            progress(0.5 * count / len(passage.chords))
        keys: dict[int, list[int]] = {}
        for index in together:
            if LOWEST_KEY <= score.notes[index].pitch <= HIGHEST_KEY:
                keys.setdefault(score.notes[index].pitch, []).append(index)
            else:
                unplayable[index] = OFF_THE_KEYBOARD
        pitches = sorted(keys, reverse=side is Side.LEFT)
        if len(pitches) > len(usable):
            pinned = {pitch for pitch in pitches if any(score.notes[i].pin for i in keys[pitch])}
            for pitch in _drop_spare_keys(pitches, pinned, usable):
                unplayable |= dict.fromkeys(keys[pitch], NO_FINGER_LEFT)
        if pitches:
            chords.append(tuple(tuple(keys[pitch]) for pitch in pitches))
    return chords, unplayable


def _drop_spare_keys(pitches: list[int], pinned: set[int], usable: Sequence[int]) -> list[int]:
    """Thin a chord in place until it fits the hand.

    Inner notes that double another go first; from a chord wide enough for two hands, those nearest the other.
    """
    for_two_hands = abs(pitches[-1] - pitches[0]) >= _BEYOND_ANY_HAND

    def capacity() -> int:
        covers_two = 1 in usable and len(pitches) > 1 and _neighbours(*np.array(pitches[:2]))
        return len(usable) + bool(covers_two)

    def worth(pitch: int) -> tuple[bool, bool, bool, int]:
        alone = sum((pitch - other) % 12 == 0 for other in pitches) == 1
        outer = pitch in (pitches[0], pitches[-1])
        return pitch in pinned, outer or for_two_hands, alone or for_two_hands, abs(pitch - pitches[0])

    dropped = []
    while len(pitches) > capacity():
        dropped.append(min(pitches, key=worth))
        pitches.remove(dropped[-1])
    return dropped


def _keys_down(
    pitch: Ints, onset: Floats, end: Floats, first: Ints, progress: Progress
) -> tuple[list[tuple[int, ...]], Ints, Floats]:
    """`Steps.held`, `KeyPassage.overlaps` and `Strokes.latest`."""
    pitches, onsets, ends, latest = pitch.tolist(), onset.tolist(), end.tolist(), end.copy()
    # A played legato overlaps a little, and that is no second voice.
    matters = (
        end - np.maximum(_LEGATO_OVERLAP_SECONDS, _LEGATO_OVERLAP_SHARE * np.minimum(end - onset, 1))
    ).tolist()
    edges = [*first.tolist(), len(pitches)]
    held: list[tuple[int, ...]] = []
    overlaps: list[tuple[int, int]] = []
    down: list[int] = []
    for step in range(len(first)):
        if step % _STEPS_PER_REPORT == 0:
            progress(0.5 + 0.5 * step / len(first))
        struck = range(edges[step], edges[step + 1])
        now = onsets[struck[0]]
        if down := [stroke for stroke in down if ends[stroke] > now]:
            latest[down] = now
            down = [
                s
                for s in down
                if all(0 < abs(pitches[s] - pitches[new]) < _BEYOND_ANY_HAND for new in struck)
            ]
            down = sorted(down, key=lambda stroke: -ends[stroke])[: max(0, FINGER_COUNT - len(struck))]
            latest[down] = end[down]
            overlaps += [(stroke, new) for stroke in down for new in struck]
        held.append(tuple(stroke for stroke in down if matters[stroke] > now))
        down += struck
    return held, np.array(overlaps, int).reshape(-1, 2), latest
