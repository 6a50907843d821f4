"""Draws the hands and the signer."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from OpenGL import GL

from handrix.viewport.gl.objects import Geometry, Program, Texture, image_texture
from handrix.viewport.gl.store import Store
from handrix.viewport.lights import joint_tints
from handrix.viewport.style import Style
from handrix_core.arrays import Floats
from handrix_core.body.hand import HandSkeleton
from handrix_core.body.skin.mesh import Detail, Markings, Skin
from handrix_core.body.skin.posing import joint_motions, posed_flesh
from handrix_core.playing.scene import BODY_TRACK, track_skin
from handrix_core.playing.stage.moment import Moment

_NO_MARKINGS = Markings(np.full((1, 1, 4), 128), np.array([[[128, 128, 0, 255]]]))
_NO_FADE = (-1e6, 1.0)
_FOREARM_FADE = np.array([-175.0, 95.0])
_SEE_THROUGH_OPACITY = 0.42
_HIDDEN_OPACITY = 0.3


@dataclass(frozen=True, eq=False)
class PosedSkin:
    geometry: Geometry
    markings: Markings
    turns: Floats
    shifts: Floats
    tints: Floats
    flesh: Floats
    """(capsules, 2, 4), as `posed_flesh` gives them."""
    fade: Floats | tuple[float, float]
    origin: Floats


class SkinPainter:
    def __init__(self, software: bool) -> None:
        self._software = software
        self._geometries: Store[Geometry] = Store(12)
        self._textures: Store[Texture] = Store(8)

    def pose(self, moment: Moment, style: Style, detail: Detail) -> list[PosedSkin]:
        posed = []
        for name, track in moment.scene.tracks.items():
            skeleton, pose = track.skeleton, moment.poses[name]
            skin = track_skin(name, skeleton, detail)
            if skin is None:
                continue
            hand = skeleton if isinstance(skeleton, HandSkeleton) else None
            # A forearm that joins no body fades out, where a stump would draw the eye.
            loose = hand and BODY_TRACK not in moment.scene.tracks
            posed.append(
                PosedSkin(
                    self._geometries.get(skin, _uploader(skin)),
                    skin.chart.markings if skin.chart else _NO_MARKINGS,
                    *joint_motions(skeleton, skin, pose),
                    joint_tints(moment, name, style),
                    posed_flesh(hand, pose) if hand else np.zeros((0, 2, 4)),
                    _FOREARM_FADE * hand.scale if hand and loose else _NO_FADE,
                    pose.positions[0],
                )
            )
        return posed

    def cast(self, program: Program, skins: list[PosedSkin]) -> None:
        for skin in skins:
            program.use(turns=skin.turns, shifts=skin.shifts)
            skin.geometry.draw()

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
            self._bind(skin.markings)
            program.use(turns=skin.turns, shifts=skin.shifts, joint_tints=skin.tints, fade=skin.fade)
            program.use(flesh=skin.flesh.reshape(-1, 4), flesh_count=len(skin.flesh))
            skin.geometry.draw()

    def _bind(self, markings: Markings) -> None:
        store, software = self._textures, self._software
        store.get((markings, 0), lambda: image_texture("tint_map", markings.tint, software)).bind()
        store.get((markings, 1), lambda: image_texture("relief_map", markings.relief, software)).bind()


def _uploader(skin: Skin) -> Callable[[], Geometry]:
    def upload() -> Geometry:
        count, chart = len(skin.vertices), skin.chart
        places, grain = (chart.places, chart.grain) if chart else (np.zeros((count, 2)), np.zeros((count, 4)))
        complexion = np.column_stack([skin.colours, skin.pigment])
        # The root's end comes last, so that a fading forearm is blended over the hand and never hides it.
        order = np.argsort(-skin.vertices[skin.triangles[:, 0], 1] // 8, kind="stable")
        attributes = [skin.vertices, skin.joints, skin.weights, skin.normals, complexion, places, grain]
        return Geometry(attributes, skin.triangles[order])

    return upload
