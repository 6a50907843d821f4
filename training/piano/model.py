"""Fits the whole piano model: the weights of the search's features, and then the networks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from handrix_core.fingering.network import Network
from handrix_core.fingering.piano.hand import PianoModel
from handrix_core.fingering.piano.solver import NETWORK_NAMES
from handrix_core.fingering.weights import Weights
from training.network import Recipe, fit_network
from training.piano.corpus import Edition
from training.piano.fitting import fit, marked_excerpts
from training.piano.labels import backwards, solved_hands, weighted

RECIPE = Recipe(updates=4500, dropout=0.3, input_dropout=0.15, decay=0.2)
NETWORK_WEIGHT = 1.75
"""The cost of a finger that the networks find e times less likely."""
BACKWARD_WEIGHT = 0.8


def fit_model(editions: Sequence[Edition]) -> PianoModel:
    fitted = fit([excerpt for edition in editions for excerpt in marked_excerpts(edition.near_marks(1))])
    weights = Weights({"network": NETWORK_WEIGHT, **fitted.values})
    near = [edition.near_marks(3) for edition in editions]
    examples = []
    for is_backward, music in enumerate((near, map(backwards, near))):
        for hand in weighted(
            [(each.composer, hand) for each in music for hand in solved_hands(each, weights)]
        ):
            flagged = np.pad(hand.features, ((0, 0), (0, 1)), constant_values=is_backward)
            examples.append(
                hand._replace(features=flagged, weights=hand.weights * BACKWARD_WEIGHT**is_backward)
            )
    networks = (fit_network(examples, replace(RECIPE, seed=seed)) for seed in range(len(NETWORK_NAMES)))
    return PianoModel(weights, tuple(map(_without_flag, networks)))


def _without_flag(network: Network) -> Network:
    """The last input says that the music is played backward, which it never is in use."""
    return Network({**network.arrays, "input": np.delete(network.arrays["input"], -2, axis=0)})
