"""MIDI keyboards and microphones. Their libraries are loaded when a device is first looked for."""

import re
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from handrix_core.arrays import Floats
from handrix_core.errors import HandrixError
from handrix_core.teaching.listening import tuner
from handrix_core.teaching.listening.attacks import key_struck
from handrix_core.teaching.listening.detector import NoteDetector
from handrix_core.teaching.listening.echo import EchoGuard
from handrix_core.teaching.listening.onsets import RATE

_NOTE_ON, _SYSTEM, _DRUM_CHANNEL = 0x90, 0xF0, 9
_CHECK_MILLISECONDS = 1000
_READ_MILLISECONDS = 10
_BUFFER_SECONDS = 0.5
_DEAD_SECONDS = 3.0
"""Of perfect silence, which a live microphone never gives."""
_CLOCK_READINGS = 40


class Device(NamedTuple):
    name: str
    is_midi: bool
    address: Any = None

    @property
    def label(self) -> str:
        return f"{'MIDI' if self.is_midi else 'Microphone'}: {self.name}"


class Input(QObject):
    """Making one raises `HandrixError` if the device will not open."""

    attacked = Signal(object)
    """With an `Attack`, timed by `time.monotonic`, on the main thread."""
    lost = Signal()

    def __init__(self, device: Device, parent: QObject) -> None:
        super().__init__(parent)
        self.device = device
        self.level = 0.0
        """The highest since it was last set to 0, of 1."""
        self.recording: list[Any] | None = None
        """Timed messages or blocks of samples, while the user has asked for them to be kept."""

    def close(self) -> None:
        self.deleteLater()


def find_devices() -> list[Device]:
    """Keyboards first, then the system's own microphone."""
    return [*_keyboards(), *_microphones()]


def open_device(device: Device, parent: QObject) -> Input:
    return Keyboard(device, parent) if device.is_midi else Microphone(device, parent)


def _port_name(port: str) -> str:
    """Without the numbers that ALSA gives anew each time a keyboard is plugged in."""
    return re.sub(r" \d+:\d+$", "", port)


def _keyboards() -> Iterator[Device]:
    try:
        import rtmidi
    except (ImportError, OSError):
        return
    for api in rtmidi.get_compiled_api():
        # ALSA raises where there is no sequencer, and JACK where its server is not running.
        with suppress(rtmidi.RtMidiError, SystemError):
            client = rtmidi.MidiIn(api, "Handrix")
            ports = client.get_ports()
            client.delete()
            yield from (Device(_port_name(p), True, api) for p in ports if not p.startswith("Midi Through"))


def _microphones() -> list[Device]:
    try:
        from PySide6.QtMultimedia import QMediaDevices
    except ImportError:
        return []
    found = sorted(QMediaDevices.audioInputs(), key=lambda each: not each.isDefault())
    return [Device(each.description(), False, each) for each in found]


class Keyboard(Input):
    _struck = Signal(float, int, int)

    def __init__(self, device: Device, parent: QObject) -> None:
        import rtmidi

        super().__init__(device, parent)
        try:
            self._port = rtmidi.MidiIn(device.address, "Handrix")
            self._port.open_port(self._names().index(device.name), "keyboard")
        except (rtmidi.RtMidiError, SystemError, ValueError) as error:
            raise HandrixError(f"{device.name} would not open") from error
        self._struck.connect(self._pass_on, Qt.ConnectionType.QueuedConnection)
        self._port.set_callback(self._receive)
        self._timer = QTimer(self, interval=_CHECK_MILLISECONDS)
        self._timer.timeout.connect(self._check)
        self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        self._port.cancel_callback()
        self._port.close_port()
        self._port.delete()
        super().close()

    def _names(self) -> list[str]:
        return [_port_name(port or "") for port in self._port.get_ports()]

    def _receive(self, event: tuple[list[int], float], _: object = None) -> None:
        """On the MIDI library's thread, so that a busy window does not make a note late."""
        message, recording = event[0], self.recording
        if recording is not None and len(message) == 3 and message[0] < _SYSTEM:
            recording.append((time.monotonic(), message))
        if (
            len(message) == 3
            and message[0] & 0xF0 == _NOTE_ON
            and message[0] & 0xF != _DRUM_CHANNEL
            and message[2]
        ):
            self._struck.emit(time.monotonic(), message[1], message[2])

    def _pass_on(self, clock: float, pitch: int, velocity: int) -> None:
        self.level = max(self.level, velocity / 127)
        self.attacked.emit(key_struck(clock, pitch))

    def _check(self) -> None:
        if self.device.name not in self._names():
            self.lost.emit()


class SoundInput(Input):
    """Listens to the samples that it is given. They are kept for a quarter of a second, in memory."""

    def __init__(self, device: Device, parent: QObject) -> None:
        super().__init__(device, parent)
        self.echo = EchoGuard()
        self._detector = NoteDetector(self.echo)
        self._recent: Floats = np.zeros(0, np.float32)
        self._count = 0
        self._origins: deque[float] = deque(maxlen=_CLOCK_READINGS)

    def steady_pitch(self) -> float | None:
        return tuner.steady_pitch(self._recent)

    def take(self, samples: Floats, clock: float) -> None:
        """Mono at `RATE`, whose last sample arrived by `clock`."""
        self._count += len(samples)
        if self.recording is not None:
            self.recording.append(samples)
        # A block can be read late but never early, so the least of the recent readings is the truest.
        self._origins.append(clock - self._count / RATE)
        self.echo.origin = origin = min(self._origins)
        self.level = max(self.level, float(np.abs(samples).max(initial=0.0)))
        self._recent = np.concatenate([self._recent, samples])[-tuner.SAMPLES :]
        for attack in self._detector.feed(samples):
            self.attacked.emit(attack._replace(time=origin + attack.time))


class Microphone(SoundInput):
    def __init__(self, device: Device, parent: QObject) -> None:
        import av
        from PySide6.QtMultimedia import QAudioFormat, QAudioSource, QMediaDevices

        super().__init__(device, parent)
        layout = device.address.preferredFormat()
        layout.setSampleFormat(QAudioFormat.SampleFormat.Int16)
        self._rate, self._channels = layout.sampleRate(), max(1, layout.channelCount())
        self._source = QAudioSource(device.address, layout, self)
        self._source.setBufferSize(2 * self._channels * round(_BUFFER_SECONDS * self._rate))
        if not self._start():
            raise HandrixError(f"{device.name} would not open; the system may not allow Handrix to use it")
        self._resampler = av.AudioResampler("flt", "mono", RATE)
        self._timer = QTimer(self, interval=_READ_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._read)
        self._timer.start()
        QMediaDevices(self).audioInputsChanged.connect(self._check)

    def close(self) -> None:
        self._timer.stop()
        self._source.stop()
        super().close()

    def _start(self) -> bool:
        self._stream = self._source.start()
        self._bytes, self._last_sound = b"", time.monotonic()
        self._origins.clear()
        return self._stream is not None and self._source.error().name == "NoError"

    def _check(self) -> None:
        if self._timer.isActive() and all(each.name != self.device.name for each in _microphones()):
            self.lost.emit()

    def _read(self) -> None:
        import av

        now = time.monotonic()
        if self._source.state().name == "StoppedState":
            self.lost.emit()
            return
        self._bytes += bytes(self._stream.readAll().data())
        whole = len(self._bytes) // (2 * self._channels) * self._channels
        samples = np.frombuffer(self._bytes, np.int16, whole).reshape(-1, self._channels)
        self._bytes = self._bytes[2 * whole :]
        if samples.any():
            self._last_sound = now
        elif now - self._last_sound > _DEAD_SECONDS:
            # PulseAudio moves the stream of an unplugged microphone elsewhere, and Qt may not be told.
            self._source.stop()
            if not self._start():
                self.lost.emit()
            return
        if not whole:
            return
        frame = av.AudioFrame.from_ndarray(
            samples.mean(axis=1, dtype=np.float32)[None] / 32768, "flt", "mono"
        )
        frame.sample_rate = self._rate
        for part in self._resampler.resample(frame):
            self.take(part.to_ndarray()[0].astype(np.float32), now)
