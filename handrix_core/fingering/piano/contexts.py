"""What the music is like at each group of strokes, whichever fingers play it. No slider changes this.

Moves and turns are read from the thumb's side outward, forward or backward in time, so that a passage and
its reverse share their weights.
"""

from collections.abc import Callable

import numpy as np

from handrix_core.arrays import Bools, Ints
from handrix_core.fingering.piano.basis import DISTANCES, INTERVALS, Contexts, colours, crossed, each, hats
from handrix_core.fingering.piano.lattice import GroupKind
from handrix_core.fingering.piano.move_contexts import move_contexts
from handrix_core.fingering.piano.note_contexts import note_contexts
from handrix_core.fingering.piano.passage import KeyPassage
from handrix_core.fingering.piano.phrase import STEPWISE, Phrase

_LEAST_LOSS = 0.25
_PEDALLED_LOSS = 0.02
"""A key let go under the pedal keeps sounding; the finger stays only if that costs nothing."""
_PEDAL_CHANGE_SECONDS = 0.15


def read_backward(kind: GroupKind, passage: KeyPassage, groups: Ints) -> Bools:
    x = passage.strokes.x
    return np.asarray((x[groups[:, 0]] > x[groups[:, -1]]) & (kind in (GroupKind.MOVE, GroupKind.TURN)))


def read_contexts(kind: GroupKind, phrase: Phrase, groups: Ints) -> Contexts:
    return _READERS[kind](
        phrase, *np.where(read_backward(kind, phrase.passage, groups), groups.T[::-1], groups.T)
    )


def _chords(phrase: Phrase, inner: Ints, outer: Ints) -> Contexts:
    passage = phrase.passage
    distance = passage.strokes.x[outer] - passage.strokes.x[inner]
    size, adjacent = passage.steps.count[passage.strokes.step[inner]], outer == inner + 1
    yield "pair", each(adjacent)
    yield "span", crossed(2 / size, hats(distance, DISTANCES))
    yield "interval", crossed(each(adjacent, size == 2), hats(distance, INTERVALS))
    yield "colours", crossed(adjacent, colours(passage.strokes.black[inner], passage.strokes.black[outer]))


def _holds(phrase: Phrase, held: Ints, struck: Ints) -> Contexts:
    strokes = phrase.passage.strokes
    step = strokes.step[struck]
    share = 1 / phrase.passage.steps.count[step]
    yield "span", crossed(share, hats(abs(strokes.x[struck] - strokes.x[held]), DISTANCES))
    lost = np.minimum(phrase.gap[step + 1], strokes.end[held] - strokes.onset[struck])
    loss = np.maximum(_LEAST_LOSS, lost / (strokes.end[held] - strokes.onset[held]))
    pedalled = phrase.passage.steps.pedal_until[step] >= strokes.end[held] - _PEDAL_CHANGE_SECONDS
    yield "loss", crossed(share, np.where(pedalled, _PEDALLED_LOSS, loss))


def _turns(phrase: Phrase, first: Ints, middle: Ints, last: Ints) -> Contexts:
    strokes = phrase.passage.strokes
    step = strokes.step[middle]
    legato = 0.3 + 0.7 * np.minimum(phrase.legato[step], phrase.legato[step + 1])
    melodic = np.max([phrase.passage.steps.count[step + offset] for offset in (-1, 0, 1)], axis=0) == 1
    there, onward = strokes.x[middle] - strokes.x[first], strokes.x[last] - strokes.x[middle]
    distance = there + onward
    back, through = distance == 0, (there > 0) & (onward > 0)
    bends = each(onward < 0, there < 0)
    yield "span", crossed(legato * ~through, hats(distance, DISTANCES))
    shapes = np.hstack([each(through, there * onward == 0), bends])
    yield "interval", crossed(legato * ~back, shapes, hats(distance, (1, 2, 3, 4, 7)))
    widths = crossed(bends, hats(abs(there), (1, 2, 5)))
    yield "return", crossed(legato * back, np.hstack([each(there == 0, ~melodic), widths]))
    yield "bend", crossed(legato * melodic, each(back, ~back), bends)

    running = legato * melodic * through
    yield "run", crossed(running, hats(there, (1.2, 2.2)), hats(onward, (1.2, 2.2)))
    colours = each(strokes.black[first], strokes.black[middle], strokes.black[last])
    yield "run colours", crossed(running, colours, hats(distance, (2.4, 4)))
    semitones = abs(strokes.pitch[last] - strokes.pitch[first])
    yield "scale", each(running * (semitones > 2) * (np.maximum(there, onward) <= STEPWISE))


_READERS: dict[GroupKind, Callable[..., Contexts]] = {
    GroupKind.NOTE: note_contexts,
    GroupKind.CHORD: _chords,
    GroupKind.HOLD: _holds,
    GroupKind.MOVE: move_contexts,
    GroupKind.TURN: _turns,
}
