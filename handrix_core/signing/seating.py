"""Fits a pose of the standard signer to a character, whose hand might end up in its face or chest."""

from dataclasses import dataclass, replace

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.strain import strain_excess
from handrix_core.body.kinematics import rotation_from_vector, unit
from handrix_core.side import DIGITS
from handrix_core.signing.controls import Controls, wrist_swivels
from handrix_core.signing.limb import Limb
from handrix_core.signing.overlap import GIVE, depth_in_body, depth_in_limb
from handrix_core.signing.sign import HandPose
from handrix_core.signing.signer import standard_signer

_HARMLESS_DEPTH = GIVE / 2
_LIFTS = 8
_WRIST_MARGIN = 1.35
"""A wrist is judged as if bent this much further, which leaves room for the movement round the key."""
# What is varied: the hand's turn about x, y and z and ψ, in degrees; then its shift, in millimetres.
_RANGES = np.array([40.0, 40.0, 40.0, 40.0, 40.0, 40.0, 60.0])
_COSTS = np.array([4.0, 4.0, 4.0, 1.0, 4.0, 4.0, 2.0]) * 1e-3
_SPREADS = (0.8, 0.35, 0.2, 0.1, 0.05, 0.025)
_TRIES, _KEPT = 96, 4
_OF_A_DIGIT = tuple(f"{digit} {part}" for digit in DIGITS for part in ("tip", "pad"))


@dataclass(frozen=True, eq=False)
class Seat:
    asked: Controls
    controls: Controls
    swivel: float
    """As `Controls.facing` takes it."""


def lifted(controls: Controls, pose: HandPose, normals: Floats) -> Controls:
    """A palm or a fist rests on the highest parts of the body under it. A fingertip stays on its site."""
    if _rests_on_body(pose):
        for _ in range(_LIFTS):
            depths = np.maximum(depth_in_body(controls.solve(), controls.signer)[0] - _HARMLESS_DEPTH, 0.0)
            if depths.max() < 0.2:
                break
            controls = replace(controls, targets=controls.targets + depths[:, None] * unit(normals))
    return controls


def seat(controls: Controls, pose: HandPose, usual: Limb, other: Limb | None) -> Seat | None:
    """The least turn of the hand about its contact that leaves it no worse off than on the standard signer.

    A hand that touches nothing may shift too. None if nothing needs to change. The search is seeded.
    """
    allowed_depth = max(float(depth_in_body(usual, standard_signer())[0][0]), _HARMLESS_DEPTH)
    allowed_strain = _strain(usual)

    def faults(limb: Limb) -> Floats:
        depths = np.maximum(depth_in_body(limb, controls.signer)[0] - allowed_depth, 0.0)
        if other:
            depths += np.maximum(depth_in_limb(limb, other) - _HARMLESS_DEPTH, 0.0)
        strain = np.maximum(_strain(limb) - allowed_strain, 0.0).sum(axis=1)
        return np.asarray(depths + strain + 3 * np.maximum(limb.arm.miss - usual.arm.miss, 0.0))

    if faults(controls.solve())[0] < 0.3:
        return None
    straight = replace(controls, on_head=np.zeros(1)).solve()
    swivel = wrist_swivels(straight.arm)

    def varied(changes: Floats) -> Controls:
        hands = rotation_from_vector(np.radians(changes[:, :3])) @ straight.frames.rotations[:, 1]
        rows = controls.take(np.zeros(len(changes), int))
        rows = replace(rows, targets=rows.targets + changes[:, 4:], swivels=swivel + changes[:, 3])
        return rows.facing(-hands[..., 2], hands[..., 1])

    ranges = _RANGES * np.repeat([1.0, not pose.target.touches], [4, 3])
    random, best = np.random.default_rng(0), np.zeros((1, len(ranges)))
    for spread in _SPREADS:
        shaken = np.resize(best, (_TRIES, len(ranges))) + spread * ranges * random.uniform(
            -1, 1, (_TRIES, len(ranges))
        )
        tries = np.vstack([best, 0.7 * best, shaken.clip(-ranges, ranges)])
        best = tries[(4 * faults(varied(tries).solve()) + tries**2 @ _COSTS).argsort()[:_KEPT]]
    return Seat(controls, varied(best[:1]), float(swivel[0] + best[0, 3])) if best[0].any() else None


def _rests_on_body(pose: HandPose) -> bool:
    return pose.target.touches and not pose.target.on_other_limb and pose.articulator not in _OF_A_DIGIT


def _strain(limb: Limb) -> Floats:
    wrists = limb.arm.wrist_angles * (_WRIST_MARGIN, _WRIST_MARGIN, 1.0)
    return np.abs(strain_excess(replace(limb.arm, wrist_angles=wrists)))
