"""Curves over time, with the workspace's playhead. A click seeks, a drag pans and the wheel zooms."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QGraphicsItem, QLabel, QWidget

from handrix.plots.filled_steps import FilledSteps, Steps
from handrix.plots.themed_plot import ThemedPlot
from handrix.shell.transport import Transport
from handrix_core.arrays import Floats

_DRAW_AFTER_MILLISECONDS = 120
_HEADROOM, _LEAST_FILLED = 1.25, 0.5
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)
_SWATCHES = ("━━", "╍╍", "┅┅")
_BLOCK = "■"
# One device pixel is faint on a dense screen, but Qt draws any wider line slowly.
_MOST_POINTS_DRAWN_WIDE = 2000


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    times: Floats
    values: Floats
    colour: QColor
    dash: int = 0
    """0 solid, 1 dashed, 2 dotted."""
    hint: str = ""
    filled: bool = False
    """As steps filled down to zero, behind the series before it. `times` then has one more value, the end."""


class TimePlot(ThemedPlot):
    def __init__(
        self, transport: Transport, name: str = "Curves", y_label: str = "", parent: QWidget | None = None
    ) -> None:
        super().__init__(name, "seconds", y_label or name.lower(), parent)
        self.series: Sequence[Series] = ()
        self._transport = transport
        self._curves: list[Any] = []
        self._duration = self._top = 0.0
        self.is_drawn = True
        self._soon = QTimer(self, singleShot=True, interval=_DRAW_AFTER_MILLISECONDS)
        self._soon.timeout.connect(self._draw)
        self._legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        font = self._legend.font()
        font.setPixelSize(11)
        self._legend.setFont(font)
        self._legend.setContentsMargins(4, 0, 0, 0)
        self.column.addWidget(self._legend)
        self._filled = FilledSteps()
        self.plot.addItem(self._filled)
        self.playhead: Any = pg.InfiniteLine(0.0)
        self.playhead.setZValue(10)
        self.plot.addItem(self.playhead, ignoreBounds=True)
        self.plot.setMouseEnabled(x=True, y=False)
        self.plot.hideButtons()
        self.plot.getAxis("left").setWidth(48)
        self.setToolTip("Seconds run along the bottom. Click to seek, drag to pan, scroll to zoom.")
        self.clicked.connect(lambda seconds, _: transport.seek(seconds))
        self.theme_changed.connect(self._colour_playhead)
        transport.moved.connect(self._move_playhead)
        transport.changed.connect(self._fit_duration)
        self._colour_playhead()
        self._fit_duration()

    def set_series(self, series: Sequence[Series]) -> None:
        """Drawing waits until the plot can be seen, and until the music has been painted."""
        self.series, self.is_drawn = series, False
        if self.isVisible() and not self._soon.isActive():
            self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self.is_drawn:
            self._draw()
        self._move_playhead(self._transport.time)

    def _draw(self) -> None:
        self.is_drawn = True
        self._filled.set_curves([Steps(s.times, s.values, s.colour) for s in self.series if s.filled])
        if peaks := [float(s.values.max(initial=0.0)) for s in self.series if s.filled]:
            self._fit_height(max(peaks))
        elif self._top:
            self._top = 0.0
            self.plot.enableAutoRange(y=True)
        lines = [series for series in self.series if not series.filled]
        while len(self._curves) < len(lines):
            curve = self.plot.plot(dynamicRangeLimit=None)
            curve.setDownsampling(1, auto=True, method="peak")
            curve.setClipToView(True)
            # The playhead passes over the curves many times a second; they need not be drawn again for it.
            curve.curve.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
            self._curves.append(curve)
        for curve, series in zip(self._curves, lines, strict=False):
            width = self.devicePixelRatioF() if len(series.times) <= _MOST_POINTS_DRAWN_WIDE else 1
            pen = pg.mkPen(series.colour, width=width, style=_DASHES[series.dash])
            curve.setData(series.times, series.values, pen=pen)
        for curve in self._curves[len(lines) :]:
            curve.setData([], [])
        entries = (
            f'<span style="color:{s.colour.name()}">{_BLOCK if s.filled else _SWATCHES[s.dash]}</span> '
            + escape(s.name)
            for s in self.series
        )
        self._legend.setText(" &nbsp; ".join(f"<nobr>{entry}</nobr>" for entry in entries))
        # A legend with another number of lines would have the plot painted at both heights.
        self.column.activate()
        self._legend.setToolTip(
            "".join(f"<p><b>{escape(s.name)}</b>: {escape(s.hint)}" for s in self.series if s.hint)
        )

    def _fit_height(self, peak: float) -> None:
        """The scale stays while it suits, so that a slider's effect shows and the axes need no drawing."""
        if not _LEAST_FILLED * self._top < peak <= self._top:
            self._top = _HEADROOM * peak or 1.0
            self.plot.setYRange(0.0, self._top, padding=0.02)

    def _colour_playhead(self) -> None:
        self.playhead.setPen(pg.mkPen(self.palette().text().color()))

    def _fit_duration(self) -> None:
        if self._transport.duration != self._duration:
            self._duration = self._transport.duration
            self.plot.setLimits(xMin=0.0, xMax=max(self._duration, 0.1))
            self.plot.setXRange(0.0, max(self._duration, 0.1), padding=0)

    def _move_playhead(self, seconds: float) -> None:
        if not self.isVisible():
            return
        start, end = self.plot.viewRange()[0]
        if not start <= seconds <= end:
            self.plot.setXRange(seconds, seconds + end - start, padding=0)
        pixel = (end - start) / max(1, self.width())
        if abs(seconds - self.playhead.value()) >= pixel or not self._transport.playing:
            self.playhead.setValue(seconds)
