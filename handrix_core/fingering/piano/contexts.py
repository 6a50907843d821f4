"""What the music is like at each group of strokes, whichever fingers play it. No slider changes this.

Moves and turns are read from the thumb's side outward, forward or backward in time, so that a passage and
its reverse share their weights.
"""

from collections.abc import Callable

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.piano.basis import Contexts, crossed, each, hats, hats_of_each
from handrix_core.fingering.piano.lattice import Kind
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.note_contexts import note_contexts
from handrix_core.fingering.piano.phrase import STEPWISE, Phrase
from handrix_core.side import Side

DISTANCES = np.array([*np.arange(0, 10, 0.5), 10, 12, 16, 30])
"""The white keys at which strains are worked out; between them they are linear."""
_INTERVALS = (0.5, 1, 1.5, 2, 3, 4, 5, 7, 9)
_COARSE_INTERVALS = (1, 2, 4, 7)
_LEAST_LOSS = 0.25


def read_backward(kind: Kind, line: Line, groups: Ints) -> Bools:
    x = line.strokes.x
    return np.asarray((x[groups[:, 0]] > x[groups[:, -1]]) & (kind in (Kind.MOVE, Kind.TURN)))


def read_contexts(kind: Kind, phrase: Phrase, groups: Ints) -> Contexts:
    return _READERS[kind](
        phrase, *np.where(read_backward(kind, phrase.line, groups), groups.T[::-1], groups.T)
    )


def _colours(line: Line, inner: Ints, outer: Ints) -> Floats:
    first, second = line.strokes.black[inner], line.strokes.black[outer]
    return each(first & ~second, ~first & second, first & second)


def _chords(phrase: Phrase, inner: Ints, outer: Ints) -> Contexts:
    line = phrase.line
    distance = line.strokes.x[outer] - line.strokes.x[inner]
    size, adjacent = line.steps.count[line.strokes.step[inner]], outer == inner + 1
    yield "pair", each(adjacent)
    yield "span", crossed(2 / size, hats(distance, DISTANCES))
    yield "interval", crossed(each(adjacent, size == 2), hats(distance, _INTERVALS))
    yield "colours", crossed(adjacent, _colours(line, inner, outer))


def _holds(phrase: Phrase, held: Ints, struck: Ints) -> Contexts:
    strokes = phrase.line.strokes
    step = strokes.step[struck]
    share = 1 / phrase.line.steps.count[step]
    yield "span", crossed(share, hats(abs(strokes.x[struck] - strokes.x[held]), DISTANCES))
    lost = np.minimum(phrase.gap[step + 1], strokes.end[held] - strokes.onset[struck])
    yield "loss", crossed(share, np.maximum(_LEAST_LOSS, lost / (strokes.end[held] - strokes.onset[held])))


def _moves(phrase: Phrase, inner: Ints, outer: Ints) -> Contexts:
    line = phrase.line
    strokes, steps = line.strokes, line.steps
    ends = strokes.step[inner], strokes.step[outer]
    step, sizes = np.maximum(*ends), (steps.count[ends[0]], steps.count[ends[1]])
    share, melodic = 1 / np.maximum(*sizes), np.maximum(*sizes) == 1
    distance, bond, haste = strokes.x[outer] - strokes.x[inner], phrase.bond[step], phrase.haste[step]
    moving = distance > 0
    span = hats(distance, DISTANCES)
    yield "span", crossed(share, span)
    yield "joined span", crossed(share * bond * (0.5 + haste), span)

    intervals = crossed(moving, hats(distance, _INTERVALS))
    yield "interval", crossed(share, intervals)
    yield "melodic interval", crossed(melodic * bond, intervals)
    coarse = crossed(moving, hats(distance, _COARSE_INTERVALS))
    firsts = inner == steps.first[ends[0]], outer == steps.first[ends[1]]
    lasts = inner == phrase.last[ends[0]], outer == phrase.last[ends[1]]
    yield "voice interval", crossed(~melodic, each(firsts[0] & firsts[1], lasts[0] & lasts[1]), coarse)
    voices = crossed(each(firsts[0], lasts[0]), each(firsts[1], lasts[1]))
    yield (
        "double notes",
        crossed((sizes[0] == 2) & (sizes[1] == 2) & moving, voices, hats(distance, (1, 2, 3, 6))),
    )
    yield "colours", crossed(share * moving, _colours(line, inner, outer))
    yield "colour interval", crossed(melodic, _colours(line, inner, outer), coarse[:, :3])
    yield "semitone", each(melodic & (abs(strokes.pitch[outer] - strokes.pitch[inner]) == 1))

    outward = outer > inner
    pause = np.log2(phrase.gap[step] / np.minimum(phrase.gap[step - 1], phrase.gap[step + 1])).clip(0, 2) / 2
    left = np.full(len(step), line.side is Side.LEFT)
    manner = each(haste, 1 - bond, pause, steps.stress[step], 2 * outward - 1, left)
    yield "manner", crossed(share * moving, manner)
    yield "sequence", crossed(share, each(*phrase.sequences())[step], coarse)
    early, late = np.minimum(inner, outer), np.maximum(inner, outer)
    beyond = [
        np.where(
            outward == (sign > 0),
            phrase.ahead.run(sign, widest)[late],
            phrase.behind.run(sign, widest)[early],
        )
        for sign in (1, -1)
        for widest in (STEPWISE, 4.5)
    ]
    yield "onward", crossed(melodic & moving, hats_of_each(beyond, (0, 1, 2, 4), skip=1))
    diatonic = melodic & moving & (distance <= STEPWISE) & (phrase.chromatic[step] == 0)
    yield "scale going on", each(diatonic & ~outward & (beyond[2] >= 2))

    kept = np.bincount(step, ~moving, len(steps.count))[step]
    same_chord = ~melodic & (kept == sizes[0]) & (kept == sizes[1])
    yield "same chord", each(same_chord & ~moving)
    repeats = each(melodic, melodic * haste, melodic * (1 - bond), melodic * pause, ~melodic & ~same_chord)
    yield "repeat", crossed(~moving, repeats)
    rooms = [room[late] for room in phrase.ahead.within(9).extent(4)]
    rooms += [room[early] for room in phrase.behind.within(9).extent(4)]
    yield "repeat heading", crossed(share * ~moving * ~same_chord, hats_of_each(rooms, (0, 2, 5), skip=1))


def _turns(phrase: Phrase, first: Ints, middle: Ints, last: Ints) -> Contexts:
    strokes = phrase.line.strokes
    step = strokes.step[middle]
    bond = 0.3 + 0.7 * np.minimum(phrase.bond[step], phrase.bond[step + 1])
    melodic = np.max([phrase.line.steps.count[step + offset] for offset in (-1, 0, 1)], axis=0) == 1
    there, onward = strokes.x[middle] - strokes.x[first], strokes.x[last] - strokes.x[middle]
    distance = there + onward
    back, through = distance == 0, (there > 0) & (onward > 0)
    bends = each(onward < 0, there < 0)
    yield "span", crossed(bond * ~through, hats(distance, DISTANCES))
    shapes = np.hstack([each(through, there * onward == 0), bends])
    yield "interval", crossed(bond * ~back, shapes, hats(distance, (1, 2, 3, 4, 7)))
    widths = crossed(bends, hats(abs(there), (1, 2, 5)))
    yield "return", crossed(bond * back, np.hstack([each(there == 0, ~melodic), widths]))
    yield "bend", crossed(bond * melodic, each(back, ~back), bends)

    running = bond * melodic * through
    yield "run", crossed(running, hats(there, (1.2, 2.2)), hats(onward, (1.2, 2.2)))
    colours = each(strokes.black[first], strokes.black[middle], strokes.black[last])
    yield "run colours", crossed(running, colours, hats(distance, (2.4, 4)))
    semitones = abs(strokes.pitch[last] - strokes.pitch[first])
    yield "scale", each(running * (semitones > 2) * (np.maximum(there, onward) <= STEPWISE))


_READERS: dict[Kind, Callable[..., Contexts]] = {
    Kind.NOTE: note_contexts,
    Kind.CHORD: _chords,
    Kind.HOLD: _holds,
    Kind.MOVE: _moves,
    Kind.TURN: _turns,
}
