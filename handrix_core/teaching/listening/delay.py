"""How long sound takes to leave the speakers and the answer to come back."""

from collections.abc import Sequence
from statistics import median

CLICKS, CLICK_GAP_SECONDS = 8, 0.75
LONGEST_SECONDS = 0.5
_EARLIEST_SECONDS = -0.15
_AGREEMENT_SECONDS = 0.035
_FEWEST = 5


def measured_delay(clicks: Sequence[float], onsets: Sequence[float]) -> float | None:
    """The earliest lag on which most clicks agree, or None. Onsets are the clicks' own, or a player's."""
    lags = [
        [o - click for o in onsets if _EARLIEST_SECONDS < o - click < LONGEST_SECONDS] for click in clicks
    ]
    for lag in sorted(lag for of_click in lags for lag in of_click):
        agreeing = [
            next((g for g in each if lag <= g <= lag + 2 * _AGREEMENT_SECONDS), None) for each in lags
        ]
        if len(found := [each for each in agreeing if each is not None]) >= _FEWEST:
            return max(0.0, median(found))
    return None
