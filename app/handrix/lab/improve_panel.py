"""Adds sympathetic motion to the clip, relaxes its hands, or makes it the posture database."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from handrix.lab.state import LabState
from handrix.shell.widgets import (
    Panel,
    ValueSlider,
    button,
    check_box,
    choice_box,
    heading,
    number_box,
    plain_label,
    row,
)
from handrix.shell.worker import Job, Worker
from handrix_core.body.relaxed import forearm_rotation
from handrix_core.body.sympathy import PostureModel
from handrix_core.motion.improve import naturalize, posture_model, relax
from handrix_core.motion.recording import Recording
from handrix_core.side import Digit, Side

_HANDS = {"Both hands": tuple(Side), "Left hand": (Side.LEFT,), "Right hand": (Side.RIGHT,)}


class ImprovePanel(Panel):
    postures_made = Signal(object)
    message = Signal(str)

    def __init__(self, state: LabState) -> None:
        super().__init__("Improve")
        self._state = state
        self._postures: PostureModel | None = None
        self.worker = Worker(self)
        self.worker.setObjectName("Improving the motion")
        self.holds = {digit: check_box(digit.capitalize(), lambda _: None) for digit in Digit}
        holds = QWidget()
        grid = QGridLayout(holds)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, box in enumerate(self.holds.values()):
            grid.addWidget(box, *divmod(index, 3))
        self.amount = ValueSlider(
            "Amount", "How much of the change to make.", [s / 10 for s in range(1, 11)], "{:.0%}".format
        )
        self.amount.show_value(1.0)
        self.naturalize = button(
            "Add sympathetic motion", self._naturalize, "Fingers follow their neighbours, as real ones do."
        )
        self.hands = choice_box("Hand to relax", list(_HANDS), lambda _: None)
        self.relax = button("Relax under gravity", self._relax, "The pose follows the forearm's orientation.")
        self.inclination = number_box("Forearm inclination", (-90, 90), "° up", lambda _: None)
        self.rotation = number_box("Forearm rotation", (-180, 180), "° turned", lambda _: None)
        self._forearm = row(QLabel("Forearm"), self.inclination, self.rotation)
        self._forearm.setToolTip(
            "<p>This clip does not say how the forearm lies. Turned 0° is palm down, 90° thumb up.</p>"
        )
        self.database = button("Use this clip as the posture database", self._make_database)
        self.add(
            heading("Fingers to leave as they are"),
            holds,
            self.amount,
            heading("Let fingers follow each other"),
            self.naturalize,
            heading("Let the hand hang"),
            row(self.hands, self.relax),
            self._forearm,
        )
        self.add(
            heading("Postures"),
            self.database,
            plain_label(
                "Sympathetic motion, here and on the instruments, then follows this person's hand.",
                faint=True,
            ),
        )
        state.rig_changed.connect(self._show)
        state.recording_changed.connect(self.worker.cancel)

    def _show(self) -> None:
        recording = self._state.work.recording
        self._forearm.setVisible(not recording.has_forearm)
        for command in (self.naturalize, self.relax, self.database):
            command.setEnabled(bool(recording.sides))

    def _held(self) -> list[Digit]:
        return [digit for digit, box in self.holds.items() if box.isChecked()]

    def _run(self, label: str, work: Callable[[Job], Recording]) -> None:
        self.worker.submit(lambda job: work(job).studied(), partial(self._take, label))

    def _take(self, label: str, improved: Recording) -> None:
        self._state.edit(label, improved=improved)
        # The frame at the playhead may look just as it did.
        self.message.emit(f"{label}: done. Play to compare the result with the original; Undo takes it back.")

    def _naturalize(self) -> None:
        change = partial(
            naturalize,
            self._state.work.recording,
            self._held(),
            amount=self.amount.value,
            model=self._postures,
        )
        self._run("Sympathetic motion", lambda job: change(progress=job.progress))

    def _relax(self) -> None:
        forearm = forearm_rotation(self.inclination.value(), self.rotation.value())
        sides = _HANDS[self.hands.currentText()]
        change = partial(relax, self._state.work.recording, sides, self._held(), self.amount.value, forearm)
        self._run("Relax", lambda _: change())

    def _make_database(self) -> None:
        recording = self._state.work.recording
        self.worker.submit(lambda _: posture_model(recording), self._take_database)

    def _take_database(self, model: PostureModel) -> None:
        self._postures = model
        self.postures_made.emit(model)
