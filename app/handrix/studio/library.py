"""Where a sign comes from, the library or a typed word, and the settings of the whole sign."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from handrix.shell import dialogs
from handrix.shell.preferences import home_folder
from handrix.shell.widgets import button, check_box, heading, plain_label, row
from handrix.studio.pages import Page, show_text
from handrix.studio.state import StudioState
from handrix_core.errors import InputError
from handrix_core.formats.sign_document import (
    add_to_library,
    alphabet,
    gloss_of,
    remove_from_library,
    saved_signs,
    sign_library,
)
from handrix_core.side import Side
from handrix_core.signing.edits import NEW_SIGN
from handrix_core.signing.sign import UNREVIEWED, Sign
from handrix_core.signing.spelling import MAX_SPELLED, join_signs, spell

_ADD_HINT = "Put it after the last key of the timeline."


class LibraryPanel(Page):
    def __init__(self, state: StudioState, start_on: Callable[[Sign], None]) -> None:
        super().__init__(state)
        self._start_on = start_on
        self.signs = QListWidget()
        self.signs.setAccessibleName("Sign library")
        self._own: dict[str, Sign] = {}
        self.remove_sign = button("Remove", self._remove, "Take a sign that you saved out of the library.")
        self.signs.currentTextChanged.connect(lambda gloss: self.remove_sign.setVisible(gloss in self._own))
        self.signs.itemActivated.connect(lambda _: self._take(self._chosen, add=False))
        self.open_sign = button("Open", lambda: self._take(self._chosen, add=False))
        self.add_sign = button("Add", lambda: self._take(self._chosen, add=True), _ADD_HINT)
        self.word = QLineEdit(maxLength=MAX_SPELLED, placeholderText="Letters and digits")
        self.word.setAccessibleName("Word to fingerspell")
        self.word.returnPressed.connect(lambda: self._take(self._spelled, add=False))
        self.spell_word = button("Spell", lambda: self._take(self._spelled, add=False))
        self.add_word = button("Add", lambda: self._take(self._spelled, add=True), _ADD_HINT)
        self.add_sign.setAccessibleName("Add the sign")
        self.add_word.setAccessibleName("Add the word")
        self.name = QLineEdit()
        self.name.setAccessibleName("Sign's name")
        self.name.textEdited.connect(lambda text: state.edit_sign("Rename sign", "typing", name=text))
        self.left = check_box("Left hand dominant", self._set_dominant)
        self.rest = check_box(
            "Start and end at rest", lambda on: state.edit_sign("Change rest", from_rest=on)
        )
        self.follow = check_box(
            "Shoulder follows reach",
            lambda on: state.edit_sign("Change shoulder", shoulder_follows=on),
            "The shoulder moves forward or up toward a far target.",
        )
        self.notice = plain_label(UNREVIEWED)
        sections = (
            (self.signs, row(self.open_sign, self.add_sign), self.remove_sign),
            (heading("Fingerspelling"), self.word, row(self.spell_word, self.add_word)),
            (heading("This sign"), self.name, self.left, self.rest, self.follow, self.notice),
        )
        self.column.setContentsMargins(8, 4, 4, 6)
        for section in sections:
            for widget in section:
                self.column.addWidget(widget)
        self._list(state.sign.name)

    def keep(self, sign: Sign, path: Path) -> None:
        """A sign that was saved. One that still has the name that it started with goes by its file's."""
        if gloss_of(sign.name) in ("", gloss_of(NEW_SIGN.name), *sign_library()):
            sign = replace(sign, name=path.stem)
        try:
            add_to_library(sign, home_folder())
        except InputError as error:
            dialogs.show_error(self, f"The sign is saved, but did not join the library: {error}")
        self._list(gloss_of(sign.name))

    def refresh(self) -> None:
        sign = self.state.sign
        show_text(self.name, sign.name)
        self.left.setChecked(sign.dominant is Side.LEFT)
        self.rest.setChecked(sign.from_rest)
        self.follow.setChecked(sign.shoulder_follows)

    def _chosen(self) -> Sign:
        return {**sign_library(), **self._own}[self.signs.currentItem().text()]

    def _list(self, chosen: str) -> None:
        """The user's own are in italics."""
        self._own, errors = saved_signs(home_folder())
        signs = dict(sorted({**sign_library(), **self._own}.items()))
        self.signs.clear()
        for gloss, sign in signs.items():
            item, font = QListWidgetItem(gloss, self.signs), self.signs.font()
            font.setItalic(gloss in self._own)
            item.setFont(font)
            item.setToolTip(f"<p>{escape(sign.description or 'Saved by you.')}</p>")
        self.signs.setCurrentRow(list(signs).index(chosen) if chosen in signs else 0)
        self.notice.setText(
            "\n".join([UNREVIEWED, *(f"Not listed: {Path(e.file).name}: {e.cause}" for e in errors[:2])])
        )

    def _remove(self) -> None:
        gloss, answers = self.signs.currentItem().text(), dialogs.Button.Yes | dialogs.Button.No
        question = f"Take {gloss} out of the library? The file that you saved stays where it is."
        if dialogs.ask(self, question, answers, dialogs.Button.No) == dialogs.Button.Yes:
            remove_from_library(gloss, home_folder())
            self._list(gloss)

    def _spelled(self) -> Sign:
        return spell(self.word.text(), alphabet())

    def _take(self, source: Callable[[], Sign], add: bool) -> None:
        try:
            sign = source()
        except InputError as error:
            self.state.message.emit(str(error))
            return
        if add:
            self.state.edit(f"Add {sign.name[:20]}", lambda hand: join_signs([hand.sign, sign]))
        else:
            self._start_on(replace(sign, dominant=self.state.sign.dominant))

    def _set_dominant(self, left: bool) -> None:
        self.state.edit_sign("Change dominant hand", dominant=Side.LEFT if left else Side.RIGHT)
