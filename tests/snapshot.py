"""Still pictures of a scene, with no window."""

from PySide6.QtGui import QImage

from handrix.viewport.camera import Orbit, View
from handrix.viewport.graphics import Shot, graphics
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix_core.playing.scene import Scene


def render_image(
    scene: Scene,
    seconds: float = 0.0,
    camera: str | View = "teacher",
    size: tuple[int, int] = (900, 600),
    style: Style | None = None,
) -> QImage:
    """At full quality. It waits for the picture, so a window calls it from a worker."""
    view = Orbit(camera) if isinstance(camera, str) else camera
    return graphics().draw(Shot(scene, seconds, view, size, style or Style(), Quality.FINE)).result().image()
