from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from handrix_core.body.flesh import digit_capsules, palm_capsules
from handrix_core.body.hand import FOREARM_LENGTH, digit_joints, hand_skeleton
from handrix_core.body.kinematics import forward
from handrix_core.body.skin import cache
from handrix_core.body.skin.hand import hand_skin
from handrix_core.body.skin.mesh import Detail, strongest_weights
from handrix_core.body.skin.posing import joint_motions, quaternions
from handrix_core.body.skin.shapes import capsule, ellipsoid, smooth_union
from handrix_core.body.skin.surface import mesh_box
from handrix_core.side import DIGITS, FINGERS, Side
from tests.scenes import curled

HAND = hand_skeleton(Side.RIGHT)


@pytest.fixture(params=Detail)
def skin(request):
    return hand_skin(HAND, request.param)


def volume(vertices, triangles):
    return np.linalg.det(vertices[triangles]).sum() / 6


def posed(skin, pose):
    turns, shifts = (
        np.einsum("vk,vkq->vq", skin.weights, part[skin.joints]) for part in joint_motions(HAND, skin, pose)
    )
    size = np.linalg.norm(turns, axis=1, keepdims=True)
    turns, shifts = turns / size, shifts / size
    move = turns[:, 3:] * shifts[:, :3] - shifts[:, 3:] * turns[:, :3] + np.cross(turns[:, :3], shifts[:, :3])
    return Rotation.from_quat(turns).apply(skin.vertices) + 2 * move


def off_capsules(points, capsules, pose):
    distances = []
    for part in capsules:
        joint = HAND.joint_index[part.joint]
        local = (points - pose.positions[joint]) @ pose.rotations[joint]
        distances.append(capsule(local, part.start, part.end, part.start_radius, part.end_radius))
    return np.min(distances, axis=0)


def carried_by(skin, joints):
    return np.isin(skin.joints[:, 0], [HAND.joint_index[joint] for joint in joints])


def test_the_mesher_finds_a_known_surface():
    surface = mesh_box(lambda p: ellipsoid(p, (1, 2, 3), (20, 10, 15)), (-25, -15, -20), (25, 15, 22), 1.5)
    offsets = (surface.vertices - (1, 2, 3)) / (20, 10, 15)
    assert np.linalg.norm(offsets, axis=1) == pytest.approx(1.0, abs=0.005)
    assert volume(surface.vertices, surface.triangles) == pytest.approx(4000 * np.pi, rel=0.02)
    assert ((surface.normals * offsets).sum(axis=1) > 0.85).all()


def test_a_smooth_union_adds_only_where_shapes_meet():
    assert smooth_union(4.0, np.array([1.0, 1.0]), np.array([1.0, 9.0])).tolist() == [0.0, 1.0]


def test_only_the_strongest_weights_are_kept():
    joints, weights = strongest_weights(np.array([[0.05, 0.4, 0.0, 0.2, 0.1, 0.1]]))
    assert joints.tolist() == [[1, 3, 4, 5]]
    assert weights[0] == pytest.approx([0.5, 0.25, 0.125, 0.125])


def test_quaternions_agree_with_scipy_at_half_turns_too():
    rotations = Rotation.concatenate([Rotation.random(50, rng=1), Rotation.from_rotvec(np.pi * np.eye(3))])
    agreement = (quaternions(rotations.as_matrix()) * rotations.as_quat()).sum(axis=1)
    assert np.abs(agreement) == pytest.approx(1.0)


def test_the_skin_is_one_closed_surface_with_no_finger_joined_to_another(skin):
    _, welded = np.unique(skin.vertices, axis=0, return_inverse=True)
    triangles = welded.ravel()[skin.triangles]
    edges = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
    edges, uses = np.unique(edges, axis=0, return_counts=True)
    assert (uses == 2).all()
    assert welded.max() + 1 - len(edges) + len(triangles) == 2
    assert skin.vertices[:, 1].min() < -FOREARM_LENGTH
    assert skin.weights.sum(axis=1) == pytest.approx(1.0)


@pytest.mark.parametrize("digit", DIGITS)
def test_digits_keep_to_their_capsules(skin, digit):
    pose = forward(HAND, skin.bind_angles)
    outer = digit_joints(digit)[2:3] if digit not in FINGERS else digit_joints(digit)[1:3]
    off = off_capsules(skin.vertices[carried_by(skin, outer)], digit_capsules(HAND, digit), pose)
    assert np.percentile(np.abs(off), 90) < 1.2
    assert np.abs(off).max() < 1.8


def test_the_skin_passes_through_the_points_that_press():
    skin = hand_skin(HAND, Detail.FINE)
    pose = forward(HAND, skin.bind_angles)
    for digit in DIGITS:
        offsets = skin.vertices - pose.positions[HAND.joint_index[f"{digit}_tip"]]
        nearest = np.linalg.norm(offsets, axis=1).argmin()
        assert abs(offsets[nearest] @ skin.normals[nearest]) < 0.5


def test_the_middle_of_the_hand_keeps_to_its_capsules(skin):
    x, y, _ = skin.vertices.T
    middle = skin.vertices[(x > -8) & (x < 18) & (y > 45) & (y < 85)]
    off = off_capsules(middle, palm_capsules(HAND), forward(HAND, skin.bind_angles))
    assert np.median(np.abs(off)) < 1.3


def test_there_are_five_nails_and_each_is_on_a_last_bone(skin):
    relief, places = skin.chart.markings.relief, skin.chart.places
    assert ((places > 0) & (places < 1)).all()
    columns, rows = (places * relief.shape[1::-1]).astype(int).T
    glossy = {HAND.joints[joint].name for joint in skin.joints[relief[rows, columns, 2] > 128, 0]}
    assert glossy == {digit_joints(digit)[2] for digit in DIGITS}


def test_a_fist_keeps_its_knuckles_round(skin):
    pose = forward(HAND, HAND.pose(**curled(90, 100, 70)))
    vertices = posed(skin, pose)
    for finger in FINGERS:
        outside = carried_by(skin, digit_joints(finger)[1:3]) & (skin.normals[:, 2] > 0.3)
        assert np.abs(off_capsules(vertices[outside], digit_capsules(HAND, finger), pose)).max() < 1.8


def test_a_finger_bends_without_dragging_its_neighbours(skin):
    still, bent = (posed(skin, forward(HAND, HAND.pose(middle_mcp=angle))) for angle in (0, 90))
    others = carried_by(skin, ["index_pip", "index_dip", "ring_pip", "ring_dip", "thumb_mcp", "thumb_ip"])
    assert np.abs(still - bent)[others].max() < 0.01


def test_size_and_side_scale_and_mirror_one_mesh():
    right, left = hand_skin(HAND, Detail.COARSE), hand_skin(hand_skeleton(Side.LEFT, 148.0), Detail.COARSE)
    assert left.vertices == pytest.approx(right.vertices * (-0.8, 0.8, 0.8))
    assert volume(left.vertices, left.triangles) == pytest.approx(
        0.512 * volume(right.vertices, right.triangles)
    )


def test_a_cached_skin_is_built_once_and_again_when_its_file_is_damaged():
    skin, builds = replace(hand_skin(HAND, Detail.COARSE), chart=None), []

    def fetch():
        return cache.cached_skin("sample", lambda: builds.append(1) or skin)

    fetch()
    assert (fetch().vertices == skin.vertices).all()
    assert len(builds) == 1
    (path,) = cache.cache_folder().glob("sample.*")
    for damaged in (b"", b"not an archive", path.read_bytes()[:5000]):
        path.write_bytes(damaged)
        assert (fetch().triangles == skin.triangles).all()
    assert len(builds) == 4


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HANDRIX_HOME", str(tmp_path / "file"))
    assert cache.cached_arrays("sample", lambda: {"a": np.ones(2)})["a"].tolist() == [1, 1]
