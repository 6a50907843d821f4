"""Where a player would leave first position and the open strings for the sake of tone."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from handrix_core.music.score import Score

TONE_LEVELS = 3
_UP_THE_NECK, _OCTAVE = 7, 12
_NEARBY_ONSETS = 6


def tone_levels(score: Score, onsets: list[list[int]]) -> list[int]:
    """For each onset, given as indices of notes: 0, or 1 or 2 where tone counts for more than ease.

    A piece that reaches the twelfth fret of the top string has a level throughout. One that reaches the
    seventh gains a level wherever there is no bass to tie the hand down. A beginner's tune does neither.
    """
    if not onsets:
        return []
    top_string = score.guitar.pitch(1, 0)
    frets = [note.pitch - top_string for note in score.notes]
    lowest = np.pad([min(map(frets.__getitem__, indices)) for indices in onsets], _NEARBY_ONSETS, "edge")
    no_bass = sliding_window_view(lowest, 2 * _NEARBY_ONSETS + 1).min(axis=1) >= -_OCTAVE
    levels: list[int] = (no_bass * (max(frets) >= _UP_THE_NECK) + int(max(frets) >= _OCTAVE)).tolist()
    return levels
