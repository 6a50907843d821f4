"""Draws a user's character with its own materials."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from OpenGL import GL

from handrix.viewport.gl.cache import GpuCache
from handrix.viewport.gl.objects import Geometry, Program, Texture, image_texture
from handrix.viewport.style import Style
from handrix_core.character.model import Finish, TextureImage
from handrix_core.character.rig import Character
from handrix_core.motion.signals import BROWS
from handrix_core.playing.stage.instant import SceneInstant

JOINTS_ACROSS = 256

_WHITE = TextureImage(np.full((1, 1, 4), 255))
_SEE_THROUGH_OPACITY = 0.5


@dataclass(frozen=True, eq=False)
class _Uploaded:
    parts: list[tuple[Geometry, Finish]]
    """Those that are blended come last."""
    textures: dict[int, Texture]
    """By the id of the pixels, which materials share."""

    def delete(self) -> None:
        for geometry, _ in self.parts:
            geometry.delete()
        for texture in self.textures.values():
            texture.delete()


class CharacterPainter:
    def __init__(self, software: bool) -> None:
        self._software = software
        self._uploaded: GpuCache[_Uploaded] = GpuCache(2)
        self._joints = Texture("joint_map")
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_NEAREST)
        self._posed, self._brows = _Uploaded([], {}), 0.0

    def pose(self, character: Character, instant: SceneInstant) -> None:
        """For the next `cast` and `draw`."""
        model, brows = character.model, instant.signal(BROWS)
        self._posed = self._uploaded.fetch(model, partial(self._upload, character))
        self._brows = 0.0 if brows is None else float(brows)
        matrices = character.posed(instant.poses, self._brows)[model.joint_nodes] @ model.inverse_binds
        rows = -(-len(matrices) // JOINTS_ACROSS)
        texels = np.zeros((rows * JOINTS_ACROSS, 3, 4), np.float32)
        texels[: len(matrices)] = matrices[:, :3]
        self._joints.bind()
        GL.glTexImage2D(
            GL.GL_TEXTURE_2D, 0, GL.GL_RGBA32F, 3 * JOINTS_ACROSS, rows, 0, GL.GL_RGBA, GL.GL_FLOAT, texels
        )

    def cast(self, program: Program) -> None:
        program.use(brows=self._brows)
        for geometry, finish in self._posed.parts:
            if not finish.cutoff:
                geometry.draw()

    def draw(self, program: Program, style: Style) -> None:
        for geometry, finish in self._posed.parts:
            (GL.glDisable if finish.two_sided else GL.glEnable)(GL.GL_CULL_FACE)
            self._posed.textures[id((finish.picture or _WHITE).pixels)].bind()
            program.use(
                brows=self._brows,
                colour=finish.colour,
                glow=finish.glow,
                finish=(1.0 - finish.roughness, finish.metal, finish.unlit, finish.cutoff),
                opacity=(not finish.blended, _SEE_THROUGH_OPACITY if style.see_through else 1.0),
            )
            GL.glDepthMask(not style.see_through)
            geometry.draw()
        GL.glDepthMask(True)

    def _upload(self, character: Character) -> _Uploaded:
        parts, textures = [], {}
        for part, shapes in zip(character.model.parts, character.brow_shapes, strict=True):
            brows = np.zeros((2, *part.vertices.shape))
            for raises, moves in shapes.values():
                brows[int(not raises)] += moves
            attributes = [
                part.vertices,
                part.joints,
                part.weights,
                *brows,
                part.normals,
                part.places,
                part.colours,
            ]
            if len(part.triangles):
                parts.append((Geometry(attributes, part.triangles), part.finish))
            picture = part.finish.picture or _WHITE
            if id(picture.pixels) not in textures:
                textures[id(picture.pixels)] = image_texture("colour_map", picture.pixels, self._software)
                _set_sampling(picture)
        return _Uploaded(sorted(parts, key=lambda part: part[1].blended), textures)


def _set_sampling(picture: TextureImage) -> None:
    if not picture.smooth:
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MAG_FILTER, GL.GL_NEAREST)
    for axis in () if picture.repeats else (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
        GL.glTexParameteri(GL.GL_TEXTURE_2D, axis, GL.GL_CLAMP_TO_EDGE)
