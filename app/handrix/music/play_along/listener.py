"""The one open keyboard or microphone, with its delay."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from handrix.music.audio.feeder import AudioFeeder
from handrix.music.audio.inputs import Device, Input, SoundInput, find_devices, open_device
from handrix_core.arrays import Floats
from handrix_core.errors import HandrixError
from handrix_core.formats.takes import MAX_TAKE_MINUTES, write_midi_take, write_sound_take
from handrix_core.teaching.listening import delay
from handrix_core.teaching.listening.attacks import HeardAttack

_USUAL_MIDI_DELAY, _USUAL_SOUND_DELAY = 0.05, 0.08
_FIRST_CLICK_SECONDS = 1.0
_NO_DEVICE = "No MIDI keyboard or microphone was found. Plug one in, and choose it in the list."


class Listener(QObject):
    attacked = Signal(object)
    """With an `HeardAttack`, whose time is not yet corrected for the delay."""
    changed = Signal()
    notice = Signal(str)

    def __init__(self, audio: AudioFeeder, parent: QObject) -> None:
        super().__init__(parent)
        self.find_devices, self.open_device = find_devices, open_device
        self.input: Input | None = None
        self.preferred = ""
        """The label of the device that was last open."""
        self.delays: dict[str, float] = {}
        self.recording_to: Path | None = None
        self._longest_take = QTimer(self, singleShot=True, interval=60_000 * (MAX_TAKE_MINUTES - 1))
        self._longest_take.timeout.connect(self.stop_recording)
        self._audio = audio
        self._clicks: list[float] = []
        self._onsets: list[float] = []
        self._measuring = QTimer(self, singleShot=True)
        self._measuring.timeout.connect(self._finish_measuring)
        audio.sent.connect(self._note_own_sound)

    @property
    def hears_sound(self) -> bool:
        return isinstance(self.input, SoundInput)

    @property
    def delay(self) -> float:
        usual = _USUAL_SOUND_DELAY if self.hears_sound else _USUAL_MIDI_DELAY
        return self.delays.get(self.preferred, usual)

    def set_delay(self, seconds: float) -> None:
        self.delays[self.preferred] = seconds
        self.changed.emit()

    def open(self, device: Device | None) -> None:
        self._measuring.stop()
        self.notice.emit("")
        self.stop_recording()
        if self.input:
            self.input.attacked.disconnect(self._hear)
            self.input.close()
        self.input = None
        try:
            self.input = self.open_device(device, self) if device else None
        except HandrixError as error:
            self.notice.emit(f"Not listening: {error}.")
        if self.input:
            self.preferred = self.input.device.label
            self.input.attacked.connect(self._hear)
            self.input.lost.connect(self._lose)
        self.changed.emit()

    def open_likeliest(self, keyboard_first: bool) -> None:
        devices = self.find_devices()
        devices.sort(key=lambda each: (each.label != self.preferred, each.is_midi != keyboard_first))
        if devices:
            self.open(devices[0])
        else:
            self.notice.emit(_NO_DEVICE)

    def record(self, path: Path) -> None:
        """The only way in which anything that is heard reaches the disk."""
        if self.input:
            self.input.recording, self.recording_to = [], path
            self._longest_take.start()
            self.notice.emit(f"Recording to {path.name}.")
            self.changed.emit()

    def stop_recording(self) -> None:
        path, self.recording_to = self.recording_to, None
        if path is None or self.input is None:
            return
        self._longest_take.stop()
        recorded, self.input.recording = self.input.recording or [], None
        try:
            (write_sound_take if self.hears_sound else write_midi_take)(path, recorded)
        except HandrixError as error:
            self.notice.emit(f"The take was not saved: {error}.")
        else:
            self.notice.emit(f"The take is in {path.name}.")
        self.changed.emit()

    def measure_delay(self) -> None:
        delays = [_FIRST_CLICK_SECONDS + number * delay.CLICK_GAP_SECONDS for number in range(delay.CLICKS)]
        self._clicks, self._onsets = self._audio.play_clicks(delays), []
        if not self._clicks:
            self.notice.emit("The delay cannot be measured while there is no sound.")
            return
        self._measuring.start(round(1000 * (delays[-1] + delay.CLICK_GAP_SECONDS)))
        self.notice.emit(
            "Keep quiet for eight clicks. With headphones, play a note on each."
            if self.hears_sound
            else "Play a key on each of eight clicks."
        )

    def _finish_measuring(self) -> None:
        found = delay.measured_delay(self._clicks, self._onsets)
        if found is None:
            self.notice.emit("Too few notes or clicks were heard in time. The delay is as it was.")
        else:
            self.set_delay(found)
            self.notice.emit(f"The delay is {1000 * found:.0f} ms.")

    def _hear(self, attack: HeardAttack) -> None:
        if self._measuring.isActive():
            self._onsets.append(attack.time)
        else:
            self.attacked.emit(attack)

    def _lose(self) -> None:
        if self.input:
            name = self.input.device.name
            self.open(None)
            self.notice.emit(f"{name} is no longer there. The music plays on without listening.")

    def _note_own_sound(self, clock: float, block: Floats) -> None:
        if isinstance(self.input, SoundInput):
            # Listening is at half the rate of playing.
            self.input.echo.sent(clock, (block[::2] + block[1::2]) / 2)
