"""The playhead of a workspace. It follows the clock, so dropped frames never slow the music."""

import time
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

SPEEDS = (0.25, 1.5)
_TICK_MILLISECONDS = 16


class Position(NamedTuple):
    """A place on the playhead's course, which may go round a loop."""

    round: int
    seconds: float


class Transport(QObject):
    moved = Signal(float)
    """At every tick and every seek, with the time in seconds."""
    jumping = Signal()
    """Just before `jumped`, so that a hold can be set before any sound is sent."""
    jumped = Signal()
    """The playhead or its speed left the steady course that sound would have to follow."""
    changed = Signal()
    """Playing, the speed, the loop or the duration changed."""
    looped = Signal()
    """The playhead went round without leaving its course, so sound has no gap."""
    started = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.time = 0.0
        self.duration = 0.0
        self.speed = 1.0
        self.loop: tuple[float, float] | None = None
        self.round = 0
        self.hold: Position | None = None
        """Where the playhead stands and waits, still playing, until `go_on`."""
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

    @property
    def position(self) -> Position:
        return Position(self.round, self.time)

    def clock_at(self, position: Position) -> float:
        """What `time.monotonic` reads when the present course passes there."""
        return self._start_clock + (position.seconds - self._origin(position.round)) / self.speed

    def seconds_at(self, clock: float, round_: int) -> float:
        """The reverse. It is outside the loop for a moment that belongs to another round."""
        return self._origin(round_) + (clock - self._start_clock) * self.speed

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
            self._announce_jump()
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

    def ease_to_speed(self, speed: float) -> None:
        """For a small step in mid-play: the sound that is already on its way is kept."""
        now = max(time.monotonic(), self._start_clock)
        self._start_time, self._start_clock = self.seconds_at(now, self.round), now
        self.speed = min(max(speed, SPEEDS[0]), SPEEDS[1])
        self.changed.emit()

    def go_on(self, position: Position, hold: Position | None) -> None:
        """Play on from the hold, which the playhead need not have reached yet, as far as the next."""
        self.round, self.time = position
        self._start_time, self._start_clock, self.hold = self.time, time.monotonic(), hold
        self.moved.emit(self.time)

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
        self._announce_jump()

    def _announce_jump(self) -> None:
        self.jumping.emit()
        self.jumped.emit()

    def _origin(self, round_: int) -> float:
        start, end = self.loop or (0.0, 0.0)
        return self._start_time - (round_ - self.round) * (end - start)

    def _tick(self) -> None:
        before = self.time
        self.time = self.seconds_at(max(time.monotonic(), self._start_clock), self.round)
        if self.hold and self.position > self.hold:
            self.time = self.hold.seconds if self.hold.round == self.round else before
            if self.time == before:
                return
        if self.loop and self.time >= self.loop[1]:
            start, end = self.loop
            if before > end or self.time - end >= end - start:
                self.seek(start)
            else:
                self._start_time, self.time = self._origin(self.round + 1), start + self.time - end
                self.round += 1
                self.time = min(self.time, self.hold.seconds) if self.hold else self.time
                self.moved.emit(self.time)
            self.looped.emit()
            return
        if self.time >= self.duration:
            self.time = self.duration
            self.pause()
        self.moved.emit(self.time)
