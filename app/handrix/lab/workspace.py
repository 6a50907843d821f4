"""The motion lab: it lays the views out, and brings clips and rigs in and out."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabWidget

from handrix.export.dialog import export_actions
from handrix.lab.curve_editor import CurveEditor
from handrix.lab.improve_panel import ImprovePanel
from handrix.lab.mapping_dialog import MappingDialog
from handrix.lab.reduce_panel import ReducePanel
from handrix.lab.state import LabState
from handrix.lab.statistics import StatisticsTabs
from handrix.shell import dialogs
from handrix.shell.notices import NoticeStrip
from handrix.shell.preferences import Preferences
from handrix.shell.widgets import action, button, column, row, splitter
from handrix.shell.worker import Worker
from handrix.shell.workspace import Workspace
from handrix.viewport.camera_bar import CameraBar
from handrix.viewport.options import ViewOptions
from handrix.viewport.widget import Viewport
from handrix_core.errors import InputError, Notice
from handrix_core.formats.document import SUFFIX
from handrix_core.formats.files import write_bytes
from handrix_core.formats.lab_document import open_in_lab, pack_rig, pack_workbench, read_rig
from handrix_core.formats.recordings import RECORDING_EXPORTS, write_recording
from handrix_core.motion.angle_recording import AngleRecording
from handrix_core.motion.clip import Clip
from handrix_core.motion.drill import finger_drill
from handrix_core.motion.rig import Rig
from handrix_core.motion.workbench import Workbench, showcase
from handrix_core.playing.scene import Scene
from handrix_core.progress import Progress


class LabWorkspace(Workspace):
    def __init__(self) -> None:
        super().__init__()
        self.state = LabState(Workbench("Finger drill", finger_drill()), self.transport, self)
        self.document = self.state.document
        self.options = ViewOptions(self)
        self.viewports = (Viewport(self.options), Viewport(self.options))
        self.reduce, self.improve = ReducePanel(self.state), ImprovePanel(self.state)
        self.curve, self.findings = CurveEditor(self.state), StatisticsTabs(self.state)
        self.show_findings = QAction("Findings", self, checkable=True, checked=True)
        self.show_findings.setToolTip("Hide the tables, histograms and pairs to make the hands larger.")
        self.show_findings.toggled.connect(self.findings.setVisible)
        self.notices = NoticeStrip()
        self.panels = QTabWidget(documentMode=True)
        self._reader = Worker(self)
        self._reader.setObjectName("Opening the file")
        self._make_actions()
        self._lay_out()
        self.improve.postures_made.connect(self.postures_offered)
        self.improve.message.connect(self.message)
        self.state.outcome_changed.connect(self._show_hands)
        for viewport, caption in zip(self.viewports, ("Original", "Result"), strict=True):
            viewport.set_caption(caption)
            self.transport.moved.connect(viewport.set_time)
        self.state.refresh()

    def title(self) -> str:
        return self.state.work.title

    def to_document(self, value: Workbench) -> bytes:
        return pack_workbench(value)

    def open_file(self, path: Path) -> None:
        self._reader.submit(lambda _: open_in_lab(path), partial(self._take, path, self.state.work))

    def open_clip(self, title: str, clip: Clip) -> None:
        self._start(Workbench(title, AngleRecording.from_clip(clip)), [])

    def menu_actions(self) -> dict[str, list[QAction]]:
        return {
            "Open": [self.apply_rig],
            "Export": [
                *self.exports.values(),
                *self.unreduced_exports.values(),
                self.save_rig,
                self._standard_hand.menuAction(),
            ],
            "Edit": [self.map_fingers],
            "View": [self.show_findings, self.follow_forearm, *self._view_menu.actions()],
        }

    def step(self, direction: int) -> None:
        self.transport.seek(self.transport.time + direction / self.state.work.recording.curves.fps)

    def remember(self, preferences: Preferences) -> None:
        self.options.remember(preferences, "lab")
        preferences.set("lab/findings", self.show_findings.isChecked())

    def recall(self, preferences: Preferences) -> None:
        self.options.recall(preferences, "lab")
        self.show_findings.setChecked(preferences.get("lab/findings", True))

    def _make_actions(self) -> None:
        self.exports = {
            s: action(self, f"Result as {kind}…", partial(self._export, s, True))
            for s, kind in RECORDING_EXPORTS.items()
        }
        self.unreduced_exports = {
            s: action(self, f"Every curve, not reduced, as {kind}…", partial(self._export, s, False))
            for s, kind in RECORDING_EXPORTS.items()
        }
        self.save_rig = action(self, "Rig…", self._save_rig)
        self.apply_rig = action(self, "Apply a saved rig…", self._ask_rig)
        self.map_fingers = action(self, "Map the fingers…", self._map_fingers)
        self.follow_forearm = action(
            self, "Turn with the forearm", lambda: self.state.show_forearm(self.follow_forearm.isChecked())
        )
        self.follow_forearm.setCheckable(True)
        self._standard_hand = QMenu("On the standard hand", self)
        self._standard_hand.addActions(
            export_actions(self, self._scene, self.title, None, self.options, lambda: self.transport.time)
        )
        self._view_menu = QMenu(self)
        self.options.fill_menu(self._view_menu)

    def _lay_out(self) -> None:
        self.panels.setAccessibleName("Tools")
        self.panels.addTab(self.reduce, "Reduce")
        self.panels.addTab(self.improve, "Improve")
        hint = "A BVH, a glTF or a CSV of angles. F8 in another workspace sends its motion here."
        opening = row(
            button("Open a clip…", lambda: self.open_requested.emit(None), hint),
            button("Map fingers…", self._map_fingers),
        )
        opening.setContentsMargins(8, 4, 8, 4)
        hands = column(self.notices, CameraBar(self.options, self.show_findings), row(*self.viewports))
        main = splitter("curve", True, (hands, 380), (self.curve, 260))
        whole = splitter(
            "panels", False, (main, 680), (self.findings, 370), (column(opening, self.panels), 300)
        )
        whole.setStretchFactor(2, 0)
        self.fill_with(whole)

    def _take(
        self, path: Path, given_up: Workbench, opened: tuple[Workbench | Rig, list[Notice], bool]
    ) -> None:
        content, notices, is_document = opened
        if isinstance(content, Rig):
            self._borrow(path, content)
            return
        if not self.may_replace(given_up):
            return
        self._start(content, notices, path if is_document else None, path)
        if not content.recording.sides:
            self._map_fingers()

    def _start(
        self, work: Workbench, notices: list[Notice], path: Path | None = None, imported: Path | None = None
    ) -> None:
        self._reader.cancel()
        self.transport.pause()
        self.transport.set_loop(None)
        self.transport.seek(0.0)
        self.notices.show_notices(notices)
        self.document.reset(work, path, imported)

    def _scene(self) -> Callable[[Progress], Scene] | None:
        work, rig, follow_forearm = self.state.work, self.state.rig, self.state.follow_forearm
        if not work.recording.sides:
            return None
        return lambda _: Scene(showcase(work.finished(rig), follow_forearm))

    def _show_hands(self) -> None:
        if outcome := self.state.outcome:
            for viewport, clip in zip(self.viewports, (outcome.before, outcome.after), strict=True):
                viewport.set_scene(Scene(clip))

    def _map_fingers(self) -> None:
        dialog = MappingDialog(self.state.work.recording, self)
        dialog.accepted.connect(
            lambda: self.document.edit("Map the fingers", self.state.work.remapped(dialog.mapping))
        )
        dialog.open()

    def _export(self, suffix: str, reduced: bool) -> None:
        work, rig = self.state.work, self.state.rig
        if path := dialogs.ask_save_path(
            self, "Export", f"{self.title()} result", {suffix: RECORDING_EXPORTS[suffix]}
        ):
            self.write_file(
                path, lambda _: write_recording(path, work.finished(rig) if reduced else work.recording)
            )

    def _save_rig(self) -> None:
        data = pack_rig(self.state.rig)
        if path := dialogs.ask_save_path(
            self, "Save the rig", f"{self.title()} rig", {SUFFIX: "Handrix rig"}
        ):
            self.write_file(path, lambda _: write_bytes(path, data))

    def _ask_rig(self) -> None:
        if path := dialogs.ask_open_path(self, "Apply a rig", f"Handrix rig (*{SUFFIX})"):
            self._reader.submit(lambda _: read_rig(path), partial(self._borrow, path))

    def _borrow(self, path: Path, rig: Rig) -> None:
        try:
            rig.check(self.state.work.recording.curves)
        except InputError as error:
            dialogs.show_error(self, str(error.in_file(str(path))))
        else:
            self.state.edit("Apply a rig", borrowed_rig=rig)
            self.message.emit(f"Applied the rig of {path.name} to “{self.title()}” in the motion lab.")
