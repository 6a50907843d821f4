"""The trainer of every instrument's weights: Adam within bounds, and the file that it writes."""

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Floats, Ints
from handrix_core.fingering.weights import Weights, weights_path


@dataclass(frozen=True)
class Schedule:
    epochs: int
    batches: int
    """In each epoch."""
    rate: float
    """At the start; it falls to 0."""
    momentum: float = 0.9
    epsilon: float = 1e-3


def train(
    gradient_of: Callable[[Floats, Ints], Floats],
    examples: int,
    start: Floats,
    bounds: tuple[Floats | float, Floats | float],
    schedule: Schedule,
    seed: int = 0,
) -> Floats:
    """`gradient_of(weights, batch)` is the gradient of the loss on the examples with these indices."""
    random, weights, momentum = np.random.default_rng(seed), start, schedule.momentum
    batches = [
        batch
        for _ in range(schedule.epochs)
        for batch in np.array_split(random.permutation(examples), schedule.batches)
    ]
    mean = square = np.zeros(len(weights))
    for count, batch in enumerate(batches, 1):
        gradient = gradient_of(weights, batch)
        mean, square = momentum * mean + (1 - momentum) * gradient, 0.99 * square + 0.01 * gradient**2
        step = mean / (1 - momentum**count) / (np.sqrt(square / (1 - 0.99**count)) + schedule.epsilon)
        weights = np.clip(weights - schedule.rate * (1 - count / len(batches)) * step, *bounds)
    return weights


def write_weights(name: str, weights: Weights, credit: str) -> None:
    """With one line for each name."""
    lines = [
        f"  {json.dumps(key)}: {json.dumps((np.round(value, 3) + 0).tolist())}"
        for key, value in weights.values.items()
    ]
    text = f'{{\n "credit": {json.dumps(credit)},\n "weights": {{\n' + ",\n".join(lines) + "\n }\n}\n"
    weights_path(name).write_text(text, encoding="utf-8")
    print(f"Wrote {sum(map(np.size, weights.values.values())):,} weights to {weights_path(name)}")
