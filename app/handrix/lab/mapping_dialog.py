"""Lets the user say which of a file's names is which part of the hand."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from handrix.shell.widgets import Panel, choice_box, plain_label
from handrix_core.errors import HandrixError
from handrix_core.motion.recording import Recording


class MappingDialog(QDialog):
    def __init__(self, recording: Recording, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Map the fingers")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._recording = recording
        self.mapping = dict(recording.mapping)
        form_holder = QWidget()
        form = QFormLayout(form_holder)
        # A clip of the right hand should not open on a page of the left hand's empty rows.
        used = {target.split("_")[0] for target in self.mapping}
        self.boxes = {
            target: choice_box(target, ["(none)", *recording.sources], lambda _: None)
            for target in sorted(recording.targets, key=lambda target: target.split("_")[0] not in used)
        }
        for target, box in self.boxes.items():
            box.setCurrentIndex(
                recording.sources.index(self.mapping[target]) + 1 if target in self.mapping else 0
            )
            form.addRow(target.replace("_", " ").capitalize(), box)
        panel = Panel("Parts of the hand")
        panel.add(form_holder)
        self.problem = plain_label()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        how = (
            "For a skeleton, choose the first of each digit's three joints; a hand needs at least two. "
            "For a table, choose each joint's column."
        )
        layout = QVBoxLayout(self)
        for widget in (plain_label(how), panel, self.problem, buttons):
            layout.addWidget(widget)
        self.resize(460, 500)

    def accept(self) -> None:
        self.mapping = {target: box.currentText() for target, box in self.boxes.items() if box.currentIndex()}
        try:
            self._recording.with_mapping(self.mapping)
        except HandrixError as error:
            self.problem.setText(f"That cannot be right: {error}.")
        else:
            super().accept()
