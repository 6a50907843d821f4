"""One row above the editors: a field for chord names, and the pattern, shapes, key and capo of the song."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLineEdit, QToolButton, QWidget

from handrix.music.chords.shape_dialog import ShapeDialog
from handrix.music.editing.cursor import Cursor
from handrix.music.state import MusicState
from handrix.shell.widgets import button, choice_box
from handrix.shell.worker import Worker
from handrix_core.formats.chord_sheet.sheet import typed_chords
from handrix_core.music.score import Score
from handrix_core.teaching.accompaniment import edits
from handrix_core.teaching.accompaniment.arrange import played_chords
from handrix_core.teaching.accompaniment.patterns import DEFAULT_PATTERN, PATTERNS

_HIGHEST_CAPO = 11


class ChordBar(QWidget):
    left = Signal()
    """Esc hands the keys back to the editor."""

    def __init__(self, state: MusicState, cursor: Callable[[], Cursor]) -> None:
        """`cursor` gives that of the editor in use."""
        super().__init__()
        self._state, self._cursor = state, cursor
        self._worker = Worker(self, quiet=True)
        self._shown: object = None
        self._easiest = 0
        self.field = QLineEdit(placeholderText="Type chords, such as G D Em C, and press Enter")
        self.field.setAccessibleName("Chords to enter")
        self.field.setToolTip(
            "<p>Each gets a bar from the cursor on. For two in a bar, type | G D | Em |.</p>"
        )
        self.field.returnPressed.connect(self._enter)
        self.pattern = choice_box("Strumming or picking pattern", [], self._set_pattern)
        self.pattern.setToolTip("<p>For the selected range, or else the whole song.</p>")
        for name, pattern in PATTERNS.items():
            self.pattern.addItem(pattern.label, name)
        self.pattern.setCurrentIndex(self.pattern.findData(DEFAULT_PATTERN))
        self.shapes = button("Shapes…", self.choose_shape, "Pick another shape for a chord")
        self.down, self.up = self._step_button("−", "down", -1), self._step_button("+", "up", 1)
        self.capo = choice_box(
            "Capo", ["No capo", *(f"Capo {n}" for n in range(1, _HIGHEST_CAPO + 1))], self._move_capo
        )
        self.capo.setToolTip("<p>Play other shapes that sound the same.</p>")
        self.offer = button("", lambda: self._move_capo(self._easiest))
        self.offer.hide()
        for box in (self.pattern, self.capo):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 2, 2, 2)
        layout.setSpacing(4)
        layout.addWidget(self.field, 1)
        for widget in (self.pattern, self.shapes, QLabel(" Key"), self.down, self.up, self.capo, self.offer):
            layout.addWidget(widget)
        state.score_changed.connect(self._follow_score)

    def choose_shape(self, at: Fraction | None = None) -> None:
        score = self._state.score
        if score.instrument.fretted and any(chord.pattern and chord.frets for chord in score.chords):
            ShapeDialog(self._cursor(), self._cursor().at if at is None else at, self)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_score()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def _step_button(self, text: str, direction: str, semitones: int) -> QToolButton:
        step = QToolButton()
        step.setText(text)
        step.setToolTip(f"Transpose {direction} a semitone")
        step.setAccessibleName(step.toolTip())
        step.clicked.connect(lambda: self._transpose(semitones))
        return step

    def _enter(self) -> None:
        cursor, end = self._cursor(), Fraction(0)

        def edit(score: Score) -> Score:
            nonlocal end
            chords = typed_chords(self.field.text(), score, cursor.span.start, self.pattern.currentData())
            end = chords[-1].onset + chords[-1].length
            return edits.enter_chords(score, chords, self._state.settings.level)

        if cursor.apply("Enter chords", edit):
            self.field.clear()
            cursor.place(end)

    def _set_pattern(self, index: int) -> None:
        cursor, pattern = self._cursor(), self.pattern.itemData(index)
        span = cursor.passage[:2] if cursor.passage else None
        cursor.apply(
            "Pattern", lambda score: edits.set_pattern(score, pattern, self._state.settings.level, span)
        )

    def _transpose(self, semitones: int) -> None:
        level = self._state.settings.level
        self._cursor().apply("Transpose", lambda score: edits.transpose_song(score, semitones, level))

    def _move_capo(self, capo: int) -> None:
        level = self._state.settings.level
        self._cursor().apply("Move the capo", lambda score: edits.move_capo(score, capo, level))
        self.capo.setCurrentIndex(self._state.score.guitar.capo)

    def _follow_score(self) -> None:
        score = self._state.score
        shown = (score.instrument, score.guitar, score.chords)
        if not self.isVisible() or shown == self._shown:
            return
        self._shown = shown
        patterns = {score.chords[index].pattern for index in played_chords(score)}
        if len(patterns) == 1:
            (pattern,) = patterns
            if self.pattern.findData(pattern) < 0:
                self.pattern.addItem(f"As written: {pattern}", pattern)
            self.pattern.setCurrentIndex(self.pattern.findData(pattern))
        for index, known in enumerate(PATTERNS.values()):
            self.pattern.setItemText(index, known.label if score.instrument.fretted else known.piano_label)
        for widget in (self.shapes, self.capo):
            widget.setVisible(score.instrument.fretted)
        self.shapes.setEnabled(bool(patterns))
        self.capo.setCurrentIndex(score.guitar.capo)
        self.offer.hide()
        self._worker.submit(lambda _: edits.easiest_capo(score), partial(self._offer, score))

    def _offer(self, score: Score, capo: int) -> None:
        if capo != score.guitar.capo:
            self._easiest = capo
            self.offer.setText(f"Easier with {edits.capo_offer(score, capo, 4)}")
            self.offer.setToolTip(f"<p>The song sounds the same with {edits.capo_offer(score, capo)}.</p>")
            self.offer.show()
