"""The guitar and the keyboard as glTF nodes. Keys go down; strings stay at rest."""

from itertools import pairwise

import numpy as np
import pygltflib as gltf

from handrix_core.body.kinematics import cross, length, unit
from handrix_core.formats.gltf.builder import METRES_PER_MM, Builder, add, linear
from handrix_core.motion.signals import KEY_DEPTH
from handrix_core.music.guitar import Guitar
from handrix_core.music.keyboard import KEY_COUNT, KEY_TRAVEL, LOWEST_KEY
from handrix_core.music.pitch import pitch_name
from handrix_core.playing.scene import Scene
from handrix_core.playing.stage.guitar import guitar_solid
from handrix_core.playing.stage.keyboard import keyboard_solid
from handrix_core.playing.stage.pick import pick_solid
from handrix_core.playing.stage.solids import Material, Solid, circle, combine, loft
from handrix_core.playing.stage.strings import string_courses
from handrix_core.side import Side


def add_instrument(builder: Builder, scene: Scene, rotation: list[float]) -> None:
    """`rotation` is the quaternion that makes y its up."""
    materials: dict[bool, int] = {}

    def mesh(name: str, solid: Solid, part: int) -> int:
        primitives = []
        corner = solid.triangles[:, 0]
        for metal in (False, True):
            chosen = solid.triangles[(solid.parts[corner] == part) & ((solid.finish[corner, 1] > 0) == metal)]
            if not len(chosen):
                continue
            if metal not in materials:
                surface = gltf.PbrMetallicRoughness(metallicFactor=float(metal), roughnessFactor=0.38)
                material = gltf.Material(name="metal" if metal else "lacquer", pbrMetallicRoughness=surface)
                materials[metal] = add(builder.document.materials, material)
            used, triangles = np.unique(chosen, return_inverse=True)
            attributes = {
                "POSITION": solid.vertices[used] * METRES_PER_MM,
                "NORMAL": solid.normals[used],
                "COLOR_0": linear(solid.colours[used]),
            }
            primitives.append(builder.primitive(attributes, triangles, materials[metal]))
        return add(builder.document.meshes, gltf.Mesh(name=name, primitives=primitives))

    if scene.guitar:
        strung = combine([guitar_solid(scene.guitar), *_strings(scene.guitar)])
        builder.node(None, name="guitar", rotation=rotation, mesh=mesh("guitar", strung, 0))
        wrists = [index for index, node in enumerate(builder.document.nodes) if node.name == "right_wrist"]
        if scene.has_pick and wrists:
            pick = pick_solid(scene.hands[Side.RIGHT].skeleton)
            builder.node(wrists[0], name="pick", mesh=mesh("pick", pick, 0))
    elif scene.piano:
        case = builder.node(
            None, name="keyboard", rotation=rotation, mesh=mesh("keyboard", keyboard_solid(), 0)
        )
        depths = scene.clip.signals.get(KEY_DEPTH)
        for key in range(KEY_COUNT):
            name = f"key_{pitch_name(LOWEST_KEY + key)}"
            node = builder.node(case, name=name, mesh=mesh(name, keyboard_solid(), key + 1))
            if depths is not None and depths[:, key].any():
                builder.animate(
                    node, "translation", np.outer(depths[:, key], (0, 0, -KEY_TRAVEL * METRES_PER_MM))
                )


def _strings(guitar: Guitar) -> list[Solid]:
    pieces = []
    for course in string_courses(guitar):
        section = circle((0.0, 0.0), course.diameter / 2, 6)
        for start, end in pairwise(course.points):
            if length(end - start) > 1e-3:
                side = unit(cross(end - start, np.array([0.0, 0.0, 1.0])))
                ring = section @ np.array([side, cross(side, unit(end - start))])
                pieces.append(loft(np.array([start + ring, end + ring]), Material(course.colour, metal=1.0)))
    return pieces
