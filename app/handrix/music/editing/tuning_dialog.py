"""Asks for a guitar's tuning and capo."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QWidget

from handrix.music.editing.cursor import Cursor
from handrix.music.editing.form import Form
from handrix_core.music.edits.pitches import set_guitar
from handrix_core.music.guitar import (
    BASS_TUNING,
    EIGHT_STRING_TUNING,
    FIVE_STRING_BASS_TUNING,
    FRET_COUNT,
    SEVEN_STRING_TUNING,
    STANDARD_TUNING,
    STRING_COUNTS,
    UKULELE_TUNING,
)
from handrix_core.music.pitch import pitch_name
from handrix_core.music.score import Score
from handrix_core.teaching.accompaniment.edits import on_other_guitar

TUNINGS = {
    "Standard": STANDARD_TUNING,
    "Drop D": (64, 59, 55, 50, 45, 38),
    "Half a step down": (63, 58, 54, 49, 44, 39),
    "A whole step down": (62, 57, 53, 48, 43, 38),
    "DADGAD": (62, 57, 55, 50, 45, 38),
    "Open G": (62, 59, 55, 50, 43, 38),
    "Open D": (62, 57, 54, 50, 45, 38),
    "Lute (string 3 to F♯)": (64, 59, 54, 50, 45, 40),
    "Seven strings": SEVEN_STRING_TUNING,
    "Eight strings": EIGHT_STRING_TUNING,
    "Bass": BASS_TUNING,
    "Five-string bass": FIVE_STRING_BASS_TUNING,
    "Ukulele": UKULELE_TUNING,
}
_FOURTH = 5
_PITCHES = range(12, 89)


class TuningDialog(Form):
    def __init__(self, cursor: Cursor, parent: QWidget) -> None:
        super().__init__(parent, "Tuning and capo")
        self._cursor, guitar = cursor, cursor.state.score.guitar
        self._pitches = range(min(_PITCHES[0], *guitar.tuning), max(_PITCHES[-1], *guitar.tuning) + 1)
        self.named = self.add("Tuning", QComboBox(placeholderText="Another tuning"))
        self.named.addItems(list(TUNINGS))
        self.capo = self.number("Capo at fret", 0, FRET_COUNT - 1, guitar.capo)
        self.capo.setSpecialValueText("No capo")
        choices = [
            ("Keep their frets, and sound different", True),
            ("Keep their sound, on other frets", False),
        ]
        self._keep_frets = self.choice("The notes", choices, True)
        self.count = self.number("Strings", STRING_COUNTS[0], STRING_COUNTS[-1], guitar.string_count)
        self.strings = [self.add(f"String {number + 1}", QComboBox()) for number in range(STRING_COUNTS[-1])]
        for box in self.strings:
            box.addItems([pitch_name(pitch) for pitch in self._pitches])
        self._show(guitar.tuning)
        for box in self.strings:
            box.currentIndexChanged.connect(self._follow_strings)
        self.count.valueChanged.connect(self._follow_strings)
        self.named.textActivated.connect(lambda name: self._show(TUNINGS[name]))
        self.ask(self._apply)

    @property
    def _tuning(self) -> tuple[int, ...]:
        return tuple(self._pitches[box.currentIndex()] for box in self.strings[: self.count.value()])

    def _show(self, tuning: tuple[int, ...]) -> None:
        spare = [max(_PITCHES[0], tuning[-1] - _FOURTH * step) for step in range(1, len(self.strings))]
        for box, pitch in zip(self.strings, [*tuning, *spare], strict=False):
            box.setCurrentIndex(self._pitches.index(pitch))
        self.count.setValue(len(tuning))
        self._follow_strings()

    def _follow_strings(self) -> None:
        for index, box in enumerate(self.strings):
            self.rows.setRowVisible(box, index < self.count.value())
        known = list(TUNINGS.values())
        self.named.setCurrentIndex(known.index(self._tuning) if self._tuning in known else -1)

    def _apply(self) -> None:
        guitar = replace(self._cursor.state.score.guitar, tuning=self._tuning, capo=self.capo.value())
        keep_frets, level = self._keep_frets(), self._cursor.state.settings.level

        def edit(score: Score) -> Score:
            moved = set_guitar(score, guitar, keep_frets=keep_frets)
            return on_other_guitar(score, moved, level, keep_frets=keep_frets)

        self._cursor.apply("Tuning and capo", edit)
