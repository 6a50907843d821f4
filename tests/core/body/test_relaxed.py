import numpy as np
import pytest

from benchmarks.relaxed_hand import calibration_error, simulated_rest
from handrix_core.body.kinematics import forward
from handrix_core.body.relaxed import RelaxedHand, RelaxedTuning, forearm_rotation
from handrix_core.body.relaxed.bodies import GRAVITY, HAND, rigid_bodies
from handrix_core.errors import InputError
from handrix_core.side import Side
from training.fit_damping import TABLE_1, relaxation_time

INDEX_MCP, WRIST = HAND.hinge_index["index_mcp"], HAND.hinge_index["wrist_flexion"]


def test_the_simulation_settles_in_the_calibration_poses():
    assert calibration_error(RelaxedHand()) < 2


@pytest.mark.parametrize("trial", TABLE_1)
def test_it_relaxes_in_the_measured_time(trial):
    assert relaxation_time(trial) == pytest.approx(TABLE_1[trial][0], abs=TABLE_1[trial][1])


def test_gravitys_torque_is_the_slope_of_the_potential_energy():
    bodies, down = rigid_bodies(), np.array([0.6, 0.0, -0.8])
    pose = np.random.default_rng(1).uniform(HAND.low, HAND.high)
    nudged = pose + 1e-4 * np.vstack([np.zeros(len(pose)), np.eye(len(pose))])
    work = GRAVITY * bodies.points(forward(HAND, nudged)) @ down @ bodies.masses
    torques, change = bodies.weight(forward(HAND, nudged), np.tile(down, (len(nudged), 1)))
    assert (work[1:] - work[0]) / np.radians(1e-4) == pytest.approx(torques[0], abs=500)
    assert (torques[1:] - torques[0]) / np.radians(1e-4) == pytest.approx(change[0], abs=500)


@pytest.mark.parametrize("place", [(-33.4, 71.6), (41.5, 178.5), (80.3, 300.2)])
def test_the_table_matches_the_simulation_between_its_samples(place):
    hand = RelaxedHand()
    assert hand.lookup(*place) == pytest.approx(simulated_rest(hand, *place), abs=1)


def test_there_is_no_jump_at_the_seam_the_poles_or_where_fingers_would_topple():
    hand = RelaxedHand()
    assert hand.lookup(10, 359.999) == pytest.approx(hand.lookup(10, 0), abs=0.01)
    for pole in (-90, 90):
        assert np.ptp(hand.lookup(np.full(4, pole), np.arange(0.0, 360, 90)), axis=0).max() < 0.01
    palm_up = hand.lookup(np.arange(-90.0, 91), np.full(181, 180.0))
    assert np.abs(np.diff(palm_up, axis=0)).max() < 5


def test_a_left_hand_is_the_mirror_image():
    mirror = np.diag([-1.0, 1, 1])
    right = forearm_rotation(20.0, 70.0)[None]
    hand = RelaxedHand()
    assert hand.pose(Side.LEFT, mirror @ right @ mirror, 2) == pytest.approx(hand.pose(Side.RIGHT, right, 2))


@pytest.mark.parametrize("fps", [2, 240])
def test_a_jolted_forearm_swings_the_hand_and_it_comes_back_at_any_frame_rate(fps):
    times = np.arange(2 * fps + 1) / fps
    positions = np.outer(np.clip(times / 0.5, 0, 1), [0, 0, 500])
    angles = RelaxedHand().simulate(Side.RIGHT, positions, np.tile(np.eye(3), (len(times), 1, 1)), fps, 2)
    assert np.ptp(angles[:, WRIST]) > 2
    assert angles[-1] == pytest.approx(angles[0], abs=0.5)


def test_tension_and_the_rest_pose_are_the_users():
    hanging = RelaxedHand(RelaxedTuning({"index_mcp": 60}, tension=20)).lookup(-90, 0)
    assert hanging[INDEX_MCP] == pytest.approx(60, abs=3)
    with pytest.raises(InputError, match="index_mcp must rest at"):
        RelaxedTuning({"index_mcp": 150})
