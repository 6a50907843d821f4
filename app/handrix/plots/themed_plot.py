"""A pyqtgraph plot in the application's colours."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget


class ThemedPlot(QWidget):
    clicked = Signal(float, float)
    """With the place in the plot's own units."""
    theme_changed = Signal()

    def __init__(
        self, name: str, x_label: str = "", y_label: str = "", parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.setAccessibleName(name)
        self.view: Any = pg.PlotWidget(enableMenu=False)
        self.view.setAccessibleName(name)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot: Any = self.view.getPlotItem()
        for side, label in (("bottom", x_label), ("left", y_label)):
            self.plot.getAxis(side).enableAutoSIPrefix(False)
            if label:
                self.plot.setLabel(side, label)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(2)
        self.column.addWidget(self.view, 1)
        self.setMinimumHeight(90)
        self.view.scene().sigMouseClicked.connect(self._report_click)
        self._take_palette()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._take_palette()
            self.theme_changed.emit()
        super().changeEvent(event)

    def _take_palette(self) -> None:
        self.view.setBackground(self.palette().base().color())
        for side in ("bottom", "left"):
            self.plot.getAxis(side).setPen(self.palette().mid().color())
            self.plot.getAxis(side).setTextPen(self.palette().text().color())

    def _report_click(self, event: Any) -> None:
        box = self.plot.getViewBox()
        if event.button() == Qt.MouseButton.LeftButton and box.sceneBoundingRect().contains(event.scenePos()):
            place = box.mapSceneToView(event.scenePos())
            self.clicked.emit(place.x(), place.y())
