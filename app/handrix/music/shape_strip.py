"""The shape that the hand holds now and the one that comes next."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from handrix.music.diagrams import draw_chord, draw_keys, write
from handrix.music.lesson import Lesson
from handrix_core.music.pitch import pitch_name
from handrix_core.playing.contacts import PlayedNote
from handrix_core.teaching.shapes import chord_name, held_shape, now_and_next

_HEIGHT = 92
_LABEL_WIDTH = 46
_FEWEST_OCTAVES = 3


class ShapeStrip(QWidget):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.setAccessibleName("Current and next shape")
        self.setFixedHeight(_HEIGHT)
        self._lesson = lesson
        self._played_notes: tuple[PlayedNote, ...] = ()
        self.shapes: tuple[list[PlayedNote], list[PlayedNote]] = ([], [])
        lesson.solver.takes_changed.connect(self._take_played_notes)
        lesson.choices_changed.connect(self._take_played_notes)
        lesson.state.transport.moved.connect(self._follow)

    def _take_played_notes(self) -> None:
        takes = self._lesson.solver.takes
        self._played_notes = self._lesson.heard(takes[0]) if takes else ()
        self._follow(self._lesson.state.transport.time)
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
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index, (label, shape) in enumerate(zip(("Now", "Next"), self.shapes, strict=True)):
                if not score.instrument.fretted:
                    box = QRectF(
                        _LABEL_WIDTH,
                        3 + index * _HEIGHT / 2,
                        self.width() - _LABEL_WIDTH - 4,
                        _HEIGHT / 2 - 6,
                    )
                    write(painter, QPointF(_LABEL_WIDTH / 2, box.center().y()), label, 12, ink)
                    draw_keys(painter, box, shape, self._octaves())
                    continue
                placements = held_shape([played_note.placement for played_note in shape])
                left = (index + 0.5) * self.width() / 2 - (_LABEL_WIDTH + 104) / 2
                write(painter, QPointF(left + _LABEL_WIDTH / 2 + 4, 32), label, 12, ink)
                write(
                    painter,
                    QPointF(left + _LABEL_WIDTH / 2 + 4, 52),
                    chord_name(score.guitar, placements),
                    13,
                    ink,
                    True,
                )
                draw_chord(
                    painter,
                    QRectF(left + _LABEL_WIDTH, 2, 104, _HEIGHT - 6),
                    score.guitar.string_count,
                    placements,
                    ink,
                )

    def _octaves(self) -> range:
        pitches = [played_note.note.pitch for shape in self.shapes for played_note in shape] or [60]
        low = min(min(pitches) // 12, 4)
        high = max(max(pitches) // 12 + 1, low + _FEWEST_OCTAVES)
        return range(12 * low, min(12 * high, 128))
