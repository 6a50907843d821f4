"""Playing along, sound, the metronome, looping with a rising speed, and one hand alone."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLabel

from handrix.music.audio.feeder import AudioFeeder
from handrix.music.bar_box import BarBox
from handrix.music.lesson import Lesson
from handrix.music.play_along.device_box import DeviceBox
from handrix.music.play_along.following import Finished, Following, FollowMode
from handrix.music.play_along.results import DEFAULT_PUPIL, HistoryBox, ResultBox
from handrix.music.play_along.sound_box import SoundBox
from handrix.shell.preferences import Preferences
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
from handrix_core.music.pitch import pitch_name
from handrix_core.music.timing import bar_index
from handrix_core.side import Side
from handrix_core.teaching.listening.delay import LONGEST_SECONDS

_SWITCHES = {"sound": "Play the notes", "metronome": "Metronome", "count_in": "Count in one bar"}
_HANDS = {None: "Both hands", Side.RIGHT: "Right hand alone", Side.LEFT: "Left hand alone"}
_HANDS_WHILE_LISTENING = (
    "Both hands",
    "My right hand; Handrix plays the left",
    "My left hand; Handrix plays the right",
)
_ADVICE = {
    FollowMode.WAIT: "Press Play. The music stops at each note until you play it.",
    FollowMode.IN_TIME: "Press Play, and come in after one bar of clicks.",
}
_STEPPING = "Alt+Left and Alt+Right step note by note, sounding each."


class PracticePanel(Panel):
    def __init__(self, lesson: Lesson, audio: AudioFeeder) -> None:
        super().__init__("Practise")
        self._lesson, self._state, self._transport = lesson, lesson.state, lesson.state.transport
        self._audio = audio
        self.following = Following(lesson, audio, self)
        self.mode = choice_box(
            "Play along", list(FollowMode), lambda index: self._choose_mode(list(FollowMode)[index])
        )
        self.advice = plain_label()
        self.devices = DeviceBox(self.following.listener, self._transport)
        self.results = ResultBox(lesson, self.following)
        self.history = HistoryBox(lesson, self.following)
        self.sound = SoundBox(lesson.state, audio)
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
        self.first_bar = BarBox(
            "First bar of the loop", self._state.score.bar_numbers, lambda _: self._choose_bars(self.last_bar)
        )
        self.last_bar = BarBox(
            "Last bar of the loop", self._state.score.bar_numbers, lambda _: self._choose_bars(self.first_bar)
        )
        self.looping = check_box(
            "Loop bars", self._loop, "Or select notes and press Ctrl+L, or mark A and B with F6 and F7."
        )
        self.rising = check_box(
            "Faster each round, by",
            lambda _: None,
            "Start slowly; each round is quicker. While you play along, only a clean round counts.",
        )
        self.rise = number_box("Rise in speed each round", (1, 25), "%", lambda _: None)
        self.top_speed = number_box("Top speed", (100 * SPEEDS[0], 100 * SPEEDS[1]), "%", lambda _: None)
        show_number(self.rise, 5)
        show_number(self.top_speed, 100)
        self.add(heading("Play along"), self.mode, self.hands, self.advice, self.devices, self.results)
        self.add(heading("Loop"))
        self.add(row(self.looping, self.first_bar, QLabel("to"), self.last_bar), row(self.rising, self.rise))
        self.add(row(QLabel("up to a speed of"), self.top_speed), self.history)
        self.add(heading("Sound"), *self.switches.values(), self.notice, self.sound)
        self.add(heading("Step"), plain_label(_STEPPING, faint=True))
        self.following.finished.connect(self._after_run)
        self.following.changed.connect(self._show_following)
        self.following.listener.notice.connect(self._say)
        self._transport.looped.connect(self._after_round)
        self._transport.changed.connect(self._show)
        self._state.score_changed.connect(self._show)
        self._state.document.replaced.connect(self._offer_whole_piece)
        lesson.choices_changed.connect(self._show)
        self._offer_whole_piece()
        self._show_following()

    def remember(self, preferences: Preferences) -> None:
        for name, switch in self.switches.items():
            preferences.set(f"music/{name}", switch.isChecked())
        listener = self.following.listener
        preferences.set("music/soundfont", str(self._audio.choices.now.font or ""))
        preferences.set("music/pupil", self.history.pupil_name)
        preferences.set("music/input", listener.preferred)
        preferences.set("music/keyboard_open", bool(listener.input and not listener.hears_sound))
        preferences.set("music/delays", listener.delays)

    def recall(self, preferences: Preferences) -> None:
        """A keyboard is opened again. A microphone never is, until the user asks."""
        for name, switch in self.switches.items():
            if preferences.get(f"music/{name}", switch.isChecked()) != switch.isChecked():
                switch.click()
        if font := preferences.get("music/soundfont", ""):
            self._audio.choices.choose_font(Path(font))
        self.history.pupil.setEditText(preferences.get("music/pupil", DEFAULT_PUPIL))
        listener = self.following.listener
        listener.preferred = preferences.get("music/input", "")
        listener.delays = {
            label: seconds
            for label, seconds in preferences.get("music/delays", dict[str, float]()).items()
            if isinstance(seconds, float) and 0 <= seconds <= LONGEST_SECONDS
        }
        if preferences.get("music/keyboard_open", False):
            found = (
                each for each in listener.find_devices() if each.is_midi and each.label == listener.preferred
            )
            listener.open(next(found, None))

    def _choose_mode(self, mode: FollowMode) -> None:
        self.following.choose(mode)
        if mode is FollowMode.IN_TIME and not self.switches["metronome"].isChecked():
            self.switches["metronome"].click()

    def _show_following(self) -> None:
        following = self.following
        self.mode.setCurrentIndex(list(FollowMode).index(following.mode))
        for index, text in enumerate(_HANDS_WHILE_LISTENING if following.is_listening else _HANDS.values()):
            self.hands.setItemText(index, text)
        awaited = " ".join(map(pitch_name, following.waiting.awaited_pitches)) if following.waiting else ""
        self.advice.setText(f"Waiting for {awaited}" if awaited else _ADVICE.get(following.mode, ""))
        self.advice.setVisible(following.is_listening)

    def _say(self, text: str) -> None:
        if text:
            self._state.message.emit(text)

    def _give_notice(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def _show(self) -> None:
        score, loop = self._state.score, self._transport.loop
        self.hands.setVisible(score.instrument.two_handed)
        self.hands.setCurrentIndex(list(_HANDS).index(self._lesson.solo))
        self.looping.setChecked(loop is not None)
        for end, box in enumerate((self.first_bar, self.last_bar)):
            box.set_numbers(score.bar_numbers)
            if loop:
                inside = loop[end] + (-1e-3 if end else 1e-3)
                box.show_bar(bar_index(score, self._state.timeline.quarters_at(inside)))

    def _offer_whole_piece(self) -> None:
        """Until bars are chosen, in place of the last piece's or of a lone upbeat."""
        self._show()
        if self._transport.loop is None:
            self.first_bar.show_bar(0)
            self.last_bar.show_bar(len(self._state.score.bars) - 1)

    def _choose_bars(self, other: BarBox) -> None:
        if self.first_bar.index > self.last_bar.index:
            other.show_bar((self.first_bar if other is self.last_bar else self.last_bar).index)
        self._loop(True)

    def _loop(self, on: bool) -> None:
        bars = range(self.first_bar.index, max(self.first_bar.index, self.last_bar.index) + 1)
        span = self._state.timeline.span_of_bars(bars, self._transport.time) if on else None
        self._transport.set_loop(span)
        if span and not span[0] <= self._transport.time < span[1]:
            self._transport.seek(span[0])

    def _after_round(self) -> None:
        if not self.following.is_listening:
            self._speed_up()

    def _after_run(self, finished: Finished) -> None:
        if finished.is_clean_round:
            self._speed_up()

    def _speed_up(self) -> None:
        speed, top = self._transport.speed, self.top_speed.value() / 100
        if self.rising.isChecked() and speed < top:
            self._transport.ease_to_speed(min(top, speed + self.rise.value() / 100))
