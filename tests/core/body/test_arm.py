import numpy as np
import pytest

from handrix_core.body.arm.palm import hand_frame, solve_palm
from handrix_core.body.arm.pose import UPPER_ARM_LENGTH, mirrored, mirrored_frames
from handrix_core.body.arm.reach import BEND_RANGE, SHOULDER_CLEARANCE, solve_arm, swivel_of
from handrix_core.body.arm.shoulder import collarbone_swing, shoulder_shift
from handrix_core.body.arm.strain import strain_excess, strains
from handrix_core.body.hand import FOREARM_LENGTH, hand_skeleton
from handrix_core.body.kinematics import forward, turn
from handrix_core.side import Side

TIP = np.array([-24.0, 170.0, -3.0])


def hand_of(pose):
    """The wrist joint's place and frame, by the hand skeleton's own kinematics."""
    skeleton = hand_skeleton(pose.side)
    angles = np.zeros((*pose.wrist.shape[:-1], len(skeleton.hinges)))
    angles[..., :2] = pose.wrist_angles[..., :2]
    frames = forward(skeleton, angles, pose.wrist, pose.forearm)
    return frames.positions[..., 1, :], frames.rotations[..., 1, :, :]


def drawn(pose, articulator):
    position, rotation = hand_of(pose)
    return position + (rotation @ np.asarray(articulator)[..., None])[..., 0]


def requests(count):
    random = np.random.default_rng(8)
    directions = random.normal(size=(count, 3))
    targets = directions / np.linalg.norm(directions, axis=1)[:, None] * random.uniform(260, 480, (count, 1))
    articulators = random.uniform((-50, 0, -50), (50, 150, 15), (count, 3))
    wrists = random.uniform((-70, -35, -90), (80, 20, 90), (count, 3))
    return targets, articulators, wrists, random.uniform(-170, 170, count)


def assert_is_an_arm(pose):
    assert np.allclose(pose.elbow - pose.shoulder, UPPER_ARM_LENGTH * pose.upper_arm[..., 1])
    assert np.allclose(pose.wrist - pose.elbow, FOREARM_LENGTH * pose.forearm[..., 1])
    hinge = turn((0.0, 0.0, 1.0), pose.bend) @ turn((0.0, -1.0, 0.0), pose.wrist_angles[..., 2])
    assert np.allclose(pose.upper_arm @ mirrored_frames(hinge, pose.side), pose.forearm)
    assert np.allclose(np.linalg.det(pose.forearm), 1.0)


@pytest.mark.parametrize("side", Side)
def test_the_drawn_articulator_is_on_its_target(side):
    targets, articulators, wrists, swivels = requests(2000)
    shoulder = np.array([170.0, 5.0, -20.0])
    pose = solve_arm(targets + shoulder, articulators, wrists, swivels, side, shoulder)
    assert pose.reached.all()
    assert np.abs(drawn(pose, articulators) - targets - shoulder).max() < 1e-9
    assert np.allclose(swivel_of(pose), swivels)
    assert_is_an_arm(pose)


def test_one_solve_equals_its_row_of_a_batch():
    asked = requests(5)
    batch = solve_arm(*asked)
    for row in range(5):
        assert np.allclose(solve_arm(*(part[row] for part in asked)).forearm, batch.forearm[row])


def test_the_left_arm_is_the_mirror_image():
    targets, articulators, wrists, swivels = requests(50)
    left = solve_arm(
        mirrored(targets, Side.LEFT), mirrored(articulators, Side.LEFT), wrists, swivels, Side.LEFT
    )
    assert np.allclose(
        mirrored(left.elbow, Side.LEFT), solve_arm(targets, articulators, wrists, swivels).elbow
    )


def test_the_elbow_hangs_at_zero_swivel_and_lifts_outward():
    pose = solve_arm((0, 0, 400), (0, 170, 0), swivel=[0, 90])
    assert pose.elbow[0, 0] == pytest.approx(0) and pose.elbow[0, 1] < -200
    assert pose.elbow[1, 1] == pytest.approx(0) and pose.elbow[1, 0] < -200


def test_positive_twist_turns_the_palm_down():
    pose = solve_arm((0, -UPPER_ARM_LENGTH, FOREARM_LENGTH), (0, 0, 0), (0, 0, 90))
    assert np.allclose(pose.forearm[:, 2], (0, 1, 0))


@pytest.mark.parametrize("target", [(0, 0, 400), (0, -500, 0), (0, 500, 0), (0, 0, 2000), (200, 200, 150)])
@pytest.mark.parametrize("which", range(4))
def test_sweeps_never_flip(target, which):
    controls = np.zeros((721, 4))
    controls[:, which] = np.linspace(-180, 180, 721) * (0.45, 0.2, 1, 1)[which]
    pose = solve_arm(target, TIP, controls[:, :3], controls[:, 3])
    assert np.abs(np.diff(pose.upper_arm, axis=0)).max() < 0.03


@pytest.mark.parametrize("height", [-500, 500])
def test_a_target_passes_under_and_over_the_shoulder_smoothly(height):
    targets = np.linspace((-50, height, 0), (50, height, 0), 101)
    assert np.abs(np.diff(solve_arm(targets, TIP).elbow, axis=0)).max() < 1.5


@pytest.mark.parametrize("distance", [0, 30, 730, 5000])
def test_out_of_reach_gives_the_nearest_pose(distance):
    _, articulators, wrists, _ = requests(40)
    direction = np.array([0.0, 0.0, 1.0]) if distance == 0 else np.array([0.6, 0.0, 0.8])
    pose = solve_arm(direction * distance, articulators, wrists)
    from_elbow = ((drawn(pose, articulators) - pose.elbow)[:, None] @ pose.upper_arm)[:, 0]
    rebent = (
        turn((0.0, 0.0, 1.0), np.linspace(*BEND_RANGE, 2000)[:, None] - pose.bend) @ from_elbow[..., None]
    )
    spans = np.linalg.norm(rebent[..., 0] + (0, UPPER_ARM_LENGTH, 0), axis=-1)
    allowed = np.hypot(rebent[..., 0, 0], rebent[..., 1, 0] + UPPER_ARM_LENGTH) >= SHOULDER_CLEARANCE
    assert (pose.miss <= np.where(allowed, np.abs(spans - distance), np.inf).min(axis=0) + 1e-6).all()
    assert np.allclose(np.linalg.norm(drawn(pose, articulators) - direction * distance, axis=1), pose.miss)
    assert not pose.reached.all()


@pytest.mark.parametrize(
    ("target", "articulator"),
    [
        ((0, 0, 720), (0, 170, 0)),  # All four points are in line.
        ((0, 0, 550), (0, 0, 0)),  # The articulator is the wrist.
        ((0, 0, 295), (0, -255, 0)),  # The articulator is the elbow.
        ((0, 0, -400), (0, 170, 0)),
        ((0, -720, 0), (0, 170, 0)),
    ],
)
def test_degenerate_cases_are_exact(target, articulator):
    pose = solve_arm(target, articulator, swivel=25)
    assert pose.reached
    assert np.allclose(drawn(pose, np.array(articulator, dtype=float)), target, atol=1e-6)
    assert_is_an_arm(pose)


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("palm", [*np.eye(3), *-np.eye(3)], ids=str)
@pytest.mark.parametrize("fingers", [None, (0, 1, 0), (1, 1, 1)])
def test_the_palm_faces_where_it_is_told(side, palm, fingers):
    targets = np.random.default_rng(1).uniform((-80, -150, 280), (80, 100, 320), (30, 3))
    pose = solve_palm(targets, TIP, palm, fingers, 20, side)
    assert pose.reached.all()
    assert np.allclose(drawn(pose, TIP), targets)
    assert np.allclose(-hand_of(pose)[1][..., 2], palm)
    if fingers:
        assert np.allclose(hand_of(pose)[1], hand_frame(palm, fingers))
    assert_is_an_arm(pose)


def test_the_two_cases_agree():
    facing = solve_palm((100, 50, 300), TIP, (0, 0, 1), (0, 1, 0), 30)
    assert np.allclose(
        solve_arm((100, 50, 300), TIP, facing.wrist_angles, swivel_of(facing)).elbow, facing.elbow
    )


def test_strain_names_the_joint_and_the_excess():
    assert not strains(strain_excess(solve_arm((50, -100, 400), TIP, (10, 0, 45), 20)))
    (bent,) = strains(strain_excess(solve_arm((50, -100, 400), TIP, (95, 0, 0), 20)))
    assert (bent.joint, str(bent)) == ("wrist", "wrist is bent forward 15° too far")
    for side in Side:
        turned = strains(strain_excess(solve_arm((0, 0, 400), TIP, swivel=170, side=side)))
        assert [strain.what for strain in turned] == ["shoulder is turned inward"]


def test_the_shoulder_follows_only_a_far_reach():
    near, far = np.array([0.0, 0.0, 400.0]), np.array([0.0, 0.0, 770.0])
    assert np.allclose(shoulder_shift(collarbone_swing(near), Side.RIGHT), 0)
    assert not solve_arm(far, TIP).reached
    assert solve_arm(far, TIP, shoulder=shoulder_shift(collarbone_swing(far), Side.RIGHT)).reached


@pytest.mark.parametrize(("target", "height"), [((0, 0, 0), 0), ((0, 0, 60), 60)])
def test_the_arm_does_not_flip_as_the_articulator_passes_the_shoulder(target, height):
    articulators = np.linspace((0, -20, height), (0, 100, height), 1201)
    pose = solve_arm(target, articulators)
    assert not pose.reached.any()
    assert np.abs(np.diff(pose.upper_arm, axis=0)).max() < 0.1
    assert_is_an_arm(pose)
