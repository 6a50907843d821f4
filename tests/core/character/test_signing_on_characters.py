"""Contacts are measured on the mesh of the exported file, as another program would skin it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial import KDTree

from handrix_core.character.rig import Character, CharacterSetup
from handrix_core.formats.gltf.add_animation import write_character_glb
from handrix_core.formats.gltf.read_model import read_model
from handrix_core.formats.sign_document import alphabet, library_sign, sign_library
from handrix_core.side import Side
from handrix_core.signing.animate import animate, still
from handrix_core.signing.character_signer import CharacterSurvey, shortcomings
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import Bearing, HandPose, Key, Sign, SignTarget
from handrix_core.signing.spelling import spell
from tests.rigs import BODIES, CHARACTERS, Glb, mixamo, rigify, surface_points
from tests.support import needs_data

pytestmark = needs_data
POINTING = HandPose(SignTarget("chin"), "1", palm=(0, -0.3, -1), fingers=(-0.3, 1, -0.5), swivel=25)
MOVED = Bearing(nod=20, shake=-35, tilt=15, lean=15, turn=20, sway=-8)


@cache
def survey(name):
    return CharacterSurvey(Character(read_model(CHARACTERS / f"{name}.glb")[0]))


def exported(found, sign):
    clip = still(sign, 0, found.signer()).clip
    return Glb(write_character_glb(found.character, clip, sign.name))


def gap(mesh, first, second):
    """Millimetres between the surfaces round two sets of vertices; infinite beyond 6."""
    vertices, triangles, _ = mesh
    one, other = (surface_points(vertices, triangles, chosen) for chosen in (first, second))
    return 1000 * KDTree(one).query(other, distance_upper_bound=0.006)[0].min()


@cache
def chin_of(name):
    """The vertices within 25 mm of the head's lowest and foremost point."""
    vertices, _, bones = Glb(name).mesh()
    head = vertices[(bones == "head") & (np.abs(vertices[:, 0]) < 0.01)]
    return np.linalg.norm(vertices - head[(head[:, 2] - head[:, 1]).argmax()], axis=1) < 0.025


@pytest.mark.parametrize("bearing", [Bearing(), MOVED], ids=["upright", "moved"])
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("name", BODIES)
def test_a_fingertip_touches_the_chin_and_stays_outside_it(name, side, bearing):
    mesh = exported(survey(name), Sign("", (Key(POINTING, bearing=bearing),), dominant=side)).mesh(0)
    (at_rest, _, bones), vertices = Glb(name).mesh(), mesh[0]
    own = np.char.startswith(bones, "index_0") & np.char.endswith(bones, f"_{side[0]}")
    tip = own & (np.abs(at_rest[:, 0]) > np.abs(at_rest[own, 0]).max() - 0.006)
    assert gap(mesh, chin_of(name), tip) < 2
    from_skull = np.linalg.norm(vertices - vertices[bones == "head"].mean(axis=0), axis=1)
    assert from_skull[tip].mean() > from_skull[chin_of(name)].mean() - 0.005


@pytest.mark.parametrize(
    ("letter", "finger"), [("O", "index"), ("F", "index"), ("D", "middle"), ("7", "ring"), ("6", "pinky")]
)
@pytest.mark.parametrize("name", [*BODIES, "webxr-right-hand"])
def test_the_thumb_meets_its_finger(name, letter, finger):
    mesh = exported(survey(name), spell(letter, alphabet())).mesh(0)
    thumb, other = (
        [f"{d}_03_r", f"{d}_04_leaf_r", f"{d}-phalanx-distal", f"{d}-finger-phalanx-distal"]
        for d in ("thumb", finger)
    )
    assert gap(mesh, np.isin(mesh[2], thumb), np.isin(mesh[2], other)) < 1.5


@pytest.mark.parametrize("name", BODIES)
def test_the_library_is_within_reach_and_out_of_the_body(name):
    signer = survey(name).signer()
    for sign in sign_library().values():
        causes = [notice.cause for notice in Faults(animate(sign, 12, signer=signer), signer).notices()]
        assert not [cause for cause in causes if "reach" in cause or "inside the" in cause], sign.name


VARIANTS = {
    "mixamo in centimetres": lambda glb: glb.renamed(mixamo).moved(scale=100),
    "rigify with no hierarchy": lambda glb: glb.flattened().renamed(rigify),
    "vrm 0, facing away": lambda glb: glb.moved(turn=(0, 180, 0)).as_vrm(0),
    "vrm 1": lambda glb: glb.as_vrm(1),
    "a pose": Glb.in_an_a_pose,
    "any axes": Glb.with_random_axes,
    "tiny, with z up": lambda glb: glb.moved(scale=0.01, turn=(90, 0, 0)),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_conventions_do_not_change_the_pose(variant, tmp_path):
    sign = library_sign("MOTHER")
    sign = replace(sign, keys=(replace(sign.keys[1], bearing=MOVED),))
    changed = VARIANTS[variant](Glb("mannequin"))
    found = CharacterSurvey(Character(read_model(changed.write(tmp_path / "other.vrm"))[0]))
    back = np.linalg.inv(changed.world()[changed.node("Armature")])
    vertices, triangles, _ = exported(found, sign).mesh(0)
    usual, _, bones = exported(survey("mannequin"), sign).mesh(0)
    mesh = (vertices @ back[:3, :3].T, triangles, bones)
    assert gap(mesh, chin_of("mannequin"), bones == "thumb_03_r") < 2
    # At another size it is fitted to an adult's reach, which moves the hands a little.
    apart = np.linalg.norm(mesh[0] - usual, axis=1)
    assert apart.max() < (0.05 if "centimetres" in variant or "tiny" in variant else 0.003)


def test_only_rotations_are_keyed_so_no_bone_stretches():
    channels = exported(survey("woman"), Sign("", (Key(POINTING, bearing=MOVED),))).json["animations"][-1][
        "channels"
    ]
    assert {channel["target"]["path"] for channel in channels} == {"rotation"}


def test_a_moved_site_takes_the_finger_with_it():
    sign, found = Sign("", (Key(POINTING),)), survey("sintel")
    usual, moved = (
        still(sign, 0, found.signer(setup)).limbs[Side.RIGHT].arm.articulator[0]
        for setup in (CharacterSetup(), CharacterSetup(sites=(("chin", (10, -4, 6)),)))
    )
    assert moved - usual == pytest.approx([-10, -4, 6])


def test_brows_use_shape_keys_or_are_said_to_stay_still(tmp_path):
    sign = Sign("", (Key(bearing=Bearing(brows=-0.5)),))
    # Sintel has shapes with the names of brows, but only on her belt and pouch.
    assert "brows stay still" in shortcomings(survey("sintel").character, sign)[0].cause
    glb = Glb("mannequin")
    lift = np.outer(glb.mesh()[2] == "head", (0, 0.004, 0))
    glb.json["meshes"][0]["primitives"][0]["targets"] = [
        {"POSITION": glb.add(way * lift)} for way in (1, 0, -1)
    ]
    glb.json["meshes"][0] |= {
        "weights": [0, 0.3, 0],
        "extras": {"targetNames": ["browInnerUp", "smile", "browDownLeft"]},
    }
    found = CharacterSurvey(Character(read_model(glb.write(tmp_path / "face.glb"))[0]))
    result = exported(found, sign)
    assert not shortcomings(found.character, sign)
    assert result.values(result.json["animations"][-1]["samplers"][-1]["output"]).ravel() == pytest.approx(
        [0, 0.3, 0.5]
    )


def test_brow_bones_are_lifted(tmp_path):
    glb = Glb("mannequin").renamed(lambda name: name.replace("head_leaf", "eyebrow_l"))
    found = CharacterSurvey(Character(read_model(glb.write(tmp_path / "face.glb"))[0]))
    raised = exported(found, Sign("", (Key(bearing=Bearing(brows=1)),))).world(0)
    assert (raised - glb.world())[glb.node("eyebrow_l"), :3, 3] == pytest.approx([0, 0.006, 0], abs=1e-5)
