"""Finds the curves that barely move and those that follow another (Jörg and O'Sullivan, sections 4 and 5)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.errors import InputError
from handrix_core.motion.curves import Curves
from handrix_core.motion.rig import Constant, Dependent, Rig

STEPS = ((1.0, 0.0), (1.0, 0.3), (5.0, 0.3), (5.0, 0.5))
"""The range and the rmsd threshold of the paper's four steps."""


@dataclass(frozen=True)
class Thresholds:
    range: float = 1.0
    """A curve whose range is under this many degrees becomes its mean."""
    rmsd: float = 0.3
    """A curve nearer than this to one that deviates more is rebuilt from it. 1.41 is no relation at all."""
    protected: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        for name, value in (("range", self.range), ("rmsd", self.rmsd)):
            if not (math.isfinite(value) and value >= 0):
                raise InputError(f"the {name} threshold must be 0 or more, not {value:g}")


class Statistics:
    """One pass over the frames, after which any thresholds are answered at once."""

    def __init__(self, curves: Curves) -> None:
        self.curves = curves
        self.ranges: Floats = np.ptp(curves.values, axis=0)
        self.means: Floats = curves.values.mean(axis=0)
        centred = (curves.values - self.means) * (self.ranges > 0)
        self.covariance: Floats = centred.T @ centred / len(centred)
        self.deviations: Floats = np.sqrt(self.covariance.diagonal())
        scales = np.where(self.deviations > 0, self.deviations, 1.0)
        self.correlation: Floats = np.clip(self.covariance / np.outer(scales, scales), -1, 1)
        # On standardised curves both distances follow from the correlation.
        self.rmsd1: Floats = np.sqrt(2 * (1 - self.correlation))
        self.rmsd2: Floats = np.sqrt(2 * (1 + self.correlation))
        self.rmsd: Floats = np.minimum(self.rmsd1, self.rmsd2)
        self._by_deviation = np.argsort(-self.deviations.round(9), kind="stable")

    def rig(self, thresholds: Thresholds) -> Rig:
        names = self.curves.names
        constant, protected = self._constant(thresholds), self._protected(thresholds)
        roots: dict[int, tuple[int, int]] = {}
        for curve in self._by_deviation[~constant[self._by_deviation]].tolist():
            # Taken in order of deviation, so the first near one is the largest, and its own root is known.
            near = (other for other in roots if self.rmsd[curve, other] < thresholds.rmsd)
            leader = None if protected[curve] else next(near, None)
            if leader is None:
                roots[curve] = (curve, 1)
            else:
                root, sign = roots[leader]
                roots[curve] = (root, sign if self.correlation[curve, leader] >= 0 else -sign)
        return Rig(
            tuple(names[curve] for curve in sorted(roots) if roots[curve][0] == curve),
            tuple(
                Constant(names[i], float(self.means[i]), float(self.ranges[i]))
                for i in np.flatnonzero(constant)
            ),
            tuple(
                self._dependent(curve, *roots[curve]) for curve in sorted(roots) if roots[curve][0] != curve
            ),
        )

    def thresholds_for(self, count: int, start: Thresholds) -> Thresholds:
        """The gentlest thresholds that keep at most `count` curves, or as few as protection allows."""
        if count < 1:
            raise InputError(f"at least one curve must be kept, not {count}")
        if (~self._constant(start)).sum() < count:
            smallest = np.sort(self.ranges)[::-1][min(count, len(self.ranges)) - 1]
            start = replace(start, range=min(start.range, float(smallest)))
        order = self._by_deviation[~self._constant(start)[self._by_deviation]]
        protected = self._protected(start)
        nearest = sorted(self.rmsd[c, order[:i]].min() for i, c in enumerate(order) if i and not protected[c])
        dropped = nearest[: max(0, len(order) - count)]
        return replace(start, rmsd=float(np.nextafter(dropped[-1], np.inf)) if dropped else 0.0)

    def pca_error(self, dimensions: int) -> float:
        """RMS degrees left by as many principal components."""
        variances = np.linalg.eigvalsh(self.covariance)[::-1]
        return math.sqrt(max(0.0, variances[dimensions:].sum()) / len(variances))

    def pca_values(self, dimensions: int) -> Floats:
        axes = np.linalg.eigh(self.covariance).eigenvectors[:, ::-1][:, :dimensions]
        return np.asarray((self.curves.values - self.means) @ axes @ axes.T + self.means)

    def _protected(self, thresholds: Thresholds) -> Bools:
        return np.isin(np.arange(len(self.ranges)), self.curves.columns(sorted(thresholds.protected)))

    def _constant(self, thresholds: Thresholds) -> Bools:
        return np.asarray(
            ((self.ranges < thresholds.range) | (self.deviations == 0)) & ~self._protected(thresholds)
        )

    def _dependent(self, curve: int, root: int, sign: int) -> Dependent:
        gain = float(sign * self.deviations[curve] / self.deviations[root])
        rmsd = float((self.rmsd1 if sign > 0 else self.rmsd2)[curve, root])
        offset = float(self.means[curve] - gain * self.means[root])
        return Dependent(self.curves.names[curve], self.curves.names[root], gain, offset, rmsd)


def reduce_curves(curves: Curves, thresholds: Thresholds | None = None) -> Rig:
    return Statistics(curves).rig(thresholds or Thresholds())
