"""The 3D view. It asks the graphics thread for one picture at a time, always of the newest state."""

from collections.abc import Sequence
from concurrent.futures import Future

from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, QPointF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from handrix.viewport import overlay
from handrix.viewport.camera import Lens
from handrix.viewport.camera_controls import CameraControls
from handrix.viewport.context import NoGraphics
from handrix.viewport.graphics import Picture, Shot, graphics
from handrix.viewport.options import ViewOptions
from handrix.viewport.overlay import Marker, Trail
from handrix.viewport.quality import Pace, Quality
from handrix_core.arrays import Floats
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import Scene

_NOTHING = Scene(Clip(60.0, {}))
_REFINE_AFTER_MILLISECONDS = 300


class _PictureRelay(QObject):
    """Carries pictures to the main thread. With no parent, it outlives a viewport that closes meanwhile."""

    arrived = Signal(object, object)
    prepared = Signal(object)


class Viewport(CameraControls):
    drawn = Signal()
    """A new picture is on show."""

    def __init__(self, options: ViewOptions | None = None, parent: QWidget | None = None) -> None:
        super().__init__(options, parent)
        self.scene = _NOTHING
        self.time = 0.0
        self.problem = ""
        """Why nothing can be drawn, if that is so."""
        self.is_refined = False
        """Whether the picture on show has full quality, as it does soon after motion stops."""
        self._caption = ""
        self._markers: Sequence[Marker] = ()
        self._trails: Sequence[Trail] = ()
        self._image = QImage()
        self._shown: Shot | None = None
        self._drawing = self._was_painted = False
        self._graphics = graphics()
        self._courier = _PictureRelay()
        self._courier.arrived.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._courier.prepared.connect(self._refine, Qt.ConnectionType.QueuedConnection)
        self._pace = Pace()
        self._resting = QTimer(self, singleShot=True, interval=_REFINE_AFTER_MILLISECONDS)
        self._resting.timeout.connect(self._prepare_to_refine)
        self.options.changed.connect(self._refresh)
        self.setAccessibleName("3D view of the hands")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(160, 120)

    def set_scene(self, scene: Scene | None) -> None:
        self.scene = scene or _NOTHING
        self.options.suit(self.scene)
        self._refresh()

    def set_time(self, seconds: float) -> None:
        self.time = seconds
        self._refresh()

    def put_off_refining(self) -> None:
        """For when a new scene is on its way, which would have to wait for the slow picture of the old."""
        if self._resting.isActive():
            self._resting.start()

    def set_caption(self, caption: str) -> None:
        self._caption = caption
        self.update()

    def set_overlay(self, markers: Sequence[Marker] = (), paths: Sequence[Trail] = ()) -> None:
        self._markers, self._trails = markers, paths
        self.update()

    @property
    def is_current(self) -> bool:
        """Whether the picture on show is of the latest scene, time and options, or none can be drawn."""
        return bool(self.problem) or self._shown == self._wanted()

    def ray_at(self, pixel: QPointF) -> tuple[Floats, Floats]:
        """The origin and the unit direction of what a pixel sees."""
        return self._lens(self._wanted()).ray(pixel.x(), pixel.y())

    def project(self, point: ArrayLike) -> QPointF:
        return QPointF(*self._lens(self._wanted()).project(point).tolist())

    def pixel_size(self) -> float:
        lens = self._lens(self._wanted())
        return lens.pixel_angle * lens.distance

    def sizeHint(self) -> QSize:
        return QSize(600, 400)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._was_painted:
            self._was_painted = True
            QTimer.singleShot(0, self, self._refresh)
        with QPainter(self) as painter:
            if self._shown is None or self._shown.scene is _NOTHING:
                painter.fillRect(self.rect(), overlay.BACKDROP)
                painter.setPen(overlay.TEXT)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(
                    self.rect().adjusted(16, 0, -16, 0), flags, self.problem or "Preparing the 3D view…"
                )
            else:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(self.rect(), self._image)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                if self._markers or self._trails:
                    overlay.paint_marks(
                        painter, self._lens(self._shown), self._markers, self._trails, self._caption
                    )
                if self._shown.style.finger_states and self._shown.scene.piano:
                    overlay.paint_state_legend(painter, self.rect())
            if self._caption:
                overlay.paint_caption(painter, self.rect(), self._caption)
            if self.hasFocus() and self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
                painter.setPen(QPen(self.palette().highlight(), 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.rect().adjusted(1, 1, -1, -1))

    def _wanted(self) -> Shot:
        size = self.size() * self.devicePixelRatioF()
        style = self.options.style
        return Shot(self.scene, self.time, self.options.orbit, (size.width(), size.height()), style)

    def _lens(self, shot: Shot) -> Lens:
        return shot._replace(size=(self.width(), self.height())).lens()

    def _refresh(self) -> None:
        if self._shown != self._wanted():
            self._resting.stop()
            self._ask(self._pace.quality)
        elif not (self.is_refined or self._resting.isActive()):
            self._resting.start()

    def _prepare_to_refine(self) -> None:
        shot, courier = self._wanted(), self._courier
        future = self._graphics.prepare(shot.scene, Quality.FINE)
        future.add_done_callback(lambda _: courier.prepared.emit(shot))

    def _refine(self, shot: Shot) -> None:
        if shot == self._wanted() and not self.is_refined:
            self._ask(Quality.FINE)

    def _ask(self, quality: Quality) -> None:
        # Loading the graphics driver for an empty view would hold up the window's first paint.
        if self._drawing or not self.isVisible() or (self.scene is _NOTHING and not self._was_painted):
            return
        self._drawing, shot, courier = True, self._wanted(), self._courier
        size = shot.size if quality is Quality.FINE else self._pace.size(shot.size)
        future = self._graphics.draw(shot._replace(quality=quality, size=size))
        future.add_done_callback(lambda done: courier.arrived.emit(shot, done))

    def _receive(self, shot: Shot, future: Future[Picture]) -> None:
        self._drawing = False
        try:
            picture = future.result()
        except NoGraphics as error:
            self.problem = f"No 3D view: {error}. Everything else works without it."
            self.setAccessibleDescription(self.problem)
            self._shown = None
        else:
            self._shown, self.problem, self.is_refined = shot, "", picture.quality is Quality.FINE
            if not self.is_refined:
                self._pace.record(picture.seconds)
            self._refresh()
            self._image = picture.image()
            self.drawn.emit()
        self.update()
