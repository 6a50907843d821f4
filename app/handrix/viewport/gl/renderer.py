"""Draws a scene into an array of pixels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL

from handrix.viewport.camera import Lens
from handrix.viewport.context import NoGraphics
from handrix.viewport.gl.cache import GpuCache
from handrix.viewport.gl.characters import JOINTS_ACROSS, CharacterPainter
from handrix.viewport.gl.images import glyph_row, wood_grain
from handrix.viewport.gl.objects import Geometry, Program, RenderTarget, ShadowMap, image_texture
from handrix.viewport.gl.skins import PosedSkin, SkinPainter
from handrix.viewport.lighting import stage_block
from handrix.viewport.lights import GLYPHS, badges, key_states, string_pieces
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix_core.body.skin.mesh import Detail
from handrix_core.body.skin.posing import CAPSULE_COUNT, LAST_BONES
from handrix_core.motion.signals import PICK
from handrix_core.music.keyboard import KEY_COUNT
from handrix_core.playing.stage.guitar import guitar_solid
from handrix_core.playing.stage.instant import SceneInstant
from handrix_core.playing.stage.keyboard import keyboard_solid
from handrix_core.playing.stage.pick import pick_solid
from handrix_core.side import Side

_SOFTWARE_RENDERERS = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render")
_TIP_COUNT = 10
_LIMITS = {
    "MAX_JOINTS": 32,
    "MAX_CAPSULES": CAPSULE_COUNT,
    "MAX_FINGERTIPS": _TIP_COUNT,
    "JOINTS_ACROSS": JOINTS_ACROSS,
    "MAX_PARTS": KEY_COUNT + 1,
}


class _Shadow(NamedTuple):
    size: int
    lift: float
    """Millimetres off the skin at which its shadow is read, so that it does not shadow itself."""


_SHADOWS = {Detail.COARSE: _Shadow(384, 3.2), Detail.FINE: _Shadow(1024, 1.8)}


class Renderer:
    def __init__(self) -> None:
        self.name: str = GL.glGetString(GL.GL_RENDERER).decode(errors="replace")
        self.software = any(word in self.name.lower() for word in _SOFTWARE_RENDERERS)
        self._programs: dict[tuple[str, Detail, bool], Program] = {}
        self._targets: GpuCache[RenderTarget] = GpuCache(6)
        self._solids: GpuCache[Geometry] = GpuCache(5)
        self._skins = SkinPainter(self.software)
        self._characters = CharacterPainter(self.software)
        self._shadows = {detail: ShadowMap(shadow.size) for detail, shadow in _SHADOWS.items()}
        self._backdrop = Geometry([np.zeros(1)])
        self._strings = Geometry([np.zeros((1, width)) for width in (4, 4, 3)])
        self._badges = Geometry([np.zeros((1, 4))] * 2)
        image_texture("noise_map", wood_grain(), self.software)
        image_texture("glyph_map", glyph_row(GLYPHS), software=False)
        # A program's uniform block reads binding 0 unless told otherwise.
        GL.glBindBufferBase(GL.GL_UNIFORM_BUFFER, 0, GL.glGenBuffers(1))
        GL.glBlendFuncSeparate(
            GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA
        )
        GL.glDepthFunc(GL.GL_LEQUAL)

    def draw(self, instant: SceneInstant, lens: Lens, style: Style, quality: Quality) -> NDArray[np.uint8]:
        """(rows, columns, 4) RGBA, the top row first."""
        detail, samples = quality.detail, quality.samples
        character = instant.scene.character
        skins = [] if character else self._skins.pose(instant, style, detail)
        skins.sort(key=lambda skin: float(skin.origin @ lens.axes[2]))
        target = self._targets.fetch((lens.size, samples), lambda: RenderTarget(lens.size, samples))
        GL.glBufferData(GL.GL_UNIFORM_BUFFER, stage_block(instant, lens), GL.GL_STREAM_DRAW)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glEnable(GL.GL_CULL_FACE)
        GL.glDisable(GL.GL_BLEND)

        GL.glFrontFace(GL.GL_CCW)
        self._shadows[detail].begin()
        if character:
            self._characters.pose(character, instant)
            self._characters.cast(self._program("character_caster", detail))
        else:
            self._skins.cast(self._program("caster", detail), skins)

        GL.glFrontFace(GL.GL_CCW if lens.mirrored else GL.GL_CW)
        target.begin()
        self._shadows[detail].texture.bind()
        self._draw_instrument(instant, skins, detail)
        GL.glDisable(GL.GL_CULL_FACE)
        self._program("backdrop", detail).use(
            plain=style.backdrop or np.zeros(4), is_plain=float(bool(style.backdrop))
        )
        self._backdrop.draw()
        GL.glEnable(GL.GL_BLEND)
        self._draw_strings(instant, detail)
        GL.glEnable(GL.GL_CULL_FACE)
        if character:
            self._characters.draw(self._program("character", detail), style)
        else:
            self._skins.draw(self._program("skin", detail), skins, style)
        self._draw_badges(instant, lens, style, detail)

        pixels = target.read()
        if error := GL.glGetError():
            raise NoGraphics(f"the graphics driver reported OpenGL error {error:#x}")
        return pixels

    def _program(self, name: str, detail: Detail, wood: bool = False) -> Program:
        if (name, detail, wood) not in self._programs:
            defines = {**_LIMITS, "GLYPH_COUNT": len(GLYPHS), "SHADOW_LIFT": _SHADOWS[detail].lift}
            switches = {"FINE": detail is Detail.FINE, "WOOD": wood}
            defines |= {switch: 1 for switch, on in switches.items() if on}
            self._programs[name, detail, wood] = Program(name, defines)
        return self._programs[name, detail, wood]

    def _draw_instrument(self, instant: SceneInstant, skins: list[PosedSkin], detail: Detail) -> None:
        guitar = instant.scene.guitar
        if not instant.scene.instrument:
            return
        solid = guitar_solid(guitar) if guitar else keyboard_solid()
        attributes = [solid.vertices, solid.normals, solid.colours, solid.finish, solid.parts]
        last_bones = [skin.flesh[LAST_BONES].sum(axis=1) for skin in skins]
        tips = np.concatenate([*last_bones, np.zeros((_TIP_COUNT, 4))])[:_TIP_COUNT]
        program = self._program("solid", detail, wood=guitar is not None)
        program.use(parts=key_states(instant), fingertips=tips)
        self._solids.fetch(solid, lambda: Geometry(attributes, solid.triangles)).draw()
        if instant.scene.has_pick and (held := instant.signal(PICK)) is not None and held > 0.5:
            self._draw_pick(instant)

    def _draw_pick(self, instant: SceneInstant) -> None:
        hand, pose = instant.scene.hands[Side.RIGHT].skeleton, instant.poses[Side.RIGHT]
        pick, wrist = pick_solid(hand), hand.joint_index["wrist"]
        vertices, normals = (each @ pose.rotations[wrist].T for each in (pick.vertices, pick.normals))
        attributes = [vertices + pose.positions[wrist], normals, pick.colours, pick.finish, pick.parts]
        geometry = self._solids.fetch(pick, lambda: Geometry(attributes, pick.triangles))
        geometry.fill(np.column_stack(attributes))
        geometry.draw()

    def _draw_strings(self, instant: SceneInstant, detail: Detail) -> None:
        if guitar := instant.scene.guitar:
            self._program("string", detail).use()
            self._strings.fill(string_pieces(instant, guitar))
            GL.glDepthMask(False)
            self._strings.draw()
            GL.glDepthMask(True)

    def _draw_badges(self, instant: SceneInstant, lens: Lens, style: Style, detail: Detail) -> None:
        rows = badges(instant, style)
        if len(rows):
            GL.glDisable(GL.GL_CULL_FACE)
            if style.see_through:
                GL.glDisable(GL.GL_DEPTH_TEST)
            self._program("badge", detail).use(pixel_size=2.0 / np.array(lens.size))
            self._badges.fill(rows[np.argsort(rows[:, :3] @ lens.axes[2])])
            self._badges.draw()
