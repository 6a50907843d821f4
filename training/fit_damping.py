"""Refit resources/fitted/damping.json to the relaxation times of Neff and Seidel's Table 1."""

import json
from collections.abc import Mapping

import numpy as np
from scipy.optimize import brentq

from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.relaxed.bodies import HAND
from handrix_core.body.relaxed.dynamics import STEP_SECONDS, settle, simulate
from handrix_core.body.relaxed.tuning import HANGING, PALM_DOWN, THUMB_UP, RelaxedTuning, make_controller
from handrix_core.resources import resource_path

LOOSE_FIST = dict(zip(FLEXION_HINGES, (70.0, 85.0, 55.0) * 4, strict=True))
TRIALS = {
    "wrist_flexion": (PALM_DOWN, {"wrist_flexion": 0.0}),
    "wrist_deviation": (THUMB_UP, {"wrist_deviation": 0.0}),
    "digits": (HANGING, LOOSE_FIST),
}
TABLE_1 = {"wrist_flexion": (0.48, 0.06), "wrist_deviation": (0.41, 0.06), "digits": (0.38, 0.13)}
"""Mean and standard deviation, in seconds."""
SETTLED_SHARE = 0.05


def relaxation_time(trial: str, damping: Mapping[str, float] | None = None) -> float:
    """Seconds from letting go until the released joints stay within 5% of their whole movement."""
    direction, held_pose = TRIALS[trial]
    down = np.array(direction)
    controller = make_controller(RelaxedTuning(), damping)
    held = np.array([hinge.name in held_pose for hinge in HAND.hinges])
    start = settle(
        controller, down[None], np.where(held, np.radians(HAND.pose(**held_pose)), controller.rest), held
    )
    count = round(1.2 / STEP_SECONDS)
    angles = simulate(controller, np.zeros((count, 3)), np.tile(np.eye(3), (count, 1, 1)), down, start[0])
    left = np.linalg.norm((angles - settle(controller, down[None], controller.rest))[:, held], axis=1)
    worst_after = np.maximum.accumulate(left[::-1]) / left[0]
    return float(np.interp(SETTLED_SHARE, worst_after, np.arange(count)[::-1] * STEP_SECONDS))


def fit_damping() -> dict[str, float]:
    damping = dict.fromkeys(TRIALS, 0.2)
    for trial in (*TRIALS, *TRIALS):

        def late_by(factor: float, trial: str = trial) -> float:
            return relaxation_time(trial, damping | {trial: factor}) - TABLE_1[trial][0]

        damping[trial] = round(brentq(late_by, 0.14, 0.4, xtol=5e-4), 3)
    return damping


if __name__ == "__main__":
    resource_path("fitted", "damping.json").write_text(json.dumps(fit_damping()) + "\n", encoding="utf-8")
