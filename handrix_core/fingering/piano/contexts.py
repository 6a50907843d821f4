"""What the music is like at each group of strokes, whichever fingers play it.

A context is a named array (groups, columns), mostly of shares between 0 and 1. None depends on a slider.
Moves and turns are read from the thumb's side outward, forward or backward in time, so that a passage and
its reverse share their weights.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.fingering.piano.lattice import Kind
from handrix_core.fingering.piano.line import Line
from handrix_core.fingering.piano.phrase import SIGHT, Phrase
from handrix_core.progress import Progress
from handrix_core.side import Side

DISTANCES = np.array([*np.arange(0, 10, 0.5), 10, 12, 16, 30])
"""The white keys at which physical costs are worked out; between them they are linear."""
_INTERVALS = (0.5, 1, 1.5, 2, 3, 4, 5, 7, 9)
_COARSE_INTERVALS = (1, 2, 4, 7)
_EXTENTS = (0, 1, 2, 3, 4, 7)
_OCTAVE = 7.05
_FIFTH = 4.45

Column = NDArray[Any]
Named = Iterator[tuple[str, Column]]


@dataclass(frozen=True, eq=False)
class Contexts:
    values: Floats
    """(groups, columns), all the contexts of one kind side by side."""
    columns: dict[str, slice]
    backward: Bools
    """Which groups are read backward in time."""


def read_contexts(line: Line, members: dict[Kind, Ints], progress: Progress) -> dict[Kind, Contexts]:
    phrase = Phrase(line)
    readers = {
        Kind.NOTE: _notes,
        Kind.CHORD: _chords,
        Kind.HOLD: _holds,
        Kind.MOVE: _moves,
        Kind.TURN: _turns,
    }
    contexts = {}
    for count, (kind, groups) in enumerate(members.items()):
        backward = line.strokes.x[groups[:, 0]] > line.strokes.x[groups[:, -1]]
        backward &= kind in (Kind.MOVE, Kind.TURN)
        parts, columns, width = [], {}, 0
        for name, part in readers[kind](line, phrase, *np.where(backward, groups.T[::-1], groups.T)):
            progress(count / len(members))
            parts.append(part.astype(np.float32))
            columns[name] = slice(width, width := width + part.shape[1])
        contexts[kind] = Contexts(np.hstack(parts), columns, backward)
    return contexts


def _hats(values: Column, knots: Sequence[float] | Floats) -> Floats:
    """Each value shared between the knots on either side, so that weights make a line through the knots."""
    place = np.interp(values, knots, np.arange(len(knots))).astype(np.float32)
    return np.maximum(0, 1 - abs(place[:, None] - np.arange(len(knots), dtype=np.float32)))


def _each(*columns: Column) -> Floats:
    return np.stack(columns, axis=1, dtype=np.float32)


def _crossed(first: Column, second: Column) -> Floats:
    """Every column of one times every column of the other; a plain vector is one column."""
    first, second = (part[:, None] if part.ndim == 1 else part for part in (first, second))
    both = np.multiply(first[:, :, None], second[:, None, :], dtype=np.float32)
    return both.reshape(len(first), first.shape[1] * second.shape[1])


def _haste(gap: Floats) -> Floats:
    """1 for notes a twelfth of a second apart, and 0 from two thirds of a second."""
    return np.asarray((np.log2(0.67 / gap) / 3).clip(0, 1))


def _notes(line: Line, phrase: Phrase, stroke: Ints) -> Named:
    step, x, black = line.strokes.step[stroke], line.strokes.x, line.strokes.black
    steps = line.steps
    size, first, last = steps.count[step], steps.first[step], phrase.last[step]
    alone, left = size == 1, np.full(len(step), line.side is Side.LEFT)
    before, after = phrase.gap[step], phrase.gap[step + 1]
    yield "note", _each(np.ones(len(step)), left, ~alone, left & ~alone)
    yield "black", _crossed(black, _each(np.ones(len(step)), alone, _haste(np.minimum(before, after))))
    lengthening = np.log2(after / before).clip(-2, 2) / 2
    rhythm = _each(
        steps.stress[step], steps.grace[step], _haste(after), lengthening.clip(0), (-lengthening).clip(0),
        1 - phrase.bond[step], 1 - phrase.bond[step + 1],
    )  # fmt: skip
    yield "rhythm", _crossed(alone, rhythm)
    yield "left rhythm", _crossed(alone & left, rhythm)
    inward, outward = x - x[first], x[last] - x
    yield "chord place", _crossed(~alone, np.hstack([_hats(inward, _EXTENTS), _hats(outward, _EXTENTS)]))
    for name, view in (("ahead", phrase.ahead), ("behind", phrase.behind)):
        for label, extents in (
            ("near", view.within(_OCTAVE + 2).extent(3)),
            ("octave", view.within(_OCTAVE).extent(SIGHT)),
            ("fifth", view.within(_FIFTH).extent(SIGHT)),
        ):
            yield f"{label} {name}", np.hstack([_hats(extent, _EXTENTS) for extent in extents])
        runs = [_hats(view.run(sign, 1.7), (0, 1, 2, 3, 4, 5, 6, 7, 8))[:, 1:] for sign in (1, -1)]
        yield f"run {name}", _crossed(alone, np.hstack(runs))
        runs = [_hats(view.run(sign, 4.5), (0, 1, 2, 3, 4, 6))[:, 1:] for sign in (1, -1)]
        yield f"sweep {name}", _crossed(alone, np.hstack(runs))


def _chords(line: Line, phrase: Phrase, inner: Ints, outer: Ints) -> Named:
    strokes = line.strokes
    distance, size = strokes.x[outer] - strokes.x[inner], line.steps.count[strokes.step[inner]]
    adjacent = outer == inner + 1
    yield "span", _crossed(2 / size, _hats(distance, DISTANCES))
    yield "interval", _crossed(_each(adjacent, size == 2), _hats(distance, _INTERVALS))
    yield "colours", _crossed(adjacent, _colours(line, inner, outer))


def _holds(line: Line, phrase: Phrase, held: Ints, struck: Ints) -> Named:
    strokes = line.strokes
    step = strokes.step[struck]
    share = 1 / line.steps.count[step]
    yield "span", _crossed(share, _hats(abs(strokes.x[struck] - strokes.x[held]), DISTANCES))
    lost = np.minimum(phrase.gap[step + 1], strokes.end[held] - strokes.onset[struck])
    yield "loss", _crossed(share, lost / (strokes.end[held] - strokes.onset[held]))


def _colours(line: Line, inner: Ints, outer: Ints) -> Floats:
    first, second = line.strokes.black[inner], line.strokes.black[outer]
    return _each(first & ~second, ~first & second, first & second)


def _moves(line: Line, phrase: Phrase, inner: Ints, outer: Ints) -> Named:
    strokes, steps = line.strokes, line.steps
    from_step, to_step = strokes.step[inner], strokes.step[outer]
    step = np.maximum(from_step, to_step)
    sizes = steps.count[from_step], steps.count[to_step]
    share, melodic = 1 / np.maximum(*sizes), np.maximum(*sizes) == 1
    distance, bond, haste = strokes.x[outer] - strokes.x[inner], phrase.bond[step], _haste(phrase.gap[step])
    moving = distance > 0
    span = _hats(distance, DISTANCES)
    yield "span", _crossed(share, span)
    yield "joined span", _crossed(share * bond * (0.5 + haste), span)

    intervals = _crossed(moving, _hats(distance, _INTERVALS))
    coarse = _crossed(moving, _hats(distance, _COARSE_INTERVALS))
    inner_voice = (inner == steps.first[from_step]) & (outer == steps.first[to_step])
    outer_voice = (inner == phrase.last[from_step]) & (outer == phrase.last[to_step])
    yield "interval", _crossed(share, intervals)
    yield "melodic interval", _crossed(melodic * bond, intervals)
    yield "voice interval", _crossed(_each(inner_voice & ~melodic, outer_voice & ~melodic), coarse)
    outward = np.where(to_step > from_step, 1, -1)
    lengthened = (
        np.log2(phrase.gap[step] / np.minimum(phrase.gap[step - 1], phrase.gap[step + 1])).clip(0, 2) / 2
    )
    left = np.full(len(step), line.side is Side.LEFT)
    manner = _each(haste, 1 - bond, lengthened, steps.stress[step], outward, left)
    yield "manner", _crossed(share * moving, manner)
    yield "manner interval", _crossed(_crossed(share, manner), coarse)
    yield "colours", _crossed(share * moving, _colours(line, inner, outer))
    yield "colour interval", _crossed(_crossed(melodic, _colours(line, inner, outer)), coarse[:, :3])

    kept = np.bincount(step, ~moving, len(steps.count))[step]
    same_chord = ~melodic & (kept == sizes[0]) & (kept == sizes[1])
    repeats = _each(
        melodic, melodic * haste, melodic * (1 - bond), melodic * lengthened, ~melodic & ~same_chord
    )
    yield "repeat", _crossed(~moving, repeats)
    yield "same chord", _each(same_chord & ~moving)


def _turns(line: Line, phrase: Phrase, first: Ints, middle: Ints, last: Ints) -> Named:
    strokes = line.strokes
    step = strokes.step[middle]
    bond = np.minimum(phrase.bond[step], phrase.bond[step + 1]) * 0.7 + 0.3
    melodic = np.max([line.steps.count[step + offset] for offset in (-1, 0, 1)], axis=0) == 1
    there, onward = strokes.x[middle] - strokes.x[first], strokes.x[last] - strokes.x[middle]
    distance = there + onward
    back, through = distance == 0, (there > 0) & (onward > 0)
    peak, trough = onward < 0, there < 0
    yield "span", _crossed(bond * ~through, _hats(distance, DISTANCES))
    shapes = _crossed(bond * ~back, _each(through, peak, trough, ~(through | peak | trough)))
    yield "interval", _crossed(shapes, _hats(distance, (1, 2, 3, 4, 7)))
    width = _hats(abs(there), (1, 2, 5))
    yield (
        "return",
        _crossed(back * bond, np.hstack([_each(there == 0, ~melodic), _crossed(_each(peak, trough), width)])),
    )
    sizes = _crossed(_hats(abs(there), (1.2, 2.2)), _hats(abs(onward), (1.2, 2.2)))
    yield "through", _crossed(through * bond * melodic, sizes)
    yield "turn", _crossed(bond * melodic, _crossed(_each(back, ~back), _each(peak, trough)))
    colours = _each(*(strokes.black[each] for each in (first, middle, last)))
    yield "through colours", _crossed(through * bond * melodic, _crossed(colours, _hats(distance, (2.4, 4))))
