"""The relaxed hand against the paper's tables, and its table against its simulation."""

import timeit

import numpy as np

from handrix_core.arrays import Floats
from handrix_core.body.relaxed import REST_POSE, RelaxedHand, forearm_rotation
from handrix_core.body.relaxed.bodies import HAND, rigid_bodies
from handrix_core.body.relaxed.tuning import DEVIATIONS, HANGING, PALM_DOWN, THUMB_UP
from handrix_core.side import Side
from training.fit_damping import TABLE_1, relaxation_time

ORIENTATIONS = {HANGING: (-90.0, 0.0), PALM_DOWN: (0.0, 0.0), THUMB_UP: (0.0, 90.0)}
SAMPLES = 60


def simulated_rest(hand: RelaxedHand, inclination: float, rotation: float, seconds: int = 3) -> Floats:
    frames = np.tile(forearm_rotation(inclination, rotation), (2, 1, 1))
    return hand.simulate(Side.RIGHT, np.zeros((2, 3)), frames, 1 / seconds, 2, HAND.pose(**REST_POSE))[-1]


def calibration_error(hand: RelaxedHand) -> float:
    errors = []
    for down, deviations in DEVIATIONS.items():
        sag = simulated_rest(hand, *ORIENTATIONS[down]) - HAND.pose(**REST_POSE)
        errors += [abs(sag[HAND.hinge_index[name]] - deviation) for name, deviation in deviations.items()]
    return float(max(errors))


if __name__ == "__main__":
    hand = RelaxedHand()
    print(f"mass of the hand: {rigid_bodies().masses.sum():.0f} g")
    print(f"worst error against Table 2: {calibration_error(hand):.2f}°")
    for trial, (mean, deviation) in TABLE_1.items():
        print(f"{trial} relaxes in {relaxation_time(trial):.2f} s (Table 1: {mean} ± {deviation})")
    random = np.random.default_rng(0)
    places = zip(
        np.degrees(np.arcsin(random.uniform(-1, 1, SAMPLES))), random.uniform(0, 360, SAMPLES), strict=True
    )
    errors = [np.abs(hand.lookup(*place) - simulated_rest(hand, *place, 5)).max() for place in places]
    print(f"table against simulation at {SAMPLES} orientations: worst {max(errors):.2f}°")
    table = hand.lookup(*np.meshgrid(np.arange(-90.0, 91), np.arange(0.0, 361)))
    print(f"largest step between samples: {max(np.abs(np.diff(table, axis=a)).max() for a in (0, 1)):.1f}°")
    print(f"one lookup: {min(timeit.repeat(lambda: hand.lookup(12.3, 45.6), number=100)) * 10:.3f} ms")
