"""The instrument's sound, the SoundFont and the backing parts."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QSlider, QWidget

from handrix.music.audio.feeder import AudioFeeder
from handrix.music.play_along.stack import Stack
from handrix.music.state import MusicState
from handrix.shell import dialogs
from handrix.shell.widgets import button, check_box, choice_box, heading, plain_label, row
from handrix_core.formats.backing import Backing
from handrix_core.teaching.sound.sounds import PROGRAM_NAMES

_PROGRAMS = (None, *PROGRAM_NAMES)
_LONGEST_NAME = 18
_BETTER_SOUND = (
    "For recorded instruments, install FluidSynth and a General MIDI SoundFont (on Debian or Ubuntu: "
    "libfluidsynth3 and musescore-general-soundfont-small), or choose a .sf2 or .sf3 file."
)
_OUT_OF_STEP = "The backing is silent, since bars have been added or removed."


class SoundBox(Stack):
    def __init__(self, state: MusicState, audio: AudioFeeder) -> None:
        super().__init__()
        self._state, self._audio, self._choices = state, audio, audio.choices
        self.program = choice_box(
            "Instrument's sound",
            ["To suit the piece", *PROGRAM_NAMES.values()],
            lambda index: self._choices.choose_program(_PROGRAMS[index]),
        )
        self.choose_font = button(
            "SoundFont…", self._choose_font, "Play with the instruments of a .sf2 or .sf3 file."
        )
        self.system_font = button("Use the system's", lambda: self._choices.choose_font(None))
        self.source = plain_label(faint=True)
        self.backing = Stack()
        self.backing_notice = plain_label(_OUT_OF_STEP, faint=True)
        self.backing.add(heading("Backing"), self.backing_notice)
        self.parts: list[tuple[QCheckBox, QSlider]] = []
        self._rows: list[QWidget] = []
        self._listed: Backing | None = None
        self.add(row(QLabel("Sound of"), self.program), row(self.choose_font, self.system_font), self.source)
        self.add(self.backing)
        self._choices.changed.connect(self._show)
        audio.prepared.connect(self._show_source)
        state.score_changed.connect(self._show)
        self._show()

    def _choose_font(self) -> None:
        if path := dialogs.ask_open_path(self, "SoundFont", "SoundFonts (*.sf2 *.sf3)"):
            self._choices.choose_font(path)

    def _show_source(self) -> None:
        mixer = self._audio.mixer
        if mixer and mixer.font and mixer.is_sampled:
            self.source.setText(f"Playing {mixer.font.name}.")
        elif mixer:
            because = f": {mixer.fault}" if mixer.fault else ""
            self.source.setText(f"Playing the built-in voices{because}. {_BETTER_SOUND}")

    def _show(self) -> None:
        chosen = self._choices.now
        self.program.setCurrentIndex(_PROGRAMS.index(chosen.program))
        self.system_font.setVisible(chosen.font is not None)
        self.backing.setVisible(bool(chosen.backing.parts))
        self.backing_notice.setVisible(not chosen.backing.fits(self._state.score))
        if chosen.backing is self._listed:
            return
        for old in self._rows:
            old.hide()
            old.deleteLater()
        self._listed = chosen.backing
        self.parts = [self._controls(index, name) for index, name in enumerate(chosen.backing.names)]
        self._rows = [row(*controls) for controls in self.parts]
        self.backing.add(*self._rows)

    def _controls(self, part: int, name: str) -> tuple[QCheckBox, QSlider]:
        short = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        heard = check_box(short.replace("&", "&&"), partial(self._choices.set_heard, part), checked=True)
        volume = QSlider(Qt.Orientation.Horizontal)
        volume.setMaximum(100)
        volume.setValue(round(100 * self._choices.now.volumes[part]))
        volume.setAccessibleName(f"Volume of {name}")
        volume.valueChanged.connect(lambda percent: self._choices.set_volume(part, percent / 100))
        return heard, volume
