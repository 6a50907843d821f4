"""Two neighbouring keys in turn, with the rest of the hand free."""

import numpy as np

from handrix_core.fingering.piano.patterns.outline import Clarity, Outline, Pattern, PatternKind, linked_runs

_QUICK_SECONDS = 0.16
_SHORTEST, _SHORTEST_QUICK, _SHORTEST_PLAIN = 4, 6, 8


def find_trills(outline: Outline) -> tuple[list[Pattern], list[Pattern]]:
    """The quick ones, and the slow or short ones."""
    interval = outline.interval
    step = outline.melodic & (abs(interval) <= 2) & (interval != 0) & ~outline.stop[:-1]
    returns = step & np.append(False, step[:-1] & (interval[1:] == -interval[:-1]))
    quick: list[Pattern] = []
    slow: list[Pattern] = []
    for run in linked_runs(returns, _SHORTEST - 1):
        steps = range(run.start - 1, run.stop)
        is_quick = (
            np.median(outline.gap[run.start : run.stop]) < _QUICK_SECONDS and len(steps) >= _SHORTEST_QUICK
        )
        clarity = Clarity.CLEAR if len(steps) >= _SHORTEST_QUICK else Clarity.EMBEDDED
        if len(steps) >= _SHORTEST_PLAIN:
            clarity = Clarity.PLAIN
        (quick if is_quick else slow).append(Pattern(PatternKind.TRILL, steps, clarity))
    return quick, slow
