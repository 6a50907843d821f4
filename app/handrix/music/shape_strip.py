"""The shape that the hand holds now and the one that comes next."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from handrix.music.diagrams import draw_chord, draw_keys, write
from handrix.music.lesson import Lesson
from handrix_core.music.pitch import pitch_name
from handrix_core.playing.contacts import PlayedNote
from handrix_core.teaching.shapes import held_shape, now_and_next, sounding_name

_HEIGHT = 92
_LABEL_WIDTH, _CAPTION_HEIGHT = 46, 24
_CHORDS_WIDTH, _KEYS_WIDTH = 136, 270
_FEWEST_OCTAVES = 3


class ShapeStrip(QWidget):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.setAccessibleName("Current and next shape")
        self._is_upright = False
        self._lesson = lesson
        self._played_notes: tuple[PlayedNote, ...] = ()
        self._setting: object = None
        self.shapes: tuple[list[PlayedNote], list[PlayedNote]] = ([], [])
        lesson.solver.takes_changed.connect(self._take_played_notes)
        lesson.choices_changed.connect(self._take_played_notes)
        lesson.state.transport.moved.connect(self._follow)
        lesson.state.document.replaced.connect(self.updateGeometry)

    def set_upright(self, upright: bool) -> None:
        """One diagram above the other in a narrow column, or else a low strip."""
        self._is_upright = upright
        policies = (QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setSizePolicy(policies[upright], policies[not upright])
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(_CHORDS_WIDTH if self._lesson.state.score.instrument.fretted else _KEYS_WIDTH, _HEIGHT)

    def _take_played_notes(self) -> None:
        takes = self._lesson.solver.takes
        self._played_notes = self._lesson.heard(takes[0]) if takes else ()
        self._follow(self._lesson.state.transport.time)
        # All that is painted beside the shapes.
        setting = [(t.label, t.timeline.score.instrument, t.timeline.score.guitar) for t in takes]
        if setting != self._setting:
            self._setting = setting
            self.update()

    def _follow(self, seconds: float) -> None:
        shapes = now_and_next(self._played_notes, seconds)
        if shapes != self.shapes:
            self.shapes = shapes
            notes = (
                f"{pitch_name(played_note.note.pitch)} finger {played_note.placement.finger}"
                for played_note in shapes[0]
            )
            self.setAccessibleDescription(", ".join(notes))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        takes = self._lesson.solver.takes
        if not takes:
            return
        score = takes[0].timeline.score
        ink = self.palette().windowText().color()
        owner = takes[0].label if self._is_upright and len(takes) > 1 else ""
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if owner:
                fitted = self.fontMetrics().elidedText(owner, Qt.TextElideMode.ElideRight, self.width() - 8)
                write(painter, QPointF(self.width() / 2, _CAPTION_HEIGHT / 2), fitted, 12, ink)
            for index, (label, shape) in enumerate(zip(("Now", "Next"), self.shapes, strict=True)):
                caption, box = self._places(index, score.instrument.fretted, _CAPTION_HEIGHT * bool(owner))
                if not score.instrument.fretted:
                    write(painter, caption, label, 12, ink)
                    draw_keys(painter, box, shape, self._octaves())
                    continue
                sounding = [played_note.placement for played_note in shape]
                name = sounding_name(score.guitar, sounding)
                if self._is_upright:
                    write(painter, caption, f"{label}: {name}" if name else label, 12, ink, bool(name))
                else:
                    write(painter, caption, label, 12, ink)
                    write(painter, caption + QPointF(0, 20), name, 13, ink, True)
                draw_chord(painter, box, score.guitar.string_count, held_shape(sounding), ink)

    def _places(self, index: int, fretted: bool, margin: int) -> tuple[QPointF, QRectF]:
        """The centre of a diagram's caption, and its box. `margin` is kept free at the top of a column."""
        width = self.width()
        if self._is_upright:
            half = (self.height() - margin) / 2
            height = min(_CAPTION_HEIGHT + (_HEIGHT + 16 if fretted else 60), half - 8)
            top = margin + half + (4 if index else -4 - height)
            box = QRectF(6, top + _CAPTION_HEIGHT, width - (20 if fretted else 12), height - _CAPTION_HEIGHT)
            return QPointF(width / 2 + 3 * fretted, top + _CAPTION_HEIGHT / 2), box
        if fretted:
            left = (index + 0.5) * width / 2 - (_LABEL_WIDTH + 104) / 2
            return QPointF(left + _LABEL_WIDTH / 2 + 4, 32), QRectF(left + _LABEL_WIDTH, 2, 104, _HEIGHT - 6)
        box = QRectF(_LABEL_WIDTH, 3 + index * _HEIGHT / 2, width - _LABEL_WIDTH - 4, _HEIGHT / 2 - 6)
        return QPointF(_LABEL_WIDTH / 2, box.center().y()), box

    def _octaves(self) -> range:
        pitches = [played_note.note.pitch for shape in self.shapes for played_note in shape] or [60]
        low = min(min(pitches) // 12, 4)
        high = max(max(pitches) // 12 + 1, low + _FEWEST_OCTAVES)
        return range(12 * low, min(12 * high, 128))
