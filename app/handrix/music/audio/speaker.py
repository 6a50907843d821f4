"""The sound device, through Qt Multimedia."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

import numpy as np
from PySide6.QtCore import QIODevice, QObject

from handrix_core.arrays import Floats
from handrix_core.errors import HandrixError
from handrix_core.teaching.sound.voices import SAMPLE_RATE

_BUFFER_SECONDS = 0.2
_STALLED_SECONDS = 3.0
_BYTES_PER_SAMPLE = 4
# With Qt's own, the device runs dry and clicks when the processor is busy. Older Qt offers no choice.
_DEVICE_PERIOD_SAMPLES = 2048


class Output(Protocol):
    def room(self) -> int:
        """How many samples it takes now."""
        ...

    def write(self, samples: Floats) -> None: ...

    def silence(self) -> None:
        """Drop what has not sounded yet."""
        ...


class Speaker:
    """Raises `HandrixError` when there is no library or no device."""

    def __init__(self, parent: QObject) -> None:
        try:
            from PySide6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices
        except ImportError as error:
            raise HandrixError(f"the audio library did not load ({error})") from error
        device = QMediaDevices.defaultAudioOutput()
        if device.isNull():
            raise HandrixError("there is no audio device")
        layout = QAudioFormat()
        layout.setSampleRate(SAMPLE_RATE)
        layout.setChannelCount(2)
        layout.setSampleFormat(QAudioFormat.SampleFormat.Int16)
        self._sink = QAudioSink(device, layout, parent)
        self._sink.setBufferSize(round(_BUFFER_SECONDS * SAMPLE_RATE) * _BYTES_PER_SAMPLE)
        if hasattr(self._sink, "setNativePeriodFrameCount"):
            self._sink.setNativePeriodFrameCount(_DEVICE_PERIOD_SAMPLES)
        self._stream: QIODevice | None = None
        self._device, self._had_room = device, 0.0

    @property
    def is_default(self) -> bool:
        from PySide6.QtMultimedia import QMediaDevices

        return QMediaDevices.defaultAudioOutput().id() == self._device.id()

    def close(self) -> None:
        self.silence()
        self._sink.deleteLater()

    def room(self) -> int:
        if self._stream is None:
            self._stream, self._had_room = self._sink.start(), time.monotonic()
        if self._stream is None:
            raise HandrixError("the audio device would not start")
        if room := self._sink.bytesFree() // _BYTES_PER_SAMPLE:
            self._had_room = time.monotonic()
        # Qt does not always report an unplugged device; it just takes no more.
        if self._sink.state().name == "StoppedState" or time.monotonic() - self._had_room > _STALLED_SECONDS:
            raise HandrixError("the audio device stopped")
        return room

    def write(self, samples: Floats) -> None:
        if self._stream:
            self._stream.write(np.repeat((samples * 32767).astype(np.int16), 2).tobytes())

    def silence(self) -> None:
        if self._stream:
            self._sink.reset()
            self._stream = None


def watch_outputs(parent: QObject, changed: Callable[[], None]) -> None:
    """Call back when a device comes or goes, or the system's choice among them changes."""
    with suppress(ImportError):
        from PySide6.QtMultimedia import QMediaDevices

        QMediaDevices(parent).audioOutputsChanged.connect(changed)
