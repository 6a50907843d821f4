import numpy as np
import pytest

from handrix_core.body.sympathy import PostureModel, sympathetic_offsets
from handrix_core.body.sympathy.database import HIGH, LOW, sample_built_in
from handrix_core.errors import InputError

REST = np.zeros(12)


@pytest.mark.parametrize("leader", range(4))
def test_neighbours_follow_a_flexed_knuckle_and_far_fingers_less(leader):
    flexions = np.zeros((1, 12))
    flexions[0, 3 * leader] = 50
    offsets = sympathetic_offsets(flexions, np.eye(4)[[leader]], REST)[0]
    shares = offsets[::3] / 50
    near = [shares[finger] for finger in range(4) if abs(finger - leader) == 1]
    far = [abs(shares[finger]) for finger in range(4) if abs(finger - leader) > 1]
    assert all(0.15 <= share <= 0.55 for share in near)
    assert max(far) < min(near)
    assert not offsets[3 * leader : 3 * leader + 3].any()


def test_the_built_in_database_is_the_same_every_time_and_within_the_limits():
    postures = sample_built_in()
    assert postures.shape == (20_000, 12)
    assert (postures == sample_built_in()).all()
    assert (postures >= LOW).all() and (postures <= HIGH).all()


def test_a_smooth_movement_gives_smooth_offsets():
    flexions = np.zeros((120, 12))
    flexions[:, 3] = 30 - 30 * np.cos(np.linspace(0, 2 * np.pi, 120))
    leading = np.tile([0.0, 1, 0, 0], (120, 1))
    raw, coherent = (sympathetic_offsets(flexions, leading, REST, fps=fps) for fps in (None, 60))
    assert np.abs(np.diff(coherent, 2, axis=0)).max() < 0.4 < np.abs(np.diff(raw, 2, axis=0)).max()


def test_the_blend_stays_in_one_cluster():
    postures = np.random.default_rng(0).normal(20, 1, (1000, 12))
    postures[:300, 3] += 60
    weights = np.eye(12)[0]
    found = PostureModel(postures).nearest(np.full((1, 12), 20.0), weights)[0]
    assert found[3] == pytest.approx(20, abs=2)


def test_a_users_postures_give_their_own_coupling():
    postures = np.full((400, 12), 20.0)
    postures[:, 0] = postures[:, 9] = np.linspace(-20, 80, 400)
    flexions = np.eye(12)[[0]] * 40
    offsets = sympathetic_offsets(flexions, np.eye(4)[[0]], REST, PostureModel(postures))[0]
    assert offsets[9] > 30 and offsets[3] == pytest.approx(0, abs=1e-6)


def test_too_few_postures_are_refused():
    with pytest.raises(InputError, match="at least 20 postures"):
        PostureModel(np.zeros((3, 12)))
