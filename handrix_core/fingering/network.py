"""A small bidirectional LSTM, run with numpy. `training/network.py` fits it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.progress import Progress, no_progress
from handrix_core.resources import resource_path

WINDOW = 96
"""Notes read at once. A long piece is cut into overlapping windows, which run side by side."""
_MARGIN = 16
_WINDOWS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Network:
    arrays: Mapping[str, Floats]
    """`input` and `output` are (in + 1, out), with the bias last. For each layer n, `forward n` is
    (2, in + 1, 4 × hidden) and `recurrent n` is (2, hidden, 4 × hidden), by direction, with the gates in the
    order input, forget, output, cell.
    """

    def log_probabilities(self, features: Floats, progress: Progress = no_progress) -> Floats:
        """(notes, classes), from (notes, features) in order of time."""
        count = len(features)
        logits = np.zeros((count, self.arrays["output"].shape[1]), np.float32)
        size = min(count, WINDOW)
        starts = np.array([*range(0, count - size, WINDOW - 2 * _MARGIN), count - size])
        for first in range(0, len(starts) if count else 0, _WINDOWS_AT_ONCE):
            progress(first / len(starts))
            some = starts[first : first + _WINDOWS_AT_ONCE]
            read = self._read(features[np.arange(size)[:, None] + some].astype(np.float32))
            for column, start in enumerate(some.tolist()):
                skip = _MARGIN if start else 0
                logits[start + skip : start + size] = read[skip:, column]
        logits -= logits.max(axis=1, keepdims=True)
        return np.asarray(logits - np.log(np.exp(logits).sum(axis=1, keepdims=True)))

    def _read(self, values: Floats) -> Floats:
        """(notes, windows, features) to (notes, windows, classes)."""
        values, layer = np.maximum(_affine(values, self.arrays["input"]), 0), 0
        while f"forward {layer}" in self.arrays:
            values = _lstm(values, self.arrays[f"forward {layer}"], self.arrays[f"recurrent {layer}"])
            layer += 1
        return _affine(values, self.arrays["output"])


def _affine(values: Floats, matrix: Floats) -> Floats:
    flat = values.reshape(-1, values.shape[-1]) @ matrix[:-1] + matrix[-1]
    return np.asarray(flat.reshape(*values.shape[:-1], -1))


def _lstm(values: Floats, forward: Floats, recurrent: Floats) -> Floats:
    size = recurrent.shape[1]
    # sigmoid(x) is (1 + tanh(x / 2)) / 2, so one call serves all four gates.
    halve = np.where(np.arange(4 * size) < 3 * size, 0.5, 1).astype(np.float32)
    forward, recurrent = forward * halve, recurrent * halve
    given = np.stack([_affine(values, forward[0]), _affine(values, forward[1])[::-1]], axis=1)
    states = np.empty((*given.shape[:-1], size), np.float32)
    hidden = cell = np.zeros(states.shape[1:], np.float32)
    for step, inputs in enumerate(given):
        gates = np.tanh(inputs + hidden @ recurrent)
        shares = 0.5 * gates[..., : 3 * size] + 0.5
        cell = shares[..., size : 2 * size] * cell + shares[..., :size] * gates[..., 3 * size :]
        hidden = states[step] = shares[..., 2 * size :] * np.tanh(cell)
    return np.concatenate([states[:, 0], states[::-1, 1]], axis=-1)


def network_path(name: str) -> Path:
    return resource_path("fitted", f"{name}.npz")


def load_network(path: Path) -> Network:
    with np.load(path) as stored:
        return Network({key: stored[key].astype(np.float32) for key in stored.files if key != "credit"})


@cache
def shipped_network(name: str) -> Network:
    return load_network(network_path(name))
