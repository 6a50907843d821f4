import base64
import json
from pathlib import Path

import numpy as np
import pytest

from handrix_core.character.bone_map import recognise_bones
from handrix_core.character.model import NodeTree
from handrix_core.character.rig import CharacterSetup
from handrix_core.errors import InputError
from handrix_core.formats.bvh.nodes import write_character_bvh
from handrix_core.formats.characters import open_character, save_setup
from handrix_core.formats.gltf import container
from handrix_core.formats.gltf import read_model as models
from handrix_core.formats.gltf.add_animation import write_character_glb
from handrix_core.formats.gltf.read_animation import holds_motion
from handrix_core.formats.lab_document import open_in_lab, pack_workbench, unpack_workbench
from handrix_core.formats.recordings import parse_recording, read_recording
from handrix_core.formats.sign_document import alphabet
from handrix_core.side import Side
from handrix_core.signing.animate import animate
from handrix_core.signing.character_signer import CharacterSurvey
from handrix_core.signing.handshapes import HAND
from handrix_core.signing.spelling import spell
from tests.rigs import CHARACTERS, Glb
from tests.support import needs_data

LONE_HAND = "webxr-right-hand"


def spelled(path, home):
    character, _ = open_character(path, home)
    return character, animate(spell("BA", alphabet()), 10, signer=CharacterSurvey(character).signer()).clip


def linking(folder, uri, kind="buffers"):
    folder.mkdir(exist_ok=True)
    path = folder / "figure.gltf"
    path.write_text(json.dumps({"asset": {"version": "2.0"}, kind: [{"uri": uri, "byteLength": 4}]}))
    return path


@pytest.mark.parametrize("kind", ["buffers", "images"])
@pytest.mark.parametrize(
    "uri",
    [
        "https://figures.invalid/a.bin",
        "//figures.invalid/a.bin",
        "\\\\figures.invalid\\a.bin",
        "file:{outside}",
        "{outside}",
        "C:/a.bin",
        "../outside.bin",
        "..\\outside.bin",
        "parts/%2e%2e/%2e%2e/outside.bin",
        "../figure-two/a.bin",
        "link.bin",
    ],
)
def test_a_gltf_loads_nothing_outside_its_folder(uri, kind, tmp_path, monkeypatch):
    outside = tmp_path / "outside.bin"
    outside.write_bytes(b"data")
    path = linking(tmp_path / "figure", uri.format(outside=outside), kind)
    (path.parent / "link.bin").symlink_to(outside)
    opened, read = [], container.read_bytes
    monkeypatch.setattr(container, "read_bytes", lambda file, limit: opened.append(file) or read(file, limit))
    with pytest.raises(InputError, match="only files in or below its own folder"):
        container.read_gltf(path)
    assert opened == [path]


def test_a_gltf_loads_what_is_below_it_and_names_what_is_missing(tmp_path):
    path = linking(tmp_path, "my%20parts/a.bin")
    with pytest.raises(InputError, match=r"buffer 0: the file 'a\.bin' is missing"):
        container.read_gltf(path)
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts" / "a.bin").write_bytes(b"data")
    assert container.read_gltf(path).buffers == (b"data",)


def test_names_of_helper_bones_are_passed_over():
    names = "pelvis spine_01 neck_01 head ik_hand_r clavicle_r upperarm_r upperarm_twist_01_r lowerarm_r "
    names += "lowerarm_twist_01_r hand_r wrist_inner_r index_metacarpal_r "
    names += "index_01_r index_01_half_r index_02_r index_03_r"
    parents = (None, 0, 1, 2, 0, 1, 5, 6, 6, 8, 8, 10, 10, 12, 13, 13, 15)
    tree = NodeTree(tuple(names.split()), parents, np.tile(np.eye(4), (len(parents), 1, 1)))
    found = [tree.names[node] for node in recognise_bones(tree, range(len(parents)), {}).values()]
    assert (
        " ".join(found)
        == "spine_01 neck_01 head clavicle_r upperarm_r lowerarm_r hand_r index_01_r index_02_r index_03_r"
    )


def _without_skin(glb):
    del glb.json["skins"], glb.nodes[25]["skin"]


@needs_data
@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (_without_skin, "the file has no skin"),
        (lambda glb: glb.renamed(lambda n: n.replace("ring-finger", "spare")), "for the right ring finger$"),
        (lambda glb: glb.renamed(lambda n: "Bone"), "no hand, arm or fingers were recognised"),
        (
            lambda glb: glb.json.update(extensionsRequired=["KHR_draco_mesh_compression"]),
            "KHR_draco_mesh_compression is not",
        ),
        (lambda glb: glb.nodes[0].update(children=[26]), "form a loop"),
        (
            lambda glb: glb.json["accessors"][0].update(count=10**9),
            "vertices: 1,000,000,000 is over the limit",
        ),
        (lambda glb: glb.json["accessors"][0].update(count=5000), "accessor 0: .*run past"),
        (lambda glb: glb.json["skins"][0]["joints"].__setitem__(3, 99), "no item 99 in its nodes"),
        (lambda glb: glb.nodes[1].update(scale=[0, 1, 1]), "'thumb-metacarpal' is scaled to nothing"),
        (lambda glb: glb.nodes[3].update(rotation="up"), "node 3: the file is damaged"),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_fault(damage, message, tmp_path):
    glb = Glb(LONE_HAND)
    damage(glb)
    with pytest.raises(InputError, match=rf"bad\.glb: .*{message}"):
        open_character(glb.write(tmp_path / "bad.glb"), tmp_path)


def test_another_format_is_named(tmp_path):
    (tmp_path / "figure.fbx").write_bytes(b"Kaydara FBX Binary")
    with pytest.raises(InputError, match=r"this \.fbx file is not glTF"):
        models.read_model(tmp_path / "figure.fbx")


@needs_data
def test_a_corrected_map_is_saved_and_follows_the_file(tmp_path):
    glb = Glb(LONE_HAND).renamed(lambda name: name.replace("ring-finger-phalanx", "spare"))
    names = ("spare-proximal", "spare-intermediate", "spare-distal")
    setup = CharacterSetup(tuple((f"right_ring_{number}", name) for number, name in enumerate(names, 1)))
    save_setup(models.read_model(glb.write(tmp_path / "hand.glb"))[0], setup, tmp_path / "home")
    (tmp_path / "elsewhere").mkdir()
    character, _ = open_character(glb.write(tmp_path / "elsewhere" / "hand.glb"), tmp_path / "home")
    assert character.bones["right_ring_2"] == glb.node("spare-intermediate")


@needs_data
@pytest.mark.parametrize("name", ["mannequin", "sintel", LONE_HAND])
def test_the_export_is_the_file_with_one_animation_added_last(name, tmp_path):
    before, after = Glb(name), Glb(write_character_glb(*spelled(CHARACTERS / f"{name}.glb", tmp_path), "BA"))
    assert after.binary.startswith(before.binary)
    assert after.json["animations"].pop()["name"] == "BA"
    for grown in ("accessors", "bufferViews"):
        del after.json[grown][len(before.json[grown]) :]
    assert after.json | {"buffers": 0} == {"animations": []} | before.json | {"buffers": 0}


@needs_data
def test_a_gltf_with_its_files_and_matrices_becomes_one_glb(tmp_path):
    glb = Glb("mannequin")
    image, view = glb.json["images"][0], glb.json["bufferViews"][glb.json["images"][0].pop("bufferView")]
    picture = bytes(glb.binary[view["byteOffset"] :][: view["byteLength"]])
    (tmp_path / "skin.png").write_bytes(picture)
    image["uri"] = "skin.png"
    (tmp_path / "mesh.bin").write_bytes(glb.binary)
    glb.json["buffers"] = [{"uri": "data:;base64," + base64.b64encode(b"odd").decode(), "byteLength": 3}]
    glb.json["buffers"].append({"uri": "mesh.bin", "byteLength": len(glb.binary)})
    for view in glb.json["bufferViews"]:
        view["buffer"] = 1
    arm, world = glb.node("lowerarm_r"), glb.world()
    matrix = np.linalg.inv(world[glb.parents[arm]]) @ world[arm]
    glb.nodes[arm] = {
        "name": "lowerarm_r",
        "children": glb.nodes[arm]["children"],
        "matrix": matrix.T.ravel().tolist(),
    }
    (tmp_path / "figure.gltf").write_text(json.dumps(glb.json))
    paths = (tmp_path / "figure.gltf", CHARACTERS / "mannequin.glb")
    result, usual = (Glb(write_character_glb(*spelled(path, tmp_path), "BA")) for path in paths)
    assert (
        "uri" not in json.dumps([result.json["images"], result.json["buffers"]]) and picture in result.binary
    )
    assert np.abs(result.mesh(3)[0] - usual.mesh(3)[0]).max() < 1e-4


@needs_data
@pytest.mark.parametrize("name", ["woman", LONE_HAND])
def test_the_bvh_has_the_bones_where_the_glb_has_them(name, tmp_path):
    character, clip = spelled(CHARACTERS / f"{name}.glb", tmp_path)
    glb, bvh = (
        Glb(write_character_glb(character, clip, "")),
        parse_recording(write_character_bvh(character, clip).decode())[0],
    )
    nodes, world = bvh.armature.nodes, glb.world(-1)
    turns, places = bvh.armature.world_rotations(range(len(nodes)), bvh.motion[-1:]), {}
    for index, node in enumerate(nodes):
        offset = (
            bvh.motion[-1, [*node.columns("position").values()]] if node.columns("position") else node.offset
        )
        places[index] = (
            offset if node.parent is None else places[node.parent] + turns[node.parent][0] @ offset
        )
        assert not node.name or places[index] == pytest.approx(world[glb.node(node.name), :3, 3], abs=2e-5)


@needs_data
@pytest.mark.parametrize("name", ["mannequin", LONE_HAND])
def test_the_lab_reads_the_animation(name, tmp_path):
    character, clip = spelled(CHARACTERS / f"{name}.glb", tmp_path)
    path = tmp_path / "spelled.glb"
    path.write_bytes(write_character_glb(character, clip, "BA"))
    assert holds_motion(path) and not holds_motion(CHARACTERS / "woman.glb")
    work = unpack_workbench(pack_workbench(open_in_lab(path)[0]))
    hinges = [HAND.hinge_index[hinge] for hinge in ("index_mcp", "middle_pip", "little_pip")]
    assert work.recording.curves.fps == pytest.approx(10)
    assert np.abs(work.recording.track(Side.RIGHT).angles - clip.tracks["right"].angles)[:, hinges].max() < 1


@needs_data
@pytest.mark.parametrize(("kind", "quarter"), [("LINEAR", 0.25), ("STEP", 0), ("CUBICSPLINE", 0.156)])
def test_sparse_keys_are_interpolated_as_the_file_says(kind, quarter, tmp_path):
    glb = Glb("woman")
    node, half = glb.node("index_02_r"), np.radians(30)
    keys = np.array([(0, 0, 0, 1), (np.sin(half), 0, 0, np.cos(half))])
    keys = np.stack([0 * keys, keys, 0 * keys], axis=1).reshape(-1, 4) if kind == "CUBICSPLINE" else keys
    sampler = {"input": glb.add([0, 2]), "output": glb.add(keys), "interpolation": kind}
    glb.json["animations"] = [
        {"samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": node, "path": "rotation"}}]}
    ]
    recording = read_recording(glb.write(tmp_path / "bend.glb"))[0]
    turns = recording.armature.local_rotation(
        [n.name for n in recording.armature.nodes].index("index_02_r"), recording.motion
    )
    angles = np.degrees(np.arccos(((np.einsum("fij,ij->f", turns, turns[0]) - 1) / 2).clip(-1, 1)))
    assert len(angles) == 61 and angles[[15, 60]] == pytest.approx([60 * quarter, 60], abs=0.5)


@needs_data
def test_the_lab_says_when_there_is_no_animation():
    with pytest.raises(InputError, match="no animation"):
        read_recording(Path(CHARACTERS / "woman.glb"))
