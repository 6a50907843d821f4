"""How hard each bar is: its cost for each second that it lasts."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.fingering.result import Fingering, Term
from handrix_core.music.score import Score
from handrix_core.music.timing import TempoMap

PASSAGE_BARS = 2
PASSAGE_COUNT = 5


@dataclass(frozen=True)
class HardPassage:
    bars: range
    difficulty: float
    main_term: Term


@dataclass(frozen=True)
class Difficulty:
    by_bar: tuple[float, ...]
    """0 for the easiest bar of the piece to 1 for its hardest."""
    hardest: tuple[HardPassage, ...]


def rate_bars(score: Score, fingering: Fingering) -> Difficulty:
    edges = np.array([*(float(bar.start) for bar in score.bars), float(score.bars[-1].end)])
    bars = np.searchsorted(edges[:-1], score.quarters[0], side="right") - 1
    costs = np.zeros((len(score.bars), len(fingering.terms)))
    np.add.at(costs, bars, fingering.term_costs * [term.is_difficulty for term in fingering.terms])
    seconds = np.diff(TempoMap(score).all_seconds(edges))
    # A pickup is short, not hard.
    rates = costs / np.maximum(seconds, np.median(seconds) / 2)[:, None]
    totals = rates.sum(axis=1)
    levels = (totals - totals.min()) / np.ptp(totals) if np.ptp(totals) > 1e-9 else np.zeros_like(totals)
    return Difficulty(tuple(levels.tolist()), _hardest(levels, rates, fingering.terms))


def _hardest(levels: Floats, rates: Floats, terms: tuple[Term, ...]) -> tuple[HardPassage, ...]:
    length = min(PASSAGE_BARS, len(levels))
    means = np.convolve(levels, np.ones(length) / length, mode="valid")
    passages: list[HardPassage] = []
    while len(passages) < PASSAGE_COUNT and means.max() > 0:
        first = int(means.argmax())
        # The term that stands out here, not the one that is largest everywhere.
        excess = rates[first : first + length].mean(axis=0) - np.median(rates, axis=0)
        passages.append(
            HardPassage(range(first, first + length), float(means[first]), terms[int(excess.argmax())])
        )
        means[max(0, first - length + 1) : first + length] = 0
    return tuple(passages)
