"""Accuracy, continuity and speed of the analytic arm, beside an iterative solver.

python -m benchmarks.arm
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from benchmarks.timing import seconds
from handrix_core.arrays import Floats
from handrix_core.body.arm.palm import solve_palm
from handrix_core.body.arm.pose import HANGING, UPPER_ARM_LENGTH, ArmPose
from handrix_core.body.arm.reach import BEND_RANGE, solve_arm
from handrix_core.body.hand import FOREARM_LENGTH
from handrix_core.body.kinematics import forward, rotation_from_vector, turn
from handrix_core.side import Side
from handrix_core.signing.articulators import ARTICULATORS
from handrix_core.signing.handshapes import HAND, handshapes

COUNT = 10_000
ITERATED = 100
SWEEP_STEPS = 91
SPLIT_STEPS, SPLITS = 200, 1000
FLIP_DEGREES = 2.0
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
RANGES = {"flexion": (-70, 80), "deviation": (-35, 20), "twist": (-90, 90), "ψ": (-180, 180)}


@dataclass(frozen=True)
class Requests:
    targets: Floats
    articulators: Floats
    controls: Floats
    """Flexion, deviation, twist and ψ."""


def from_elbow(articulators: Floats, wrists: Floats) -> Floats:
    """By plain rotation matrices, sharing no code with the solver."""
    hand = turn(Y, -wrists[..., 2]) @ turn(X, -wrists[..., 0]) @ turn(Z, wrists[..., 1])
    return (hand @ articulators[..., None])[..., 0] + (0, FOREARM_LENGTH, 0)


def placed(upper_arm: Floats, bend: Floats, offsets: Floats) -> Floats:
    local = (turn(Z, bend) @ offsets[..., None])[..., 0] + (0, UPPER_ARM_LENGTH, 0)
    return (upper_arm @ local[..., None])[..., 0]


def errors(pose: ArmPose, articulators: Floats, targets: Floats) -> Floats:
    reached = placed(pose.upper_arm, pose.bend, from_elbow(articulators, pose.wrist_angles))
    return np.linalg.norm(reached - targets, axis=-1)


def reachable_requests() -> Requests:
    """Targets are where random arms put random articulators of random handshapes, so all can be reached."""
    random = np.random.default_rng(2002)
    frames = forward(HAND, np.array([shape.angles for shape in handshapes().values()]))
    points = np.vstack([each.locate(frames, Side.RIGHT)[0] for each in ARTICULATORS.values()])
    articulators = random.choice(points, COUNT)
    controls = random.uniform(*np.array(list(RANGES.values())).T, (COUNT, 4))
    upper_arms = rotation_from_vector(random.normal(size=(COUNT, 3)) * 2)
    targets = placed(upper_arms, random.uniform(0, 145, COUNT), from_elbow(articulators, controls))
    return Requests(targets, articulators, controls)


def sweep(asked: Requests, control: int, values: Floats) -> tuple[float, float, Floats]:
    """The worst error of the poses in reach, their share, and the upper arm's turns (steps, requests)."""
    worst, in_reach, turns, previous = 0.0, 0.0, [], None
    for value in values:
        controls = asked.controls.copy()
        controls[:, control] = value
        pose = solve_arm(asked.targets, asked.articulators, controls[:, :3], controls[:, 3])
        worst = errors(pose, asked.articulators, asked.targets).max(initial=worst, where=pose.reached)
        in_reach += pose.reached.mean() / len(values)
        if previous is not None:
            cosines = (np.einsum("nij,nij->n", pose.upper_arm, previous) - 1) / 2
            turns.append(np.degrees(np.arccos(cosines.clip(-1, 1))))
        previous = pose.upper_arm
    return worst, in_reach, np.array(turns)


def finer_turn(asked: Requests, control: int, values: Floats, turns: Floats) -> float:
    """The largest turn once the largest steps are each split. A flip would not shrink."""
    steps, rows = np.unravel_index(turns.argsort(axis=None)[-SPLIT_STEPS:], turns.shape)
    chosen = Requests(asked.targets[rows], asked.articulators[rows], asked.controls[rows])
    return sweep(chosen, control, np.linspace(values[steps], values[steps + 1], SPLITS + 1))[2].max()


def iterate(target: Floats, articulator: Floats, wrist: Floats) -> float:
    """The miss after scipy moves the shoulder and the elbow from a bent, hanging arm. It is not given ψ."""
    offset = from_elbow(articulator, wrist)
    low, high = ([sign * np.inf] * 3 + [limit] for sign, limit in zip((-1, 1), BEND_RANGE, strict=True))
    found = least_squares(
        lambda x: placed(rotation_from_vector(np.radians(x[:3])) @ HANGING, x[3], offset) - target,
        (0.0, 0.0, 0.0, 90.0),
        bounds=(low, high),
    )
    return float(np.linalg.norm(found.fun))


def main() -> int:
    asked = reachable_requests()
    arguments = (asked.targets, asked.articulators, asked.controls[:, :3], asked.controls[:, 3])
    pose = solve_arm(*arguments)
    worst = errors(pose, asked.articulators, asked.targets).max()
    print(f"{COUNT:,} reachable targets: {pose.reached.sum():,} reached, worst error {worst:.1e} mm")
    hands = pose.forearm @ turn(X, -asked.controls[:, 0]) @ turn(Z, asked.controls[:, 1])
    facing = solve_palm(
        asked.targets, asked.articulators, -hands[..., 2], hands[..., 1], asked.controls[:, 3]
    )
    facing_worst = errors(facing, asked.articulators, asked.targets).max()
    print(f"given the palm's direction: {facing.reached.sum():,} reached, worst error {facing_worst:.1e} mm")

    passed = max(worst, facing_worst) < 1e-3
    for control, (name, bounds) in enumerate(RANGES.items()):
        values = np.linspace(*bounds, SWEEP_STEPS)
        error, in_reach, turns = sweep(asked, control, values)
        finer = finer_turn(asked, control, values, turns)
        print(
            f"sweep of {name}: {in_reach:.1%} stay in reach, worst error {error:.1e} mm; the upper arm turns "
            f"by up to {turns.max():.1f}° in a step of {values[1] - values[0]:.1f}°, "
            f"and {finer:.2f}° in 1/{SPLITS} of one"
        )
        passed &= error < 1e-3 and finer < FLIP_DEGREES

    singles = list(zip(*(part[:1000] for part in arguments), strict=True))
    single = seconds(lambda: [solve_arm(*each) for each in singles], 5) / len(singles)
    rate = COUNT / seconds(lambda: solve_arm(*arguments), 5)
    print(f"analytic: {single * 1e3:.3f} ms a solve; {rate:,.0f} a second in a batch")
    misses: list[float] = []
    iterated = seconds(lambda: misses.extend(iterate(*each[:3]) for each in singles[:ITERATED])) / ITERATED
    print(
        f"scipy least_squares on {ITERATED} of them: {iterated * 1e3:.1f} ms a solve, median error "
        f"{np.median(misses):.1e} mm, {sum(miss > 1e-3 for miss in misses)} over 0.001 mm"
    )
    return 0 if passed and single <= 2e-4 and rate >= 200_000 else 1


if __name__ == "__main__":
    sys.exit(main())
