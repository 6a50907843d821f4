"""Who signs: Handrix's own figure or the user's character, with its bones and its sites."""

from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from handrix.shell import dialogs
from handrix.shell.widgets import Panel, button, choice_box, heading, number_box, plain_label, show_number
from handrix.studio.bone_dialog import BoneDialog
from handrix.studio.casting import Casting, Opened
from handrix.studio.pages import Page
from handrix.studio.state import StudioState
from handrix_core.formats.characters import CHARACTER_FILES
from handrix_core.signing.character_signer import shortcomings
from handrix_core.signing.sign import UNREVIEWED, ZERO

_SHIFTS = (-300, 300)
_AXES = ("aside", "up", "forward")


class CharacterPanel(Page):
    def __init__(self, state: StudioState, casting: Casting) -> None:
        super().__init__(state)
        self._casting = casting
        self.name, self.warnings = heading(""), plain_label()
        self.open_character = button(
            "Open a character…", self.ask_and_open, "A rigged, skinned .glb, .gltf or .vrm."
        )
        self.map_bones = button("Map the bones…", lambda: self._map(casting.opened))
        self.own_figure = button("Use Handrix's figure", casting.close)
        self.site = choice_box(
            "Site to move", casting.site_names, lambda i: casting.choose_site(casting.site_names[i])
        )
        self.shifts = [
            number_box(f"Move the site {name}", _SHIFTS, " mm", partial(self._move, axis))
            for axis, name in enumerate(_AXES)
        ]
        for box, name in zip(self.shifts, _AXES, strict=True):
            box.setPrefix(f"{name} ")
        self.put_back = button(
            "Put it back", lambda: casting.move_site(ZERO), "To where it was found on the mesh."
        )
        hint = plain_label(
            "Drag a site over the skin in the view, or move it here. Changes are saved at once.", faint=True
        )
        self._site_controls: list[QWidget] = [heading("Sites"), hint, self.site, *self.shifts, self.put_back]
        panel = Panel("The character")
        panel.add(
            self.name,
            self.open_character,
            self.map_bones,
            self.own_figure,
            self.warnings,
            *self._site_controls,
        )
        panel.add(plain_label(UNREVIEWED))
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(panel)
        casting.changed.connect(self.refresh)
        casting.needs_mapping.connect(self._map)

    def ask_and_open(self) -> None:
        if path := dialogs.ask_open_path(self, "Open a character", CHARACTER_FILES):
            self._casting.open(path)

    def refresh(self) -> None:
        casting, opened, character = self._casting, self._casting.opened, self.state.character
        self.name.setText(opened.path.name if opened else "Handrix's own figure")
        notices = [*opened.notices, *shortcomings(character, self.state.sign)] if opened and character else []
        self.warnings.setText("\n".join(f"⚠ {notice}" for notice in notices))
        self.warnings.setVisible(bool(notices))
        for widget in (self.map_bones, self.own_figure):
            widget.setEnabled(opened is not None)
        for control in self._site_controls:
            control.setVisible(casting.has_sites)
        self.site.setCurrentText(casting.site)
        for box, value in zip(self.shifts, casting.shift, strict=True):
            show_number(box, value)
        self.put_back.setEnabled(casting.shift != ZERO)

    def showEvent(self, event: QShowEvent) -> None:
        self._casting.show_sites(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._casting.show_sites(False)

    def _move(self, axis: int, millimetres: int) -> None:
        aside, up, forward = (
            float(millimetres) if i == axis else at for i, at in enumerate(self._casting.shift)
        )
        self._casting.move_site((aside, up, forward))

    def _map(self, opened: Opened | None) -> None:
        if opened:
            dialog = BoneDialog(opened, self)
            dialog.accepted.connect(lambda: self._casting.remap(opened, dialog.corrections))
            dialog.open()
