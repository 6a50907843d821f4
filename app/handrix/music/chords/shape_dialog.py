"""Offers a chord's shapes as diagrams, easiest first, with the fingers for this hand."""

from fractions import Fraction

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QWidget

from handrix.music.diagrams import draw_chord
from handrix.music.editing.cursor import Cursor
from handrix.music.editing.form import Form
from handrix_core.fingering.result import Placement
from handrix_core.teaching.accompaniment.edits import set_shape
from handrix_core.teaching.accompaniment.guitar_voicings import Shape
from handrix_core.teaching.accompaniment.other_shapes import other_shapes, shape_text

_DIAGRAM = QSize(112, 104)
_CELL = QSize(132, 132)
_COLUMNS, _ROWS = 4, 2


class ShapeDialog(Form):
    def __init__(self, cursor: Cursor, at: Fraction, parent: QWidget) -> None:
        super().__init__(parent, "Chord shapes")
        self._cursor, self._score = cursor, cursor.state.score
        self._played = [i for i, chord in enumerate(self._score.chords) if chord.pattern and chord.frets]
        self._here = max(
            (i for i in self._played if self._score.chords[i].onset <= at), default=self._played[0]
        )
        self._shapes: list[Shape] = []
        self.name = self.add("Chord", QComboBox())
        self.name.addItems(list(dict.fromkeys(self._score.chords[index].name for index in self._played)))
        self.name.setCurrentText(self._score.chords[self._here].name)
        self.diagrams = QListWidget()
        self.diagrams.setViewMode(QListWidget.ViewMode.IconMode)
        self.diagrams.setIconSize(_DIAGRAM)
        self.diagrams.setGridSize(_CELL)
        self.diagrams.setMovement(QListWidget.Movement.Static)
        self.diagrams.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.diagrams.setMinimumSize(_COLUMNS * _CELL.width() + 28, _ROWS * _CELL.height() + 8)
        self.diagrams.setAccessibleName("Shapes, easiest first")
        self.rows.addRow(self.diagrams)
        self.only_here = self.tick("Only at this place", False)
        self.automatic = self.tick("Leave the shape to the level and the neighbouring chords", False)
        self._show_shapes()
        self.name.currentIndexChanged.connect(self._show_shapes)
        self.automatic.toggled.connect(self.diagrams.setDisabled)
        self.diagrams.itemDoubleClicked.connect(self.accept)
        self.ask(self._apply)
        self.diagrams.setFocus()

    @property
    def _indices(self) -> list[int]:
        named = [index for index in self._played if self._score.chords[index].name == self.name.currentText()]
        return sorted(named, key=lambda index: index != self._here)

    def _show_shapes(self) -> None:
        first = self._indices[0]
        self.only_here.setEnabled(first == self._here)
        symbol = self._score.chords[first]
        found = other_shapes(symbol, self._score.guitar, self._cursor.state.settings, _COLUMNS * _ROWS)
        self._shapes = list(found)
        self.diagrams.clear()
        for frets, placements in found.items():
            self.diagrams.addItem(QListWidgetItem(self._diagram(placements), shape_text(frets)))
        self.diagrams.setCurrentRow(self._shapes.index(symbol.frets))

    def _diagram(self, placements: tuple[Placement, ...]) -> QIcon:
        ratio = self.devicePixelRatioF()
        picture = QPixmap(_DIAGRAM * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(self.palette().base().color())
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            box = QRectF(0, 2, _DIAGRAM.width() - 8, _DIAGRAM.height() - 6)
            draw_chord(
                painter, box, self._score.guitar.string_count, placements, self.palette().text().color()
            )
        return QIcon(picture)

    def _apply(self) -> None:
        frets = None if self.automatic.isChecked() else self._shapes[self.diagrams.currentRow()]
        indices = (
            self._indices[:1] if self.only_here.isEnabled() and self.only_here.isChecked() else self._indices
        )
        level = self._cursor.state.settings.level
        self._cursor.apply("Chord shape", lambda score: set_shape(score, sorted(indices), frets, level))
