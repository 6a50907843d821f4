"""The gains of the relaxed hand, from the measurements in Tables 1 and 2 of the paper (its section 3.1)."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.kinematics import forward
from handrix_core.body.relaxed.bodies import HAND, rigid_bodies
from handrix_core.body.relaxed.dynamics import Controller, settle
from handrix_core.errors import InputError
from handrix_core.resources import resource_path

TENSIONS = (0.7, 20.0)
_BRACED_TENSION = 2.6

REST_POSE: Mapping[str, float] = {
    **dict(zip(FLEXION_HINGES, (40, 50, 35, 42, 50, 38, 42, 50, 38, 29, 42, 40), strict=True)),
    "index_spread": 1,
    "ring_spread": -1.5,
    "little_spread": -6,
    # The paper's 42° and 28° count from a thumb lying along the palm; ours starts out from there.
    "thumb_cmc_spread": 4,
    "thumb_cmc": -6,
    "thumb_mcp": 36,
    "thumb_ip": 24,
}

HANGING, PALM_DOWN, THUMB_UP = (0.0, 1.0, 0.0), (0.0, 0.0, -1.0), (1.0, 0.0, 0.0)
DEVIATIONS: dict[tuple[float, float, float], dict[str, float]] = {
    HANGING: dict(
        zip(FLEXION_HINGES, (-21, -30, -34, -21, -25, -35, -21, -25, -35, -14, -24, -28), strict=True)
    ),
    PALM_DOWN: {"wrist_flexion": 22, "thumb_cmc": 6},
    THUMB_UP: {"wrist_deviation": -29, "thumb_cmc_spread": -2, "thumb_mcp": 2, "thumb_ip": 2},
}
"""How far each hinge sags from rest, by the direction of gravity in the forearm's frame."""

# The paper leaves spreading untuned, as too small to see: this lets a finger sag sideways by under 1°.
_UNTUNED_STIFFNESS = 4e8


@dataclass(frozen=True)
class RelaxedTuning:
    rest: Mapping[str, float] = field(default_factory=lambda: dict(REST_POSE))
    """Degrees by hinge name with no gravity. Hinges left out keep `REST_POSE`."""
    tension: float = 1.0
    """Multiplies every stiffness. Raising it keeps the hand nearer its rest pose."""

    def __post_init__(self) -> None:
        if not TENSIONS[0] <= self.tension <= TENSIONS[1]:
            raise InputError(f"the tension must be {TENSIONS[0]:g} to {TENSIONS[1]:g}, not {self.tension:g}")
        for name, angle in self.rest.items():
            if name not in HAND.hinge_index:
                raise InputError(f"the hand has no joint called {name!r}")
            hinge = HAND.hinges[HAND.hinge_index[name]]
            if not hinge.low <= angle <= hinge.high:
                raise InputError(f"{name} must rest at {hinge.low:g}° to {hinge.high:g}°, not {angle:g}°")

    def __hash__(self) -> int:
        return hash((frozenset(self.rest.items()), self.tension))


@cache
def calibrated_stiffness() -> Floats:
    """Equation 4. Each torque depends on where the other hinges sag to, so it is taken to a fixed point."""
    rest = np.radians(HAND.pose(**REST_POSE))
    downs = np.array(list(DEVIATIONS))
    sags = np.radians([HAND.pose(**deviations) for deviations in DEVIATIONS.values()])
    measured = sags != 0
    stiffness = np.full(len(rest), _UNTUNED_STIFFNESS)
    poses = rest + sags
    for _ in range(5):
        torques, _ = rigid_bodies().weight(forward(HAND, np.degrees(poses)), downs)
        stiffness[np.nonzero(measured)[1]] = torques[measured] / sags[measured]
        poses = settle(Controller(rest, stiffness, stiffness, 0 * stiffness), downs, poses, measured)
    return stiffness


def make_controller(tuning: RelaxedTuning, damping_seconds: Mapping[str, float] | None = None) -> Controller:
    """`damping_seconds` is k_d / k_s for each wrist hinge and for "digits"; None takes the fitted ones."""
    if damping_seconds is None:
        damping_seconds = json.loads(resource_path("fitted", "damping.json").read_text(encoding="utf-8"))
    factors = np.array([damping_seconds.get(hinge.name, damping_seconds["digits"]) for hinge in HAND.hinges])
    stiffness = calibrated_stiffness()
    rest = np.radians(HAND.pose(**{**REST_POSE, **tuning.rest}))
    # Damping grows as the root of stiffness, which keeps a tense hand from ringing.
    damping = stiffness * factors * tuning.tension**0.5
    bracing = stiffness * [hinge.name in FLEXION_HINGES for hinge in HAND.hinges]
    return Controller(
        rest, stiffness * tuning.tension, damping, bracing * max(0, _BRACED_TENSION - tuning.tension)
    )
