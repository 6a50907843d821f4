"""The reason for the selected note's finger or stroke of the picking hand, and the others to pin."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from handrix.music.lesson import Lesson
from handrix.music.solving import Take
from handrix.shell.widgets import Table, button, heading, plain_label
from handrix.shell.worker import Job, Worker
from handrix_core.teaching.pluck_reasons import OtherPluck, PluckExplanation, explain_pluck


class PluckReasons(QWidget):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self._state, self._solver = lesson.state, lesson.solver
        self.worker = Worker(self)
        self.explanation: PluckExplanation | None = None
        self._note_id = ""
        self.sentence = plain_label()
        self.plucks = Table("Other plucks", ["Pluck", "Extra cost", "It would"], wide_columns=(2,), wrap=True)
        self.plucks.row_chosen.connect(self._pin)
        self.unpin = button(
            "Unpin the pluck",
            lambda: self._state.pin_pluck(self._state.selection, None),
            "Let the solver choose again.",
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (heading("Picking hand"), self.sentence, self.plucks, self.unpin):
            column.addWidget(widget)
        self._solver.restarted.connect(self.worker.cancel)
        self._show(None)

    def ask(self, wanted: bool) -> None:
        self.worker.cancel()
        selected = self._state.selection[0] if self._state.selection else ""
        if selected != self._note_id:
            self._note_id = selected
            self._show(None)
        if wanted and self._solver.takes[0].fingering.picking:
            self.worker.submit(partial(_explain, self._solver.takes[0], selected), self._show)

    def _show(self, explanation: PluckExplanation | None) -> None:
        self.explanation = explanation
        self.setVisible(bool(explanation and explanation.sentence))
        if explanation:
            self.sentence.setText(explanation.sentence)
            self.plucks.setVisible(bool(explanation.alternatives))
            self.plucks.set_rows([_cells(other, explanation) for other in explanation.alternatives])
            self.unpin.setVisible(any(self._state.score.note(i).pin_pluck for i in self._state.selection))

    def _pin(self, index: int) -> None:
        if self.explanation and self._note_id in self._state.score.index_of:
            self._state.pin_pluck([self._note_id], self.explanation.alternatives[index].pluck)


def _explain(take: Take, note_id: str, job: Job) -> PluckExplanation:
    return job.compute(explain_pluck, take.timeline.score, take.fingering, take.settings, note_id)


def _cells(other: OtherPluck, explanation: PluckExplanation) -> tuple[str, str, str]:
    if other.pluck is explanation.chosen:
        return other.pluck.value, "chosen", ""
    easier = "be easier" if other.extra_cost < -0.05 else "be as easy"
    return other.pluck.value, f"{other.extra_cost:+z.1f}", other.drawback or easier
