"""What the user has chosen to hear: the SoundFont, the instrument, and each backing part."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from handrix.music.state import MusicState
from handrix.shell.worker import Worker
from handrix_core.fingering.settings import Settings
from handrix_core.formats.backing import Backing, read_backing
from handrix_core.music.score import Score
from handrix_core.teaching.sound.mixer import BACKING_LEVEL, Mix
from handrix_core.teaching.sound.sampled import find_soundfont
from handrix_core.teaching.sound.sounds import usual_program


@dataclass(frozen=True)
class Chosen:
    """A snapshot, which a worker turns into a `Mix`."""

    font: Path | None = None
    """None is the system's."""
    program: int | None = None
    backing: Backing = field(default_factory=Backing)
    volumes: tuple[float, ...] = ()
    muted: frozenset[int] = frozenset()

    @property
    def levels(self) -> list[float]:
        return [0.0 if index in self.muted else volume for index, volume in enumerate(self.volumes)]

    def mix(self, score: Score, settings: Settings) -> Mix:
        parts = zip(self.backing.played_with(score), self.levels, strict=False)
        return Mix(
            self.program or usual_program(score, settings),
            backing=tuple(part._replace(level=level) for part, level in parts),
            font=self.font or find_soundfont(),
        )


class MixChoices(QObject):
    changed = Signal()
    """The sound must be prepared again."""
    levels_changed = Signal()

    def __init__(self, state: MusicState, parent: QObject) -> None:
        super().__init__(parent)
        self.now = Chosen()
        self._state = state
        self._worker = Worker(self, quiet=True)
        state.document.replaced.connect(self._read_backing)

    def choose_font(self, font: Path | None) -> None:
        self.now = replace(self.now, font=font)
        self.changed.emit()

    def choose_program(self, program: int | None) -> None:
        self.now = replace(self.now, program=program)
        self.changed.emit()

    def set_volume(self, part: int, volume: float) -> None:
        volumes = self.now.volumes
        self.now = replace(self.now, volumes=(*volumes[:part], volume, *volumes[part + 1 :]))
        self.levels_changed.emit()

    def set_heard(self, part: int, heard: bool) -> None:
        self.now = replace(self.now, muted=self.now.muted - {part} if heard else self.now.muted | {part})
        self.levels_changed.emit()

    def _read_backing(self) -> None:
        self._worker.cancel()
        self.now = Chosen(self.now.font)
        self.changed.emit()
        score, path = self._state.score, self._state.document.source
        if score.other_parts:
            self._worker.submit(lambda job: read_backing(score, path, job.progress), self._take_backing)

    def _take_backing(self, backing: Backing) -> None:
        self.now = replace(self.now, backing=backing, volumes=(BACKING_LEVEL,) * len(backing.parts))
        self.changed.emit()
