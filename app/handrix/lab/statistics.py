"""The paper's tables, histograms and pairs for the open clip."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QTabWidget

from handrix.lab.state import LabState
from handrix.plots.themed_plot import ThemedPlot
from handrix.shell.colours import series_colour, warning_colour
from handrix.shell.widgets import Table, choice_box, column, plain_label, row, splitter
from handrix_core.arrays import Floats

_MOST_POINTS = 3000
_BINS = 30
_MOST_ROW_NAMES = 15
_LONGEST_ROW_NAME = 14


class Histogram(ThemedPlot):
    def __init__(self, label: str, counted: str) -> None:
        super().__init__(f"Histogram of {label}", label, counted)
        self.plot.setMouseEnabled(x=False, y=False)
        self.bars: Any = self.plot.plot(
            [0, 1], [0], stepMode="center", fillLevel=0, brush=series_colour(0), pen=None
        )
        self.threshold: Any = self.plot.addLine(x=0, pen=pg.mkPen(warning_colour(), width=2))

    def show_values(self, values: Floats, highest: float) -> None:
        counts, edges = np.histogram(values, _BINS, (0.0, highest))
        self.bars.setData(edges, counts)


class StatisticsTabs(QTabWidget):
    def __init__(self, state: LabState) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Findings")
        self._state = state
        self.dependents = Table(
            "Dependent curves", ["Dependent curve", "Follows", "rmsd"], (0, 1), fit_height=False
        )
        self.constants = Table("Still curves", ["Still curve", "Range", "Mean"], fit_height=False)
        self.kept = Table("Controlling curves", ["Kept curve", "Range", "Followers"], fit_height=False)
        self.kept.row_chosen.connect(lambda index: state.choose_curve(state.rig.kept[index]))
        self.dependents.row_chosen.connect(
            lambda index: state.choose_curve(state.rig.dependents[index].curve)
        )
        self.constants.row_chosen.connect(lambda index: state.choose_curve(state.rig.constants[index].curve))
        self.histograms = (
            Histogram("range in degrees", "curves"),
            Histogram("rmsd₁, moving together", "pairs"),
            Histogram("rmsd₂, moving against", "pairs"),
        )
        self.matrix = ThemedPlot("Pairs of curves")
        self._image: Any = pg.ImageItem(axisOrder="row-major")
        self._image.setColorMap(pg.ColorMap([0, 0.5, 1], ["#D55E00", "#F2F2F2", "#0067A8"]))
        self._marker: Any = pg.ScatterPlotItem(
            symbol="s", size=1, pxMode=False, brush=None, pen=pg.mkPen("k", width=2)
        )
        for item in (self._image, self._marker):
            self.matrix.plot.addItem(item)
        self.matrix.plot.setAspectLocked()
        self.matrix.plot.invertY()
        self.matrix.plot.hideAxis("bottom")
        self.matrix.clicked.connect(self._pick_cell)
        self.pair = [
            choice_box(f"{which} curve of the pair", [], lambda _: self._show_pair())
            for which in ("First", "Second")
        ]
        self.scatter = ThemedPlot("Scatter plot of the pair")
        self.points: Any = self.scatter.plot.plot(
            pen=None, symbol="o", symbolSize=3, symbolPen=None, symbolBrush=series_colour(0)
        )
        self.pair_note = plain_label(faint=True)
        self._lay_out()
        state.recording_changed.connect(self._show_statistics)
        state.rig_changed.connect(self._show_rig)
        self.currentChanged.connect(self._show_rig)

    def _lay_out(self) -> None:
        self.addTab(
            splitter("tables", True, (self.kept, 100), (self.dependents, 120), (self.constants, 100)),
            "Tables",
        )
        self.addTab(splitter("histograms", True, *((plot, 100) for plot in self.histograms)), "Histograms")
        key = plain_label(
            "Blue pairs move together, orange against each other. Click a cell to plot its pair.",
            faint=True,
        )
        below = column(row(*self.pair), self.pair_note, self.scatter)
        self.addTab(splitter("pairs", True, (column(key, self.matrix), 100), (below, 100)), "Pairs")

    def _show_statistics(self) -> None:
        statistics = self._state.statistics
        labels, moving = list(self._state.labels.values()), statistics.deviations > 0
        pairs = np.triu(np.outer(moving, moving), 1)
        self.histograms[0].show_values(statistics.ranges, max(10.0, float(statistics.ranges.max())))
        self.histograms[1].show_values(statistics.rmsd1[pairs], 2.0)
        self.histograms[2].show_values(statistics.rmsd2[pairs], 2.0)
        self._image.setImage(statistics.correlation, levels=(-1, 1))
        self._frame_matrix(labels, np.flatnonzero(moving).tolist() or [0, len(labels) - 1])
        closest = np.unravel_index(np.where(pairs, statistics.rmsd, np.inf).argmin(), pairs.shape)
        for box, index in zip(self.pair, closest, strict=True):
            box.clear()
            box.addItems(labels)
            box.setCurrentIndex(int(index))
        self._show_pair()

    def _frame_matrix(self, labels: list[str], moving: list[int]) -> None:
        """A hand that never moves would take up three quarters of the picture."""
        first, end = moving[0], moving[-1] + 1
        named = range(first, end, -(-(end - first) // _MOST_ROW_NAMES))
        self.matrix.plot.getAxis("left").setTicks(
            [[(i + 0.5, labels[i][-_LONGEST_ROW_NAME:]) for i in named]]
        )
        self.matrix.plot.setRange(xRange=(first, end), yRange=(first, end), padding=0.02)

    def _show_rig(self) -> None:
        rig, statistics, thresholds = self._state.rig, self._state.statistics, self._state.work.thresholds
        for histogram, value in zip(
            self.histograms, (thresholds.range, thresholds.rmsd, thresholds.rmsd), strict=True
        ):
            histogram.threshold.setValue(value)
        if self.currentIndex():
            return
        ranges = dict(zip(statistics.curves.names, statistics.ranges, strict=True))
        label = self._state.labels
        leaders = [item.controller for item in rig.dependents]
        self.kept.set_rows(
            [(label.get(n, n), f"{ranges.get(n, 0):.1f}°", str(leaders.count(n))) for n in rig.kept], rig.kept
        )
        self.dependents.set_rows(
            [
                (label[d.curve], label[d.controller], f"{'+' if d.sign > 0 else '−'} {d.rmsd:.2f}")
                for d in rig.dependents
            ],
            [f"{d.curve} moves {'with' if d.sign > 0 else 'against'} {d.controller}" for d in rig.dependents],
        )
        self.constants.set_rows(
            [(label.get(c.curve, c.curve), f"{c.range:.2f}°", f"{c.mean:.1f}°") for c in rig.constants],
            [c.curve for c in rig.constants],
        )

    def _pick_cell(self, x: float, y: float) -> None:
        if min(x, y) >= 0 and max(x, y) < self.pair[0].count():
            self.pair[0].setCurrentIndex(int(x))
            self.pair[1].setCurrentIndex(int(y))
            self._show_pair()

    def _show_pair(self) -> None:
        statistics = self._state.statistics
        first, second = (box.currentIndex() for box in self.pair)
        values = statistics.curves.values[:: -(-len(statistics.curves.times) // _MOST_POINTS)]
        self.points.setData(values[:, first], values[:, second])
        self._marker.setData([first + 0.5], [second + 0.5])
        distances = (
            f"rmsd₁ {statistics.rmsd1[first, second]:.2f}, rmsd₂ {statistics.rmsd2[first, second]:.2f}"
        )
        self.pair_note.setText(f"First across, second up, in degrees: {distances}")
