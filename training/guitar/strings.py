"""Fit the network that chooses strings as steel-string players do."""

import numpy as np

from handrix_core.fingering.guitar.string_features import possible_strings, string_features
from handrix_core.fingering.network import Network
from handrix_core.music.guitar import STANDARD_TUNING
from handrix_core.music.timing import note_times
from training.guitar.guitarset import Take
from training.network import LabelledNotes, Recipe, fit_network

RECIPE = Recipe(updates=1500, length=64, dropout=0.25)
_MOVES = {0: 1.0, -1: 0.5, 1: 0.5, -2: 0.3, 2: 0.3}
"""Frets by which a take is also moved along the neck, and how much it then counts."""


def _labelled(take: Take, frets_moved: int) -> LabelledNotes:
    times, strings = note_times(take.score), np.array(take.strings) - 1
    pitches = np.array([note.pitch for note in take.score.notes])
    frets = pitches - np.array(STANDARD_TUNING)[strings]
    pitches += frets_moved
    possible, accepted = possible_strings(pitches), strings[:, None] == np.arange(6)
    weights = _MOVES[frets_moved] * (possible & accepted).any(axis=1)
    if frets_moved:
        # Playing that uses open strings cannot be moved.
        weights *= np.convolve(np.minimum(frets, frets + frets_moved) <= 0, np.ones(17), "same") == 0
    features = string_features(pitches, times.onsets, times.ends).astype(np.float16)
    return LabelledNotes(features, accepted, weights, possible)


def fit_strings(takes: list[Take], recipe: Recipe = RECIPE) -> Network:
    return fit_network([_labelled(take, frets) for take in takes for frets in _MOVES], recipe)
