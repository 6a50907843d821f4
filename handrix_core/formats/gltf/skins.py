"""A skin as a glTF mesh, with the skin tone baked into its colours."""

from typing import Any

import numpy as np
import pygltflib as gltf

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import cross, unit
from handrix_core.body.skin.mesh import Skin, SkinTextures
from handrix_core.body.skin.tones import SKIN_COLOUR, SkinTone
from handrix_core.formats.gltf.builder import METRES_PER_MM, Builder, add, linear

_ROUGHNESS = 0.55
_PALEST_SKIN, _LEAST_PIGMENT = 1.1 * np.array(SKIN_COLOUR), 0.4


class SkinWriter:
    def __init__(self, builder: Builder, tone: SkinTone) -> None:
        self._builder, self._tone = builder, tone
        self._materials: dict[SkinTextures | None, tuple[int, Floats]] = {}

    def mesh(self, name: str, skin: Skin, placement: Floats, first_joint: int) -> int:
        """`placement` (4, 4) takes the skin to where its bones rest."""
        turn, chart = placement[:3, :3].T, skin.chart
        markings = chart.markings if chart else None
        if markings not in self._materials:
            self._materials[markings] = self._material(markings)
        material, gain = self._materials[markings]
        colours = skin.colours * self._tone.factor ** skin.pigment[:, None] * gain
        attributes: dict[str, Any] = {
            "POSITION": (skin.vertices @ turn + placement[:3, 3]) * METRES_PER_MM,
            "NORMAL": skin.normals @ turn,
            "COLOR_0": linear(np.clip(colours, 0.0, 1.0)),
            "JOINTS_0": np.where(skin.weights > 0, skin.joints + first_joint, 0).astype(np.uint16),
            "WEIGHTS_0": skin.weights,
        }
        if chart:
            handedness = chart.grain[:, 3:]
            across = unit(cross(chart.grain[:, :3] + 1e-4, skin.normals)) * handedness
            attributes |= {
                "TEXCOORD_0": chart.places,
                "TANGENT": np.column_stack([across @ turn, -handedness]),
            }
        primitive = self._builder.primitive(attributes, skin.triangles, material)
        return add(self._builder.document.meshes, gltf.Mesh(name=name, primitives=[primitive]))

    def _material(self, markings: SkinTextures | None) -> tuple[int, Floats]:
        """A texture can only darken, so it is scaled down, and the vertex colours up by the gain returned."""
        surface = gltf.PbrMetallicRoughness(metallicFactor=0.0, roughnessFactor=_ROUGHNESS)
        material, gain = (
            gltf.Material(name="skin" if markings else "body", pbrMetallicRoughness=surface),
            np.ones(3),
        )
        if markings:
            tint = markings.tint.astype(np.float32) / 128
            colours = tint[..., :3] * self._tone.factor.astype(np.float32) ** (tint[..., 3:] - 1)
            headroom = np.maximum(1.0 / (_PALEST_SKIN * self._tone.factor**_LEAST_PIGMENT), 1.0)
            gain = np.clip(colours.max(axis=(0, 1)), 1.0, headroom)
            surface.baseColorTexture = gltf.TextureInfo(index=self._builder.texture(colours / gain))
            slopes = (markings.relief[..., :2].astype(np.float32) - 128) / 127 * np.array([-1, 1], np.float32)
            normals = unit(np.insert(slopes, 2, 1.0, axis=2))
            material.normalTexture = gltf.NormalMaterialTexture(
                index=self._builder.texture(0.5 + 0.5 * normals)
            )
        return add(self._builder.document.materials, material), gain
