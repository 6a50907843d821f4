"""The status bar's progress and Cancel button, for whichever workers are busy.

A worker's object name says what it is doing.
"""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QToolButton, QWidget

from handrix.shell.worker import Worker

_PATIENCE_MILLISECONDS = 250
_USUAL_WORK = "Working"


class Activity(QWidget):
    cancelled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._workers: list[Worker] = []
        self._bar = QProgressBar(maximum=100, textVisible=False)
        self._bar.setFixedSize(140, 12)
        self._bar.setAccessibleName("Progress")
        self.cancel = QToolButton(autoRaise=True)
        self.cancel.setText("Cancel")
        self.cancel.setAccessibleName("Cancel the work in progress")
        self.cancel.clicked.connect(self.cancel_all)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self.doing = QLabel()
        layout.addWidget(self.doing)
        layout.addWidget(self._bar)
        layout.addWidget(self.cancel)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        policy.setHorizontalPolicy(QSizePolicy.Policy.Fixed)
        self.setSizePolicy(policy)
        # Quick work would only make it flicker.
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self._appear)
        self.hide()

    def watch(self, worker: Worker) -> None:
        if worker.quiet or worker in self._workers:
            return
        self._workers.append(worker)
        worker.progressed.connect(self._show_progress)
        worker.busy_changed.connect(self._follow)

    def cancel_all(self) -> None:
        for worker in self._workers:
            worker.cancel()
        self.cancelled.emit()

    def _show_progress(self, share: float) -> None:
        self._bar.setValue(round(100 * share))

    def _follow(self) -> None:
        if not any(worker.busy for worker in self._workers):
            self._patience.stop()
            self.hide()
            self._bar.setValue(0)
        elif not self._patience.isActive():
            self._patience.start()

    def _appear(self) -> None:
        """New words lay the status bar out again, even while they are hidden, so they wait too."""
        busy = dict.fromkeys(worker.objectName() or _USUAL_WORK for worker in self._workers if worker.busy)
        self.doing.setText(" · ".join(busy))
        self.show()
