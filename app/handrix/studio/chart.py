"""Pictures with points to pick on them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from handrix.shell.colours import series_colour
from handrix.studio.thumbnail_queue import ThumbnailQueue, shot_of
from handrix.viewport.overlay import BACKDROP, TEXT, paint_caption
from handrix.viewport.style import Style
from handrix_core.signing.charts import ChartPoint, Pane

_PICKS_WITHIN = 18.0


class Chart(QWidget):
    """For the mouse. The list that goes with each chart offers the same points to the keyboard."""

    picked = Signal(str, bool)
    """A spot's name, and whether it is the twin across the body."""

    def __init__(self, name: str, thumbnails: ThumbnailQueue) -> None:
        super().__init__()
        self._thumbnails = thumbnails
        self._panes: Sequence[Pane] = ()
        self._style = Style()
        self._pictures: dict[Pane, QImage] = {}
        self._asked: dict[Pane, object] = {}
        self._chosen = ("", False)
        self._hovered: ChartPoint | None = None
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setMinimumSize(150, 150)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_panes(self, panes: Sequence[Pane], chosen: str, across: bool = False) -> None:
        self._panes, self._chosen = panes, (chosen, across)
        self._ask()

    def set_style(self, style: Style) -> None:
        self._style = style
        self._ask()

    def places(self) -> list[tuple[ChartPoint, QPointF]]:
        found = []
        for pane, area in self._areas():
            lens = shot_of(pane, area.width(), area.height(), self._style).lens()
            for spot in pane.seen_spots():
                found.append((spot, QPointF(*lens.project(spot.point).tolist()) + QPointF(area.topLeft())))
        return found

    def showEvent(self, event: QShowEvent) -> None:
        self._ask()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._ask()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._nearest(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (spot := self._nearest(event.position())):
            self.picked.emit(spot.name, spot.across)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(TEXT)
            for pane, area in self._areas():
                painter.fillRect(area, BACKDROP)
                painter.drawImage(area, self._pictures.get(pane, QImage()))
                corner = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignLeft
                painter.drawText(area.adjusted(5, 0, 0, -3), corner, pane.caption)
            painter.setPen(QPen(BACKDROP.darker(), 1.2))
            for spot, place in self.places():
                chosen = (spot.name, spot.across) == self._chosen
                radius = 6.0 if chosen or spot is self._hovered else 3.2
                painter.setBrush(series_colour(1) if chosen else TEXT)
                painter.drawEllipse(place, radius, radius)
            if self._hovered:
                paint_caption(painter, self.rect(), self._hovered.name + ", far side" * self._hovered.across)

    def _areas(self) -> list[tuple[Pane, QRect]]:
        """In a row or in a column, whichever shows them larger."""
        if not self._panes:
            return []
        count, (wide, tall) = len(self._panes), self._panes[0].size
        width, height = self.width() // count, self.height() // count
        if min(width / wide, self.height() / tall) >= min(self.width() / wide, height / tall):
            return [(p, QRect(i * width, 0, width - 2, self.height())) for i, p in enumerate(self._panes)]
        return [(p, QRect(0, i * height, self.width(), height - 2)) for i, p in enumerate(self._panes)]

    def _nearest(self, pixel: QPointF) -> ChartPoint | None:
        gaps = {
            spot: gap
            for spot, place in self.places()
            if (gap := (place - pixel).manhattanLength()) < _PICKS_WITHIN
        }
        return min(gaps, key=gaps.__getitem__, default=None)

    def _hover(self, spot: ChartPoint | None) -> None:
        self._hovered = spot
        self.setCursor(Qt.CursorShape.PointingHandCursor if spot else Qt.CursorShape.ArrowCursor)
        self.update()

    def _ask(self) -> None:
        for pane, area in self._areas() if self.isVisible() else ():
            size = area.size() * self.devicePixelRatioF()
            if self._asked.get(pane) != (size, self._style):
                self._asked[pane] = (size, self._style)
                shot = partial(shot_of, pane, size.width(), size.height(), self._style)
                self._thumbnails.draw((self, pane), shot, partial(self._show_picture, pane))
        self.update()

    def _show_picture(self, pane: Pane, image: QImage) -> None:
        self._pictures[pane] = image
        self.update()
