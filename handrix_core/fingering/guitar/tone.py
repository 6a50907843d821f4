"""Where a player would leave first position and the open strings for the sake of tone."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from handrix_core.arrays import Bools, Floats
from handrix_core.music.score import Score

TONE_LEVELS = 3
_UP_THE_NECK, _OCTAVE = 7, 12
_NEARBY_ONSETS = 6
_SECTION_ONSETS = 160
_ENOUGH = 1.25
"""More than any one note can count for."""


def tone_levels(score: Score, onsets: list[list[int]]) -> list[int]:
    """For each onset, given as indices of notes: 0, or 1 or 2 where tone counts for more than ease.

    A section that goes more than once to the twelfth fret of the top string has a level. One that
    goes to the seventh gains a level wherever there is no bass to tie the hand down.
    A beginner's tune does neither.
    """
    if not onsets:
        return []
    top_string = score.guitar.pitch(1, 0)
    frets = [note.pitch - top_string for note in score.notes]
    lowest, highest = (np.array([end(map(frets.__getitem__, each)) for each in onsets]) for end in (min, max))
    nearby = sliding_window_view(np.pad(lowest, _NEARBY_ONSETS, "edge"), 2 * _NEARBY_ONSETS + 1)
    no_bass = nearby.min(axis=1) >= -_OCTAVE
    goes_up, goes_high = (_count_near(highest >= fret) > _ENOUGH for fret in (_UP_THE_NECK, _OCTAVE))
    levels: list[int] = (1 * (no_bass & goes_up) + goes_high).tolist()
    return levels


def _count_near(found: Bools) -> Floats:
    """Each counts for less with its distance."""
    kernel = np.bartlett(2 * _SECTION_ONSETS + 1)
    return np.convolve(found, kernel)[_SECTION_ONSETS:-_SECTION_ONSETS]
