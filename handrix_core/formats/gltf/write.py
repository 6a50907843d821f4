"""Writes a scene as one armature with its skins and one animation, in metres with y up."""

import numpy as np
import pygltflib as gltf

from handrix_core.body.kinematics import forward
from handrix_core.body.skin.mesh import Detail
from handrix_core.body.skin.posing import quaternions
from handrix_core.body.skin.tones import DEFAULT_TONE, SkinTone
from handrix_core.formats.bone_tree import BoneTree, bone_transforms, chunks, inverted
from handrix_core.formats.gltf.builder import METRES_PER_MM, Builder
from handrix_core.formats.gltf.instruments import add_instrument
from handrix_core.formats.gltf.skins import SkinWriter
from handrix_core.playing.scene import Scene, track_skin
from handrix_core.progress import Progress, no_progress, stage


def write_glb(scene: Scene, tone: SkinTone = DEFAULT_TONE, progress: Progress = no_progress) -> bytes:
    clip = scene.clip
    tree, builder = BoneTree(clip), Builder(clip.times - clip.times[0])
    skins, binds = {}, {}
    for name, track in clip.tracks.items():
        progress(0.0)
        skins[name] = skin = track_skin(name, track.skeleton, Detail.FINE)
        binds[name] = forward(track.skeleton, skin.bind_angles if skin else track.angles[0])
    rest = tree.rest(binds, tree.world(slice(0, 1))[0])

    # The bones are the first nodes, so a bone, its node and its joint of the skin have one index.
    for bone, local in zip(tree.bones, tree.local(rest), strict=True):
        translation, rotation = local[:3, 3] * METRES_PER_MM, quaternions(local[:3, :3])
        builder.node(
            bone.parent, name=bone.name, translation=translation.tolist(), rotation=rotation.tolist()
        )
    unbind = inverted(rest)
    unbind[:, :3, 3] *= METRES_PER_MM
    matrices = builder.accessor(np.swapaxes(unbind, 1, 2))
    builder.document.skins = [
        gltf.Skin(joints=list(range(len(rest))), skeleton=0, inverseBindMatrices=matrices)
    ]

    writer = SkinWriter(builder, tone)
    for name, run in tree.runs.items():
        progress(0.2)
        if skin := skins[name]:
            placement = rest[run.start] @ inverted(
                bone_transforms(clip.tracks[name].skeleton, binds[name])[0]
            )
            builder.node(
                None,
                name=f"{name}_skin",
                skin=0,
                mesh=writer.mesh(f"{name}_skin", skin, placement, run.start),
            )
    add_instrument(builder, scene, quaternions(tree.upright[:3, :3]).tolist())
    _animate(builder, tree, stage(progress, 0.4, 0.95))
    return builder.to_bytes()


def _animate(builder: Builder, tree: BoneTree, progress: Progress) -> None:
    moves, turns = [], []
    for frames in chunks(tree.clip.frame_count, progress):
        local = tree.local(tree.world(frames))
        moves.append((local[..., :3, 3] * METRES_PER_MM).astype(np.float32))
        turns.append(quaternions(local[..., :3, :3]).astype(np.float32))
    for index, bone in enumerate(tree.bones[1:], 1):
        turn = np.concatenate([part[:, index] for part in turns])
        # Importers that blend component by component need each key on the same side as the last.
        turn[1:] *= np.cumprod(np.where((turn[1:] * turn[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
        builder.animate(index, "rotation", turn)
        if bone.free:
            builder.animate(index, "translation", np.concatenate([part[:, index] for part in moves]))
