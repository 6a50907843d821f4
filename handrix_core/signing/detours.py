"""The least departure from a plain blend of two handshapes that keeps the digits apart and the hand legible.

A detour is (`WAVES`, hinges): the degrees of each half sine wave that is added to the blend. It is found by
damped least squares, from a few first guesses at which way round the fingers the thumb should go.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.collision import Flesh
from handrix_core.body.kinematics import Frames, forward
from handrix_core.body.skeleton import Skeleton
from handrix_core.signing.digit_gaps import DigitGaps
from handrix_core.signing.handshapes import DIGIT_HINGES, HAND
from handrix_core.signing.lookalikes import Lookalikes

WAVES = 7
MOST_OVERLAP = 2.8
"""Millimetres, unless the shapes themselves have more."""

_AIMED_OVERLAP = 1.8
_AIMED_MARGIN = 1.5
_COST_OF_WAVES = 2e-4 * (1.0 + np.arange(1, WAVES + 1) ** 2)
_PAST_A_LIMIT = 0.3
_SAMPLES, _CHECKS = np.linspace(0.0, 1.0, 41)[1:-1], np.linspace(0.0, 1.0, 161)
_OF_DIGIT = np.array([HAND.pose(**dict.fromkeys(hinges, 1.0)) for hinges in DIGIT_HINGES.values()])
_LIFTED = HAND.pose(
    **{
        name: angle
        for hinges in [*DIGIT_HINGES.values()][1:]
        for name, angle in zip(hinges, (35, 70, 25), strict=False)
    }
)
_THUMB_WAYS = (
    HAND.pose(thumb_cmc=-8, thumb_mcp=25, thumb_ip=20, thumb_cmc_spread=-5),
    HAND.pose(thumb_cmc=15, thumb_mcp=35, thumb_ip=30, thumb_cmc_spread=45),
    HAND.pose(thumb_cmc=15, thumb_mcp=55, thumb_ip=60, thumb_cmc_spread=-20),
)
"""Beside the index, ahead of the fingers, and folded on the palm."""


def waves(shares: Floats) -> Floats:
    return np.sin(np.pi * np.outer(shares, np.arange(1, WAVES + 1)))


@dataclass(frozen=True, eq=False)
class ShapeChange:
    skeleton: Skeleton
    flesh: Flesh
    first: Floats
    last: Floats
    lookalikes: Lookalikes | None = None

    def poses(self, detour: Floats, shares: Floats) -> Floats:
        return self._unbounded(detour, shares).clip(*self._limits)

    def fault(self, detour: Floats) -> float:
        """Zero if it is sound; else the millimetres of overlap, or of nearness to a lookalike, too many."""
        angles = self.poses(detour, _CHECKS)
        frames = forward(self.skeleton, angles)
        depths = -self._gaps(frames).widths.min(axis=1)
        overlap = depths.max() - max(MOST_OVERLAP, depths[0] + 0.2, depths[-1] + 0.2)
        misread = -self.lookalikes.margins(angles, frames).min() if self.lookalikes else 0.0
        return float(max(overlap, 0.0) + max(misread, 0.0))

    def search(self, patience: int) -> Floats:
        """The least of the sound detours from the first `patience` guesses, or else the first found after."""
        none: Floats = np.zeros((WAVES, len(self.first)))
        found = [(self.fault(none), 0.0, none)]
        for tries, guess in enumerate(self._guesses()):
            if found[0][0] == 0 or (tries >= patience and min(fault for fault, *_ in found) == 0):
                break
            detour = self.improve(guess, none)
            found.append((self.fault(detour), float(_COST_OF_WAVES @ (detour**2).sum(axis=1)), detour))
            if not patience and tries >= 2 * len(_THUMB_WAYS):
                break
        return min(found, key=lambda each: each[:2])[2]

    def improve(self, detour: Floats, preferred: Floats, steps: int = 30) -> Floats:
        """The nearest sound detour, which departs from `preferred` as little as it can."""
        basis, stiffness = waves(_SAMPLES), np.repeat(_COST_OF_WAVES, detour.shape[1])

        def assess(tried: Floats) -> tuple[float, Floats, Floats]:
            samples, misses, gradients = self._misses(tried)
            jacobian = (basis[samples.astype(int), :, None] * gradients[:, None]).reshape(-1, tried.size)
            away = (tried - preferred).ravel()
            cost = misses @ misses + stiffness @ away**2
            return float(cost), jacobian.T @ misses + stiffness * away, jacobian.T @ jacobian

        (cost, gradient, curvature), damping = assess(detour), 0.05
        for _ in range(steps):
            step = np.linalg.solve(curvature + np.diag(stiffness + damping), -gradient).reshape(detour.shape)
            tried = assess(detour + step)
            if tried[0] >= cost:
                damping *= 5
                continue
            gained = 1 - tried[0] / cost
            detour, (cost, gradient, curvature), damping = detour + step, tried, damping / 3
            if gained < 0.004:
                break
        return detour

    @cached_property
    def _limits(self) -> tuple[Floats, Floats]:
        ends = self.first, self.last
        return np.min([self.skeleton.low, *ends], axis=0), np.max([self.skeleton.high, *ends], axis=0)

    @cached_property
    def _allowed(self) -> Floats:
        """(samples, pairs): the least widths. Digits that press together in a shape may do so near it."""
        ends = self._gaps(forward(self.skeleton, np.array([self.first, self.last]))).widths
        return np.asarray(np.minimum(np.where(_SAMPLES[:, None] < 0.5, *ends), -_AIMED_OVERLAP))

    def _gaps(self, frames: Frames) -> DigitGaps:
        return DigitGaps(self.skeleton, self.flesh, frames)

    def _unbounded(self, detour: Floats, shares: Floats) -> Floats:
        return np.asarray(self.first + shares[:, None] * (self.last - self.first) + waves(shares) @ detour)

    def _misses(self, detour: Floats) -> list[Floats]:
        """For each bound that is broken: its sample, by how much, and the gradient of that by the hinges."""
        free = self._unbounded(detour, _SAMPLES)
        angles = free.clip(*self._limits)
        frames, within = forward(self.skeleton, angles), free == angles
        gaps = self._gaps(frames)
        short = gaps.widths - self._allowed
        samples, pairs = np.nonzero(short < 0)
        parts = [(samples, 2 * short[samples, pairs], 2 * gaps.gradients(samples, pairs) * within[samples])]
        samples, hinges = np.nonzero(~within)
        past = _PAST_A_LIMIT * (free - angles)[samples, hinges]
        parts.append((samples, past, _PAST_A_LIMIT * np.eye(len(self.first))[hinges]))
        if self.lookalikes:
            near = self.lookalikes.margins(angles, frames) - _AIMED_MARGIN
            measures, samples = np.nonzero(near < 0)
            if len(samples):
                gradients = self.lookalikes.gradients(angles, frames)[measures, samples] * within[samples]
                parts.append((samples, 2 * near[measures, samples], 2 * gradients))
        return [np.concatenate(column) for column in zip(*parts, strict=True)]

    def _guesses(self) -> Iterator[Floats]:
        """The blend; the thumb by each way round fingers that are lifted or not; then these, shaken."""
        fit = np.linalg.pinv(waves(_SAMPLES))
        blend = self._unbounded(np.zeros((WAVES, len(self.first))), _SAMPLES)
        swell = np.minimum(1.6 * np.sin(np.pi * _SAMPLES), 1.0)[:, None]
        lift = np.minimum(_LIFTED - blend, 0.0) * (_LIFTED > 0)
        guesses = [
            fit @ (swell * (lifted * lift + _OF_DIGIT[0] * (way - blend)))
            for lifted in (1.0, 0.0)
            for way in _THUMB_WAYS
        ]
        yield np.zeros_like(guesses[0])
        yield from guesses
        random, sizes = (
            np.random.default_rng(0),
            np.outer(14.0 / np.arange(1, WAVES + 1), _OF_DIGIT.sum(axis=0)),
        )
        for guess in guesses * 8:
            yield guess + sizes * random.standard_normal(guess.shape)
