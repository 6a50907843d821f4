"""The shape that the hand holds now and the one that comes next."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from handrix.music.diagrams import draw_chord, draw_keys, write
from handrix.music.lesson import Lesson
from handrix_core.music.instrument import Instrument
from handrix_core.music.pitch import pitch_name
from handrix_core.playing.touches import Touch
from handrix_core.teaching.shapes import chord_name, now_and_next

_HEIGHT = 92
_LABEL_WIDTH = 46
_FEWEST_OCTAVES = 3


class ShapeStrip(QWidget):
    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.setAccessibleName("Current and next shape")
        self.setFixedHeight(_HEIGHT)
        self._lesson = lesson
        self._touches: tuple[Touch, ...] = ()
        self.shapes: tuple[list[Touch], list[Touch]] = ([], [])
        lesson.solver.takes_changed.connect(self._take_touches)
        lesson.choices_changed.connect(self._take_touches)
        lesson.state.transport.moved.connect(self._follow)

    def _take_touches(self) -> None:
        takes = self._lesson.solver.takes
        self._touches = self._lesson.heard(takes[0]) if takes else ()
        self._follow(self._lesson.state.transport.time)
        self.update()

    def _follow(self, seconds: float) -> None:
        shapes = now_and_next(self._touches, seconds)
        if shapes != self.shapes:
            self.shapes = shapes
            notes = (f"{pitch_name(touch.note.pitch)} finger {touch.placement.finger}" for touch in shapes[0])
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
                if score.instrument is Instrument.PIANO:
                    box = QRectF(
                        _LABEL_WIDTH,
                        3 + index * _HEIGHT / 2,
                        self.width() - _LABEL_WIDTH - 4,
                        _HEIGHT / 2 - 6,
                    )
                    write(painter, QPointF(_LABEL_WIDTH / 2, box.center().y()), label, 12, ink)
                    draw_keys(painter, box, shape, self._octaves())
                    continue
                placements = [touch.placement for touch in shape]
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
        pitches = [touch.note.pitch for shape in self.shapes for touch in shape] or [60]
        low = min(min(pitches) // 12, 4)
        high = max(max(pitches) // 12 + 1, low + _FEWEST_OCTAVES)
        return range(12 * low, min(12 * high, 128))
