"""Keeping the fingering under a name, and switching between those that are kept."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from handrix.music.editing.form import Form
from handrix.music.exporting import NOT_READY
from handrix.music.lesson import Lesson
from handrix.shell import dialogs
from handrix.shell.widgets import action
from handrix_core.errors import InputError
from handrix_core.fingering.piece import NamedFingering
from handrix_core.teaching.named_fingerings import keep_as, switched_to, without


class FingeringsMenu(QMenu):
    def __init__(self, lesson: Lesson, workspace: QWidget) -> None:
        super().__init__("Named &fingerings", workspace)
        self._state, self._solver, self._workspace = lesson.state, lesson.solver, workspace
        self._document = lesson.state.document
        self.addAction(action(self, "Keep this fingering as…", self._ask_name))
        self._deleting = self.addMenu("Delete")
        self.addSeparator()
        self._own_actions = len(self.actions())
        self.aboutToShow.connect(self.list_fingerings)

    def list_fingerings(self) -> None:
        for old in self.actions()[self._own_actions :]:
            self.removeAction(old)
            old.deleteLater()
        self._deleting.clear()
        fingering, named = self._state.fingering, self._document.value.named
        for each in named:
            text = each.name.replace("&", "&&")
            switch = action(self, text, partial(self.switch, each))
            switch.setCheckable(True)
            switch.setChecked(fingering is not None and fingering.placements == each.saved.placements)
            self.addAction(switch)
            self._deleting.addAction(action(self._deleting, text, partial(self.delete, each.name)))
        self._deleting.setEnabled(bool(named))

    def keep(self, name: str) -> None:
        fingering = self._state.fingering
        try:
            if self._solver.setups:
                raise InputError("switch the comparison off first, so that there is one fingering to keep")
            if fingering is None or not self._solver.is_current:
                raise InputError(NOT_READY)
            self._document.edit("Keep the fingering", keep_as(self._document.value, name, fingering))
        except InputError as error:
            dialogs.show_error(self._workspace, str(error))

    def switch(self, named: NamedFingering) -> None:
        self._document.edit(f"Switch to {named.name}", switched_to(self._document.value, named))

    def delete(self, name: str) -> None:
        self._document.edit(f"Delete {name}", without(self._document.value, name))

    def _ask_name(self) -> None:
        form, taken = (
            Form(self._workspace, "Keep this fingering"),
            {n.name for n in self._document.value.named},
        )
        free = next(name for n in range(1, len(taken) + 2) if (name := f"Fingering {n}") not in taken)
        field = form.add("Name", QLineEdit(free, maxLength=60))
        field.selectAll()
        form.ask(lambda: self.keep(field.text()))
