"""Choosing what to listen with, and its level meter, tuner and delay."""

import math

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QLabel, QProgressBar, QWidget

from handrix.music.audio.inputs import Device, SoundInput
from handrix.music.play_along.listener import Listener
from handrix.music.play_along.stack import Stack
from handrix.shell import dialogs
from handrix.shell.transport import Transport
from handrix.shell.widgets import button, number_box, plain_label, row, show_number
from handrix_core.music.pitch import pitch_name
from handrix_core.teaching.listening.delay import LONGEST_SECONDS

_NOTHING = "Nothing"
_METER_MILLISECONDS = 80
_METER_DECIBELS = 60
_METER_FALL = 4
_IN_TUNE_CENTS = 4
_TUNER_HINT = "Tuner: play one note"
_TUNER_HOLD_READINGS = 15
_CLIPPING = 0.99


def tuner_text(pitch: float) -> str:
    cents = round(100 * (pitch - round(pitch)))
    advice = f"{abs(cents)} cents {'sharp, tune down' if cents > 0 else 'flat, tune up'}"
    return f"Tuner: {pitch_name(round(pitch))}, {'in tune' if abs(cents) <= _IN_TUNE_CENTS else advice}"


class DeviceChooser(QComboBox):
    """Devices are looked for as it opens, so that one plugged in just now is there."""

    def __init__(self, listener: Listener) -> None:
        super().__init__(minimumContentsLength=6)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName("Listen with")
        self._listener = listener
        self._devices: list[Device | None] = []
        self.activated.connect(lambda index: listener.open(self._devices[index]))
        listener.changed.connect(lambda: self._list([]))
        self._list([])

    def showPopup(self) -> None:
        self._list(self._listener.find_devices())
        super().showPopup()

    def _list(self, found: list[Device]) -> None:
        current = [self._listener.input.device] if self._listener.input else []
        by_label = {device.label: device for device in (*current, *found)}
        self._devices = [None, *by_label.values()]
        self.clear()
        self.addItems([_NOTHING, *by_label])
        self.setCurrentIndex(len(current))


class DeviceBox(Stack):
    def __init__(self, listener: Listener, transport: Transport) -> None:
        super().__init__()
        self._listener, self._transport = listener, transport
        self.chooser = DeviceChooser(listener)
        self.level = QProgressBar(maximum=_METER_DECIBELS, textVisible=False)
        self.level.setAccessibleName("Input level")
        self.level.setFixedHeight(8)
        self.tuner = plain_label(_TUNER_HINT)
        self.delay = number_box(
            "Delay", (0, 1000 * LONGEST_SECONDS), " ms", lambda ms: listener.set_delay(ms / 1000)
        )
        self.measure = button(
            "Measure", self._measure, "Times eight clicks, so that early and late are judged fairly."
        )
        self.record = button("Record…", self._toggle_recording, "Nothing is kept unless you press this.")
        self.notice = plain_label()
        self._when_open: list[QWidget] = [
            self.level,
            row(QLabel("Delay"), self.delay, self.measure, self.record),
        ]
        self.add(
            row(QLabel("Listen with"), self.chooser), self.level, self.tuner, self._when_open[1], self.notice
        )
        self._readings_held = 0
        self._timer = QTimer(self, interval=_METER_MILLISECONDS)
        self._timer.timeout.connect(self._read_meter)
        listener.changed.connect(self._show)
        listener.notice.connect(self._give_notice)
        self._give_notice("")
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self._timer.stop()

    def _measure(self) -> None:
        self._transport.pause()
        self._listener.measure_delay()

    def _toggle_recording(self) -> None:
        kinds = {".wav": "Sound"} if self._listener.hears_sound else {".mid": "MIDI"}
        if self._listener.recording_to:
            self._listener.stop_recording()
        elif path := dialogs.ask_save_path(self, "Record a take", "Take", kinds):
            self._listener.record(path)

    def _give_notice(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def _show(self) -> None:
        for widget in self._when_open:
            widget.setVisible(self._listener.input is not None)
        self.record.setText("Stop" if self._listener.recording_to else "Record…")
        self.tuner.setVisible(self._listener.hears_sound)
        show_number(self.delay, 1000 * self._listener.delay)
        if self._listener.input and self.isVisible():
            self._timer.start()
        else:
            self._timer.stop()

    def _read_meter(self) -> None:
        source = self._listener.input
        if source is None:
            return
        level, source.level = source.level, 0.0
        decibels = round(_METER_DECIBELS + 20 * math.log10(level + 1e-9))
        self.level.setValue(max(0, min(decibels, _METER_DECIBELS), self.level.value() - _METER_FALL))
        if not isinstance(source, SoundInput):
            return
        pitch = None if self._transport.playing else source.steady_pitch()
        self._readings_held += 1
        if level >= _CLIPPING or pitch is not None:
            self._readings_held = 0
            self.tuner.setText("Too loud: turn the microphone down" if pitch is None else tuner_text(pitch))
        elif self._readings_held > _TUNER_HOLD_READINGS:
            self.tuner.setText(_TUNER_HINT)
