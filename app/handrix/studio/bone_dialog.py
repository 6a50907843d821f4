"""Lets the user say which of a character's bones is which."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from handrix.shell.widgets import Panel, choice_box, plain_label
from handrix.studio.casting import Opened
from handrix_core.character.bone_map import ROLES, check_bones, corrected, recognise_bones, spoken
from handrix_core.errors import InputError

_HOW = (
    "A body needs a spine, a head and both arms; or map only one hand or two. Every digit needs three bones. "
    "Choosing its first fills in the next two."
)


class BoneDialog(QDialog):
    def __init__(self, opened: Opened, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Map the bones of {opened.path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        model = opened.model
        self._tree, self._found = model.tree, recognise_bones(model.tree, model.bones, model.declared)
        self._names = sorted({model.tree.names[node] for node in (*model.bones, *self._found.values())})
        self.corrections = opened.setup.bones
        self.boxes = {
            role: choice_box(spoken(role), ["(none)", *self._names], partial(self._fill, role))
            for role in ROLES
        }
        holder = QWidget()
        form = QFormLayout(holder)
        for role, box in self.boxes.items():
            form.addRow(spoken(role).capitalize(), box)
        self._show(dict(self.corrections))
        panel = Panel("Parts of the body")
        panel.add(holder)
        self.problem = plain_label(opened.problem and f"⚠ {opened.path.name}: {opened.problem}.")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.Reset)
        buttons.button(kinds.Reset).clicked.connect(lambda: self._show({}))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (plain_label(_HOW), panel, self.problem, buttons):
            layout.addWidget(widget)
        self.resize(480, 560)

    def accept(self) -> None:
        chosen = {role: box.currentText() if box.currentIndex() else "" for role, box in self.boxes.items()}
        self.corrections = tuple(
            (role, name) for role, name in chosen.items() if name != self._recognised(role)
        )
        try:
            check_bones(corrected(self._found, self._tree, self.corrections), self._tree)
        except InputError as error:
            self.problem.setText(f"⚠ That cannot be right: {error}.")
        else:
            super().accept()

    def _recognised(self, role: str) -> str:
        return self._tree.names[self._found[role]] if role in self._found else ""

    def _show(self, corrections: dict[str, str]) -> None:
        for role, box in self.boxes.items():
            box.setCurrentIndex(max(box.findText(corrections.get(role, self._recognised(role))), 0))

    def _fill(self, role: str, index: int) -> None:
        if role.endswith("_1") and index:
            node = self._tree.names.index(self._names[index - 1])
            for number in (2, 3):
                if not self._tree.children[node]:
                    return
                node = self._tree.children[node][0]
                self.boxes[f"{role[:-1]}{number}"].setCurrentText(self._tree.names[node])
