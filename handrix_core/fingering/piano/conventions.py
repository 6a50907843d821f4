"""What teachers agree on, as costs: the standard fingering of each pattern, and a few rules of legato."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.basis import Column
from handrix_core.fingering.piano.costs import GroupTermCosts, TermCosts
from handrix_core.fingering.piano.lattice import CELL_SHAPES, GroupKind, KeyLattice
from handrix_core.fingering.piano.patterns.outline import Clarity, Outline, Pattern, PatternKind
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.spans import (
    BREAKS_LEGATO,
    CROSSED,
    FINGER_COUNT,
    IN_ORDER,
    INNER,
    OUTER,
    SAME,
)
from handrix_core.fingering.result import Term
from handrix_core.fingering.settings import Level


class Strength(NamedTuple):
    """A cost at each level. In simple music an advanced player pays most of the way to a beginner's."""

    advanced: float
    beginner: float

    def at(self, level: Level, simple: Bools | np.bool_) -> Floats:
        share = np.maximum(SIMPLE_SHARE * simple, level is Level.BEGINNER)
        return np.asarray(self.advanced + share * (self.beginner - self.advanced))


SIMPLE_SHARE = 0.75
STRENGTHS = {
    PatternKind.SCALE: (Strength(1, 4), Strength(8, 10), Strength(10, 10)),
    PatternKind.CHROMATIC: (Strength(1, 8), Strength(1, 8), Strength(10, 10)),
    PatternKind.ARPEGGIO: (Strength(1, 3), Strength(3, 10), Strength(12, 12)),
    PatternKind.TRILL: (Strength(1, 2), Strength(4, 6), Strength(8, 10)),
    PatternKind.POSITION: (Strength(1, 3.5), Strength(3, 18), Strength(25, 40)),
    PatternKind.ALBERTI: (Strength(0, 0), Strength(4, 10), Strength(10, 10)),
    PatternKind.BROKEN_CHORD: (Strength(0, 0), Strength(0.5, 6), Strength(10, 20)),
    PatternKind.CHORD: (Strength(0.5, 20), Strength(1, 25), Strength(20, 30)),
    PatternKind.INTERVAL: (Strength(0, 6), Strength(0, 15), Strength(4, 20)),
}
"""What a note, or in a position or a trill a move, pays for departing from a pattern, by its `Clarity`."""
RULES = {
    "changed on a repeated note": Strength(2.5, 14),
    "kept on a fast repeat": Strength(4, 4),
    "broken legato": Strength(3, 7),
    "crossed without the thumb": Strength(0, 15),
    "unnatural spacing": Strength(0, 1.5),
}
_OFF_ITS_KEY = 0.25
"""Times a position's strength, for each note, when all five fingers are needed."""
_UNEVEN_SCALE = 6.0
"""Times the scale's strength. Round a pin, other fingers are better than a move that no scale has."""
_UNEVEN_END = 1.5
_TRILL_KEEPS_ITS_FINGERS = 6.0
_AT_A_BAR_LINE = 0.5
"""A new bar is a natural place to move the hand on a repeated note."""
_THUMB_STRETCH, _WIDE_CROSSING, _WIDEST_NATURAL = 0.3, 6.0, 4
_IN_A_SCALE = (OUTER == INNER + 1) | ((OUTER == 0) & (INNER > 0) & (INNER < 4))
_IN_A_TRILL = np.array(
    [
        [1.0, 0.3, 0.0, 0.6, 1.0],
        [1.0, 1.0, 0.0, 0.3, 1.0],
        [1.0, 1.0, 1.0, 0.4, 0.5],
        [1.0, 1.0, 1.0, 1.0, 1.0],
        [1.0, 1.0, 1.0, 1.0, 1.0],
    ]
)


def convention_costs(
    patterns: Sequence[Pattern], outline: Outline, phrase: Phrase, lattice: KeyLattice, level: Level
) -> GroupTermCosts:
    costs: GroupTermCosts = defaultdict(list)
    strengths = [_strength(each, outline, level) for each in patterns]
    costs[GroupKind.NOTE].append((terms.PATTERN, _note_costs(patterns, strengths, outline)))
    costs[GroupKind.NOTE].append((terms.POSITION, _slot_costs(patterns, strengths, outline)))
    if any(each.kind is PatternKind.TRILL for each in patterns) and len(
        turns := lattice.members[GroupKind.TURN]
    ):
        costs[GroupKind.TURN].append((terms.PATTERN, _trill_costs(patterns, strengths, outline, turns)))
    for kind in (GroupKind.CHORD, GroupKind.MOVE):
        if len(pairs := lattice.members[kind]):
            costs[kind].append((terms.POSITION, _position_costs(patterns, strengths, outline, pairs)))
    if len(moves := lattice.members[GroupKind.MOVE]):
        costs[GroupKind.MOVE] += _move_costs(patterns, strengths, outline, phrase, moves, level)
    return costs


def _strength(pattern: Pattern, outline: Outline, level: Level) -> float:
    simple = outline.simple[pattern.steps.start + len(pattern.steps) // 2]
    if pattern.kind is PatternKind.CHORD and pattern.clarity is Clarity.EMBEDDED:
        # Beside single notes, an advanced player keeps a finger free for them.
        simple = np.False_
    if pattern.kind is PatternKind.INTERVAL:
        # Parallel sixths are joined with 4 and 5 in turn; an accompaniment keeps a key from chord to chord.
        here = pattern.steps.start
        around = (outline.keys(step) for step in (here - 1, here + 1) if 0 <= step < len(outline))
        simple &= any(set(keys) & set(outline.keys(here)) for keys in around)
    return float(STRENGTHS[pattern.kind][pattern.clarity].at(level, simple))


def _note_costs(patterns: Sequence[Pattern], strengths: Sequence[float], outline: Outline) -> Floats:
    """Where two runs meet and disagree, both are charged, and either finger may win."""
    costs = np.zeros((outline.edges[-1], FINGER_COUNT), np.float32)
    for pattern, strength in zip(patterns, strengths, strict=True):
        for stroke, fingers in enumerate(pattern.fingers, outline.edges[pattern.steps.start]):
            if fingers:
                costs[stroke] += [strength * (finger not in fingers) for finger in range(FINGER_COUNT)]
    return np.asarray(costs - costs.min(axis=1, keepdims=True))


def _slot_costs(patterns: Sequence[Pattern], strengths: Sequence[float], outline: Outline) -> Floats:
    costs = np.zeros((outline.edges[-1], FINGER_COUNT), np.float32)
    for pattern, strength in zip(patterns, strengths, strict=True):
        if pattern.fills_the_hand:
            wrong = np.array(pattern.slots)[:, None] != np.arange(FINGER_COUNT)
            costs[outline.strokes(pattern.steps)] = _OFF_ITS_KEY * strength * wrong
    # Fast repeats pass from finger to finger, in any position.
    costs[(outline.fast_repeat | np.roll(outline.fast_repeat, -1))[outline.passage.strokes.step]] = 0
    return costs


def _trill_costs(
    patterns: Sequence[Pattern], strengths: Sequence[float], outline: Outline, turns: Ints
) -> Floats:
    """Each key of a trill keeps its finger."""
    shares = np.zeros(len(outline), np.float32)
    for pattern, strength in zip(patterns, strengths, strict=True):
        if pattern.kind is PatternKind.TRILL:
            shares[pattern.steps.start + 2 : pattern.steps.stop] = max(strength, _TRILL_KEEPS_ITS_FINGERS)
    first, _, last = np.indices(CELL_SHAPES[GroupKind.TURN])
    return np.asarray(shares[outline.passage.strokes.step[turns[:, -1]], None] * (first != last).ravel())


def _position_costs(
    patterns: Sequence[Pattern], strengths: Sequence[float], outline: Outline, pairs: Ints
) -> Floats:
    """Two fingers should be as many apart as their keys are. So the search, or a pin, places the hand."""
    owner, slot = np.full((2, outline.edges[-1]), -1)
    for number, pattern in enumerate(patterns):
        if pattern.slots:
            owner[outline.strokes(pattern.steps)], slot[outline.strokes(pattern.steps)] = (
                number,
                pattern.slots,
            )
    first, second = pairs.T
    step = outline.passage.strokes.step[second]
    within = (owner[first] == owner[second]) & ~outline.fast_repeat[step]
    counts = outline.passage.steps.count
    shares = within * np.append(strengths, 0)[owner[first]] / np.maximum(counts[step], counts[step - 1])
    wrong = (OUTER - INNER).ravel() != (slot[second] - slot[first])[:, None]
    return np.asarray(shares[:, None] * wrong, np.float32)


def _move_costs(
    patterns: Sequence[Pattern],
    strengths: Sequence[float],
    outline: Outline,
    phrase: Phrase,
    moves: Ints,
    level: Level,
) -> TermCosts:
    scale, trill = np.zeros((2, len(outline)))
    for pattern, strength in zip(patterns, strengths, strict=True):
        if pattern.kind is PatternKind.SCALE:
            if pattern.clarity is Clarity.PLAIN:
                scale[pattern.steps.start + 1 : pattern.steps.stop] = _UNEVEN_END * strength
            scale[pattern.steps.start + 2 : pattern.steps.stop - 1] = _UNEVEN_SCALE * strength
        elif pattern.kind is PatternKind.TRILL:
            trill[pattern.steps.start + 1 : pattern.steps.stop] = strength
    step = outline.passage.strokes.step[moves[:, 1]]
    way = (outline.outward * outline.interval)[step]

    rule = {name: each.at(level, outline.simple[step]) for name, each in RULES.items()}
    going_on = (outline.melodic & ~outline.pause[:-1])[step]
    again = going_on & (way == 0) & ~outline.fast_repeat[step]
    at_ease = np.where(outline.passage.steps.stress[step] == 1, _AT_A_BAR_LINE, 1)
    joined = going_on * (way != 0) * (abs(way) <= 7) * phrase.legato[step]
    rules: dict[Term, list[tuple[Floats, Column]]] = {
        terms.PATTERN: [(scale[step], ~_IN_A_SCALE), (trill[step], _IN_A_TRILL)],
        terms.REPEATS: [
            (again * at_ease * rule["changed on a repeated note"], ~SAME),
            (outline.fast_repeat[step] * rule["kept on a fast repeat"], SAME),
        ],
        terms.LEGATO: [
            (joined * rule["broken legato"], BREAKS_LEGATO),
            (joined * rule["crossed without the thumb"], BREAKS_LEGATO & ~SAME),
        ],
    }
    keys = np.round(abs(way) * 7 / 12).astype(int)
    misfit = _misfits()[keys.clip(max=_WIDEST_NATURAL + 1)]
    misfit = np.where((way < 0)[:, None, None], misfit.swapaxes(1, 2), misfit).reshape(len(moves), -1)
    spacing = (going_on * rule["unnatural spacing"]).astype(np.float32)[:, None] * misfit
    summed = [
        (term, np.add.reduce([_by_direction(*each, way) for each in own])) for term, own in rules.items()
    ]
    return [*summed, (terms.SPACING, spacing)]


@cache
def _misfits() -> Floats:
    """(white keys apart, inner finger, outer finger): how far a move is from one finger to a key."""
    keys = np.arange(_WIDEST_NATURAL + 2)[:, None, None]
    spare = OUTER - INNER - keys
    in_order = np.where(spare > 0, spare, -spare * np.where(INNER == 0, _THUMB_STRETCH, 1))
    misfits = IN_ORDER * in_order * (keys > 0) * (keys <= _WIDEST_NATURAL) + CROSSED * _WIDE_CROSSING * (
        keys > 2
    )
    return np.asarray(misfits, np.float32)


def _by_direction(shares: Floats, outward: Column, way: Ints) -> Floats:
    """(moves, cells). `outward` is by inner and outer finger, so a move inward reads its transpose."""
    both = np.array([outward.ravel(), outward.T.ravel()], np.float32)
    return np.asarray(shares[:, None].astype(np.float32) * both[(way < 0).astype(int)])
