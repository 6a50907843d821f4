"""The signing studio: the library, the signer over the timeline, and the chosen hand's controls."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabWidget, QVBoxLayout, QWidget

from handrix.export.dialog import export_actions
from handrix.shell.preferences import Preferences
from handrix.shell.widgets import action, splitter
from handrix.shell.workspace import Workspace
from handrix.studio.casting import Casting
from handrix.studio.character_panel import CharacterPanel
from handrix.studio.curves import JointCurves
from handrix.studio.hand_panel import HandPanel
from handrix.studio.key_strip import KeyStrip
from handrix.studio.library import LibraryPanel
from handrix.studio.stage import Stage
from handrix.studio.state import StudioState
from handrix.studio.thumbnail_queue import ThumbnailQueue
from handrix_core.formats.gltf.container import GLTF_SUFFIXES
from handrix_core.formats.sign_document import library_sign, load_sign, write_sign
from handrix_core.motion.clip import Clip
from handrix_core.playing.scene import Scene
from handrix_core.progress import Progress
from handrix_core.signing.animate import animate
from handrix_core.signing.edits import NEW_SIGN
from handrix_core.signing.sign import Sign

_FIRST_SIGN = "THANK-YOU"


class StudioWorkspace(Workspace):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.state = state = StudioState(library_sign(_FIRST_SIGN), self.transport, self)
        self.document = state.document
        self.thumbnails = ThumbnailQueue(self)
        self.library = LibraryPanel(state, self._start_on)
        self.casting = Casting(state, self)
        self.character_panel = CharacterPanel(state, self.casting)
        self.sources = QTabWidget(documentMode=True)
        self.stage = Stage(state, self.casting)
        self.curves = JointCurves(state)
        self.show_curves = QAction("Joint curves", self, checkable=True, checked=True)
        self.show_curves.toggled.connect(self.curves.setVisible)
        self.keys = KeyStrip(state, self.show_curves)
        self.hand_panel = HandPanel(state, self.thumbnails)
        self._clip_receiver: Callable[[Clip], None] | None = None
        self._options = options = self.stage.viewport.options
        options.changed.connect(lambda: self.hand_panel.set_style(options.style))
        view_menu = QMenu(self)
        options.fill_menu(view_menu)
        self._menus = {
            "New": [action(self, "New sign", lambda: self._start_on(NEW_SIGN, play=False), "Ctrl+N")],
            "Open": [action(self, "Open a character…", self.character_panel.ask_and_open)],
            "Export": export_actions(
                self,
                self._scene,
                self.title,
                options=options,
                get_time=lambda: self.transport.time,
                hands_only=False,
            ),
            "Edit": [*self.keys.key_actions, action(self, "Ease the arm", state.ease_arm)],
            "View": [self.show_curves, *view_menu.actions()],
        }
        state.message.connect(self.message)
        state.performed.connect(self._hand_over_clip)
        self._lay_out()

    def title(self) -> str:
        return self.state.sign.name[:60] or NEW_SIGN.name

    def to_document(self, value: Sign) -> bytes:
        return write_sign(value)

    def open_file(self, path: Path) -> None:
        if path.suffix.lower() in GLTF_SUFFIXES:
            self.casting.open(path)
        else:
            self.document.reset(load_sign(path), path)

    def saved_as(self, path: Path) -> None:
        self.library.keep(self.state.sign, path)

    def menu_actions(self) -> dict[str, list[QAction]]:
        return self._menus

    def step(self, direction: int) -> None:
        arrivals, now = self.state.schedule.arrivals, self.transport.time + direction * 1e-6
        self.state.select(int(np.searchsorted(arrivals, now)) - (direction < 0))

    def current_clip(self) -> Clip | None:
        return self.state.performance.clip if self.state.whole else None

    def request_clip(self, receiver: Callable[[Clip], None]) -> None:
        self._clip_receiver = receiver
        self._hand_over_clip()

    def remember(self, preferences: Preferences) -> None:
        self._options.remember(preferences, "signing")
        preferences.set("signing/character", str(self.casting.path or ""))
        preferences.set("signing/curves", self.show_curves.isChecked())

    def recall(self, preferences: Preferences) -> None:
        self._options.recall(preferences, "signing")
        self.show_curves.setChecked(preferences.get("signing/curves", True))
        with suppress(OSError):
            if (character := Path(preferences.get("signing/character", ""))).is_file():
                self.casting.open(character)

    def shut_down(self) -> None:
        self.thumbnails.stop()
        super().shut_down()

    def _lay_out(self) -> None:
        self.sources.setAccessibleName("The sign and the signer")
        self.sources.tabBar().setAccessibleName("The sign and the signer")
        self.sources.addTab(self.library, "Signs")
        self.sources.addTab(self.character_panel, "Character")
        middle = QWidget()
        rows = QVBoxLayout(middle)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(0)
        rows.addWidget(splitter("view", False, (self.stage, 470), (self.curves, 250)), 1)
        rows.addWidget(self.keys)
        columns = splitter("columns", False, (self.sources, 190), (middle, 730), (self.hand_panel, 400))
        for side in (0, 2):
            columns.setStretchFactor(side, 0)
        self.fill_with(columns)

    def _start_on(self, sign: Sign, play: bool = True) -> None:
        if self.may_discard():
            self.document.reset(sign)
            self.message.emit(sign.description)
            if play:
                self.request_clip(lambda _: self.transport.play())

    def _hand_over_clip(self) -> None:
        if self._clip_receiver and (clip := self.current_clip()):
            receiver, self._clip_receiver = self._clip_receiver, None
            receiver(clip)

    def _scene(self) -> Callable[[Progress], Scene]:
        sign, signer, character = self.state.sign, self.state.signer, self.state.character
        return lambda progress: Scene(
            animate(sign, progress=progress, signer=signer).clip, character=character
        )
