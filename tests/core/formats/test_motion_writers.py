"""Each file is read back by its format's own rules, and must put the joints where the clip has them."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pygltflib
import pytest
from scipy.spatial.transform import Rotation

from handrix_core.body.hand import DRAWN_JOINTS
from handrix_core.formats.bvh.read import read_bvh
from handrix_core.formats.bvh.write import write_bvh
from handrix_core.formats.gltf.write import write_glb
from handrix_core.formats.motion_csv.read import read_motion_csv
from handrix_core.formats.motion_csv.write import write_motion_csv
from handrix_core.formats.motion_json import write_motion_json
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import Scene
from handrix_core.side import Side
from tests.scenes import bare_hand, guitar_scene, played_note, signer_scene, waving

TWO_HANDS = Clip(24.0, {"left": waving(Side.LEFT, 250, 160.0), "right": waving(Side.RIGHT, 250)})


def upright_joints(clip, frame):
    joints = {}
    for side in Side:
        track = clip.tracks[side]
        for joint in DRAWN_JOINTS:
            x, y, z = track.frames(frame).positions[track.skeleton.joint_index[joint]]
            joints[f"{side}_{joint}"] = (x, y, z) if clip.up_axis == 1 else (x, z, -y)
    return joints


def test_json_follows_the_contract():
    scene = guitar_scene(played_note(48, 3, string=5, fret=3))
    written = json.loads(write_motion_json(replace(scene, clip=TWO_HANDS)))
    assert (written["fps"], written["scale_length"]) == (24, 650)
    assert [(note["pitch"], note["finger"], note["fret"]) for note in written["notes"]] == [(48, 3, 3)]
    left = written["hands"]["left"]
    assert left["joints"][:2] == ["wrist", "thumb_cmc"]
    assert np.array(left["positions"]) == pytest.approx(
        TWO_HANDS.tracks["left"].frames().positions[:, 1:], abs=1e-3
    )


def test_csv_reads_back_as_the_same_angles():
    recording, notices = read_motion_csv(write_motion_csv(TWO_HANDS).decode(), Side.RIGHT)
    assert not notices
    assert recording.curves.times == pytest.approx(TWO_HANDS.times, abs=1e-6)
    for side in Side:
        assert recording.track(side).angles == pytest.approx(TWO_HANDS.tracks[side].angles, abs=1e-3)


def test_csv_of_one_hand_has_plain_names():
    (row,) = csv.DictReader(
        io.StringIO(write_motion_csv(bare_hand(index_spread=7, ring_pip=30).clip).decode())
    )
    assert (row["time"], row["index_abd"], row["ring_pip"]) == ("0.0", "7.0", "30.0")


@pytest.mark.parametrize("signer", [False, True])
def test_bvh_has_the_same_pose(signer):
    clip = signer_scene().clip if signer else TWO_HANDS
    recording = read_bvh(write_bvh(clip).decode())
    nodes, motion, frame = recording.armature.nodes, recording.motion, clip.frame_count * 2 // 3
    rotations = recording.armature.world_rotations(range(len(nodes)), motion)
    places, found = {}, {}
    for index, node in enumerate(nodes):
        offset = np.array(node.offset) + (
            motion[frame, list(node.columns("position").values())].tolist() or 0
        )
        parent = node.parent
        places[index] = offset if parent is None else places[parent] + rotations[parent][frame] @ offset
        found[node.name or nodes[parent].name.rpartition("_")[0] + "_tip"] = places[index]
    for name, place in upright_joints(clip, frame).items():
        assert found[name] == pytest.approx(place, abs=0.01), name
    assert recording.frame_time == pytest.approx(1 / clip.fps)
    assert len(recording.mapping) == 10
    parents = {node.name: nodes[node.parent].name for node in nodes[1:]}
    assert parents["left_forearm"] == ("left_elbow" if signer else "stage")


class Glb:
    def __init__(self, data):
        self.document = pygltflib.GLTF2.load_from_bytes(data)
        self.names = {node.name: index for index, node in enumerate(self.document.nodes)}

    def read(self, index):
        accessor = self.document.accessors[index]
        view = self.document.bufferViews[accessor.bufferView]
        data = self.document.binary_blob()[view.byteOffset :][: view.byteLength]
        return np.frombuffer(data, {5126: "f4", 5123: "u2"}[accessor.componentType]).reshape(
            accessor.count, -1
        )

    def transforms(self, frame):
        (animation,) = self.document.animations
        keys = {
            (channel.target.node, channel.target.path): self.read(animation.samplers[channel.sampler].output)[
                frame
            ]
            for channel in animation.channels
        }
        world = np.tile(np.eye(4), (len(self.names), 1, 1))
        for index, node in enumerate(self.document.nodes):
            local = np.eye(4)
            local[:3, :3] = Rotation.from_quat(
                keys.get((index, "rotation"), node.rotation or (0, 0, 0, 1))
            ).as_matrix()
            local[:3, 3] = keys.get((index, "translation"), node.translation or 0)
            world[index] = world[index] @ local
            world[node.children] = world[index]
        return world


def test_glb_has_the_same_pose_and_its_skin_follows():
    depths = np.zeros((250, 88))
    depths[170, 39] = 1.0
    glb = Glb(write_glb(Scene(replace(TWO_HANDS, signals={"key_depth": depths}), piano=True)))
    world, wanted = glb.transforms(170), upright_joints(TWO_HANDS, 170)
    for name, place in wanted.items():
        assert 1000 * world[glb.names[name], :3, 3] == pytest.approx(place, abs=0.01), name
    assert 1000 * world[glb.names["key_C4"], :3, 3] == pytest.approx((0, -10, 0), abs=1e-4)

    (skin,) = glb.document.skins
    moves = world[skin.joints] @ glb.read(skin.inverseBindMatrices).reshape(-1, 4, 4).swapaxes(1, 2)
    parts = glb.document.meshes[glb.document.nodes[glb.names["left_skin"]].mesh].primitives[0].attributes
    blended = np.einsum("vk,vkij->vij", glb.read(parts.WEIGHTS_0), moves[glb.read(parts.JOINTS_0)])
    vertices = (
        1000 * np.einsum("vij,vj->vi", blended, np.insert(glb.read(parts.POSITION), 3, 1, axis=1))[:, :3]
    )
    for name in ("left_thumb_tip", "left_little_tip"):
        assert np.linalg.norm(vertices - wanted[name], axis=1).min() < 1.2
