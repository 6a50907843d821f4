"""A studio's three lights, which move with the camera so that every side of the hand is lit."""

import numpy as np
from numpy.typing import NDArray

from handrix.viewport.camera import Lens
from handrix_core.arrays import Floats
from handrix_core.body.kinematics import cross, unit
from handrix_core.playing.scene import BODY_TRACK
from handrix_core.playing.stage.instant import SceneInstant

# To the picture's right, upward, and toward the viewer.
_KEY, _FILL, _RIM, _SKY = np.array(
    [(-0.62, 0.52, 0.58), (0.7, -0.35, 0.6), (0.65, 0.5, -0.55), (0, 0.95, 0.3)]
)
_KEY_HEIGHT = 0.66
_HAND_MARGIN, _BODY_MARGIN = 75.0, 220.0


def stage_block(instant: SceneInstant, lens: Lens) -> NDArray[np.float32]:
    """The `Stage` block of `common.glsl`."""
    key, fill, rim, sky = (unit(light @ lens.axes) for light in (_KEY, _FILL, _RIM, _SKY))
    if instant.scene.instrument:
        # At one height over the instrument, it keeps each finger's shadow close beside the finger.
        key[2] += (_KEY_HEIGHT - key[2]) * np.clip(1.0 + 3.0 * lens.axes[2, 2], 0.0, 1.0)
        key = unit(key)
    to_shadow, span = _shadow_box(instant, key)
    rows = [(*lens.eye, lens.pixel_angle), (*key, 1.0 / span), (*fill, 0.0), (*rim, 0.0), (*sky, 0.0)]
    return np.ascontiguousarray(np.concatenate([lens.to_screen.T, to_shadow.T, rows]), np.float32)


def _shadow_box(instant: SceneInstant, light: Floats) -> tuple[Floats, float]:
    """From the world to the unit box that holds every skin as the light sees it, and that box's width."""
    right = unit(cross(np.array([0.31, 0.57, 0.76]), light))
    axes = np.array([right, cross(light, right), -light])
    seen = np.concatenate([pose.positions for pose in instant.poses.values()] or [np.zeros((1, 3))]) @ axes.T
    margin = _BODY_MARGIN if BODY_TRACK in instant.poses else _HAND_MARGIN
    # Whole steps, so that the shadow's edges do not crawl as the hands move.
    span = 128.0 * np.ceil((np.ptp(seen, axis=0)[:2].max() + 2 * margin) / 128.0)
    centre = np.round((seen.min(axis=0) + seen.max(axis=0)) / 2 / (span / 128)) * (span / 128)
    scale = 1.0 / (span * np.array([1.0, 1.0, 4.0]))
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([axes * scale[:, None], 0.5 - centre * scale])
    return matrix, float(span)
