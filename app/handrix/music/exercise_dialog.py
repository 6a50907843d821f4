"""Asks which exercise to write."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QLineEdit, QSpinBox, QWidget

from handrix.music.editing.form import Form
from handrix.shell.widgets import plain_label
from handrix_core.errors import InputError
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.teaching.exercises import Exercise, ExerciseKind, Mode, write_exercise
from handrix_core.teaching.exercises.request import BOXES, HIGHEST_POSITION, MOST_OCTAVES

_KINDS = {
    ExerciseKind.SCALE: "Scale",
    ExerciseKind.ARPEGGIO: "Arpeggio",
    ExerciseKind.CADENCE: "Cadence",
    ExerciseKind.CHROMATIC: "Chromatic scale",
    ExerciseKind.FIVE_FINGER: "Five-finger pattern",
    ExerciseKind.POSITION: "The key's notes in one position",
    ExerciseKind.BOX: "Pentatonic box",
    ExerciseKind.CHANGES: "Chord changes",
}
_MODES = ("Major", "Minor (harmonic)", "Melodic minor", "Natural minor")
_KEYS = "C C♯ D♭ D D♯ E♭ E F F♯ G♭ G G♯ A♭ A A♯ B♭ B"


class ExerciseDialog(Form):
    """It shows the title of what OK would write, or why that cannot be written."""

    def __init__(self, parent: QWidget, instrument: Instrument, take: Callable[[Score], object]) -> None:
        super().__init__(parent, "New exercise")
        self._score: Score | None = None
        self.instrument = self._box("Instrument", [each.capitalize() for each in Instrument])
        self.instrument.setCurrentIndex(list(Instrument).index(instrument))
        self.kind = self._box("Exercise", [])
        self.key = self._box("Key", _KEYS.split())
        self.mode = self._box("Mode", list(_MODES))
        self.octaves = self.number("Octaves", 1, MOST_OCTAVES, 1)
        self.position = self.add("Position", QSpinBox(maximum=HIGHEST_POSITION))
        self.position.setSpecialValueText("The lowest")
        self.box = self.number("Box", 1, BOXES, 1)
        self.chords = self.add("Chords", QLineEdit(placeholderText="The key's own, or such as G D Em C"))
        self.outcome = plain_label()
        self.rows.addRow(self.outcome)
        self._list_kinds()
        self.instrument.currentIndexChanged.connect(self._list_kinds)
        for changed in (
            *(box.currentIndexChanged for box in (self.kind, self.key, self.mode)),
            *(box.valueChanged for box in (self.octaves, self.position, self.box)),
            self.chords.textChanged,
        ):
            changed.connect(self._write)
        self.ask(lambda: take(self._score) if self._score else None)

    def accept(self) -> None:
        if self._score:
            super().accept()

    def _box(self, label: str, names: list[str]) -> QComboBox:
        box = self.add(label, QComboBox())
        box.addItems(names)
        return box

    def _list_kinds(self) -> None:
        fretted, chosen = list(Instrument)[self.instrument.currentIndex()].fretted, self.kind.currentText()
        self.kind.clear()
        self.kind.addItems([name for kind, name in _KINDS.items() if fretted or not kind.needs_frets])
        self.kind.setCurrentText(chosen)
        self._write()

    def _write(self) -> None:
        instrument = list(Instrument)[self.instrument.currentIndex()]
        kind = list(_KINDS)[max(0, self.kind.currentIndex())]
        is_box, is_changes = kind is ExerciseKind.BOX, kind is ExerciseKind.CHANGES
        has_position = instrument.fretted and not (is_box or is_changes or kind is ExerciseKind.CADENCE)
        self.rows.setRowVisible(self.octaves, kind.has_octaves)
        self.rows.setRowVisible(self.position, has_position)
        self.rows.setRowVisible(self.box, is_box)
        self.rows.setRowVisible(self.chords, is_changes)
        try:
            self._score = write_exercise(
                Exercise(
                    kind,
                    instrument,
                    self.key.currentText(),
                    list(Mode)[self.mode.currentIndex()],
                    self.octaves.value(),
                    self.box.value() if is_box else (has_position and self.position.value()) or None,
                    tuple(self.chords.text().replace(",", " ").split()) if is_changes else (),
                )
            )
            self.outcome.setText(self._score.title)
        except InputError as error:
            self._score = None
            self.outcome.setText(f"{error}.")
