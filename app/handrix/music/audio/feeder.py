"""Feeds the speaker with the piece, the metronome and the count-in, a little ahead of the transport."""

import math
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from handrix.music.audio.mix_choices import Chosen, MixChoices
from handrix.music.audio.speaker import Output, Speaker, watch_outputs
from handrix.music.lesson import Lesson
from handrix.music.solving import Take
from handrix.shell.transport import Position
from handrix.shell.worker import Job, Worker
from handrix_core.errors import HandrixError
from handrix_core.playing.contacts import PlayedNote
from handrix_core.teaching.sound.metronome import Click, beats, count_in
from handrix_core.teaching.sound.mixer import Mixer
from handrix_core.teaching.sound.voices import SAMPLE_RATE

_GIVE_WAY_SECONDS = 0.05
"""The window paints a new fingering first, which a second busy thread would make several times slower."""
_FEED_MILLISECONDS = 15
_MOST_LAG_SECONDS = 0.08
_RING_OUT_SECONDS = 1.2
_STEP_SECONDS = 1e-3
_TIME_TO_GET_READY_SECONDS = 0.6
_AHEAD_OF_A_HOLD_SECONDS = 0.1
"""What is written cannot be taken back, so this is how late the other hand follows the student's."""


class AudioFeeder(QObject):
    fell_silent = Signal(str)
    """With the reason, or with nothing once there is a device again."""
    prepared = Signal()
    sent = Signal(float, object)
    """With the clock's reading at which a block is due, and its samples."""

    def __init__(self, lesson: Lesson, parent: QObject) -> None:
        super().__init__(parent)
        self.sound = True
        self.metronome = False
        self.count_in = False
        self.open_output: Callable[[], Output] = partial(Speaker, self)
        self.worker = Worker(self, quiet=True)
        self.choices = MixChoices(lesson.state, self)
        self.mixer: Mixer | None = None
        self._lesson, self._transport = lesson, lesson.state.transport
        self._student_plays = self._waits = False
        self._output: Output | None = None
        self._failed = self._watching = False
        self._loaded: Mixer | None = None
        """The last whole mixer, whose samples the next may take over."""
        self._beats: list[Click] = []
        self._counting: list[Click] = []
        """By the clock."""
        self._struck_to: Position | None = None
        self._step: float | None = None
        self._loop = self._transport.loop
        self._head = 0.0
        """The clock's reading at which the next sample is due."""
        self._quiet_at = 0.0
        self._timer = QTimer(self, interval=_FEED_MILLISECONDS)
        self._timer.timeout.connect(self._feed)
        self._transport.lead_in = self._lead_in
        self._transport.jumped.connect(self._restart)
        self._transport.changed.connect(self._follow_loop)
        lesson.solver.analysis_changed.connect(self._prepare)
        lesson.solver.restarted.connect(self.worker.cancel)
        lesson.choices_changed.connect(self._prepare)
        lesson.state.document.replaced.connect(self._forget)
        self.choices.changed.connect(self._prepare)

    def leave_to_student(self, plays: bool, waits: bool) -> None:
        """While the student plays, only the other hand and the backing sound."""
        changed, self._student_plays, self._waits = plays != self._student_plays, plays, waits
        if changed:
            self._forget()
            self._prepare()

    def sound_here(self) -> None:
        """Play just the notes at the playhead, for stepping."""
        self._start(_RING_OUT_SECONDS, step=self._transport.time)

    def play_clicks(self, delays: Sequence[float]) -> list[float]:
        """Returns the clock's reading at each; nothing when they cannot be sounded."""
        self._connect()
        if self._output is None or self.mixer is None:
            return []
        clocks = [time.monotonic() + delay for delay in delays]
        self._start(max(delays) + _RING_OUT_SECONDS, [Click(clock, True) for clock in clocks])
        return clocks

    def stop(self) -> None:
        self._timer.stop()
        if self._output:
            self._output.silence()

    def _forget(self) -> None:
        self.worker.cancel()
        self.mixer, self._beats = None, []

    def _prepare(self) -> None:
        if not self._lesson.solver.is_current:
            return
        take, solo = self._lesson.solver.takes[0], self._lesson.solo
        heard = self._lesson.heard(take)
        if self._student_plays:
            heard = tuple(each for each in take.played_notes if solo not in (None, each.note.hand))
        stand_in = None if self.mixer else self._take_mixer
        self.worker.submit(
            partial(_prepare_sound, take, heard, self.choices.now, self._loaded, stand_in), self._take_whole
        )

    def _take_mixer(self, ready: tuple[Mixer, list[Click]]) -> None:
        self.mixer, self._beats = ready

    def _take_whole(self, ready: tuple[Mixer, list[Click]]) -> None:
        if self.mixer is None or not ready[0].shares_synth_with(self.mixer):
            ready[0].silence()
        self._take_mixer(ready)
        self._loaded = self.mixer
        self.prepared.emit()

    def _lead_in(self) -> float:
        self._failed = False
        self._connect()
        # A piece that has just been opened would lose its first notes.
        ready = 0.0 if self.mixer else _TIME_TO_GET_READY_SECONDS * self._transport.speed
        return ready + (self._transport.time - clicks[0].seconds if (clicks := self._count_in()) else 0.0)

    def _count_in(self) -> list[Click]:
        wanted = (self.count_in or self._student_plays) and not self._waits
        return count_in(self._lesson.state.timeline, self._transport.time) if wanted else []

    def _connect(self) -> None:
        if not self._watching:
            self._watching = True
            watch_outputs(self, self._follow_device)
        if self._output is None and not self._failed:
            try:
                self._output = self.open_output()
            except HandrixError as error:
                self._give_up(error)
            else:
                self.fell_silent.emit("")

    def _disconnect(self) -> None:
        self._timer.stop()
        if isinstance(self._output, Speaker):
            self._output.close()
        self._output = None

    def _give_up(self, error: HandrixError) -> None:
        self._disconnect()
        self._failed = True
        self.fell_silent.emit(f"Playing without sound: {error}.")

    def _follow_device(self) -> None:
        if self._failed or (isinstance(self._output, Speaker) and not self._output.is_default):
            self._disconnect()
            self._failed = False
            self._connect()
            if self._output:
                self._restart()

    def _follow_loop(self) -> None:
        """What has been struck ahead may be on the wrong side of a new loop's end."""
        loop, self._loop = self._loop, self._transport.loop
        if loop != self._loop and self._transport.playing and self._struck_to:
            end = self._loop[1] if self._loop else math.inf
            if self._struck_to > Position(self._transport.round, end):
                self._restart()

    def _restart(self) -> None:
        transport = self._transport
        if transport.playing:
            counted = self._count_in() if transport.waiting else []
            clicks = [Click(transport.clock_at(Position(transport.round, s)), first) for s, first in counted]
            self._start(math.inf, clicks, transport.position)
        elif transport.time < transport.duration:
            self.stop()
        else:
            self._struck_to, self._quiet_at = None, time.monotonic() + _RING_OUT_SECONDS

    def _start(
        self,
        seconds: float,
        clicks: Sequence[Click] = (),
        position: Position | None = None,
        step: float | None = None,
    ) -> None:
        self._connect()
        self.stop()
        if self.mixer:
            self.mixer.silence()
        self._counting, self._struck_to, self._step = list(clicks), position, step
        self._head = time.monotonic()
        self._quiet_at = self._head + seconds
        self._timer.start()
        self._feed()

    def _feed(self) -> None:
        now, mixer = time.monotonic(), self.mixer
        if self._output is None or now > self._quiet_at:
            self.stop()
            return
        if mixer is None:
            return
        if self._head < now - _MOST_LAG_SECONDS:
            self._head = now
        try:
            count = self._output.room()
            if self._waits and self._struck_to:
                count = min(count, round((now + _AHEAD_OF_A_HOLD_SECONDS - self._head) * SAMPLE_RATE))
            if (count := count // 2 * 2) > 0:
                self._strike(mixer, self._head + count / SAMPLE_RATE)
                block = mixer.next_block(count)
                self._output.write(block)
                self.sent.emit(self._head, block)
                self._head += count / SAMPLE_RATE
        except HandrixError as error:
            self._give_up(error)

    def _strike(self, mixer: Mixer, horizon: float) -> None:
        """All that is due before the clock reads `horizon`, round the loop and as far as the hold."""
        transport = self._transport
        mixer.levels = [float(self.sound), *self.choices.now.levels]
        while self._counting and self._counting[0].seconds < horizon:
            clock, accented = self._counting.pop(0)
            if clock > self._head - _MOST_LAG_SECONDS:
                mixer.tick(clock - self._head, accented)
        if self._step is not None:
            mixer.strike(self._step, self._step + _STEP_SECONDS, 0.0, transport.speed)
            self._step = None
        while self._struck_to:
            round_, start = self._struck_to
            last = transport.loop[1] if transport.loop else math.inf
            end = min(last, transport.seconds_at(horizon, round_))
            if transport.hold and transport.hold.round <= round_:
                end = min(end, transport.hold.seconds if transport.hold.round == round_ else start)
            overdue = _MOST_LAG_SECONDS + _AHEAD_OF_A_HOLD_SECONDS * self._waits
            self._strike_span(
                mixer, round_, max(start, transport.seconds_at(self._head - overdue, round_)), end
            )
            if end < last or not transport.loop:
                self._struck_to = Position(round_, max(start, end))
                return
            self._struck_to = Position(round_ + 1, transport.loop[0])

    def _strike_span(self, mixer: Mixer, round_: int, start: float, end: float) -> None:
        transport = self._transport
        if start >= end:
            return
        delay = transport.clock_at(Position(round_, start)) - self._head
        mixer.strike(start, end, delay, transport.speed, transport.loop[1] if transport.loop else math.inf)
        if self.metronome and not self._waits:
            first, stop = (bisect_left(self._beats, (edge - 1e-6,)) for edge in (start, end))
            for seconds, accented in self._beats[first:stop]:
                mixer.tick(delay + (seconds - start) / transport.speed, accented)


def _prepare_sound(
    take: Take,
    played_notes: tuple[PlayedNote, ...],
    chosen: Chosen,
    before: Mixer | None,
    stand_in: Callable[[tuple[Mixer, list[Click]]], None] | None,
    job: Job,
) -> tuple[Mixer, list[Click]]:
    """A piano's samples take seconds to load, so `stand_in` gets the built-in voices meanwhile."""
    if not stand_in:
        time.sleep(_GIVE_WAY_SECONDS)
        job.raise_if_cancelled()
    score, clicks = take.timeline.score, beats(take.timeline)
    mix = chosen.mix(score, take.settings)
    if stand_in and mix.font:
        built_in = Mixer(score, played_notes, replace(mix, font=None))
        if not (before and before.has_loaded(mix.font, built_in.programs)):
            job.deliver(stand_in, (built_in, clicks))
    mixer = Mixer(score, played_notes, mix, before)
    mixer.warm_up(job.progress)
    return mixer, clicks
