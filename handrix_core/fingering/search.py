"""The exact search that guitar and piano share.

A problem is a sequence of cost tables, one for each note or chord. The last axis of table t runs over the
candidates of step t, and the axes before it over those of the steps before: one such axis for costs
between neighbours, two for costs over three notes. Axes that reach back before the first step have length
1, and so may the first axis of a table whose costs do not depend on it. All tables of a problem have the
same number of axes, and an infinite cost forbids a move.
"""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.progress import Progress, no_progress, stage

_STEPS_PER_REPORT = 16
_FEW_WINDOWS = 6
_ROUNDING = 1e-9


class NoPath(Exception):
    """Every way through the tables is forbidden."""


def costs_to_go(tables: Sequence[Floats], progress: Progress = no_progress) -> list[Floats]:
    """For each step, the least cost of all later steps, indexed like its table without the first axis."""
    remaining: list[Floats] = [np.zeros(tables[-1].shape[1:])]
    for step in range(len(tables) - 1, 0, -1):
        if step % _STEPS_PER_REPORT == 0:
            progress(1 - step / len(tables))
        remaining.append(np.minimum.reduce(tables[step] + remaining[-1], axis=-1))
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
    share = 0.8 if window is None else 0.3
    ahead = costs_to_go(tables, stage(progress, 0, share))
    if not np.isfinite((tables[0] + ahead[0]).min()):
        raise NoPath
    if window is not None:
        ahead = _costs_in_view(tables, ahead, window, stage(progress, share, 0.8))
    history = (0,) * (tables[0].ndim - 1)
    path = []
    for step, table in enumerate(tables):
        if step % _STEPS_PER_REPORT == 0:
            progress(0.8 + 0.2 * step / len(tables))
        choice = int((_row(table, history) + _row(ahead[step], history[1:])).argmin())
        path.append(choice)
        history = (*history[1:], choice)
    return path


def _row(table: Floats, history: tuple[int, ...]) -> Floats:
    row: Floats = table[(0, *history[1:]) if history and len(table) == 1 else history]
    return row


def _costs_in_view(
    tables: Sequence[Floats], remaining: list[Floats], window: int, progress: Progress
) -> list[Floats]:
    """Like `costs_to_go`, but counting only the `window` steps after each.

    All the windows that cover a step go through its table together, along the first axis of `views`, nearest
    end first. A window that reaches the last step sees `remaining`.
    """
    in_view = list(remaining)
    views: Floats = np.zeros((0, *remaining[-1].shape))
    # numpy takes a minimum several times faster along the first axis than along a short last one.
    last_first = (-1, *range(tables[0].ndim))
    for step in range(len(tables) - 2, -1, -1):
        table, later = tables[step + 1][None].transpose(last_first), views[:, None].transpose(last_first)
        views = np.empty((len(views) + 1, *remaining[step].shape))
        views[0] = np.where(remaining[step] < np.inf, 0.0, np.inf)
        np.minimum.reduce(np.add(table, later, order="C"), out=views[1:])
        if len(views) > window:
            in_view[step], views = views[-1].copy(), views[:-1]
        if step % _STEPS_PER_REPORT == 0:
            progress(1 - step / len(tables))
        if len(views) > _FEW_WINDOWS and step % _FEW_WINDOWS == 0:
            views = _still_short_sighted(views, remaining[step])
    return in_view


def _still_short_sighted(views: Floats, remaining: Floats) -> Floats:
    """Drop the far windows that differ from `remaining` by a constant, since they choose as it does."""
    possible = remaining < np.inf
    differ = np.ptp(views[:, possible] - remaining[possible], axis=1) > _ROUNDING
    return views[: 1 + np.flatnonzero(differ).max(initial=-1)]
