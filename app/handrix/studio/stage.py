"""The 3D view, with the hands' handles and path, and the flags on what is wrong with the pose."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from handrix.shell.colours import series_colour, warning_colour
from handrix.shell.widgets import plain_label
from handrix.studio.casting import Casting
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
    def __init__(self, state: StudioState, casting: Casting) -> None:
        super().__init__()
        self._state, self._casting = state, casting
        self._dragging_site = False
        self._drag: tuple[QPointF, Floats, Floats] | None = None
        """Where it began on screen and in the world, and what a pixel right and a pixel down come to."""
        self._drags = 0
        self.viewport = Viewport()
        self.viewport.setAccessibleName("3D view of the signer")
        self.viewport.installEventFilter(self)
        self.flags = plain_label()
        self.flags.setAccessibleName("Flags on this pose")
        self.flags.setContentsMargins(6, 1, 6, 1)
        self.flags.setFixedHeight(0)
        self.flags.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (CameraBar(self.viewport.options), self.viewport, self.flags):
            layout.addWidget(widget)
        state.performed.connect(self._show_performance)
        for signal in (state.changed, casting.changed, state.transport.moved, state.transport.changed):
            signal.connect(self._show_moment)
        self._show_performance()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            return self._grab_site(event.position()) or self._grab(event.position())
        if self._dragging_site:
            if event.type() == QEvent.Type.MouseMove:
                self._drag_site(event.position())
            self._dragging_site = event.type() != QEvent.Type.MouseButtonRelease
            return True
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
        return self._state.performance.in_world(limb.arm.articulator[self._frame], self._frame)

    def site_places(self) -> dict[str, Floats]:
        """Where the character's sites are now, while they are being edited."""
        performance, side = self._state.performance, self._state.sign.dominant
        if not self._casting.editing or not (signer := self._state.signer):
            return {}
        (turn,), (shift,) = signer.build.head_motion(performance.limbs[side].bearings[self._frame][None])
        places = {name: signer.sites[name, side] for name in self._casting.site_names}
        return {
            name: performance.in_world(point + on_head * (turn @ point + shift - point), self._frame)
            for name, (point, _, on_head) in places.items()
        }

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_flags()

    @property
    def _frame(self) -> int:
        return self._state.performance.clip.frame_at(self._state.transport.time)

    def _grab_site(self, pixel: QPointF) -> bool:
        gaps = {
            name: (self.viewport.project(at) - pixel).manhattanLength()
            for name, at in self.site_places().items()
        }
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        self._dragging_site = nearest is not None and gaps[nearest] < _GRABS_WITHIN
        if nearest and self._dragging_site:
            self._state.transport.pause()
            self._casting.choose_site(nearest)
        return self._dragging_site

    def _drag_site(self, pixel: QPointF) -> None:
        poses = {
            name: track.frames(self._frame) for name, track in self._state.performance.clip.tracks.items()
        }
        self._casting.drag_site(poses, *self.viewport.ray_at(pixel))

    def _grab(self, pixel: QPointF) -> bool:
        state = self._state
        for dominant in () if state.transport.playing else (state.hand.dominant, not state.hand.dominant):
            if (self.viewport.project(self.handle(dominant)) - pixel).manhattanLength() < _GRABS_WITHIN:
                state.select_hand(dominant)
                point = state.hand.placed.limb.arm.articulator[0]
                (lean,), _ = state.performance.build.chest_motion(state.hand.placed.limb.bearings)
                steps = self._pixel_steps(pixel, self.handle(dominant)) @ lean
                # Fixed for the whole drag, since a camera that follows the hand would run away with it.
                self._drag, self._drags = (pixel, point, steps), self._drags + 1
                return True
        return False

    def _pixel_steps(self, pixel: QPointF, point: Floats) -> Floats:
        eye, way = self.viewport.ray_at(pixel)
        beside = np.array([self.viewport.ray_at(pixel + step)[1] for step in (QPointF(1, 0), QPointF(0, 1))])
        return np.asarray((beside - way) * np.linalg.norm(point - eye))

    def _show_performance(self) -> None:
        self.viewport.set_scene(Scene(self._state.performance.clip, character=self._state.character))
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
        for name, place in self.site_places().items():
            chosen = name == self._casting.site
            markers.append(
                Marker(place, 5, series_colour(2), name) if chosen else Marker(place, 2.5, series_colour(2))
            )
        self.viewport.set_overlay(markers, trails)
        text = "⚠ " + "; ".join(fault.text for fault in faults).capitalize() + "." if faults else _ALL_WELL
        if text != self.flags.text():
            self._flag(text, bool(faults))

    def _flag(self, text: str, warning: bool) -> None:
        self.flags.setText(text)
        self._fit_flags()
        colours = QPalette()
        if warning:
            colours.setColor(QPalette.ColorRole.WindowText, warning_colour())
        self.flags.setPalette(colours)

    def _fit_flags(self) -> None:
        """It grows to hold every word. It shrinks only at rest, so that the view does not jump about."""
        moving = self._state.transport.playing or self._drag is not None
        least = self.flags.height() if moving else 2 * self.fontMetrics().lineSpacing() + 4
        room = self.flags.contentsMargins()
        area = QRect(0, 0, max(self.width() - room.left() - room.right(), 50), 0)
        text = self.flags.fontMetrics().boundingRect(area, Qt.TextFlag.TextWordWrap, self.flags.text())
        self.flags.setFixedHeight(max(least, text.height() + 4))

    def _way(self) -> Floats:
        """The chosen hand's articulator, from the key before to the key after."""
        state, arrivals = self._state, self._state.schedule.arrivals
        clip, index = state.performance.clip, state.hand.index
        start = clip.frame_at(arrivals[index - 1] if index else 0.0)
        end = clip.frame_at(arrivals[index + 1] if index + 1 < len(arrivals) else clip.end)
        frames = slice(start, end + 1)
        return state.performance.in_world(
            state.performance.limbs[state.hand.side].arm.articulator[frames], frames
        )
