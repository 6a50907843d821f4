"""Where repeats and jumps join steps that are not neighbours on the page, and part ones that are."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.music.score import Score
from handrix_core.music.timeline import played_bars
from handrix_core.music.timing import TempoMap


class Jump(NamedTuple):
    source: int
    """The last step before it."""
    target: int
    seconds: float
    """From the one onset to the other."""


def find_jumps(score: Score, quarters: Floats) -> tuple[list[Jump], Bools]:
    """For steps at these written times: the jumps, and which steps are ever played after the one before."""
    moves = set(pairwise(played_bars(score.bars)))
    follows = np.ones(len(quarters), bool)
    leaps = sorted((left, reached) for left, reached in moves if reached != left + 1)
    if not leaps:
        return [], follows
    tempo, jumps = TempoMap(score), []
    for left, reached in leaps:
        end, start = float(score.bars[left].end), float(score.bars[reached].start)
        after, target = np.searchsorted(quarters, (end, start)).tolist()
        if after > 0 and target < len(quarters):
            seconds = tempo.seconds(end) - tempo.seconds(quarters[after - 1])
            jumps.append(
                Jump(after - 1, target, seconds + tempo.seconds(quarters[target]) - tempo.seconds(start))
            )
        if (left, left + 1) not in moves:
            follows[after : after + 1] = False
    return jumps, follows
