import numpy as np

from benchmarks.guitar_geometry import neck_distance
from handrix_core.body.ik import Posed, moved
from handrix_core.music.guitar import Guitar
from handrix_core.playing.guitar.barre import LieAcross
from handrix_core.playing.guitar.fretting_hand import FrettingHand
from handrix_core.playing.guitar.grip import FingerPlace, pushed_back
from handrix_core.playing.guitar.neck import NeckSolid
from handrix_core.playing.guitar.posture import GripGoals


def test_the_neck_agrees_with_its_tangent_lines_near_its_surface():
    points = np.random.default_rng(0).uniform((0, -40, -40), (400, 40, 15), (2000, 3))
    expected = neck_distance(Guitar(), points)
    near = (expected > 0) & (expected < 10)
    np.testing.assert_allclose(NeckSolid(Guitar())(points)[0][near], expected[near], atol=0.6)


def test_the_barre_jacobian_matches_finite_differences():
    hand, rows = FrettingHand(Guitar(), 185.0), np.arange(1)
    poses = GripGoals(hand, [(FingerPlace(3, 1, 6), None, None, None)]).start()
    places = np.array([[(95.0, y, 1.0) for y in (-60.0, -12.0, 3.0, 20.0)]])
    goal = LieAcross(hand.flesh, np.ones(4, dtype=int), places, np.ones((1, 4, 1)), np.zeros((1, 4, 2)))
    jacobian = goal(Posed(hand.skeleton, poses, rows))[1]
    for variable, step in enumerate(1e-5 * np.eye(jacobian.shape[-1])):
        after, before = (goal(Posed(hand.skeleton, moved(poses, s * step[None]), rows))[0] for s in (1, -1))
        np.testing.assert_allclose(jacobian[..., variable], (after - before) / 2e-5, atol=1e-5)


def test_fingertips_are_pushed_back_only_as_far_as_they_collide():
    assert pushed_back(6.0, 7.0, 5.0) == 12.0
    assert pushed_back(6.0, 7.0, 16.0) == 0.0
