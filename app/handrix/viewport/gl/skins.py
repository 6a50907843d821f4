"""Draws the hands and the signer."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from OpenGL import GL

from handrix.viewport.gl.cache import GpuCache
from handrix.viewport.gl.objects import Geometry, Program, Texture, image_texture
from handrix.viewport.lights import joint_tints
from handrix.viewport.style import Style
from handrix_core.arrays import Floats, Ints
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.kinematics import length
from handrix_core.body.skin.mesh import Detail, Skin, SkinTextures
from handrix_core.body.skin.posing import CAPSULE_COUNT, joint_motions, posed_flesh
from handrix_core.playing.scene import BODY_TRACK, track_skin
from handrix_core.playing.stage.instant import SceneInstant

_NO_MARKINGS = SkinTextures(np.full((1, 1, 4), 128), np.array([[[128, 128, 0, 255]]]))
_CASTER_CELL = 1.7
_ORDER_CELL = 28.0
_NO_FADE = (-1e6, 1.0)
_FOREARM_FADE = np.array([-235.0, 115.0])
_SEE_THROUGH_OPACITY = 0.42
_HIDDEN_OPACITY = 0.3


@dataclass(frozen=True, eq=False)
class PosedSkin:
    geometry: Geometry
    caster: Geometry
    markings: SkinTextures
    motion: dict[str, Floats]
    """The uniforms of `skinning.glsl`."""
    tints: Floats
    flesh: Floats
    """(capsules, 2, 4), as `posed_flesh` gives them; of no size for a body."""
    fade: Floats | tuple[float, float]
    origin: Floats


class SkinPainter:
    def __init__(self, software: bool) -> None:
        self._software = software
        self._geometries: GpuCache[Geometry] = GpuCache(32)
        self._textures: GpuCache[Texture] = GpuCache(8)

    def pose(self, instant: SceneInstant, style: Style, detail: Detail) -> list[PosedSkin]:
        posed = []
        for name, track in instant.scene.tracks.items():
            skeleton, pose = track.skeleton, instant.poses[name]
            skin = track_skin(name, skeleton, detail)
            if skin is None:
                continue
            hand = skeleton if isinstance(skeleton, HandSkeleton) else None
            # A forearm that joins no body fades out, where a stump would draw the eye.
            loose = hand and BODY_TRACK not in instant.scene.tracks
            turns, shifts = joint_motions(skeleton, skin, pose)
            thumb_base = pose.positions[skeleton.joint_index.get("thumb_cmc", 0)]
            posed.append(
                PosedSkin(
                    self._geometries.fetch(skin, partial(_upload, skin)),
                    self._geometries.fetch((skin, "caster"), partial(_upload_caster, skin)),
                    skin.chart.markings if skin.chart else _NO_MARKINGS,
                    {"turns": turns, "shifts": shifts, "thumb_base": thumb_base},
                    joint_tints(instant, name, style),
                    posed_flesh(hand, pose) if hand else np.zeros((CAPSULE_COUNT, 2, 4)),
                    _FOREARM_FADE * hand.scale if hand and loose else _NO_FADE,
                    pose.positions[0],
                )
            )
        return posed

    def cast(self, program: Program, skins: list[PosedSkin]) -> None:
        for skin in skins:
            program.use(**skin.motion)
            skin.caster.draw()

    def draw(self, program: Program, skins: list[PosedSkin], style: Style) -> None:
        program.use(tone=np.log2(style.tone.factor), opacity=1.0)
        if not style.see_through:
            self._draw_each(program, skins)
            return
        # First what the instrument hides, faintly; then only the nearest layer of the rest.
        GL.glDepthMask(False)
        GL.glDepthFunc(GL.GL_GREATER)
        program.use(opacity=_HIDDEN_OPACITY)
        self._draw_each(program, skins)
        GL.glDepthMask(True)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glColorMask(False, False, False, False)
        self._draw_each(program, skins)
        GL.glColorMask(True, True, True, True)
        program.use(opacity=_SEE_THROUGH_OPACITY)
        self._draw_each(program, skins)

    def _draw_each(self, program: Program, skins: list[PosedSkin]) -> None:
        for skin in skins:
            # A software renderer now fills what it has so far, while this thread moves the next skin.
            GL.glFlush()
            self._bind(skin.markings)
            program.use(**skin.motion, joint_tints=skin.tints, fade=skin.fade)
            program.use(capsules=skin.flesh.reshape(-1, 4))
            skin.geometry.draw()

    def _bind(self, markings: SkinTextures) -> None:
        store, software = self._textures, self._software
        store.fetch((markings, 0), lambda: image_texture("tint_map", markings.tint, software)).bind()
        store.fetch((markings, 1), lambda: image_texture("relief_map", markings.relief, software)).bind()


def _moving_parts(skin: Skin) -> list[Floats | Ints]:
    slack = np.zeros(len(skin.vertices)) if skin.slack is None else skin.slack
    return [np.column_stack([skin.vertices, slack]), skin.joints, skin.weights]


def _upload(skin: Skin) -> Geometry:
    count, chart = len(skin.vertices), skin.chart
    places, grain = (chart.places, chart.grain) if chart else (np.zeros((count, 2)), np.zeros((count, 4)))
    complexion = np.column_stack([skin.colours, skin.pigment])
    attributes = [*_moving_parts(skin), skin.normals, complexion, places, grain]
    return Geometry(attributes, _in_drawing_order(skin, skin.triangles))


def _upload_caster(skin: Skin) -> Geometry:
    """A shadow needs few triangles: the vertices that share a cell and a joint are merged."""
    cell = _CASTER_CELL * np.median(length(np.diff(skin.vertices[skin.triangles[:, :2]], axis=1)))
    cells = (skin.vertices // cell).astype(int) % 1024 @ (1, 1 << 10, 1 << 20) + (skin.joints[:, 0] << 30)
    _, first, merged = np.unique(cells, return_index=True, return_inverse=True)
    triangles = first[merged][skin.triangles]
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    return Geometry(_moving_parts(skin), _in_drawing_order(skin, triangles))


def _in_drawing_order(skin: Skin, triangles: Ints) -> Ints:
    """Neighbours together, so that few vertices are shaded twice; and from the fingertips down, so that a
    fading forearm is blended over its hand and never hides it."""
    x, y, z = (skin.vertices[triangles].mean(axis=1) // _ORDER_CELL).T
    return triangles[np.lexsort((z, x, -y))]
