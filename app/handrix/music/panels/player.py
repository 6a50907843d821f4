"""The sliders that describe the player."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from handrix.music.lesson import Lesson
from handrix.music.panels.guitar_options import GuitarOptions
from handrix.music.panels.hand_dialog import HandDialog
from handrix.shell.widgets import (
    Panel,
    ValueSlider,
    button,
    check_box,
    choice_box,
    heading,
    plain_label,
    preset_button,
    row,
)
from handrix_core.body.profile import HAND_LENGTHS
from handrix_core.fingering.settings import Level, Method, Picking, Skill
from handrix_core.instruments.interface import methods_of
from handrix_core.music.instrument import Instrument
from handrix_core.side import Digit
from handrix_core.teaching.skills import simulation_notice, skill_of, with_skill

METHOD_NAMES = {
    Method.OPTIMAL: "Best overall",
    Method.HANDRIX: "Handrix paper",
    Method.KIM: "Kim, by posture",
}
_LEVEL_HINTS = {
    Level.BEGINNER: "Stays in position, uses the textbook shapes, and avoids barres and changes of finger.",
    Level.ADVANCED: "Leaves a position or a shape where that is easier or sounds better, as an editor would.",
}
_PICKINGS = {None: "Fingers or pick: guess", Picking.FINGERS: "With the fingers", Picking.PICK: "With a pick"}
_WINDOWS = (0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, math.inf)
_EFFORTS = (0.2, 0.3, 0.5, 0.7, 0.85, 1, 1.1, 1.3, 1.5, 2, 2.5, 3, 4, 6, 10, 20, 50, 100, 1000)


def _describe_window(notes: float) -> str:
    return (
        "whole piece" if math.isinf(notes) else {0: "none", 1: "1 note"}.get(int(notes), f"{notes:g} notes")
    )


class PlayerPanel(Panel):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__("Player")
        self._lesson, self._state = lesson, lesson.state
        self.levels = {
            level: preset_button(level.capitalize(), partial(self._choose_level, level), hint)
            for level, hint in _LEVEL_HINTS.items()
        }
        hint = (
            "Sets the look-ahead and the efforts. Only Expert is advice; the others show how players stumble."
        )
        self.presets = {s: preset_button(s.capitalize(), partial(self._choose_skill, s), hint) for s in Skill}
        hint = "How many notes or chords the player reads past the one being played (W in the papers)."
        self.look_ahead = ValueSlider("Look-ahead", hint, _WINDOWS, _describe_window)
        self.look_ahead.changed.connect(self._move_look_ahead)
        self.efforts = {digit: self._effort_slider(digit) for digit in Digit}
        hint = "The cost of moving the wrist. Raise it, and the hand shifts less and stretches more."
        self.wrist = ValueSlider("Shifting effort", hint, _EFFORTS, "×{:g}".format)
        self.wrist.changed.connect(lambda effort: self._change(self.wrist, wrist_effort=effort))
        lengths = range(int(HAND_LENGTHS[0]), int(HAND_LENGTHS[1]) + 1, 5)
        self.hand_size = ValueSlider(
            "Hand size", "From the wrist crease to the middle fingertip.", lengths, "{:g} mm".format
        )
        self.hand_size.changed.connect(self._resize_hand)
        self.my_hand = button(
            "My hand…", self.describe_hand, "Measure a hand, mark weak fingers, and keep one for each pupil."
        )
        self._hand_note = plain_label(faint=True)
        self.method = choice_box("Method", [], self._choose_method)
        self.method.setToolTip("<p>Best overall searches exactly. The other is the paper's own method.</p>")
        self.picking = choice_box("Picking", list(_PICKINGS.values()), self._choose_picking)
        self.picking.setToolTip("<p>What sounds the strings. Marks written in the file are kept.</p>")
        self.keep_written = check_box(
            "Keep the file's fingers", self._keep_written, "Off: solve as if the file gave none."
        )
        hint = "Idle fingers are dragged along by the playing ones, as in a real hand. Switch it to compare."
        self.sympathy_on = check_box(
            "Sympathetic motion", lambda on: lesson.choose(sympathy_on=on), hint, True
        )
        hint = "How far idle fingers follow. It falls as skill rises."
        self.sympathy = ValueSlider("Amount", hint, [step / 10 for step in range(11)], "{:.0%}".format)
        self.sympathy.changed.connect(lambda amount: lesson.choose(sympathy_amount=amount))
        self.add(
            heading("Advice for"),
            row(*self.levels.values()),
            GuitarOptions(self._state),
            self.picking,
            heading("Simulate a player"),
        )
        self.add(
            row(*self.presets.values()), self.look_ahead, *self.efforts.values(), self.wrist, self.hand_size
        )
        self.add(
            row(self.my_hand, self.method),
            self._hand_note,
            self.keep_written,
            self.sympathy_on,
            self.sympathy,
        )
        self._state.document.changed.connect(self._show)
        self._state.score_changed.connect(self._suit_score)
        lesson.choices_changed.connect(self._show)
        self._suit_score()
        self._show()

    @property
    def _instrument(self) -> Instrument:
        return self._state.score.instrument

    def describe_hand(self) -> None:
        dialog = HandDialog(self._state.settings.hand, self)
        dialog.accepted.connect(
            lambda: self._state.edit_settings("My hand", replace(self._state.settings, hand=dialog.hand))
        )
        dialog.open()

    def _effort_slider(self, digit: Digit) -> ValueSlider:
        name = "thumb" if digit is Digit.THUMB else f"{digit} finger"
        hint = f"How hard the {name} is to use (λ in the papers). Raise it, and the others take over."
        slider = ValueSlider(f"{name.capitalize()} effort", hint, _EFFORTS, "×{:g}".format)
        slider.changed.connect(partial(self._move_effort, digit))
        return slider

    def _suit_score(self) -> None:
        self.method.clear()
        self.method.addItems([METHOD_NAMES[method] for method in methods_of(self._instrument)])
        self.picking.setVisible(self._instrument.fretted)
        self.keep_written.setVisible(
            any(note.finger is not None or note.pluck for note in self._state.score.notes)
        )

    def _show(self) -> None:
        settings, digits = self._state.settings, self._instrument.digits
        skill = skill_of(settings, self._instrument)
        for each, preset in self.presets.items():
            preset.setChecked(each is skill)
        for level, choice in self.levels.items():
            choice.setChecked(level is settings.level)
        self.look_ahead.show_value(math.inf if settings.window is None else settings.window)
        for digit, slider in self.efforts.items():
            slider.setVisible(digit in digits)
            if digit in digits:
                slider.label.setText(f"{slider.slider.accessibleName()} ({digits.index(digit) + 1})")
                slider.show_value(settings.efforts[digits.index(digit)])
        self.wrist.show_value(settings.wrist_effort)
        self.hand_size.show_value(settings.hand.length)
        marked = (("Weak", settings.hand.weak), ("Not used", settings.hand.unusable))
        notes = [
            f"{word}: {', '.join(' '.join(pair) for pair in sorted(pairs))}."
            for word, pairs in marked
            if pairs
        ]
        self._hand_note.setText(" ".join(notes))
        self._hand_note.setVisible(bool(notes))
        self.method.setCurrentIndex(methods_of(self._instrument).index(settings.method))
        self.picking.setCurrentIndex(list(_PICKINGS).index(settings.picking))
        self.keep_written.setChecked(not settings.ignore_written)
        self.sympathy.show_value(self._lesson.sympathy)
        self.sympathy.setEnabled(self._lesson.sympathy_on)

    def _change(self, slider: ValueSlider, **changes: Any) -> None:
        settings = replace(self._state.settings, **changes)
        self._state.edit_settings(
            slider.slider.accessibleName(), settings, gesture=(id(slider), slider.drags)
        )

    def _choose_level(self, level: Level) -> None:
        """Asking for advice also ends a simulation of a stumbling player."""
        settings = self._state.settings
        if simulation_notice(settings, self._instrument):
            settings = with_skill(settings, self._instrument, Skill.EXPERT)
        self._state.edit_settings(level.capitalize(), replace(settings, level=level))
        self._show()

    def _choose_skill(self, skill: Skill) -> None:
        self._state.edit_settings(
            skill.capitalize(), with_skill(self._state.settings, self._instrument, skill)
        )
        self._show()

    def _move_look_ahead(self, notes: float) -> None:
        self._change(self.look_ahead, window=None if math.isinf(notes) else int(notes))

    def _move_effort(self, digit: Digit, effort: float) -> None:
        efforts = list(self._state.settings.efforts)
        efforts[self._instrument.digits.index(digit)] = effort
        self._change(self.efforts[digit], efforts=tuple(efforts))

    def _resize_hand(self, length: float) -> None:
        self._change(self.hand_size, hand=self._state.settings.hand.resized(length))

    def _choose_method(self, index: int) -> None:
        self._state.edit_settings(
            "Method", replace(self._state.settings, method=methods_of(self._instrument)[index])
        )

    def _choose_picking(self, index: int) -> None:
        self._state.edit_settings("Picking", replace(self._state.settings, picking=list(_PICKINGS)[index]))

    def _keep_written(self, keep: bool) -> None:
        self._state.edit_settings(
            "The file's fingers", replace(self._state.settings, ignore_written=not keep)
        )
