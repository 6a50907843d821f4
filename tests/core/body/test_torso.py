import numpy as np
import pytest

from handrix_core.body.arm.reach import solve_arm
from handrix_core.body.arm.shoulder import collarbone_swing, shoulder_shift
from handrix_core.body.kinematics import cross, dot, forward
from handrix_core.body.skin.mesh import Detail
from handrix_core.body.torso.skeleton import SHOULDER_OUT, STANDARD_BUILD, WAIST, torso_angles
from handrix_core.body.torso.skin import torso_skin
from handrix_core.body.torso.solid import body_distance
from handrix_core.side import Side
from handrix_core.signing.sites import FixedSite, sites


@pytest.fixture
def skin():
    return torso_skin(STANDARD_BUILD.skeleton, Detail.COARSE)


def test_the_skeleton_ends_in_each_solved_forearm():
    random = np.random.default_rng(3)
    arms, swings = {}, {}
    for side in Side:
        lines = random.uniform(-600, 600, (300, 3))
        swings[side] = collarbone_swing(lines)
        rest = np.array([-SHOULDER_OUT if side is Side.RIGHT else SHOULDER_OUT, 0.0, 0.0])
        wrists, swivels = random.uniform(-80, 80, (300, 3)), random.uniform(-180, 180, 300)
        shoulders = rest + shoulder_shift(swings[side], side)
        arms[side] = solve_arm(rest + lines, (0, 150, 0), wrists, swivels, side, shoulders)
    frames = forward(STANDARD_BUILD.skeleton, torso_angles(arms, swings), np.array(WAIST))
    for side, arm in arms.items():
        for joint, point in (("shoulder", arm.shoulder), ("elbow", arm.elbow), ("radius", arm.wrist)):
            assert np.allclose(
                frames.positions[:, STANDARD_BUILD.skeleton.joint_index[f"{side}_{joint}"]], point
            )
        assert np.allclose(
            frames.rotations[:, STANDARD_BUILD.skeleton.joint_index[f"{side}_radius"]], arm.forearm
        )


def test_inside_is_negative_and_outside_positive():
    inside = np.array([(0, 220, 10), (0, 90, 0), (0, -120, 0), (60, -400, 0)], dtype=float)
    outside = np.array([(0, 220, 150), (110, 150, 0), (0, -120, 160), (0, 400, 0)], dtype=float)
    assert (body_distance(inside) < -20).all()
    assert (body_distance(outside) > 20).all()


def test_the_skin_is_fit_to_draw_and_export(skin):
    assert np.allclose(np.linalg.norm(skin.normals, axis=1), 1, atol=1e-4)
    assert np.allclose(skin.weights.sum(axis=1), 1)
    a, b, c = skin.vertices[skin.triangles].transpose(1, 0, 2)
    assert (dot(cross(b - a, c - a), skin.normals[skin.triangles].sum(axis=1)) > 0).mean() > 0.99


def test_the_sites_lie_on_the_drawn_skin(skin):
    vertices = skin.vertices + WAIST
    for site in sites().values():
        if isinstance(site, FixedSite) and site.group != "space":
            for side in Side:
                point, normal = site.place(side)
                nearest = vertices[np.linalg.norm(vertices - point, axis=1).argmin()] - point
                assert np.linalg.norm(nearest) < 22 and abs(nearest @ normal) < 3.5, site.name
