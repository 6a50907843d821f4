"""The lab's open work and what follows from it. The rig is found at once; the rest comes from a worker."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from handrix.lab.labels import short_labels
from handrix.shell.document import Document
from handrix.shell.transport import Transport
from handrix.shell.worker import Job, Worker
from handrix_core.motion.accuracy import Error, rebuilding_error
from handrix_core.motion.clip import Clip
from handrix_core.motion.curves import Curves
from handrix_core.motion.recording import Recording
from handrix_core.motion.rig import Rig
from handrix_core.motion.workbench import Workbench, showcase


@dataclass(frozen=True, eq=False)
class Outcome:
    curves: Curves
    before: Clip
    after: Clip
    error: Error
    pca_error: Error


class LabState(QObject):
    rig_changed = Signal()
    recording_changed = Signal()
    outcome_changed = Signal()
    curve_changed = Signal()

    def __init__(self, work: Workbench, transport: Transport, parent: QObject) -> None:
        super().__init__(parent)
        self.document = Document(work, self)
        self.transport = transport
        self.worker = Worker(self)
        self.worker.setObjectName("Analysing the motion")
        self.statistics = work.recording.statistics
        self.rig = Rig((), (), ())
        self.outcome: Outcome | None = None
        self.curve = work.recording.curves.names[0]
        self.labels: dict[str, str] = {}
        """What each curve is called on screen."""
        self.follow_forearm = False
        self._shown: Recording | None = None
        self._outdated = True
        self.document.changed.connect(self.refresh)
        transport.started.connect(self._resume)

    @property
    def work(self) -> Workbench:
        return self.document.value

    def edit(self, label: str, gesture: object = None, **changes: Any) -> None:
        self.document.edit(label, replace(self.work, **changes), gesture)

    def choose_curve(self, name: str) -> None:
        if name != self.curve:
            self.curve = name
            self.curve_changed.emit()

    def show_forearm(self, follow: bool) -> None:
        self.follow_forearm = follow
        self.refresh()

    def refresh(self) -> None:
        work, curves = self.work, self.work.recording.curves
        is_new = work.recording is not self._shown
        if is_new:
            self._shown, self.statistics, self.outcome = work.recording, work.recording.statistics, None
            self.labels = short_labels(curves.names)
        self.rig = work.borrowed_rig or self.statistics.rig(work.thresholds)
        if is_new:
            self.curve = (
                self.curve
                if self.curve in curves.column
                else curves.names[int(self.statistics.deviations.argmax())]
            )
            self.transport.set_duration(float(curves.elapsed[-1]))
            self.recording_changed.emit()
        self.rig_changed.emit()
        self._outdated = True
        self.worker.submit(partial(_work_out, work, self.rig, self.follow_forearm), self._take)

    def _resume(self) -> None:
        if self._outdated and not self.worker.busy:
            self.refresh()

    def _take(self, outcome: Outcome) -> None:
        self.outcome, self._outdated = outcome, False
        self.outcome_changed.emit()


def _work_out(work: Workbench, rig: Rig, follow_forearm: bool, job: Job) -> Outcome:
    recording, curves = work.recording, work.result(rig)
    job.progress(0.2)
    clips = [
        showcase(shown, follow_forearm) for shown in (work.original, recording.with_values(curves.values))
    ]
    job.progress(0.5)
    error = rebuilding_error(recording, rig.apply(recording.curves).values)
    job.progress(0.8)
    return Outcome(
        curves,
        clips[0],
        clips[1],
        error,
        rebuilding_error(recording, recording.statistics.pca_values(len(rig.kept))),
    )
