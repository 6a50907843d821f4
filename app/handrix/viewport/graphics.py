"""The one thread that draws, for every viewport and exporter.

A software renderer takes tens of milliseconds over a frame and much longer over a new shader or skin. On
a thread of its own, none of that holds up the window.
"""

import atexit
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack
from queue import SimpleQueue
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QImage

from handrix.compute.priority import lower_drawing_threads
from handrix.viewport.camera import Lens, View, aim
from handrix.viewport.context import choose_context
from handrix.viewport.quality import Quality
from handrix.viewport.style import Style
from handrix_core.playing.scene import Scene, track_skin
from handrix_core.playing.stage.instant import SceneInstant

if TYPE_CHECKING:
    from handrix.viewport.gl.renderer import Renderer


class Shot(NamedTuple):
    """A picture that is asked for."""

    scene: Scene
    seconds: float
    view: View
    size: tuple[int, int]
    style: Style
    quality: Quality = Quality.QUICK

    def lens(self) -> Lens:
        return aim(self.scene, self.seconds, self.view, self.size, self.style.mirrored)


class Picture(NamedTuple):
    pixels: NDArray[np.uint8]
    """(rows, columns, 4) RGBA."""
    quality: Quality
    renderer: str
    seconds: float
    """How long it took to draw."""

    def image(self) -> QImage:
        height, width = self.pixels.shape[:2]
        borrowed = QImage(self.pixels.data, width, height, QImage.Format.Format_RGBX8888)
        return borrowed.convertToFormat(QImage.Format.Format_RGB32)


class Graphics:
    def __init__(self) -> None:
        self._shots: SimpleQueue[tuple[Shot, Future[Picture]] | None] = SimpleQueue()
        self._thread = threading.Thread(
            target=self._run, args=(choose_context(),), name="graphics", daemon=True
        )
        self._starting = threading.Lock()
        self._builder = ThreadPoolExecutor(max_workers=1, thread_name_prefix="skins")

    def draw(self, shot: Shot) -> Future[Picture]:
        """From any thread. The future fails with `NoGraphics` on a machine that cannot draw."""
        future: Future[Picture] = Future()
        self._shots.put((shot, future))
        # Not before the first picture, so that loading the driver does not compete with opening the window.
        with self._starting:
            if self._thread.ident is None:
                self._thread.start()
                atexit.register(self._stop)
        return future

    def prepare(self, scene: Scene, quality: Quality) -> Future[object]:
        """Build a scene's skins beside the drawing, which a first build would hold up for seconds."""
        tracks = () if scene.character else scene.tracks.items()
        return self._builder.submit(lambda: [track_skin(n, t.skeleton, quality.detail) for n, t in tracks])

    def _stop(self) -> None:
        self._shots.put(None)
        self._thread.join()

    def _run(self, context: Callable[[], AbstractContextManager[None]]) -> None:
        with ExitStack() as stack:
            renderer: Renderer | Exception
            try:
                stack.enter_context(context())
                from handrix.viewport.gl import renderer as drawing

                renderer = drawing.Renderer()
                lower_drawing_threads()
            except Exception as error:
                renderer = error
            while request := self._shots.get():
                _serve(renderer, *request)


def _serve(renderer: "Renderer | Exception", shot: Shot, future: Future[Picture]) -> None:
    if not future.set_running_or_notify_cancel():
        return
    if isinstance(renderer, Exception):
        future.set_exception(renderer.with_traceback(None))
        return
    try:
        started = time.perf_counter()
        quality = shot.quality if renderer.software else Quality.FINE
        pixels = renderer.draw(SceneInstant(shot.scene, shot.seconds), shot.lens(), shot.style, quality)
    except Exception as error:
        future.set_exception(error)
    else:
        future.set_result(Picture(pixels, quality, renderer.name, time.perf_counter() - started))


_started: list[Graphics] = []
_starting = threading.Lock()


def graphics() -> Graphics:
    """On Windows the first call must come from the main thread."""
    with _starting:
        if not _started:
            _started.append(Graphics())
        return _started[0]
