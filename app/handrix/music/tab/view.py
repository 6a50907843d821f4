"""The scrolling tab. It paints only the lines in sight, and playback only a strip at the playhead."""

from collections.abc import Iterator
from time import perf_counter

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from handrix.music.editing.shading import tinted
from handrix.music.tab import backdrop
from handrix.music.tab.cursor import TabCursor
from handrix.music.tab.ink import Ink
from handrix.music.tab.layout import LEFT, TabLayout, TabSystem
from handrix.music.tab.sheet import TabSheet
from handrix_core.teaching.draft import Span

_ZOOMS = (0.6, 3.0)
_RIGHT_MARGIN = 10.0
_NARROWEST = 160.0
_PAINT_SECONDS = 0.004
"""After this, lines keep their old fingers until the next painting, so that the window answers between."""
_HINT = "Type fret numbers and move with the arrow keys, or paste a tab or a chord sheet from the web."


class TabView(QAbstractScrollArea):
    def __init__(self, cursor: TabCursor) -> None:
        super().__init__()
        self.tab_cursor, self.state = cursor, cursor.state
        self.zoom = 1.0
        self._sheet: TabSheet | None = None
        self._playhead: tuple[TabSystem, float] | None = None
        self._cursor_place = (cursor.at, cursor.string)
        self._unfinished = QTimer(self, singleShot=True, interval=1)
        self._unfinished.timeout.connect(self.viewport().update)
        self.setAccessibleName("Tablature")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(24)
        self.verticalScrollBar().setAccessibleName("Scroll the tablature")
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (self.state.score_changed, self.state.fingering_changed, self.state.transport.changed):
            signal.connect(self._refresh)
        self.state.numbers_changed.connect(self._refresh)
        self.state.marks_changed.connect(self.viewport().update)
        self.state.document.replaced.connect(self._scroll_to_top)
        self.state.transport.moved.connect(self._follow_playhead)
        cursor.changed.connect(self._follow_cursor)

    @property
    def active(self) -> bool:
        return self.isVisible() and self.state.score.instrument.fretted

    @property
    def is_current(self) -> bool:
        """Whether the last painting gave every line in sight its new fingers."""
        return not self._unfinished.isActive()

    @property
    def sheet(self) -> TabSheet:
        """Brought up to date only when asked for, so that a hidden tab costs nothing."""
        width = max(_NARROWEST, self.viewport().width() / self.zoom - _RIGHT_MARGIN)
        score, fingers = self.state.score, self.tab_cursor.fingers.now
        old = self._sheet.layout if self._sheet else None
        self._sheet = self._sheet or TabSheet(score, fingers, width)
        self._sheet.follow(score, fingers, width, self.state.numbers)
        if self._sheet.layout is not old:
            self._playhead = None
            self._fit_scrolling(old, self._sheet.layout)
        return self._sheet

    def in_sight(self) -> Span | None:
        if not self.active:
            return None
        top, height = self._top(), self.viewport().height() / self.zoom
        lines = self.sheet.layout.lines_between(top, top + height)
        return float(lines[0].edges[0]), float(lines[-1].edges[-1])

    def set_zoom(self, zoom: float) -> None:
        top = self._top()
        self.zoom = min(max(round(zoom, 3), _ZOOMS[0]), _ZOOMS[1])
        self.verticalScrollBar().setMaximum(round(top * self.zoom))
        self.verticalScrollBar().setValue(round(top * self.zoom))
        self._refresh()

    def to_view(self, line: TabSystem, x: float, y: float) -> QPointF:
        return QPointF(x, line.top + y - self._top()) * self.zoom

    def from_view(self, point: QPointF) -> tuple[TabSystem, QPointF]:
        """The nearest line, and the point in that line's own measure."""
        y = point.y() / self.zoom + self._top()
        line = self.sheet.layout.lines_between(y, y)[0]
        return line, QPointF(point.x() / self.zoom, y - line.top)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), self.palette().base())
            if not self.active:
                return
            sheet, ink, accent = self.sheet, Ink.of(self.palette()), self.palette().link().color()
            playhead = self._playhead = self._playhead or self._find_playhead()
            top, bottom = (y / self.zoom + self._top() for y in (event.rect().top(), event.rect().bottom()))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            lines = sheet.layout.lines_between(top, bottom)
            for line, picture in zip(lines, self._pictures(lines, ink), strict=True):
                painter.resetTransform()
                painter.translate(0, round(self.to_view(line, 0, 0).y()))
                painter.scale(self.zoom, self.zoom)
                backdrop.draw_bars(painter, sheet.content(line), self.tab_cursor)
                backdrop.draw_selection(
                    painter, sheet.content(line), self.tab_cursor, accent, self.hasFocus()
                )
                if line is playhead[0] and (self.state.transport.playing or self.state.transport.time > 0):
                    mark = QRectF(playhead[1] - 1, line.staff_top - 10, 2, line.height - line.staff_top + 7)
                    painter.fillRect(mark, tinted(accent, 0.85 if self.state.transport.playing else 0.3))
                painter.drawPixmap(0, 0, picture)
                if line.is_last and not self.state.score.notes:
                    painter.setPen(ink.faint)
                    painter.drawText(QPointF(LEFT, line.height - 8), _HINT)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._playhead = None
        self._refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * 1.1 ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut, QEvent.Type.PaletteChange):
            self.viewport().update()
        return super().event(event)

    def _pictures(self, lines: list[TabSystem], ink: Ink) -> Iterator[QPixmap]:
        sheet, scale, spent = self.sheet, self.zoom * self.devicePixelRatioF(), 0.0
        for line in lines:
            outdated, started = sheet.outdated_picture(line, ink, scale), perf_counter()
            if outdated and spent > _PAINT_SECONDS:
                self._unfinished.start()
                yield outdated
            else:
                picture = sheet.picture(line, ink, scale)
                spent += perf_counter() - started if outdated else 0.0
                yield picture

    def _top(self) -> float:
        return self.verticalScrollBar().value() / self.zoom

    def _refresh(self) -> None:
        if self.active:
            self._fit_scrolling(None, self.sheet.layout)
        self.viewport().update()

    def _scroll_to_top(self) -> None:
        self._sheet = None
        self.verticalScrollBar().setValue(0)

    def _fit_scrolling(self, old: TabLayout | None, new: TabLayout) -> None:
        """The music at the top stays there when the lines are laid out anew."""
        bar, top = self.verticalScrollBar(), self._top()
        if old:
            line = old.lines_between(top, top)[0]
            top += new.line_at(float(line.edges[0])).top - line.top
        bar.setRange(0, max(0, round(new.height * self.zoom) - self.viewport().height()))
        bar.setPageStep(self.viewport().height())
        bar.setValue(round(top * self.zoom))

    def _show_line(self, line: TabSystem, with_next: bool = False) -> None:
        top, height = self._top(), self.viewport().height() / self.zoom
        if (
            line.top + line.staff_top - 10 < top
            or line.top + line.height * (1.6 if with_next else 1) > top + height
        ):
            from_below = not with_next and line.top > top
            # In a low pane the signs above the staff give way to the fingers below it.
            spare = min(line.height - height, line.staff_top - 10)
            wanted = line.top + (spare if from_below else max(0.0, spare))
            self.verticalScrollBar().setValue(round(wanted * self.zoom))

    def _find_playhead(self) -> tuple[TabSystem, float]:
        quarters = self.state.timeline.quarters_at(self.state.transport.time)
        line = self.sheet.layout.line_at(quarters + 1e-5)
        return line, min(line.x_at(quarters + 1e-5), line.right)

    def _strip(self, line: TabSystem, x: float) -> QRect:
        return QRectF(
            self.to_view(line, x - 2, -1), self.to_view(line, x + 2, line.height + 1)
        ).toAlignedRect()

    def _follow_playhead(self) -> None:
        if not self.active:
            return
        new = self._find_playhead()
        old, self._playhead = self._playhead, new
        playing = self.state.transport.playing
        if not (old and old[0] is new[0] and playing):
            self._show_line(new[0], with_next=playing)
        for place in filter(None, (old, new)):
            self.viewport().update(self._strip(*place))

    def _follow_cursor(self) -> None:
        cursor = self.tab_cursor
        if not self.active:
            return
        place, self._cursor_place = self._cursor_place, (cursor.at, cursor.string)
        if place != self._cursor_place or (self.hasFocus() and not self.state.transport.playing):
            self._show_line(self.sheet.layout.line_at(cursor.at))
        self.setAccessibleDescription(cursor.describe())
        self.viewport().update()
