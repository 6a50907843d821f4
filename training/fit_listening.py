"""Fits the network that says which pitches began at an onset. It needs the `training` extra, PyTorch.

python -m training.fit_listening /usr/share/sounds/sf2/FluidR3_GM.sf2     (Debian's fluid-soundfont-gm)
"""

import sys
from pathlib import Path

import numpy as np
import torch
from torch import nn

from handrix_core.arrays import Floats
from handrix_core.resources import resource_path
from handrix_core.teaching.listening.onsets import RATE, OnsetFinder
from handrix_core.teaching.listening.partials import PITCHES, REACH, network_inputs, spectra
from training.listening.takes import Instruments, random_take

TAKES = 700
_UPDATES, _BATCH = 7000, 512
_BEGINS = (-0.035, 0.05)
"""Seconds around an onset within which a note counts as beginning at it."""
_UNSURE = (-0.07, 0.1)
_LOOKALIKES = (-24, -19, -12, -7, -5, -2, -1, 1, 2, 5, 7, 12, 19, 24)
_CREDIT = "Fitted on random music played with FluidR3 GM by Frank Wen (MIT licence) and on modelled strings."


def examples(font: Path) -> tuple[Floats, Floats, Floats]:
    """Inputs, labels, and weights that make up for the silent pitches which are left out."""
    instruments, random = Instruments(font), np.random.default_rng(0)
    rows, found, played = [], 0, 0
    for seed in range(TAKES):
        sound, notes = random_take(instruments, seed)
        starts, pitches = np.array([n.start for n in notes]), np.array([n.pitch for n in notes])
        padded, caught = np.pad(sound, REACH), np.zeros(len(notes), bool)
        for onset in OnsetFinder().feed(sound):
            gaps = starts - onset / RATE
            begun = (_BEGINS[0] < gaps) & (gaps < _BEGINS[1])
            caught |= begun
            labels = np.isin(PITCHES, pitches[begun])
            unsure = np.isin(PITCHES, pitches[(_UNSURE[0] < gaps) & (gaps < _UNSURE[1])]) & ~labels
            chances = np.where(np.isin(PITCHES, pitches[begun, None] + _LOOKALIKES), 0.4, 0.06)
            chances[np.isin(PITCHES, pitches[(gaps > -1) & (gaps < 0.15)]) | labels] = 1
            kept = (random.random(len(PITCHES)) < chances) & ~unsure
            inputs = network_inputs(spectra(padded[onset : onset + 2 * REACH]), PITCHES[kept])
            rows.append((inputs.astype(np.float16), labels[kept], chances[kept] ** -0.5))
        found, played = found + caught.sum(), played + len(notes)
    print(f"{len(rows)} onsets, at which {found / played:.1%} of {played} notes begin", flush=True)
    inputs, labels, weights = (np.concatenate(column) for column in zip(*rows, strict=True))
    return inputs, labels.astype(np.float32), weights.astype(np.float32)


def fit(inputs: Floats, labels: Floats, weights: Floats) -> list[Floats]:
    """Each layer as (in + 1, out), with the bias last."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    layers = [nn.Linear(inputs.shape[1], 96), nn.Linear(96, 48), nn.Linear(48, 1)]
    model = nn.Sequential(layers[0], nn.ReLU(), layers[1], nn.ReLU(), layers[2])
    optimiser = torch.optim.AdamW(model.parameters(), 4e-3, weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, _UPDATES, pct_start=0.1)
    columns = [torch.from_numpy(column) for column in (inputs, labels, weights)]
    for _ in range(_UPDATES):
        rows = torch.randint(len(labels), (_BATCH,))
        given, wanted, shares = (column[rows] for column in columns)
        loss = nn.functional.binary_cross_entropy_with_logits(model(given.float())[:, 0], wanted, shares)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
    return [torch.vstack([layer.weight.T, layer.bias]).detach().numpy() for layer in layers]


def main(font: str) -> None:
    layers = {f"layer {n}": layer.astype(np.float16) for n, layer in enumerate(fit(*examples(Path(font))))}
    np.savez_compressed(resource_path("fitted") / "listening.npz", credit=np.array(_CREDIT), **layers)


if __name__ == "__main__":
    main(*sys.argv[1:])
