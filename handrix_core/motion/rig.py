"""A few controlling curves, and how the others follow from them."""

from dataclasses import dataclass, replace

import numpy as np

from handrix_core.motion.curves import Curves

_NOISE_SECONDS = 0.25


@dataclass(frozen=True)
class Constant:
    curve: str
    mean: float
    range: float


@dataclass(frozen=True)
class Dependent:
    """curve = gain · controller + offset, which has the mean and the deviation of the original."""

    curve: str
    controller: str
    gain: float
    offset: float
    rmsd: float

    @property
    def sign(self) -> int:
        return -1 if self.gain < 0 else 1


@dataclass(frozen=True)
class Rig:
    kept: tuple[str, ...]
    constants: tuple[Constant, ...]
    dependents: tuple[Dependent, ...]

    def check(self, curves: Curves) -> None:
        """Raise unless the clip has every curve that the rig names."""
        curves.columns([*self.kept, *(c.curve for c in self.constants)])
        curves.columns(name for item in self.dependents for name in (item.curve, item.controller))

    def driver(self, curve: str) -> tuple[str, float] | None:
        """The curve to edit in order to move this one, and the gain from it. None for a constant."""
        if any(item.curve == curve for item in self.constants):
            return None
        return next(
            ((d.controller, d.gain) for d in self.dependents if d.curve == curve and d.gain), (curve, 1.0)
        )

    def apply(self, curves: Curves, noise: float = 0.0, seed: int = 0) -> Curves:
        """Rebuild the constant and dependent curves of any clip, with `noise` degrees of drift."""
        values = curves.values.copy()
        constant = curves.columns(item.curve for item in self.constants)
        dependent = curves.columns(item.curve for item in self.dependents)
        controllers = curves.values[:, curves.columns(item.controller for item in self.dependents)]
        values[:, constant] = [item.mean for item in self.constants]
        values[:, dependent] = controllers * [d.gain for d in self.dependents] + [
            d.offset for d in self.dependents
        ]
        if noise > 0 and len(values) > 1:
            from scipy.ndimage import gaussian_filter1d

            white = np.random.default_rng(seed).standard_normal((len(values), len(constant + dependent)))
            drift = gaussian_filter1d(white, min(_NOISE_SECONDS * curves.fps, 100.0), axis=0)
            values[:, constant + dependent] += (
                noise * (drift - drift.mean(axis=0)) / np.maximum(drift.std(axis=0), 1e-12)
            )
        return replace(curves, values=values)
