"""A search of the arm's four free angles for a pose with the same contact, and no strain or overlap."""

from dataclasses import replace

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.arm.strain import strain_excess
from handrix_core.progress import Progress, no_progress
from handrix_core.signing.edits import HandAtKey
from handrix_core.signing.overlap import GIVE, depth_in_body, depth_in_limb
from handrix_core.signing.posing import SignOptions, place_key
from handrix_core.signing.sign import Looseness, Sign

_LOW, _HIGH = np.array([(-65.0, -32.0, -90.0, -20.0), (75.0, 18.0, 90.0, 110.0)])
_EASY = np.array([0.0, -5.0, 10.0, 25.0])
_COST_OF_CHANGE = np.array([1.0, 1.0, 1.0, 0.7]) * 1e-3
_COST_OF_EFFORT = np.array([1.0, 2.0, 0.2, 1.0]) * 5e-4
_SPREADS = (1.0, 0.25, 0.12, 0.06, 0.03)
_TRIES = 200


def relieve_strain(hand: HandAtKey, progress: Progress = no_progress) -> Sign:
    """The best such pose near the present one, to whole degrees. The search is seeded."""
    rows = np.zeros(_TRIES, dtype=int)
    own = hand.placed.controls.take(rows)
    style = SignOptions.of(hand.sign, hand.signer)
    other = place_key(hand.key, style)[hand.side.other]
    others = other.controls.relaxed(
        np.array([other.pose.looseness is not Looseness.SHAPED], float), style.tuning
    )
    other_limb = others.take(rows).solve()
    if hand.pose.looseness is not Looseness.SHAPED:
        own = replace(own, digits=hand.placed.limb.digits[rows])
    present = np.append(own.wrists[0], own.swivels[0])

    def costs(angles: Floats) -> Floats:
        limb = replace(own, wrists=angles[:, :3], swivels=angles[:, 3]).solve()
        depth = np.maximum(depth_in_body(limb, style.signer)[0], depth_in_limb(limb, other_limb))
        faults = (
            np.maximum(depth - GIVE / 2, 0.0) + limb.arm.miss + np.abs(strain_excess(limb.arm)).sum(axis=1)
        )
        taste = (angles - present) ** 2 @ _COST_OF_CHANGE + (angles - _EASY) ** 2 @ _COST_OF_EFFORT
        return np.asarray(10.0 * faults + taste)

    random, best = np.random.default_rng(0), present[None].clip(_LOW, _HIGH).round()
    for step, spread in enumerate(_SPREADS):
        progress(step / len(_SPREADS))
        tries = np.resize(best, (_TRIES, 4)) + spread * (_HIGH - _LOW) * random.uniform(-1, 1, (_TRIES, 4))
        tries = np.vstack([best, tries[len(best) :].clip(_LOW, _HIGH).round()])
        best = tries[costs(tries).argsort()[:8]]
    *wrist, swivel = best[0].tolist()
    return hand.with_pose(wrist=tuple(wrist), swivel=swivel, palm=None, fingers=None)
