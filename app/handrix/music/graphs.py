"""The plots of cost, joint angles and sympathetic motion, which fill in as results arrive."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QTabWidget

from handrix.music.lesson import Lesson
from handrix.music.solving import Take
from handrix.plots.time_plot import Series, TimePlot
from handrix.shell.colours import digit_colour, series_colour
from handrix_core.arrays import Floats
from handrix_core.body.hand import digit_joints, hand_skeleton
from handrix_core.fingering.result import Term
from handrix_core.motion.clip import Clip
from handrix_core.motion.signals import sympathetic_part
from handrix_core.side import FINGERS, Digit, Side
from handrix_core.teaching.curves import CostCurves

_REFRESH_MILLISECONDS = 300
_HANDS = (Side.RIGHT, Side.LEFT)
_FRAME_STRIDE = 4
_JOINT_VIEWS = ("Knuckles (MCP)", "Middle joints (PIP)", "End joints (DIP)", "Wrist")


class Graphs(QTabWidget):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__(documentMode=True)
        self.setAccessibleName("Plots")
        self._lesson = lesson
        transport = lesson.state.transport
        self.cost = TimePlot(transport, "Cost by term")
        self.picking = TimePlot(transport, "Cost of the picking hand")
        self.joints = TimePlot(transport, "Joint angles", "degrees")
        self.sympathy = TimePlot(transport, "Sympathetic motion", "degrees")
        self.joint_choice, self.hand_choice = QComboBox(), QComboBox()
        self.joint_choice.addItems(list(_JOINT_VIEWS))
        self.joint_choice.setAccessibleName("Joints to plot")
        self.hand_choice.addItems(["Right hand", "Left hand"])
        self.hand_choice.setCurrentIndex(self._usual_hand())
        self.hand_choice.setAccessibleName("Hand to plot")
        self.joints.column.insertWidget(0, self.joint_choice)
        self.setCornerWidget(self.hand_choice)
        for plot, name in ((self.cost, "Cost"), (self.joints, "Joints"), (self.sympathy, "Sympathy")):
            self.addTab(plot, name)
        self.setTabVisible(self.addTab(self.picking, "Picking"), False)
        self._soon = QTimer(self, singleShot=True, interval=_REFRESH_MILLISECONDS)
        self._soon.timeout.connect(self._show_motion)
        lesson.solver.analysis_changed.connect(self._show_cost)
        lesson.state.document.replaced.connect(lambda: self.cost.set_series([]))
        lesson.state.document.replaced.connect(lambda: self.hand_choice.setCurrentIndex(self._usual_hand()))
        lesson.buffers[0].parts_arrived.connect(self._show_motion_soon)
        for changed in (
            self.currentChanged,
            self.joint_choice.currentIndexChanged,
            self.hand_choice.currentIndexChanged,
        ):
            changed.connect(self._show_motion)
        self.joints.theme_changed.connect(self._show_motion)
        self._show_motion()

    def _show_cost(self) -> None:
        analysis, takes = self._lesson.solver.analysis, self._lesson.solver.takes
        if analysis is None:
            return
        self.cost.set_series(_cost_series(takes, analysis.curves, takes[0].fingering.terms))
        picking = takes[0].fingering.picking
        self.setTabVisible(self.indexOf(self.picking), picking is not None)
        if picking:
            self.picking.set_series(_cost_series(takes, analysis.picking_curves, picking.terms))

    def _usual_hand(self) -> int:
        return _HANDS.index(self._lesson.state.score.instrument.hands[0])

    def _show_motion_soon(self) -> None:
        if not self._soon.isActive():
            self._soon.start()

    def _show_motion(self) -> None:
        two_handed = self._lesson.state.score.instrument.two_handed
        # A guitarist's picking hand has joints to plot, but no sympathetic motion.
        has_choice = self.currentWidget() is self.joints or (
            two_handed and self.currentWidget() is self.sympathy
        )
        self.hand_choice.setVisible(has_choice)
        side = _HANDS[self.hand_choice.currentIndex() if has_choice else self._usual_hand()]
        if self.currentWidget() is self.joints:
            self.joints.set_series(self._joint_series(side))
        elif self.currentWidget() is self.sympathy:
            name = sympathetic_part(side)
            times, values = self._gather(lambda clip: clip.signals.get(name), len(FINGERS))
            pairs = zip(FINGERS, values.T, strict=True)
            self.sympathy.set_series(
                [Series(digit, times, curve, digit_colour(digit)) for digit, curve in pairs]
            )

    def _joint_series(self, side: Side) -> list[Series]:
        columns = hand_skeleton(side).hinge_index
        times, angles = self._gather(
            lambda c: c.tracks[side].angles if side in c.tracks else None, len(columns)
        )
        view = self.joint_choice.currentIndex()
        if view == len(_JOINT_VIEWS) - 1:
            parts = enumerate(("flexion", "deviation"))
            return [
                Series(part, times, angles[:, columns[f"wrist_{part}"]], series_colour(i), i)
                for i, part in parts
            ]
        return [Series(d, times, angles[:, columns[digit_joints(d)[view]]], digit_colour(d)) for d in Digit]

    def _gather(self, pick: Callable[[Clip], Floats | None], width: int) -> tuple[Floats, Floats]:
        times: list[Floats] = [np.zeros(0)]
        values: list[Floats] = [np.zeros((0, width))]
        for _, clip in sorted(self._lesson.buffers[0].parts.items()):
            if (picked := pick(clip)) is not None:
                times.append(clip.times[::_FRAME_STRIDE])
                values.append(picked[::_FRAME_STRIDE])
        return np.concatenate(times), np.concatenate(values)


def _cost_series(takes: Sequence[Take], curves: Sequence[CostCurves], terms: Sequence[Term]) -> list[Series]:
    """One take's terms stacked, or the totals of two."""
    if len(curves) == 2:
        return [
            Series(
                take.label,
                np.repeat(own.edges, 2)[1:-1],
                np.repeat(own.costs.sum(axis=1), 2),
                series_colour(index),
                dash=index,
            )
            for index, (take, own) in enumerate(zip(takes, curves, strict=True))
        ]
    edges, costs = curves[0].edges, curves[0].costs
    stacked = costs.cumsum(axis=1)
    return [
        Series(term.label, edges, stacked[:, index], series_colour(index), 0, term.sentence, True)
        for index, term in enumerate(terms)
        if costs[:, index].any()
    ]
