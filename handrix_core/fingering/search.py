"""The exact search that guitar and piano share.

A problem is a sequence of cost tables, one for each note or chord. The last axis of table t runs over the
candidates of step t, and the axes before it over those of the steps before: one such axis for costs
between neighbours, two for costs over three notes. Axes that reach back before the first step have length
1. All tables of a problem have the same number of axes, and an infinite cost forbids a move.
"""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.progress import Progress, no_progress, stage

_STEPS_PER_REPORT = 64


class NoPath(Exception):
    """Every way through the tables is forbidden."""


def costs_to_go(tables: Sequence[Floats], progress: Progress = no_progress) -> list[Floats]:
    """For each step, the least cost of all later steps, indexed like its table without the first axis."""
    remaining: list[Floats] = [np.zeros(tables[-1].shape[1:])]
    for step in range(len(tables) - 1, 0, -1):
        if step % _STEPS_PER_REPORT == 0:
            progress(1 - step / len(tables))
        remaining.append((tables[step] + remaining[-1]).min(axis=-1))
    return remaining[::-1]


def best_path(
    tables: Sequence[Floats], window: int | None = None, progress: Progress = no_progress
) -> list[int]:
    """The candidate taken at each step by a player who reads `window` steps ahead (None: to the end).

    Each choice is the first of the cheapest way through the window. A short window may lead into an
    awkward passage, but never into a forbidden one.
    """
    if not tables:
        return []
    share = 1.0 if window is None else 0.2
    remaining = costs_to_go(tables, stage(progress, 0, share))
    history = (0,) * (tables[0].ndim - 1)
    if not np.isfinite((tables[0][history] + remaining[0][history[1:]]).min()):
        raise NoPath
    path = []
    for step, table in enumerate(tables):
        ahead = remaining[step]
        if window is not None and step + window < len(tables) - 1:
            if step % _STEPS_PER_REPORT == 0:
                progress(share + (1 - share) * step / len(tables))
            ahead = np.where(np.isfinite(remaining[step + window]), 0.0, np.inf)
            for later in range(step + window, step, -1):
                ahead = (tables[later] + ahead).min(axis=-1)
        choice = int((table[history] + ahead[history[1:]]).argmin())
        path.append(choice)
        history = (*history[1:], choice)
    return path
