"""What the music is like between a stroke and one of the next step."""

import numpy as np

from handrix_core.arrays import Ints
from handrix_core.fingering.piano.basis import (
    DISTANCES,
    INTERVALS,
    Contexts,
    colours,
    crossed,
    each,
    hats,
    hats_of_each,
)
from handrix_core.fingering.piano.phrase import STEPWISE, WIDEST_SKIP, Phrase
from handrix_core.side import Side

_COARSE_INTERVALS = (1, 2, 4, 7)
_TENTH = 9


def move_contexts(phrase: Phrase, inner: Ints, outer: Ints) -> Contexts:
    moves = _Moves(phrase, inner, outer)
    for read in (moves.intervals, moves.voices, moves.manner, moves.heading, moves.repeats):
        yield from read()


class _Moves:
    def __init__(self, phrase: Phrase, inner: Ints, outer: Ints) -> None:
        self.phrase, self.inner, self.outer = phrase, inner, outer
        strokes, count = phrase.passage.strokes, phrase.passage.steps.count
        self.early, self.late = np.minimum(inner, outer), np.maximum(inner, outer)
        self.outward = outer > inner
        self.step = step = strokes.step[self.late]
        self.sizes = count[step - 1], count[step]
        self.melodic = np.maximum(*self.sizes) == 1
        self.share = 1 / np.maximum(*self.sizes)
        """Every key of a chord is paired with every key of the next, so each pair counts for less."""
        self.distance = strokes.x[outer] - strokes.x[inner]
        self.moving = self.distance > 0
        self.coarse = crossed(self.moving, hats(self.distance, _COARSE_INTERVALS))
        self.legato, self.speed = phrase.legato[step], phrase.speed[step]
        lengthening = phrase.gap[step] / np.minimum(phrase.gap[step - 1], phrase.gap[step + 1])
        self.pause = np.log2(lengthening).clip(0, 2) / 2

    def intervals(self) -> Contexts:
        span = hats(self.distance, DISTANCES)
        yield "span", crossed(self.share, span)
        yield "joined span", crossed(self.share * self.legato * (0.5 + self.speed), span)
        intervals = hats(self.distance, INTERVALS)
        yield "interval", crossed(self.moving * self.share, intervals)
        yield "melodic interval", crossed(self.moving * self.melodic * self.legato, intervals)
        strokes = self.phrase.passage.strokes
        keys = colours(strokes.black[self.inner], strokes.black[self.outer])
        yield "colours", crossed(self.share * self.moving, keys)
        yield "colour interval", crossed(self.melodic, keys, self.coarse[:, :3])
        yield (
            "semitone",
            each(self.melodic & (abs(strokes.pitch[self.outer] - strokes.pitch[self.inner]) == 1)),
        )

    def voices(self) -> Contexts:
        """Whether the pair joins the innermost or outermost keys of two chords."""
        passage = self.phrase.passage
        edges = passage.steps.first, self.phrase.last
        inner, outer = (
            each(*(stroke == edge[passage.strokes.step[stroke]] for edge in edges))
            for stroke in (self.inner, self.outer)
        )
        yield "voice interval", crossed(~self.melodic, inner * outer, self.coarse)
        double = (self.sizes[0] == 2) & (self.sizes[1] == 2) & self.moving
        yield "double notes", crossed(double, inner, outer, hats(self.distance, (1, 2, 3, 6)))

    def manner(self) -> Contexts:
        passage = self.phrase.passage
        left = np.full(len(self.step), passage.side is Side.LEFT)
        manner = each(
            self.speed,
            1 - self.legato,
            self.pause,
            passage.steps.stress[self.step],
            2 * self.outward - 1,
            left,
        )
        yield "manner", crossed(self.share * self.moving, manner)
        yield "sequence", crossed(self.share, each(*self.phrase.sequences())[self.step], self.coarse)

    def heading(self) -> Contexts:
        """How long a scale or a sweep goes on past either end of the pair."""

        def beyond(sign: int, widest: float) -> Ints:
            after, before = self.phrase.ahead.run(sign, widest), self.phrase.behind.run(sign, widest)
            return np.where(self.outward == (sign > 0), after[self.late], before[self.early])

        runs = {
            (sign, widest): beyond(sign, widest) for sign in (1, -1) for widest in (STEPWISE, WIDEST_SKIP)
        }
        tune = self.melodic & self.moving
        yield "onward", crossed(tune, hats_of_each(runs.values(), (0, 1, 2, 4), skip=1))
        diatonic = tune & (self.distance <= STEPWISE) & (self.phrase.chromatic[self.step] == 0)
        yield "scale going on", each(diatonic & ~self.outward & (runs[-1, STEPWISE] > 0))

    def repeats(self) -> Contexts:
        same_key, melodic = ~self.moving, self.melodic
        kept = np.bincount(self.step, same_key)[self.step]
        same_chord = ~melodic & (kept == self.sizes[0]) & (kept == self.sizes[1])
        yield "same chord", each(same_chord & same_key)
        timing = (melodic * value for value in (self.speed, 1 - self.legato, self.pause))
        yield "repeat", crossed(same_key, each(melodic, *timing, ~melodic & ~same_chord))
        rooms = [room[self.late] for room in self.phrase.ahead.within(_TENTH).extent(4)]
        rooms += [room[self.early] for room in self.phrase.behind.within(_TENTH).extent(4)]
        yield (
            "repeat heading",
            crossed(self.share * same_key * ~same_chord, hats_of_each(rooms, (0, 2, 5), skip=1)),
        )
