"""The scrolling view of the engraved score. It shows the state; the editor acts on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice

from PySide6.QtCore import QEvent, QPointF, QRectF, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from handrix.music.editing.fingers import ShownFingers
from handrix.music.editing.shading import looped_quarters
from handrix.music.instrument_views import VIEWS
from handrix.music.notation.fingers import FingerPainter, painted_alike
from handrix.music.notation.flow import Flow, Look, Ready
from handrix.music.notation.highlights import Highlighter, Stretch
from handrix.music.notation.system import StaffPoint, System, Typesetter
from handrix.music.numbers import in_compute_process, shown_notes
from handrix.music.state import MusicState
from handrix_core.teaching.draft import Span
from handrix_core.teaching.numbers import Numbers

_SCALES = (4.0, 4.5, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 12.0, 14.0, 17.0)
_USUAL_ZOOM, _STAND_ZOOM = 4, 6
_NARROWEST = 30.0
_RESIZE_MILLISECONDS = 120
_RENUMBER_MILLISECONDS = 100
_SLIDER_REST_MILLISECONDS = 1500
_ROUNDING = 0.3
_JUST_INSIDE = 1e-4
_CLEARANCE = 5.0
"""Staff spaces that are kept in sight above and below a staff."""


@dataclass(frozen=True)
class Pointing:
    """Where the editor is at work."""

    caret: tuple[Fraction, int] | None = None
    """A time and a staff."""
    passage: Stretch | None = None
    is_entering: bool = False
    shadow: StaffPoint | None = None


class ScoreView(QAbstractScrollArea):
    def __init__(self, state: MusicState, fingers: ShownFingers) -> None:
        super().__init__()
        self.state = state
        self.flow = Flow(self)
        self._fingers = fingers
        self._rows = 1
        self.pointing = Pointing()
        self._chosen_zoom: int | None = None
        self._with_tab = False
        self._systems_in_sight, self._largest_zoom = 1, _USUAL_ZOOM
        self._tallest = 0.0
        """The greatest mean height of the systems in sight while the music stood still, in staff spaces."""
        self._is_stale = True
        self._selected = frozenset(state.selection)
        self._layers: dict[System, QPixmap] = {}
        """Each system with its fingers, so that a moving playhead repaints little."""
        self._layered = fingers.now
        self._layer_look: tuple[float, float, int] | None = None
        self._anchor = (0.0, 0)
        """A written position in the top system, and how far that system is scrolled past."""
        self._goal: tuple[float, int | None] | None = None
        """What to bring into sight once it is engraved."""
        self._followed = -1
        self._resized = QTimer(self, singleShot=True, interval=_RESIZE_MILLISECONDS)
        self._renumbered = QTimer(self, singleShot=True, interval=_RENUMBER_MILLISECONDS)
        self._sliding = QTimer(self, singleShot=True, interval=_SLIDER_REST_MILLISECONDS)
        self._sliding.timeout.connect(self._fetch)
        state.settings_changed.connect(self._sliding.start)
        self.setAccessibleName("Score")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(24)
        self.verticalScrollBar().setAccessibleName("Scroll the score")
        self.verticalScrollBar().actionTriggered.connect(self._forget_goal)
        self._resized.timeout.connect(self._engrave)
        self._renumbered.timeout.connect(self._engrave)
        self.flow.about_to_change.connect(self._note_anchor)
        self.flow.changed.connect(self._settle)
        state.score_changed.connect(self._engrave)
        state.numbers_changed.connect(self._engrave)
        state.numbers_changed.connect(self._forget_layers)
        state.document.replaced.connect(self._start_over)
        state.fingering_changed.connect(self._take_fingers)
        state.selection_changed.connect(self._take_selection)
        state.transport.moved.connect(self._follow_playhead)
        state.transport.changed.connect(self._repaint)
        state.marks_changed.connect(self._repaint)

    @property
    def is_current(self) -> bool:
        """Whether what is on screen is the present score."""
        visible = all(index in self.flow.ready for index in self._visible())
        return (
            self.flow.is_current
            and visible
            and not self._is_stale
            and self._goal is None
            and not self._resized.isActive()
            and not self._renumbered.isActive()
        )

    def in_sight(self) -> Span | None:
        systems = [ready.system for ready, _ in self._shown()]
        return (float(systems[0].start), float(systems[-1].end)) if systems else None

    def zoom(self, steps: int) -> None:
        self._chosen_zoom = min(max(self._zoom() + steps, 0), len(_SCALES) - 1)
        self._engrave()

    def fit(self, systems: int, on_a_stand: bool) -> None:
        """Choose the size again, so that this many whole systems show."""
        self._systems_in_sight, self._chosen_zoom = systems, None
        self._tallest = 0.0
        self._largest_zoom = _STAND_ZOOM if on_a_stand else _USUAL_ZOOM
        self._resized.start()

    def show_tab(self, shown: bool) -> None:
        """Under each system, with the same bar lines."""
        if shown != self._with_tab:
            self._with_tab, self._tallest = shown, 0.0
            self._engrave()

    def point(self, pointing: Pointing) -> None:
        if pointing != self.pointing:
            self.pointing = pointing
            self._repaint()

    def reveal(self, quarters: Fraction | float, staff: int | None = None) -> None:
        self._goal = (float(quarters), staff)
        self._reach_goal()

    def locate(self, position: QPointF) -> tuple[System, QPointF] | None:
        """The system under a point of the viewport, and the point in its staff spaces."""
        y = position.y() + self.verticalScrollBar().value()
        index = self.flow.index_at(y)
        if self.flow.look is None or index not in self.flow.ready:
            return None
        return self.flow.ready[index].system, QPointF(
            position.x(), y - self.flow.tops[index]
        ) / self.flow.look.scale

    def position_of(self, system: System, point: QPointF) -> QPointF:
        """The reverse of `locate`."""
        index = next(index for index, ready in self.flow.ready.items() if ready.system is system)
        scale = self.flow.look.scale if self.flow.look else 1.0
        return point * scale + QPointF(0, self.flow.tops[index] - self.verticalScrollBar().value())

    def paintEvent(self, event: QPaintEvent) -> None:
        look, palette = self.flow.look, self.palette()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), palette.base())
            if look is None:
                painter.setPen(palette.placeholderText().color())
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, "Engraving…")
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for ready, top in self._shown():
                painter.resetTransform()
                painter.translate(0, top)
                self._paint_system(painter, ready, look)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.flow.look is None:
            self._engrave()
        elif event.size().width() != event.oldSize().width() or self.flow.look.scale != _SCALES[self._zoom()]:
            self._resized.start()
        self._note_anchor()
        self._settle()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._engrave()

    def event(self, event: QEvent) -> bool:
        if (
            event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange)
            and self.isVisible()
        ):
            self._resized.start()
        elif event.type() == QEvent.Type.PaletteChange:
            self._is_stale = True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and event.angleDelta().y():
            self.zoom(1 if event.angleDelta().y() > 0 else -1)
        else:
            super().wheelEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.flow.fetch(self._visible())
        self._repaint()

    def _paint_system(self, painter: QPainter, ready: Ready, look: Look) -> None:
        state, pointing, system = self.state, self.pointing, ready.system
        marks = Highlighter(painter, system, self.palette().highlight().color())
        painter.save()
        painter.scale(look.scale, look.scale)
        marks.difficulty(state.bar_difficulty)
        if loop := looped_quarters(state):
            marks.loop(Stretch(*loop))
        if pointing.passage:
            marks.passage(pointing.passage)
        quarters = self._playhead()
        if system.start <= quarters < system.end:
            marks.playhead(quarters, self._fingers.now, state.transport.playing and not state.marks)
        marks.played(state.marks)
        marks.selection(self._selected)
        if (
            pointing.caret
            and self._holds(system, pointing.caret[0])
            and (self.hasFocus() or pointing.is_entering)
        ):
            marks.caret(*pointing.caret, pointing.is_entering)
        if pointing.shadow and self._holds(system, pointing.shadow.onset):
            marks.shadow_note(pointing.shadow)
        painter.restore()
        painter.drawPixmap(0, 0, self._layer(ready, look))

    def _holds(self, system: System, onset: Fraction) -> bool:
        return system.start <= onset < system.end or onset == system.end == self.state.score.bars[-1].end

    def _layer(self, ready: Ready, look: Look) -> QPixmap:
        if self._layer_look != (look.scale, look.pixel_ratio, look.ink):
            self._layer_look, self._layers = (look.scale, look.pixel_ratio, look.ink), {}
        if ready.system not in self._layers:
            layer = QPixmap.fromImage(ready.picture)
            layer.setDevicePixelRatio(look.pixel_ratio)
            with QPainter(layer) as painter:
                painter.scale(look.scale, look.scale)
                FingerPainter(
                    painter, ready.system, self._fingers.now, QColor.fromRgba(look.ink), self.state.numbers
                ).paint(mark_pins=True)
            shown = {other.system for other, _ in self._shown()}
            self._layers = {system: kept for system, kept in self._layers.items() if system in shown}
            self._layers[ready.system] = layer
        return self._layers[ready.system]

    def _zoom(self) -> int:
        """Until the user zooms, a short pane gets smaller staves so that a whole system shows."""
        if self._chosen_zoom is not None:
            return self._chosen_zoom
        spaces = max(self._tallest + _ROUNDING, VIEWS[self.state.score.instrument].system_height)
        largest = self.viewport().height() / self._systems_in_sight / spaces
        return next((zoom for zoom in range(self._largest_zoom, 0, -1) if _SCALES[zoom] <= largest), 0)

    def _visible(self) -> range:
        top = self.verticalScrollBar().value()
        return self.flow.between(top, top + self.viewport().height())

    def _shown(self) -> Iterator[tuple[Ready, int]]:
        for index in self._visible():
            if index in self.flow.ready:
                yield self.flow.ready[index], self.flow.tops[index] - self.verticalScrollBar().value()

    def _repaint(self) -> None:
        self.viewport().update()

    def _engrave(self) -> None:
        """A hidden view waits until it is shown."""
        self._renumbered.stop()
        self._is_stale = not self.isVisible()
        if self._is_stale:
            return
        scale = _SCALES[self._zoom()]
        width = max(_NARROWEST, self.viewport().width() / scale)
        self._rows = 1 + self._fingers.now.comparing
        score = self.state.score
        numbered = partial(shown_notes, score, self._fingers.now, self.state.numbers, find=in_compute_process)
        with_tab = self._with_tab and score.instrument.fretted
        typesetter = Typesetter(score, width, self._rows, numbered, with_tab=with_tab)
        if self.flow.look:
            typesetter.take_layout(self.flow.look.typesetter)
        self._note_anchor()
        look = Look(typesetter, scale, self.devicePixelRatioF(), self.palette().text().color().rgba())
        self.flow.show(look, self._anchor[0], self.viewport().height())

    def _forget_layers(self) -> None:
        self._layers.clear()

    def _start_over(self) -> None:
        self._forget_layers()
        self._tallest = 0.0
        self.verticalScrollBar().setValue(0)
        self._goal = (0.0, None)

    def _take_fingers(self) -> None:
        before, now = self._layered, self._fingers.now
        self._layered = now
        self._layers = {
            system: layer for system, layer in self._layers.items() if painted_alike(system, now, before)
        }
        self._repaint()
        if self._rows != 1 + now.comparing:
            self._engrave()
        elif self.state.numbers is Numbers.NEEDED and not now.agree(before, now.score.notes):
            # The numbers that have their room already are painted first, and the hand is posed.
            self._renumbered.start()

    def _take_selection(self) -> None:
        self._selected = frozenset(self.state.selection)
        self._repaint()

    def _playhead(self) -> float:
        quarters = self.state.timeline.quarters_at(self.state.transport.time) + 1e-6
        return min(quarters, float(self.state.score.bars[-1].end) - _JUST_INSIDE)

    def _follow_playhead(self) -> None:
        """Only as it enters another system, so that the user can scroll away meanwhile."""
        look, quarters = self.flow.look, self._playhead()
        index = look.typesetter.index_at(quarters) if look else -1
        if index != self._followed or not self.state.transport.playing:
            self._followed = index
            self.reveal(quarters)
        self._repaint()

    def _note_anchor(self) -> None:
        if look := self.flow.look:
            index = self.flow.index_at(self.verticalScrollBar().value())
            start = look.typesetter.score.bars[look.typesetter.plans[index].bars.start].start
            self._anchor = (
                float(start) + _JUST_INSIDE,
                self.verticalScrollBar().value() - self.flow.tops[index],
            )

    def _settle(self) -> None:
        """Heights have changed: keep the same music at the top."""
        if look := self.flow.look:
            bar, height = self.verticalScrollBar(), self.viewport().height()
            with QSignalBlocker(bar):
                bar.setRange(0, max(0, self.flow.tops[-1] - height))
                bar.setPageStep(height)
                bar.setValue(self.flow.tops[look.typesetter.index_at(self._anchor[0])] + self._anchor[1])
            self._reach_goal()
            self._fetch()
            self._repaint()
            self._keep_systems_whole(look)

    def _fetch(self) -> None:
        """While a slider is in use, systems out of sight would be engraved again and again for nothing."""
        self.flow.fetch(self._visible(), self.state.transport.playing or not self._sliding.isActive())

    def _keep_systems_whole(self, look: Look) -> None:
        """Not while it plays or is written in, when a change of size would lose the reader's place."""
        is_still = not (self.state.transport.playing or self.pointing.is_entering)
        if is_still and self.flow.is_current and look.typesetter.score is self.state.score:
            heights = [
                ready.system.engraving.height for ready, _ in islice(self._shown(), self._systems_in_sight)
            ]
            self._tallest = max(self._tallest, sum(heights) / max(1, len(heights)))
            if _SCALES[self._zoom()] < look.scale:
                self._resized.start()

    def _forget_goal(self) -> None:
        self._goal = None

    def _reach_goal(self) -> None:
        look, bar = self.flow.look, self.verticalScrollBar()
        if self._goal is None or look is None or look.typesetter.score is not self.state.score:
            return
        quarters, staff = self._goal
        index = look.typesetter.index_at(quarters)
        wanted = QRectF(0, self.flow.tops[index], 1, self.flow.tops[index + 1] - self.flow.tops[index])
        height = self.viewport().height()
        if ready := self.flow.ready.get(index):
            self._goal = None
            if wanted.height() > height:
                top, bottom = (y * look.scale for y in ready.system.staff_span(staff))
                spare = min(_CLEARANCE * look.scale, (height - bottom + top) / 2)
                wanted = QRectF(0, wanted.top() + top - spare, 1, bottom - top + 2 * spare)
        if self.state.transport.playing or wanted.top() < bar.value() or ready is None:
            bar.setValue(round(wanted.top()))
        elif wanted.bottom() > bar.value() + height:
            bar.setValue(round(wanted.bottom() - height))
