"""Where the viewer stands, and how the world falls on the picture."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from handrix_core.arrays import Floats
from handrix_core.body.kinematics import cross, length, rotation_from_vector, unit
from handrix_core.body.skeleton import Vector
from handrix_core.playing.scene import Scene
from handrix_core.playing.stage.framing import Camera, Focus, frame_scene, usual_camera

FIELD_OF_VIEW = 28.0


@dataclass(frozen=True)
class Orbit:
    """A camera that follows the hands, and how far the user has moved it."""

    camera: Camera | str | None = None
    """None is the usual one for the scene."""
    focus: Focus | str = Focus.ALL
    turn: float = 0.0
    """Degrees to the right round the subject."""
    tilt: float = 0.0
    """Degrees upward."""
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)
    """Millimetres to the right and upward."""


@dataclass(frozen=True)
class Fixed:
    eye: Vector
    target: Vector
    up: Vector
    field_of_view: float = FIELD_OF_VIEW
    """Degrees from the top of the picture to its bottom."""


View = Orbit | Fixed


@dataclass(frozen=True, eq=False)
class Lens:
    """One picture's geometry. Pixels count from the top left."""

    eye: Floats
    target: Floats
    up: Floats
    field_of_view: float
    size: tuple[int, int]
    mirrored: bool = False

    @cached_property
    def axes(self) -> Floats:
        """Rows: the picture's right, its up, and toward the viewer."""
        back = unit(self.eye - self.target)
        right = unit(cross(self.up, back))
        return np.array([-right if self.mirrored else right, cross(back, right), back])

    @cached_property
    def distance(self) -> float:
        return float(length(self.eye - self.target))

    @property
    def pixel_angle(self) -> float:
        """The millimetres that a pixel covers, for each millimetre of distance."""
        return 2.0 * float(np.tan(np.radians(self.field_of_view) / 2)) / self.size[1]

    @cached_property
    def to_screen(self) -> Floats:
        """To clip space with y down, so that OpenGL's first row is the top one."""
        near, far = 0.08 * self.distance, self.distance + 3000.0
        width, height = 2.0 / (self.pixel_angle * np.array(self.size))
        depth = ((far + near) / (near - far), 2 * far * near / (near - far))
        projection = np.array([[width, 0, 0, 0], [0, -height, 0, 0], [0, 0, *depth], [0, 0, -1, 0]])
        view = np.eye(4)
        view[:3] = np.column_stack([self.axes, -self.axes @ self.eye])
        return np.asarray(projection @ view)

    def project(self, points: ArrayLike) -> Floats:
        """(..., 3) -> (..., 2) pixels."""
        seen = (np.asarray(points) - self.eye) @ self.axes.T
        scale = self.pixel_angle * np.maximum(-seen[..., 2:], 1e-3)
        return np.asarray(np.array(self.size) / 2 + seen[..., :2] * (1, -1) / scale)

    def ray(self, x: float, y: float) -> tuple[Floats, Floats]:
        """The origin and the unit direction of what a pixel sees."""
        right, down = (np.array([x, y]) - np.array(self.size) / 2) * self.pixel_angle
        return self.eye, unit(np.array([right, -down, -1.0]) @ self.axes)


def aim(scene: Scene, seconds: float, view: View, size: tuple[int, int], mirrored: bool = False) -> Lens:
    if isinstance(view, Fixed):
        eye, target, up = (np.array(vector, dtype=float) for vector in (view.eye, view.target, view.up))
        return Lens(eye, target, up, view.field_of_view, size, mirrored)
    framing = frame_scene(scene, seconds, Camera(view.camera or usual_camera(scene)), Focus(view.focus))
    slope = np.tan(np.radians(FIELD_OF_VIEW) / 2)
    width, height = framing.half_size
    distance = max(height, width * size[1] / size[0]) / slope / view.zoom
    right = unit(cross(framing.up, framing.toward))
    turned = rotation_from_vector(framing.up * np.radians(view.turn))
    turned = turned @ rotation_from_vector(-right * np.radians(view.tilt))
    toward, right = turned @ framing.toward, turned @ right
    up = cross(toward, right)
    target = framing.target + view.pan[0] * right + view.pan[1] * up
    return Lens(target + distance * toward, target, up, FIELD_OF_VIEW, size, mirrored)
