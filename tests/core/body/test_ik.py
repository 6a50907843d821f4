import numpy as np
import pytest

from handrix_core.body.collision import digit_flesh, digit_pairs
from handrix_core.body.goals import Aim, Apart, Outside, Prefer, Reach
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.ik import ROOT_VARIABLES, Posed, Poses, SolverOptions, moved, solve
from handrix_core.body.kinematics import forward, rotation_from_vector, rotation_vector, turn
from handrix_core.side import DIGITS, Side

HAND = hand_skeleton(Side.LEFT)
TIPS = np.array([HAND.joint_index[f"{digit}_tip"] for digit in DIGITS])
COUNT = 12
VARIABLES = ROOT_VARIABLES + len(HAND.hinges)
RANDOM = np.random.default_rng(1)


def random_poses(seed):
    random = np.random.default_rng(seed)
    angles = random.uniform(HAND.low, HAND.high, (COUNT, len(HAND.hinges)))
    return Poses(
        random.normal(0, 30, (COUNT, 3)), rotation_from_vector(random.normal(0, 0.3, (COUNT, 3))), angles
    )


def tips(poses):
    return forward(HAND, poses.angles, poses.positions, poses.rotations).positions[:, TIPS]


def ball(points, rows):
    distances = np.linalg.norm(points, axis=-1)
    return distances - 120, points / distances[..., None]


GOALS = {
    "reach": Reach(
        TIPS, RANDOM.normal(size=(COUNT, 5, 3)), RANDOM.random((COUNT, 5, 3)), RANDOM.random((5, 3))
    ),
    "aim": Aim(TIPS[:3], np.eye(3), RANDOM.normal(size=(COUNT, 3, 3)), RANDOM.random((COUNT, 3, 1))),
    "prefer": Prefer(np.zeros(4), RANDOM.random(4), RANDOM.normal(size=(4, len(HAND.hinges))), slack=20.0),
    "apart": Apart(digit_flesh(HAND), digit_pairs(), margin=3.0),
    "outside": Outside(TIPS, RANDOM.random((5, 3)), np.full(5, 6.0), ball, most=3),
}


@pytest.mark.parametrize("name", GOALS)
def test_jacobians_match_finite_differences(name):
    goal, poses, rows = GOALS[name], random_poses(2), np.arange(COUNT)
    residuals, jacobians = goal(Posed(HAND, poses, rows))
    assert np.abs(residuals).max() > 1
    for variable, step in enumerate(1e-5 * np.eye(VARIABLES)):
        after, before = (
            goal(Posed(HAND, moved(poses, np.tile(sign * step, (COUNT, 1))), rows))[0] for sign in (1, -1)
        )
        # The narrowest gap of two tapered capsules is found to first order in the taper.
        tolerance = 0.03 if name == "apart" else 1e-5
        np.testing.assert_allclose(jacobians[..., variable], (after - before) / 2e-5, atol=tolerance)


def test_reachable_targets_are_reached_within_the_limits():
    targets = tips(random_poses(3))
    start = random_poses(3)._replace(angles=np.tile((HAND.low + HAND.high) / 2, (COUNT, 1)))
    poses, _ = solve(HAND, start, [Reach(TIPS, targets)], options=SolverOptions(steps=60, tolerance=1e-6))
    assert np.abs(tips(poses) - targets).max() < 0.5
    np.testing.assert_array_equal(poses.angles, HAND.clamp(poses.angles))


def test_held_variables_stay_and_far_targets_stop_at_the_limits():
    start = random_poses(4)
    free = np.arange(VARIABLES) >= ROOT_VARIABLES
    poses, _ = solve(HAND, start, [Prefer(HAND.high + 50)], free=free)
    np.testing.assert_allclose(poses.positions, start.positions)
    np.testing.assert_allclose(poses.rotations, start.rotations)
    np.testing.assert_allclose(poses.angles, np.tile(HAND.high, (COUNT, 1)))


def test_a_pose_does_not_depend_on_its_batch():
    start, targets = random_poses(5), tips(random_poses(6))
    together = solve(HAND, start, [Reach(TIPS, targets), GOALS["apart"]]).poses
    alone = solve(HAND, start.take(slice(7, 8)), [Reach(TIPS, targets[7:8]), GOALS["apart"]]).poses
    np.testing.assert_array_equal(alone.angles[0], together.angles[7])


def test_rotation_vectors_agree_with_turns():
    vector = np.radians(70) * np.array([0.0, 0.6, 0.8])
    np.testing.assert_allclose(rotation_from_vector(vector), turn((0.0, 0.6, 0.8), 70.0), atol=1e-12)
    np.testing.assert_allclose(rotation_vector(rotation_from_vector(vector)), vector, atol=1e-12)
