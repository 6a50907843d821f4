"""Changes of finger on a held key, as in 4–5: those that are asked for, and those that save a legato.

A change is made before the hand's next step, so every later note meets the second finger.
"""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.constraints import PIN_PENALTY, required_finger, usable_fingers
from handrix_core.fingering.piano.costs import GroupTermCosts
from handrix_core.fingering.piano.lattice import CELL_SHAPES, GroupKind, KeyLattice
from handrix_core.fingering.piano.passage import KeyPassage
from handrix_core.fingering.piano.phrase import Phrase
from handrix_core.fingering.piano.spans import COMFORTABLE, FINGER_COUNT, KEYBOARD, widest_spans
from handrix_core.fingering.settings import Settings
from handrix_core.music.score import Note

SHORTEST_SECONDS = 0.45
"""From the stroke to the hand's next step."""

Changes = dict[int, tuple[int, int]]
"""By stroke: the finger that strikes and the one that takes over, from 0."""


def required_change(note: Note, settings: Settings) -> int | None:
    if note.pin is not None:
        return note.pin_then
    return None if settings.ignore_written or note.finger is None else note.then


def required_changes(notes: Sequence[Note], passage: KeyPassage, settings: Settings) -> Changes:
    usable = usable_fingers(settings, KEYBOARD, passage.side)
    changes = {}
    for stroke, voices in enumerate(passage.strokes.notes):
        for note in (notes[index] for index in voices if notes[index].then or notes[index].pin_then):
            first, second = required_finger(note, settings), required_change(note, settings)
            if first and second and first != second and first in usable and second in usable:
                changes[stroke] = (first - 1, second - 1)
    return changes


def reserve_changes(changes: Changes, passage: KeyPassage, penalties: Floats) -> Changes:
    """Change `penalties` so that the search takes each second finger, and leaves the first free for it.

    Returns the changes that this could be done for; in a chord, the second finger may be wanted elsewhere.
    """
    strokes, fingers = passage.strokes, np.arange(FINGER_COUNT)
    made: Changes = {}
    for stroke, (first, second) in changes.items():
        start = int(passage.steps.first[strokes.step[stroke]])
        others = [s for s in range(start, start + passage.steps.count[strokes.step[stroke]]) if s != stroke]
        barred = {
            other: (fingers <= max(first, second) if other > stroke else fingers >= min(first, second))
            for other in others
            if other not in changes
        }
        if any(
            penalties[other, ~bar].min(initial=np.inf) > penalties[other].min()
            for other, bar in barred.items()
        ):
            continue
        for other, bar in barred.items():
            penalties[other, bar] += PIN_PENALTY
        penalties[stroke, [first, second]] = penalties[stroke, [second, first]]
        made[stroke] = first, second
    return made


def priced_as_struck(changes: Changes, lattice: KeyLattice, costs: GroupTermCosts) -> GroupTermCosts:
    """With each second finger at the price of the first, wherever its key is arrived at."""
    kinds = costs.keys() & {GroupKind.NOTE, GroupKind.MOVE, GroupKind.TURN} if changes else ()
    return costs | {
        kind: [(term, _as_struck(changes, lattice.members[kind], kind, cells)) for term, cells in costs[kind]]
        for kind in kinds
    }


def _as_struck(changes: Changes, groups: Ints, kind: GroupKind, cells: Floats) -> Floats:
    shaped = cells.reshape(len(cells), *CELL_SHAPES[kind]).copy()
    for row in np.flatnonzero(np.isin(groups[:, -1], list(changes))):
        first, second = changes[groups[row, -1]]
        shaped[row, ..., second] = shaped[row, ..., first]
    if kind is GroupKind.TURN:
        shaped[np.isin(groups[:, 1], list(changes))] = 0
    return shaped.reshape(cells.shape)


def apply_changes(
    changes: Changes, reserved: Changes, passage: KeyPassage, chosen: Ints
) -> tuple[Ints, Ints]:
    """The fingers that strike the keys, and those that leave them. No change may cross a chord."""
    fingers, leaving = chosen.copy(), chosen.copy()
    for stroke, (first, second) in changes.items():
        if chosen[stroke] == (second if stroke in reserved else first):
            fingers[stroke], leaving[stroke] = first, second
    for step in set(passage.strokes.step[list(changes)].tolist()):
        chord = slice(passage.steps.first[step], passage.steps.first[step] + passage.steps.count[step])
        apart = np.sign(np.diff(chosen[chord]))
        if (np.sign(np.diff(fingers[chord])) != apart).any():
            fingers[chord] = leaving[chord] = chosen[chord]
        elif (np.sign(np.diff(leaving[chord])) != apart).any():
            leaving[chord] = fingers[chord]
    return fingers, leaving


def helpful_changes(
    phrase: Phrase, pauses: Bools, fingers: Ints, leaving: Ints, settings: Settings
) -> dict[int, int]:
    """By stroke: a neighbouring finger that lets a held note last, or joins the tune to its next note.

    `leaving` is the finger that is on each key when it is left, with the changes made so far.
    """
    passage = phrase.passage
    strokes, steps = passage.strokes, passage.steps
    usable = [finger - 1 for finger in usable_fingers(settings, KEYBOARD, passage.side)]
    widest, leaving = widest_spans(settings.hand.reach), leaving.copy()
    x, found = strokes.x, {}

    def fit(stroke: int, finger: int, other: int, with_finger: int, spans: Floats = widest) -> bool:
        pair = (finger, with_finger) if x[stroke] < x[other] else (with_finger, finger)
        return pair[0] < pair[1] and bool(0 < abs(x[stroke] - x[other]) <= spans[pair])

    slow = np.append(phrase.gap[1:-1] >= SHORTEST_SECONDS, False) & np.append(
        steps.pedal_until[1:] < 0, False
    )
    held, struck = passage.overlaps.T
    for stroke in np.flatnonzero(slow[strokes.step] & (fingers == leaving)).tolist():
        step, finger = int(strokes.step[stroke]), int(fingers[stroke])
        under = struck[held == stroke].tolist() if stroke in steps.held[step + 1] else []
        following = int(phrase.last[step + 1])
        if under:
            later, spans = under, widest
        elif _breaks_legato(phrase, pauses, stroke, following, finger, int(fingers[following])):
            later, spans = [following], COMFORTABLE * settings.hand.reach
        else:
            continue
        if under and all(fit(stroke, finger, other, fingers[other]) for other in under):
            continue
        down = [
            s for s in (*steps.held[step], *range(steps.first[step], phrase.last[step] + 1)) if s != stroke
        ]
        for other in sorted(set(usable) - {finger}, key=lambda other: abs(other - finger)):
            near = abs(other - finger) == 1 or 0 in (other, finger)
            if (
                near
                and all(fit(stroke, other, s, each) for s in down for each in {fingers[s], leaving[s]})
                and all(fit(stroke, other, s, fingers[s], spans) for s in later)
            ):
                found[stroke] = leaving[stroke] = other
                break
    return found


def _breaks_legato(
    phrase: Phrase, pauses: Bools, stroke: int, following: int, finger: int, next_finger: int
) -> bool:
    """Whether the outer voice hops on one finger, or crosses without the thumb, where it should be joined."""
    strokes = phrase.passage.strokes
    step, way = strokes.step[stroke], strokes.x[following] - strokes.x[stroke]
    if stroke != phrase.last[step] or way == 0 or phrase.legato[step + 1] < 0.9:
        return False
    # Without a slur, the hand may lift between chords and after a long note.
    if (phrase.passage.steps.count[step] > 1 or pauses[step + 1]) and not phrase.passage.steps.slurred[step]:
        return False
    return finger == next_finger or ((next_finger - finger) * way < 0 and 0 not in (finger, next_finger))
