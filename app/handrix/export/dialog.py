"""The Export menu's actions for a scene, which write on a worker with progress and cancel."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QObject, Qt
from PySide6.QtGui import QAction, QStatusTipEvent
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from handrix.export.formats import MOTION_FORMATS, PICTURE_FORMATS, export_scene
from handrix.shell import dialogs
from handrix.shell.widgets import action
from handrix.shell.worker import Job, Worker
from handrix.viewport.graphics import graphics
from handrix.viewport.options import ViewOptions
from handrix_core.arrays import Floats
from handrix_core.playing.scene import Scene
from handrix_core.progress import Progress, stage

SceneSource = Scene | Callable[[Progress], Scene] | None
SoundSource = Floats | Callable[[Progress], Floats] | None

_STEPS = 1000
_SHOW_AFTER_MILLISECONDS = 300


def export_actions(
    parent: QWidget,
    get_scene: Callable[[], SceneSource],
    get_name: Callable[[], str],
    get_sound: Callable[[], SoundSource] | None = None,
    options: ViewOptions | None = None,
    get_time: Callable[[], float] | None = None,
) -> list[QAction]:
    """The getters run on the main thread. One that returns a function has that run on the worker.

    Pictures take their camera and style from `options`, and a PNG its moment from `get_time`.
    """
    exporter = Exporter(parent, options)

    def export(kinds: Mapping[str, str]) -> None:
        scene = get_scene()
        if scene is None:
            dialogs.show_error(parent, "There is no motion to export yet.")
            return
        seconds = get_time() if get_time else None
        if path := dialogs.ask_save_path(parent, "Export", get_name(), kinds):
            sound = get_sound() if get_sound and path.suffix.lower() == ".mp4" else None
            exporter.write(path, scene, sound, seconds)

    def offer(suffix: str, kind: str) -> QAction:
        return action(parent, f"{kind}…", lambda: export({suffix: kind}))

    return [offer(suffix, kind) for suffix, kind in (PICTURE_FORMATS | MOTION_FORMATS).items()]


class Exporter(QObject):
    def __init__(self, parent: QWidget, options: ViewOptions | None) -> None:
        super().__init__(parent)
        self._parent, self._options = parent, options
        self._dialog: QProgressDialog | None = None
        self.worker = Worker(self)
        self.worker.progressed.connect(self._advance)
        self.worker.busy_changed.connect(self._close_when_idle)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.worker.shut_down)
        graphics()

    def write(
        self,
        path: Path,
        scene: Scene | Callable[[Progress], Scene],
        sound: SoundSource,
        seconds: float | None,
    ) -> None:
        view, style = (self._options.orbit, self._options.style) if self._options else (None, None)
        posed_at = (0.1 if path.suffix.lower() in (".mp4", ".gif") else 0.7) if callable(scene) else 0.0

        def work(job: Job) -> None:
            posed = scene(stage(job.progress, 0.0, posed_at)) if callable(scene) else scene
            heard = sound(stage(job.progress, posed_at, posed_at)) if callable(sound) else sound
            progress = stage(job.progress, posed_at, 1.0)
            export_scene(path, posed, sound=heard, progress=progress, view=view, style=style, seconds=seconds)

        self._close_when_idle(False)
        self._dialog = dialog = QProgressDialog("", "Cancel", 0, _STEPS, self._parent, autoReset=False)
        dialog.setLabel(QLabel(f"Writing {path.name}…", textFormat=Qt.TextFormat.PlainText))
        dialog.setWindowTitle("Export")
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
        dialog.setMinimumDuration(_SHOW_AFTER_MILLISECONDS)
        dialog.setValue(0)
        dialog.canceled.connect(self.worker.cancel)
        written = QStatusTipEvent(f"Written to {path}")
        self.worker.submit(work, lambda _: QCoreApplication.sendEvent(self._parent, written))

    def _advance(self, share: float) -> None:
        if self._dialog:
            self._dialog.setValue(round(share * _STEPS))

    def _close_when_idle(self, busy: bool) -> None:
        if self._dialog and not busy:
            dialog, self._dialog = self._dialog, None
            dialog.reset()
            dialog.hide()
            dialog.deleteLater()
