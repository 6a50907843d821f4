"""Joins the transport to what the student plays: holds it at each chord, or marks the notes as it passes."""

import time
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from handrix.music.audio.feeder import AudioFeeder
from handrix.music.lesson import Lesson
from handrix.music.play_along.listener import Listener
from handrix.shell.transport import Position
from handrix_core.teaching.listening.attacks import Expected, ExpectedChord, HeardAttack
from handrix_core.teaching.listening.in_time import TimedRound
from handrix_core.teaching.listening.verdicts import Run
from handrix_core.teaching.listening.waiting import WaitingRound

_SETTLE_MILLISECONDS = 40
_ANSWER_SECONDS = 0.15
"""An attack in sound is reported up to this long after it began."""
_JUST_BEFORE = 1e-6


class FollowMode(StrEnum):
    WATCH = "Just watch"
    WAIT = "Wait for me"
    IN_TIME = "In time"


class Finished(NamedTuple):
    run: Run
    mode: FollowMode
    speed: float
    is_clean_round: bool
    """The whole of the loop, without a fault."""


class Following(QObject):
    finished = Signal(object)
    """With a `Finished`, after each round of a loop and whenever playing stops or jumps."""
    changed = Signal()
    """The mode, or the chord that is awaited."""

    def __init__(self, lesson: Lesson, audio: AudioFeeder, parent: QObject) -> None:
        super().__init__(parent)
        self.mode = FollowMode.WATCH
        self.listener = Listener(audio, self)
        self.waiting: WaitingRound | None = None
        self._lesson, self._audio = lesson, audio
        self._state, self._transport = lesson.state, lesson.state.transport
        self._expected: Expected | None = None
        self._timed: dict[int, TimedRound] = {}
        """By the transport's round. Two are open around the loop's end."""
        self._round = 0
        self._is_whole = self._steering = False
        self._loop, self._hand = self._transport.loop, lesson.solo
        self._timer = QTimer(self, interval=_SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._settle)
        self.listener.attacked.connect(self._hear)
        self.listener.changed.connect(self._follow_listener)
        self._listening_as = FollowMode.WATCH
        self._transport.jumping.connect(self._follow_jump)
        self._transport.changed.connect(self._follow_choices)
        self._state.score_changed.connect(self._forget_score)
        lesson.choices_changed.connect(self._follow_choices)

    @property
    def is_listening(self) -> bool:
        return self._listening_as is not FollowMode.WATCH

    def choose(self, mode: FollowMode) -> None:
        self._transport.pause()
        self._finish()
        self.mode = mode
        self._state.show_marks({})
        if mode is FollowMode.WATCH and self.listener.hears_sound:
            self.listener.open(None)
        elif mode is not FollowMode.WATCH and self.listener.input is None:
            self.listener.open_likeliest(keyboard_first=not self._state.score.instrument.fretted)
        self._follow_listener()

    def _follow_listener(self) -> None:
        mode = self.mode if self.listener.input else FollowMode.WATCH
        if mode is not self._listening_as:
            self._finish()
            self._listening_as = mode
            self._audio.leave_to_student(self.is_listening, mode is FollowMode.WAIT)
            if self._transport.playing:
                self._transport.seek(self._transport.time)
        self.changed.emit()

    def _follow_choices(self) -> None:
        if (self._transport.loop, self._lesson.solo) != (self._loop, self._hand):
            self._expected = self._expected if self._lesson.solo == self._hand else None
            self._loop, self._hand = self._transport.loop, self._lesson.solo
            if self.is_listening and self._transport.playing:
                self._transport.seek(self._transport.time)

    def _forget_score(self) -> None:
        self._expected, self.waiting, self._timed, self._transport.hold = None, None, {}, None
        self._state.show_marks({})
        if self.is_listening:
            self._transport.pause()
        self.changed.emit()

    def _follow_jump(self) -> None:
        transport = self._transport
        # At the end of the piece, the last notes may still be on their way.
        if self._steering or (self._timed and not transport.playing and transport.time >= transport.duration):
            return
        self._finish()
        if self.is_listening and transport.playing:
            self._state.show_marks({})
            self._begin(transport.position)

    def _span(self) -> tuple[float, float]:
        return self._transport.loop or (0.0, self._transport.duration + _JUST_BEFORE)

    def _begin(self, position: Position) -> None:
        self._expected = self._expected or Expected(self._state.timeline, self._lesson.solo)
        (first, end), start = self._span(), position.seconds
        if self._listening_as is FollowMode.IN_TIME:
            self._timed[position.round] = TimedRound(self._expected, start, end, self._transport.speed)
            self._timer.start()
            return
        self._round, self._is_whole = position.round, start <= first + _JUST_BEFORE
        self.waiting = WaitingRound(self._expected, start, end, first)
        if self.waiting.is_complete:
            self.waiting = None
            if self._transport.loop and not self._is_whole:
                self._begin(Position(position.round + 1, first))
                return
        self._transport.hold = self._hold()
        self.changed.emit()

    def _hold(self) -> Position | None:
        waiting = self.waiting
        return Position(self._round, waiting.expected.times[waiting.place]) if waiting else None

    def _hear(self, attack: HeardAttack) -> None:
        if self.waiting:
            self._hear_waiting(self.waiting, attack)
        elif self._timed:
            self._hear_in_time(attack)

    def _hear_waiting(self, waiting: WaitingRound, attack: HeardAttack) -> None:
        before, transport = waiting.place, self._transport
        changed = waiting.hear(attack)
        self._mark(waiting, changed)
        if waiting.place != before:
            played = Position(self._round, waiting.expected.times[waiting.place - 1])
            if waiting.is_complete:
                self._report(waiting.run(), self._is_whole)
                self.waiting = None
                if transport.loop:
                    self._begin(Position(self._round + 1, transport.loop[0]))
            if played < transport.position or played.round != transport.round or len(changed) > 1:
                transport.round, self._steering = played.round, True
                transport.hold = played
                transport.seek(played.seconds)
                self._steering = False
            transport.go_on(played, self._hold())
        if changed:
            self.changed.emit()

    def _hear_in_time(self, attack: HeardAttack) -> None:
        clock = attack.time - self.listener.delay

        def in_round(number: int) -> HeardAttack:
            return attack._replace(time=self._transport.seconds_at(clock, number))

        def remoteness(number: int) -> tuple[float, float]:
            round_, placed = self._timed[number], in_round(number)
            return round_.distance(placed), max(round_.start - placed.time, placed.time - round_.end)

        number = min(self._timed, key=remoteness)
        distance, outside = remoteness(number)
        # What is played during the count-in, or after the end, is not held against the student.
        if outside <= 0 or distance < float("inf"):
            self._mark(self._timed[number], self._timed[number].hear(in_round(number)))

    def _settle(self) -> None:
        transport = self._transport
        if transport.loop and transport.playing and transport.round + 1 not in self._timed:
            self._begin(Position(transport.round + 1, transport.loop[0]))
        heard_until = time.monotonic() - self.listener.delay - _ANSWER_SECONDS * self.listener.hears_sound
        for number, round_ in list(self._timed.items()):
            round_.speed, seconds = transport.speed, transport.seconds_at(heard_until, number)
            self._mark(round_, round_.settle(seconds))
            if seconds >= round_.end and round_.is_complete and number in self._timed:
                del self._timed[number]
                self._report(round_.run(), round_.start <= self._span()[0] + _JUST_BEFORE)
        if not self._timed:
            self._timer.stop()

    def _finish(self) -> None:
        rounds: list[WaitingRound | TimedRound] = [*self._timed.values(), *filter(None, [self.waiting])]
        self.waiting, self._timed, self._transport.hold = None, {}, None
        for round_ in rounds:
            run = round_.run()
            if run.wrong or any(verdict.heard for verdict in run.verdicts):
                self._report(run, False)
        if rounds:
            self.changed.emit()

    def _report(self, run: Run, is_whole: bool) -> None:
        is_clean = is_whole and bool(self._transport.loop) and run.is_clean(self.listener.hears_sound)
        if run.verdicts:
            self.finished.emit(Finished(run, self._listening_as, self._transport.speed, is_clean))

    def _mark(self, round_: WaitingRound | TimedRound, indices: Iterable[int]) -> None:
        """A note keeps its mark from the last round until it comes again."""
        chords: dict[int, ExpectedChord] = {index: round_.expected.chords[index] for index in indices}
        if chords:
            stale = {note.id for chord in chords.values() for note, _ in chord.notes}
            marks = {note_id: mark for note_id, mark in self._state.marks.items() if note_id not in stale}
            marks |= {each.note.id: each.mark for index in chords for each in round_.verdicts(index)}
            self._state.show_marks(marks)
