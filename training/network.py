"""Fits the network of `handrix_core.fingering.network`. It needs the `training` extra, PyTorch."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from handrix_core.arrays import Bools, Floats
from handrix_core.fingering.network import Network


class LabelledNotes(NamedTuple):
    features: Floats
    """(notes, features), in order of time."""
    accepted: Bools
    """(notes, classes): the right answers. A note with none must have no weight."""
    weights: Floats
    """(notes,)."""
    possible: Bools | None = None
    """(notes, classes), when some classes are ruled out; the caller must rule them out at run time too."""


@dataclass(frozen=True)
class Recipe:
    updates: int = 1500
    batch: int = 32
    length: int = 48
    hidden: int = 64
    layers: int = 2
    rate: float = 6e-3
    dropout: float = 0.2
    input_dropout: float = 0.0
    decay: float = 0.05
    seed: int = 0


def _dropped(values: torch.Tensor, share: float) -> torch.Tensor:
    """Dropout with one mask for a whole sequence, which is much quicker to draw."""
    return values * nn.functional.dropout(torch.ones(values.shape[1:]), share)


class _Model(nn.Module):
    def __init__(self, features: int, classes: int, recipe: Recipe) -> None:
        super().__init__()
        size = recipe.hidden
        self.input, self.output = nn.Linear(features, size), nn.Linear(2 * size, classes)
        self.layers = nn.ModuleList(
            nn.LSTM(2 * size if layer else size, size, bidirectional=True) for layer in range(recipe.layers)
        )
        self._recipe = recipe

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        values = self.input(_dropped(values, self._recipe.input_dropout)).relu()
        for layer in self.layers:
            values = layer(_dropped(values, self._recipe.dropout))[0]
        return self.output(_dropped(values, self._recipe.dropout))

    def as_network(self) -> Network:
        def affine(weight: torch.Tensor, bias: torch.Tensor) -> Floats:
            return torch.vstack([weight.T, bias]).detach().numpy()

        arrays = {"input": affine(self.input.weight, self.input.bias)}
        arrays["output"] = affine(self.output.weight, self.output.bias)
        for number, layer in enumerate(self.layers):
            order = np.arange(4 * layer.hidden_size).reshape(4, -1)[[0, 1, 3, 2]].ravel()
            ways = layer.all_weights
            arrays[f"forward {number}"] = np.stack([affine(w, b + c) for w, _, b, c in ways])[..., order]
            arrays[f"recurrent {number}"] = np.stack([u.detach().numpy().T for _, u, _, _ in ways])[
                ..., order
            ]
        # As it will be once stored.
        return Network({key: array.astype(np.float16).astype(np.float32) for key, array in arrays.items()})


def fit_network(examples: Sequence[LabelledNotes], recipe: Recipe) -> Network:
    """On random stretches, drawn more often where there is more weight."""
    torch.manual_seed(recipe.seed)
    torch.set_flush_denormal(True)
    random, length = np.random.default_rng(recipe.seed), recipe.length
    features, accepted, weights = (np.concatenate(part) for part in list(zip(*examples, strict=True))[:3])
    possible = np.concatenate(
        [np.ones_like(e.accepted) if e.possible is None else e.possible for e in examples]
    )
    sizes = np.array([len(example.weights) for example in examples])
    ends = np.repeat(sizes.cumsum(), sizes)
    begins = ends - np.repeat(sizes, sizes)
    # Dense stretches are drawn more often and count for less each time, which leaves the weights as given.
    density = np.sqrt(np.convolve(weights, np.ones(length) / length, "same")) + 1e-3
    centres = random.choice(len(weights), (recipe.updates, recipe.batch), p=density / density.sum())
    weights = (weights / density).astype(np.float32)
    model = _Model(features.shape[1], accepted.shape[1], recipe)
    optimiser = torch.optim.AdamW(model.parameters(), recipe.rate, weight_decay=recipe.decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, recipe.rate, recipe.updates, pct_start=0.1)
    for centre in centres:
        start = np.maximum(begins[centre], np.minimum(centre - length // 2, ends[centre] - length))
        rows = start + np.arange(length)[:, None]
        inside = rows < ends[centre]
        rows = np.minimum(rows, ends[centre] - 1)
        logits = model(torch.from_numpy(features[rows].astype(np.float32) * inside[..., None]))
        logits = logits.masked_fill(torch.from_numpy(~possible[rows]), -1e4)
        right = logits.masked_fill(torch.from_numpy(~accepted[rows]), -1e4).logsumexp(-1)
        share = torch.from_numpy(weights[rows] * inside)
        loss = ((logits.logsumexp(-1) - right) * share).sum() / (share.sum() + 1e-6)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
    return model.as_network()


def save_network(network: Network, path: Path, credit: str) -> None:
    halves = {key: array.astype(np.float16) for key, array in network.arrays.items()}
    np.savez_compressed(path, credit=np.array(credit), **halves)
