"""Feeds the speaker with the piece, the metronome and the count-in, following the transport."""

import math
import time
from bisect import bisect_left
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from handrix.music.audio.speaker import Output, Speaker
from handrix.music.lesson import Lesson
from handrix.shell.worker import Job, Worker
from handrix_core.errors import HandrixError
from handrix_core.music.timeline import Timeline
from handrix_core.playing.contacts import PlayedNote
from handrix_core.teaching.sound.metronome import Click, beats, count_in
from handrix_core.teaching.sound.mixer import Mixer
from handrix_core.teaching.sound.voices import SAMPLE_RATE

_FEED_MILLISECONDS = 25
_MOST_LAG_SECONDS = 0.08
_RING_OUT_SECONDS = 1.2
_TIME_TO_GET_READY_SECONDS = 0.6


class AudioFeeder(QObject):
    fell_silent = Signal(str)

    def __init__(self, lesson: Lesson, parent: QObject) -> None:
        super().__init__(parent)
        self.sound = True
        self.metronome = False
        self.count_in = False
        self.open_output: Callable[[], Output] = partial(Speaker, self)
        self.worker = Worker(self, quiet=True)
        self._lesson, self._transport = lesson, lesson.state.transport
        self._output: Output | None = None
        self._failed = False
        self._mixer: Mixer | None = None
        self._beats: list[Click] = []
        self._counting: list[Click] = []
        self._span = (0.0, 0.0)
        self._next_sample = 0
        self._origin = 0.0
        self._timer = QTimer(self, interval=_FEED_MILLISECONDS)
        self._timer.timeout.connect(self._feed)
        self._transport.lead_in = self._lead_in
        self._transport.jumped.connect(self._restart)
        lesson.solver.analysis_changed.connect(self._prepare)
        lesson.choices_changed.connect(self._prepare)
        lesson.state.document.replaced.connect(self._forget)

    def sound_here(self) -> None:
        """Play just the notes at the playhead, for stepping."""
        self._start((self._transport.time, self._transport.time + 1e-3))

    def stop(self) -> None:
        self._timer.stop()
        if self._output:
            self._output.silence()

    def _forget(self) -> None:
        self.worker.cancel()
        self._mixer, self._beats = None, []

    def _prepare(self) -> None:
        if self._lesson.solver.is_current:
            take = self._lesson.solver.takes[0]
            self.worker.submit(
                partial(_prepare_sound, take.timeline, self._lesson.heard(take)), self._take_mixer
            )

    def _take_mixer(self, ready: tuple[Mixer, list[Click]]) -> None:
        self._mixer, self._beats = ready

    def _lead_in(self) -> float:
        self._connect()
        self._counting = count_in(self._lesson.state.timeline, self._transport.time) if self.count_in else []
        counted = self._transport.time - self._counting[0].seconds if self._counting else 0.0
        # A piece that has just been opened would lose its first notes.
        return counted + (0.0 if self._mixer else _TIME_TO_GET_READY_SECONDS * self._transport.speed)

    def _connect(self) -> None:
        if self._output is None and not self._failed:
            try:
                self._output = self.open_output()
            except HandrixError as error:
                self._give_up(error)

    def _give_up(self, error: HandrixError) -> None:
        self._timer.stop()
        self._output, self._failed = None, True
        self.fell_silent.emit(f"Playing without sound: {error}.")

    def _restart(self) -> None:
        transport = self._transport
        if not transport.waiting:
            self._counting = []
        if transport.playing:
            self._start((transport.time, math.inf))
        elif transport.time < transport.duration:
            self.stop()
        else:
            self._span = (self._span[0], min(self._span[1], transport.duration))

    def _start(self, span: tuple[float, float]) -> None:
        self._connect()
        self.stop()
        heard_at = span[0] / self._transport.speed - self._transport.waiting
        self._span, self._next_sample = span, round(heard_at * SAMPLE_RATE)
        self._origin = time.monotonic() - heard_at
        self._timer.start()
        self._feed()

    def _feed(self) -> None:
        transport, now = self._transport, time.monotonic() - self._origin
        if self._output is None or now > self._span[1] / transport.speed + _RING_OUT_SECONDS:
            self.stop()
            return
        if self._mixer is None:
            return
        if self._next_sample < (now - _MOST_LAG_SECONDS) * SAMPLE_RATE:
            self._next_sample = round(now * SAMPLE_RATE)
        start, end = self._span
        end = min(end, transport.loop[1]) if transport.loop and transport.playing else end
        near = (now - 1) * transport.speed, (now + 2) * transport.speed
        ticking = (
            self._beats[slice(*(bisect_left(self._beats, (t,)) for t in near))] if self.metronome else []
        )
        clicks = self._counting + [beat for beat in ticking if start - 1e-6 <= beat.seconds < end - 1e-6]
        try:
            if count := self._output.room():
                span = (start, end if self.sound else start)
                self._output.write(self._mixer.mix(self._next_sample, count, transport.speed, clicks, span))
                self._next_sample += count
        except HandrixError as error:
            self._give_up(error)


def _prepare_sound(
    timeline: Timeline, played_notes: tuple[PlayedNote, ...], job: Job
) -> tuple[Mixer, list[Click]]:
    mixer = Mixer(timeline.score, played_notes)
    mixer.warm_up(job.progress)
    return mixer, beats(timeline)
