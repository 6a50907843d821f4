"""A piece's original text, with what was taken for music, and controls that correct the reading."""

import re
from dataclasses import replace
from html import escape
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QHelpEvent,
    QShowEvent,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QPlainTextEdit,
    QTextEdit,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from handrix.music.editing.shading import tinted
from handrix.music.editing.tuning_dialog import TUNINGS
from handrix.music.state import MusicState
from handrix.music.text_source import TextSource
from handrix.shell.colours import warning_colour
from handrix.shell.widgets import button, choice_box, number_box, plain_label, show_number
from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab.tuning import is_bass, typed_tuning
from handrix_core.formats.reading import OriginalText, TextPassage
from handrix_core.music.guitar import FRET_COUNT
from handrix_core.music.pitch import pitch_class_name

_TIMES = ("2/4", "3/4", "4/4", "5/4", "6/4", "2/2", "3/8", "5/8", "6/8", "7/8", "9/8", "12/8")
_MOST_MARKED = 2000
_KEY = "Shaded lines are played. Click one to go there, or to leave it out."


class OriginalView(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap, tabChangesFocus=True)
        self.original: OriginalText | None = None
        self.setAccessibleName("Original text")
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        font.setPointSizeF(0.9 * self.font().pointSizeF())
        self.setFont(font)
        self.setTabStopDistance(8 * self.fontMetrics().horizontalAdvance("-"))
        self.setTextInteractionFlags(
            self.textInteractionFlags() | self.textInteractionFlags().TextSelectableByKeyboard
        )

    @property
    def passage(self) -> TextPassage | None:
        """The one at the text cursor."""
        line = self.textCursor().blockNumber()
        return next(
            (p for p in (self.original.passages if self.original else ()) if p.first <= line <= p.last), None
        )

    def show_original(self, original: OriginalText) -> None:
        if not self.original or self.original.text != original.text:
            self.setPlainText(original.text.replace("\u2029", " "))
        self.original = original
        self.mark()

    def go_to(self, line: int, column: int = 0) -> None:
        self.setTextCursor(self._cursor_at(line, column))
        self.centerCursor()

    def mark(self) -> None:
        if not self.original:
            return
        marks, chosen = [], self.passage
        for passage in self.original.passages[:_MOST_MARKED]:
            look = QTextCharFormat()
            look.setProperty(QTextFormat.Property.FullWidthSelection, True)
            colour = self.palette().link().color() if passage.onset is not None else QColor("grey")
            look.setBackground(tinted(colour, 0.3 if passage is chosen else 0.14))
            if not passage.played:
                look.setFontStrikeOut(True)
                look.setForeground(self.palette().placeholderText())
            cursor = self._cursor_at(passage.first, 0)
            end = self.document().findBlockByNumber(passage.last)
            cursor.setPosition(
                min(end.position() + end.length(), self.document().characterCount() - 1),
                QTextCursor.MoveMode.KeepAnchor,
            )
            marks.append(_selection(cursor, look))
        for line, column, _ in self.original.spots[:_MOST_MARKED]:
            look, cursor = QTextCharFormat(), self._cursor_at(line, column)
            look.setBackground(tinted(warning_colour(), 0.4))
            word = re.match(r"[^\s|-]{1,12}|.?", cursor.block().text()[column:])
            cursor.movePosition(
                QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor, len(word[0]) if word else 0
            )
            marks.append(_selection(cursor, look))
        self.setExtraSelections(marks)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() is QEvent.Type.ToolTip and self.original:
            line = self.cursorForPosition(event.pos()).blockNumber()
            causes = dict.fromkeys(cause for at, _, cause in self.original.spots if at == line)
            tip = "".join(f"<p>{escape(text)}</p>" for text in [f"Line {line + 1}", *list(causes)[:5]])
            QToolTip.showText(event.globalPos(), tip, self)
            return True
        return super().viewportEvent(event)

    def _cursor_at(self, line: int, column: int) -> QTextCursor:
        block = self.document().findBlockByNumber(min(line, self.blockCount() - 1))
        cursor = QTextCursor(block)
        cursor.setPosition(block.position() + min(column, block.length() - 1))
        return cursor


def _selection(cursor: QTextCursor, look: QTextCharFormat) -> QTextEdit.ExtraSelection:
    selection: Any = QTextEdit.ExtraSelection()
    selection.cursor, selection.format = cursor, look
    marked: QTextEdit.ExtraSelection = selection
    return marked


class OriginalPanel(QWidget):
    def __init__(self, state: MusicState, source: TextSource) -> None:
        super().__init__()
        self._state, self._source = state, source
        self.text = OriginalView()
        self.strings = choice_box("Guitar or bass", ["Guitar", "Bass"], self._set_strings)
        self.tuning = choice_box("Tuning", [], lambda _: self._set_tuning())
        self.tuning.setEditable(True)
        self.tuning.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.tuning.setToolTip("<p>Choose a tuning, or type its notes from the lowest string.</p>")
        if typed := self.tuning.lineEdit():
            typed.returnPressed.connect(self._set_tuning)
        self.capo = number_box("Capo", (0, FRET_COUNT - 1), "", lambda fret: self._correct(capo=fret))
        self.capo.setPrefix("Capo ")
        self.capo.setSpecialValueText("No capo")
        self.time = choice_box("Metre", _TIMES, self._set_time)
        self.tempo = number_box("Tempo", (10, 999), " bpm", lambda tempo: self._correct(tempo=float(tempo)))
        self.leave_out = button("Leave out", self._toggle_passage)
        self._hint = plain_label(_KEY, faint=True)
        controls, below = QHBoxLayout(), QHBoxLayout()
        for widget in (self.strings, self.tuning, self.capo, self.time, self.tempo):
            controls.addWidget(widget, int(widget is self.tuning))
            widget.setToolTip(
                widget.toolTip() or f"{widget.accessibleName()}: change it if it was read wrongly"
            )
        below.addWidget(self._hint, 1)
        below.addWidget(self.leave_out)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.setSpacing(2)
        layout.addLayout(controls)
        layout.addWidget(self.text, 1)
        layout.addLayout(below)
        self.text.cursorPositionChanged.connect(self._follow_text_cursor)
        source.changed.connect(self._show_reading)

    def showEvent(self, event: QShowEvent) -> None:
        self._show_reading()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange:
            self.text.mark()

    def _show_reading(self) -> None:
        reading = self._source.reading
        if not (self.isVisible() and reading and reading.original):
            return
        guitar, score = reading.original.guitar, reading.score
        with QSignalBlocker(self.text):
            self.text.show_original(reading.original)
        self.strings.setCurrentIndex(int(is_bass(guitar.tuning)))
        any_count = not any(passage.is_staff and passage.played for passage in reading.original.passages)
        named = {
            name: each for name, each in TUNINGS.items() if any_count or len(each) == guitar.string_count
        }
        self.tuning.clear()
        self.tuning.addItems(list(named))
        spelled = " ".join(map(pitch_class_name, reversed(guitar.tuning)))
        self.tuning.setCurrentText(
            next((name for name, each in named.items() if each == guitar.tuning), spelled)
        )
        show_number(self.capo, guitar.capo)
        time = "{}/{}".format(*score.bars[0].time)
        if self.time.findText(time) < 0:
            self.time.addItem(time)
        self.time.setCurrentText(time)
        show_number(self.tempo, score.tempos[0].quarters_per_minute)
        self._show_passage()

    def _show_passage(self) -> None:
        passage = self.text.passage
        self.leave_out.setEnabled(passage is not None)
        self.leave_out.setText("Play it" if passage and not passage.played else "Leave out")
        if passage is None:
            self._hint.setText(_KEY)
            return
        what = "a staff" if passage.is_staff else "chords"
        fate = (
            "left out"
            if not passage.played
            else "played"
            if passage.onset is not None
            else "not in this part"
        )
        self._hint.setText(f"Lines {passage.first + 1} to {passage.last + 1}: {what}, {fate}.")

    def _follow_text_cursor(self) -> None:
        self._show_passage()
        self.text.mark()
        if (passage := self.text.passage) and passage.onset is not None:
            transport = self._state.transport
            transport.seek(self._state.timeline.seconds_at(passage.onset, transport.time))

    def _correct(self, **changes: Any) -> None:
        self._source.correct(replace(self._source.corrections, **changes))

    def _set_strings(self, index: int) -> None:
        self._correct(bass=bool(index), tuning=None)

    def _set_tuning(self) -> None:
        text = self.tuning.currentText()
        try:
            self._correct(tuning=TUNINGS.get(text) or typed_tuning(text))
        except InputError as error:
            self._state.message.emit(f"Not changed: {error}.")

    def _set_time(self, index: int) -> None:
        self._correct(time=tuple(map(int, self.time.itemText(index).split("/"))))

    def _toggle_passage(self) -> None:
        if passage := self.text.passage:
            now, line = self._source.corrections, {passage.first}
            if passage.played:
                self._correct(left_out=now.left_out | line, played=now.played - line)
            else:
                self._correct(left_out=now.left_out - line, played=now.played | line)
