"""Sound, the metronome, looping with a rising speed, and one hand alone."""

from functools import partial

from PySide6.QtWidgets import QLabel, QSpinBox

from handrix.music.audio.feeder import AudioFeeder
from handrix.music.lesson import Lesson
from handrix.shell.transport import SPEEDS
from handrix.shell.widgets import (
    Panel,
    check_box,
    choice_box,
    heading,
    number_box,
    plain_label,
    row,
    show_number,
)
from handrix_core.music.timing import bar_index
from handrix_core.side import Side

_SWITCHES = {"sound": "Play the notes", "metronome": "Metronome", "count_in": "Count in one bar"}
_HANDS = {None: "Both hands", Side.RIGHT: "Right hand alone", Side.LEFT: "Left hand alone"}
_STEPPING = "Alt+Left and Alt+Right step note by note, sounding each."


class PracticePanel(Panel):
    def __init__(self, lesson: Lesson, audio: AudioFeeder) -> None:
        super().__init__("Practise")
        self._lesson, self._state, self._transport = lesson, lesson.state, lesson.state.transport
        self.switches = {
            name: check_box(text, partial(setattr, audio, name), checked=getattr(audio, name))
            for name, text in _SWITCHES.items()
        }
        self.notice = plain_label(faint=True)
        self.notice.hide()
        audio.fell_silent.connect(self._give_notice)
        self.hands = choice_box(
            "Hands", list(_HANDS.values()), lambda index: lesson.choose(solo=list(_HANDS)[index])
        )
        self.first_bar = number_box(
            "First bar of the loop", (1, 1), "", lambda _: self._choose_bars(self.last_bar)
        )
        self.last_bar = number_box(
            "Last bar of the loop", (1, 1), "", lambda _: self._choose_bars(self.first_bar)
        )
        self.looping = check_box(
            "Loop bars", self._loop, "Or select notes and press Ctrl+L, or mark A and B with F6 and F7."
        )
        self.rising = check_box(
            "Faster each round, by", lambda _: None, "Start slowly; each time round the loop is quicker."
        )
        self.rise = number_box("Rise in speed each round", (1, 25), "%", lambda _: None)
        self.top_speed = number_box("Top speed", (100 * SPEEDS[0], 100 * SPEEDS[1]), "%", lambda _: None)
        show_number(self.rise, 5)
        show_number(self.top_speed, 100)
        self.add(heading("Sound"), *self.switches.values(), self.notice, self.hands, heading("Loop"))
        self.add(row(self.looping, self.first_bar, QLabel("to"), self.last_bar), row(self.rising, self.rise))
        self.add(
            row(QLabel("up to a speed of"), self.top_speed),
            heading("Step"),
            plain_label(_STEPPING, faint=True),
        )
        self._transport.looped.connect(self._speed_up)
        self._transport.changed.connect(self._show)
        self._state.score_changed.connect(self._show)
        lesson.choices_changed.connect(self._show)
        self._show()

    def _give_notice(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.show()

    def _show(self) -> None:
        score, loop = self._state.score, self._transport.loop
        self.hands.setVisible(score.instrument.two_handed)
        self.hands.setCurrentIndex(list(_HANDS).index(self._lesson.solo))
        self.looping.setChecked(loop is not None)
        for end, box in enumerate((self.first_bar, self.last_bar)):
            show_number(box, box.value(), highest=len(score.bars))
            if loop:
                show_number(
                    box,
                    1
                    + bar_index(
                        score, self._state.timeline.quarters_at(loop[end] + (-1e-3 if end else 1e-3))
                    ),
                )

    def _choose_bars(self, other: QSpinBox) -> None:
        if self.first_bar.value() > self.last_bar.value():
            show_number(other, (self.first_bar if other is self.last_bar else self.last_bar).value())
        self._loop(True)

    def _loop(self, on: bool) -> None:
        bars = range(self.first_bar.value() - 1, max(self.first_bar.value(), self.last_bar.value()))
        span = self._state.timeline.span_of_bars(bars, self._transport.time) if on else None
        self._transport.set_loop(span)
        if span and not span[0] <= self._transport.time < span[1]:
            self._transport.seek(span[0])

    def _speed_up(self) -> None:
        speed, top = self._transport.speed, self.top_speed.value() / 100
        if self.rising.isChecked() and speed < top:
            self._transport.set_speed(min(top, speed + self.rise.value() / 100))
