"""The 3D view, with the hands' handles and path, and the flags on what is wrong with the pose."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPalette
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from handrix.shell.colours import series_colour, warning_colour
from handrix.shell.widgets import plain_label
from handrix.studio.state import StudioState
from handrix.viewport.camera_bar import CameraBar
from handrix.viewport.overlay import Marker, Trail
from handrix.viewport.widget import Viewport
from handrix_core.arrays import Floats
from handrix_core.playing.scene import Scene

_GRABS_WITHIN = 18.0
_UNSTEADY = 4.0
_ALL_WELL = "Nothing is strained or overlaps. Drag a hand's dot to move it."


class Stage(QWidget):
    def __init__(self, state: StudioState) -> None:
        super().__init__()
        self._state = state
        self._drag: tuple[QPointF, Floats, Floats] | None = None
        """Where it began on screen and in the world, and what a pixel right and a pixel down come to."""
        self._drags = 0
        self.viewport = Viewport()
        self.viewport.setAccessibleName("3D view of the signer")
        self.viewport.installEventFilter(self)
        self.flags = plain_label()
        self.flags.setAccessibleName("Flags on this pose")
        self.flags.setContentsMargins(6, 1, 6, 1)
        self.flags.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.flags.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (CameraBar(self.viewport.options), self.viewport, self.flags):
            layout.addWidget(widget)
        state.performed.connect(self._show_performance)
        for signal in (state.changed, state.transport.moved, state.transport.changed):
            signal.connect(self._show_moment)
        self._show_performance()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            return self._grab(event.position())
        if self._drag is None:
            return False
        if event.type() == QEvent.Type.MouseMove:
            start, point, steps = self._drag
            pixels = event.position() - start
            # A click with an unsteady hand must not break a contact.
            if pixels.manhattanLength() > _UNSTEADY or not self._state.hand.pose.target.site:
                moved = point + np.array([pixels.x(), pixels.y()]) @ steps
                self._state.edit("Drag hand", lambda hand: hand.dragged_to(moved), self._drags)
        elif event.type() == QEvent.Type.MouseButtonRelease:
            self._drag = None
        return True

    def handle(self, dominant: bool) -> Floats:
        """Where a hand's articulator is now."""
        limb = self._state.performance.limbs[self._state.sign.side(dominant)]
        return np.asarray(limb.arm.articulator[self._frame])

    @property
    def _frame(self) -> int:
        return self._state.performance.clip.frame_at(self._state.transport.time)

    def _grab(self, pixel: QPointF) -> bool:
        state = self._state
        for dominant in () if state.transport.playing else (state.hand.dominant, not state.hand.dominant):
            if (self.viewport.project(self.handle(dominant)) - pixel).manhattanLength() < _GRABS_WITHIN:
                state.select_hand(dominant)
                point = state.hand.placed.limb.arm.articulator[0]
                # Fixed for the whole drag, since a camera that follows the hand would run away with it.
                self._drag, self._drags = (pixel, point, self._pixel_steps(pixel, point)), self._drags + 1
                return True
        return False

    def _pixel_steps(self, pixel: QPointF, point: Floats) -> Floats:
        eye, way = self.viewport.ray_at(pixel)
        beside = np.array([self.viewport.ray_at(pixel + step)[1] for step in (QPointF(1, 0), QPointF(0, 1))])
        return np.asarray((beside - way) * np.linalg.norm(point - eye))

    def _show_performance(self) -> None:
        self.viewport.set_scene(Scene(self._state.performance.clip))
        self._show_moment()

    def _show_moment(self) -> None:
        state, seconds = self._state, self._state.transport.time
        self.viewport.set_time(seconds)
        label = state.sign.keys[state.schedule.key_at(seconds)].label
        self.viewport.set_caption(label or state.sign.name)
        faults = state.faults.at(self._frame)
        markers = [Marker(fault.point, 7, warning_colour(on_dark=True), fault.mark) for fault in faults]
        trails = []
        if not state.transport.playing:
            own = state.hand.dominant
            markers += [
                Marker(self.handle(not own), 3.5, QColor("white")),
                Marker(self.handle(own), 5, series_colour(1)),
            ]
            trails = [Trail(self._way(), series_colour(1))]
        self.viewport.set_overlay(markers, trails)
        text = "⚠ " + "; ".join(fault.text for fault in faults).capitalize() + "." if faults else _ALL_WELL
        if text != self.flags.text():
            self._flag(text, bool(faults))

    def _flag(self, text: str, warning: bool) -> None:
        self.flags.setText(text)
        self.flags.setToolTip(f"<p>{text}</p>")
        colours = QPalette()
        if warning:
            colours.setColor(QPalette.ColorRole.WindowText, warning_colour())
        self.flags.setPalette(colours)

    def _way(self) -> Floats:
        """The chosen hand's articulator, from the key before to the key after."""
        state, arrivals = self._state, self._state.schedule.arrivals
        clip, index = state.performance.clip, state.hand.index
        start = clip.frame_at(arrivals[index - 1] if index else 0.0)
        end = clip.frame_at(arrivals[index + 1] if index + 1 < len(arrivals) else clip.end)
        return state.performance.limbs[state.hand.side].arm.articulator[start : end + 1]
