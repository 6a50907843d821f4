"""Draws the studio's still pictures one at a time, so that the 3D view never waits long for its own."""

from collections.abc import Callable
from concurrent.futures import Future

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QImage

from handrix.viewport.camera import Fixed
from handrix.viewport.context import NoGraphics
from handrix.viewport.graphics import Picture, Shot, graphics
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix_core.playing.scene import Scene
from handrix_core.signing.charts import Pane

_FIELD_OF_VIEW = 10.0


def shot_of(pane: Pane, width: int, height: int, style: Style, quality: Quality = Quality.FINE) -> Shot:
    seen = max(pane.size[1], pane.size[0] * height / width)
    eye = pane.centre + pane.toward * seen / 2 / np.tan(np.radians(_FIELD_OF_VIEW) / 2)
    view = Fixed(tuple(eye), tuple(pane.centre), (0.0, 1.0, 0.0), _FIELD_OF_VIEW)
    return Shot(Scene(pane.clip), 0.0, view, (width, height), style, quality)


class _ThumbnailRelay(QObject):
    """With no parent, it outlives a studio that closes while a picture is being drawn."""

    arrived = Signal(object)


class ThumbnailQueue(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[object, tuple[Callable[[], Shot], Callable[[QImage], None]]] = {}
        self._receiver: Callable[[QImage], None] | None = None
        self._courier = _ThumbnailRelay()
        self._courier.arrived.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._receiver is not None

    def draw(self, place: object, shot: Callable[[], Shot], receiver: Callable[[QImage], None]) -> None:
        """The newest request goes first, and replaces one that is still waiting for the same `place`."""
        self._waiting.pop(place, None)
        self._waiting[place] = (shot, receiver)
        if not self.busy:
            self._draw_next()

    def stop(self) -> None:
        self._waiting.clear()

    def _draw_next(self) -> None:
        self._receiver = None
        if self._waiting:
            shot, self._receiver = self._waiting.popitem()[1]
            courier = self._courier
            graphics().draw(shot()).add_done_callback(lambda done: courier.arrived.emit(done))

    def _receive(self, future: Future[Picture]) -> None:
        receiver = self._receiver
        self._draw_next()
        # The 3D view says why nothing can be drawn; here the names and the points do without pictures.
        if receiver and not isinstance(future.exception(), NoGraphics):
            receiver(future.result().image())
