"""The playing hands in 3D: one viewport, or two in step while comparing."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from handrix.music.lesson import Lesson
from handrix.viewport.camera_bar import CameraBar
from handrix.viewport.options import ViewOptions
from handrix.viewport.widget import Viewport
from handrix_core.teaching.stage import scene_of


class HandsView(QWidget):
    def __init__(self, lesson: Lesson, show_plots: QAction) -> None:
        super().__init__()
        self._lesson = lesson
        self.options = ViewOptions(self)
        self.viewports = (Viewport(self.options), Viewport(self.options))
        pair = QHBoxLayout()
        pair.setSpacing(2)
        for index, (viewport, buffer) in enumerate(zip(self.viewports, lesson.buffers, strict=True)):
            pair.addWidget(viewport, 1)
            buffer.nearby_changed.connect(partial(self._show, index))
            lesson.state.document.replaced.connect(partial(viewport.set_scene, None))
            lesson.state.transport.moved.connect(viewport.set_time)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(CameraBar(self.options, show_plots))
        column.addLayout(pair, 1)
        self.viewports[1].hide()
        self._solo = lesson.solo
        lesson.choices_changed.connect(self._follow_solo)
        lesson.solver.takes_changed.connect(self._label)
        for step in (lesson.solver.restarted, lesson.state.fingering_changed, lesson.solver.takes_changed):
            step.connect(self._expect_motion)

    def _follow_solo(self) -> None:
        if self._lesson.solo is not self._solo:
            self._solo = self._lesson.solo
            for index in range(len(self.viewports)):
                self._show(index)

    def _expect_motion(self) -> None:
        for viewport in self.viewports:
            viewport.put_off_refining()

    def _label(self) -> None:
        takes = self._lesson.solver.takes
        self.viewports[1].setVisible(len(takes) == 2)
        for viewport, take in zip(self.viewports, takes, strict=False):
            viewport.set_caption(take.label)

    def _show(self, index: int) -> None:
        take, clip = self._lesson.buffers[index].take, self._lesson.buffers[index].nearby
        if take is None or clip is None:
            return
        self.viewports[index].set_scene(
            scene_of(take.timeline.score, clip, take.played_notes, self._lesson.solo)
        )
        self.viewports[index].set_time(self._lesson.state.transport.time)
