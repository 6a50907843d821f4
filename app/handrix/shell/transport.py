"""The playhead of a workspace. It follows the clock, so dropped frames never slow the music."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer, Signal

SPEEDS = (0.25, 1.5)
_TICK_MILLISECONDS = 16


class Transport(QObject):
    moved = Signal(float)
    """At every tick and every seek, with the time in seconds."""
    jumped = Signal()
    """The playhead or its speed left the steady course that sound would have to follow."""
    changed = Signal()
    """Playing, the speed, the loop or the duration changed."""
    looped = Signal()
    started = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.time = 0.0
        self.duration = 0.0
        self.speed = 1.0
        self.loop: tuple[float, float] | None = None
        self.lead_in: Callable[[], float] = lambda: 0.0
        """Seconds of the piece's time to wait when playing starts, for a count-in."""
        self._start_time = 0.0
        self._start_clock = 0.0
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def waiting(self) -> float:
        """Seconds of the clock until the lead-in is over."""
        return max(0.0, self._start_clock - time.monotonic()) if self.playing else 0.0

    def play(self) -> None:
        if self.playing or self.duration <= 0:
            return
        start, end = self.loop or (0.0, self.duration)
        if not start <= self.time < end:
            self.time = start
        self._timer.start()
        self._restart_clock(self.lead_in() / self.speed)
        self.changed.emit()
        self.started.emit()

    def pause(self) -> None:
        if self.playing:
            self._timer.stop()
            self.jumped.emit()
            self.changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def seek(self, seconds: float) -> None:
        self.time = min(max(seconds, 0.0), self.duration)
        self._restart_clock()
        self.moved.emit(self.time)

    def set_speed(self, speed: float) -> None:
        self.speed = min(max(speed, SPEEDS[0]), SPEEDS[1])
        self._restart_clock()
        self.changed.emit()

    def set_loop(self, loop: tuple[float, float] | None) -> None:
        self.loop = loop if loop and loop[0] < min(loop[1], self.duration) else None
        self.changed.emit()

    def set_duration(self, seconds: float) -> None:
        self.duration = seconds
        if self.time > seconds:
            self.seek(seconds)
        self.set_loop(self.loop and (self.loop[0], min(self.loop[1], seconds)))

    def _restart_clock(self, wait: float = 0.0) -> None:
        self._start_time, self._start_clock = self.time, time.monotonic() + wait
        self.jumped.emit()

    def _tick(self) -> None:
        self.time = self._start_time + max(0.0, time.monotonic() - self._start_clock) * self.speed
        if self.loop and self.time >= self.loop[1]:
            self.seek(self.loop[0])
            self.looped.emit()
            return
        if self.time >= self.duration:
            self.time = self.duration
            self.pause()
        self.moved.emit(self.time)
