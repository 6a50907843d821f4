"""The maths of a conditional random field over the cost tables of `handrix_core.fingering.search`.

A path's probability is proportional to exp(-cost). With partly marked music, the likelihood is that of all
the paths which agree with the marks.
"""

from collections.abc import Sequence

import numpy as np

from handrix_core.arrays import Bools, Floats

_LARGEST_EXPONENT = 200.0


def marginals(
    tables: Sequence[Floats], allowed: Sequence[Bools | None] | None = None
) -> tuple[float, list[Floats]]:
    """-log Σ exp(-cost) over the paths, and the probability of passing through each cell of each table.

    `allowed[t]` keeps step t to some of its candidates; None leaves it free.
    """
    energy = 0.0
    forward = np.ones(tables[0].shape[:-1])
    steps = []
    for table, kept in zip(tables, allowed or [None] * len(tables), strict=True):
        costs = table if kept is None else np.where(kept, table, np.inf)
        least = costs.min()
        # The cap keeps a dear but possible move from rounding to a forbidden one.
        odds = np.exp(-np.minimum(costs - least, _LARGEST_EXPONENT)) * (costs < np.inf)
        if len(table) == 1:
            forward = forward.sum(axis=0, keepdims=True)
        reached = forward[..., None] * odds
        total = reached.sum()
        energy += least - np.log(total)
        steps.append((forward, odds / total))
        forward = reached.sum(axis=0) / total
    backward = np.ones(forward.shape)
    shares = []
    for before, odds in reversed(steps):
        onward = odds * backward
        shares.append(before[..., None] * onward)
        backward = onward.sum(axis=-1)
    return float(energy), shares[::-1]


def marked_loss(
    tables: Sequence[Floats], allowed: Sequence[Bools | None], margin: float = 0.0
) -> tuple[float, list[Floats]]:
    """-log P(marks), and its derivative by each cell of each table. Some path must agree with the marks.

    With a `margin`, each step that goes against its mark counts as that much cheaper, so that a fit makes
    the marks win clearly. This suits a search that takes the one best path.
    """
    rivals = [
        table if kept is None else table - margin * ~kept for table, kept in zip(tables, allowed, strict=True)
    ]
    free_energy, free = marginals(rivals)
    marked_energy, marked = marginals(tables, allowed)
    return marked_energy - free_energy, [ours - theirs for ours, theirs in zip(marked, free, strict=True)]
