import numpy as np

from handrix_core.body.collision import Rods, digit_flesh, digit_pairs, gaps
from handrix_core.body.hand import hand_skeleton
from handrix_core.body.kinematics import forward
from handrix_core.side import Side


def test_gaps_match_a_search_along_both_capsules():
    random = np.random.default_rng(0)
    first, second = (
        Rods(*random.normal(0, 20, (2, 50, 3)), *random.uniform(6, 8, (2, 50))) for _ in range(2)
    )
    shares = np.linspace(0, 1, 120)
    points, radii = first.at(shares[:, None, None])
    others, other_radii = second.at(shares[None, :, None])
    searched = (np.linalg.norm(points - others, axis=-1) - radii - other_radii).min(axis=(0, 1))
    np.testing.assert_allclose(gaps(first, second).widths, searched, atol=0.1)


def test_parallel_capsules_have_their_true_gap():
    rod = Rods(np.zeros((1, 3)), np.array([[0.0, 30.0, 0.0]]), np.array([5.0]), np.array([5.0]))
    beside = rod._replace(starts=rod.starts + np.array([12, 5, 0]), ends=rod.ends + np.array([12, 5, 0]))
    np.testing.assert_allclose(gaps(rod, beside).widths, [2.0], atol=1e-6)


def test_a_flat_hand_is_clear_and_crossed_fingers_are_not():
    hand, pairs = hand_skeleton(Side.RIGHT), digit_pairs()
    poses = np.array([hand.pose(), hand.pose(index_spread=-20, middle_spread=20)])
    rods = digit_flesh(hand).placed(forward(hand, poses))
    flat, crossed = gaps(rods.take(pairs[:, 0]), rods.take(pairs[:, 1])).widths.min(axis=1)
    assert flat > 0
    assert crossed < -10
