"""One curve, original over rebuilt. Dragging edits the curve that controls it."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout

from handrix.lab.state import LabState
from handrix.plots.time_plot import Series, TimePlot
from handrix.shell.colours import series_colour
from handrix.shell.widgets import button, check_box, choice_box
from handrix_core.motion.curves import Nudge

_BUTTON_DEGREES = 5.0
_WIDTH_OF_VIEW = 0.05


class CurveEditor(TimePlot):
    def __init__(self, state: LabState) -> None:
        super().__init__(state.transport, "Original and rebuilt curve", "degrees")
        self._state = state
        self._grip: tuple[float, float, tuple[Nudge, ...]] | None = None
        self.choice = choice_box(
            "Curve", [], lambda index: state.choose_curve(state.statistics.curves.names[index])
        )
        self.protect = check_box("Protect", self._protect, "Always keep this curve, whatever the thresholds.")
        self.dragging = check_box(
            "Drag to edit", lambda _: None, "Drag the curve up or down; those that follow it move too."
        )
        hint = f"Move the curve by {_BUTTON_DEGREES:g}° at the playhead."
        self.raise_button = button(
            "Raise", lambda: self._nudge(state.work.nudges, state.transport.time, _BUTTON_DEGREES), hint
        )
        self.lower_button = button(
            "Lower", lambda: self._nudge(state.work.nudges, state.transport.time, -_BUTTON_DEGREES), hint
        )
        self.clear = button("Clear edits", lambda: state.edit("Clear edits", nudges=()))
        bar = QHBoxLayout()
        bar.setSpacing(8)
        bar.addWidget(self.choice, 1)
        for widget in (self.protect, self.dragging, self.raise_button, self.lower_button, self.clear):
            bar.addWidget(widget)
        self.column.insertLayout(0, bar)
        self.view.viewport().installEventFilter(self)
        state.recording_changed.connect(self._list_curves)
        for changed in (state.rig_changed, state.curve_changed):
            changed.connect(self._show_controls)
        for changed in (state.outcome_changed, state.curve_changed):
            changed.connect(self._show_curves)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or not self.dragging.isChecked():
            return False
        place = self.plot.getViewBox().mapSceneToView(self.view.mapToScene(event.position().toPoint()))
        if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._grip = (place.x(), place.y(), self._state.work.nudges)
            self.plot.enableAutoRange(y=False)
        elif event.type() == QEvent.Type.MouseMove and self._grip:
            seconds, degrees, earlier = self._grip
            self._nudge(earlier, seconds, place.y() - degrees, gesture=(seconds, degrees, len(earlier)))
        elif event.type() == QEvent.Type.MouseButtonRelease and self._grip:
            self._grip = None
            self.plot.enableAutoRange(y=True)
        else:
            return False
        return True

    def _nudge(
        self, earlier: tuple[Nudge, ...], seconds: float, degrees: float, gesture: object = None
    ) -> None:
        if driver := self._state.rig.driver(self._state.curve):
            start, end = self.plot.viewRange()[0]
            nudge = Nudge(driver[0], seconds, _WIDTH_OF_VIEW * (end - start), degrees / driver[1])
            self._state.edit("Edit curve", gesture, nudges=(*earlier, nudge))

    def _protect(self, on: bool) -> None:
        thresholds, curve = self._state.work.thresholds, {self._state.curve}
        protected = thresholds.protected | curve if on else thresholds.protected - curve
        self._state.edit("Protect", thresholds=replace(thresholds, protected=protected), borrowed_rig=None)

    def _list_curves(self) -> None:
        self.choice.clear()
        self.choice.addItems(list(self._state.labels.values()))

    def _show_controls(self) -> None:
        state = self._state
        self.choice.setCurrentIndex(state.statistics.curves.column[state.curve])
        self.protect.setChecked(state.curve in state.work.thresholds.protected)
        self.clear.setEnabled(bool(state.work.nudges))
        for control in (self.dragging, self.raise_button, self.lower_button):
            control.setEnabled(state.rig.driver(state.curve) is not None)

    def _show_curves(self) -> None:
        state, name = self._state, self._state.curve
        if state.outcome is None:
            return
        result, driver = state.outcome.curves, state.rig.driver(name)
        leader = driver and state.labels[driver[0]]
        role = "Still" if driver is None else "Kept" if driver[0] == name else f"Rebuilt from {leader}"
        shown = [(role, result, name, 0), ("Original", state.work.original.curves, name, 1)]
        shown += [
            (state.labels[d.curve], result, d.curve, 2) for d in state.rig.dependents if d.controller == name
        ][:6]
        self.set_series(
            [
                Series(
                    label, curves.elapsed, curves.values[:, curves.column[curve]], series_colour(index), dash
                )
                for index, (label, curves, curve, dash) in enumerate(shown)
                if curve in curves.column
            ]
        )
