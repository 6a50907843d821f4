"""Finger numbers as both editors and their printed pages draw them."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

from PySide6.QtCore import QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from handrix.music.editing.glyphs import fill_text
from handrix.music.state import MusicState
from handrix.shell.colours import digit_colour, warning_colour
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score

_DIGIT_HEIGHT = 0.62


class Fingers:
    """Placements by note id. `score` is the one that they were solved for."""

    def __init__(self, score: Score, fingering: Fingering | None, second: Fingering | None = None) -> None:
        self.score, self.fingering, self.second_fingering = score, fingering, second

    @property
    def comparing(self) -> bool:
        return self.second_fingering is not None

    @cached_property
    def are_all_written(self) -> bool:
        """On paper, underlining every finger would tell nothing apart."""
        return all(note.finger is not None and note.pin is None for note in self.score.notes)

    def first(self, note: Note) -> Placement | None:
        return self._of(self.fingering, note)

    def second(self, note: Note) -> Placement | None:
        return self._of(self.second_fingering, note)

    def differ(self, note: Note) -> bool:
        first, second = self.first(note), self.second(note)
        return first is not None and second is not None and first[:2] != second[:2]

    def agree(self, other: "Fingers", notes: Iterable[Note]) -> bool:
        """Whether what was drawn for these notes with `other` can stay."""
        if self.score is not other.score or self.comparing != other.comparing:
            return False
        index_of = self.score.index_of
        indices = [index_of[note.id] for note in notes if note.id in index_of]
        return self._placed(indices) == other._placed(indices)

    def _placed(self, indices: list[int]) -> list[list[Placement]]:
        shown = filter(None, (self.fingering, self.second_fingering))
        return [[fingering.placements[index] for index in indices] for fingering in shown]

    def _of(self, fingering: Fingering | None, note: Note) -> Placement | None:
        index = self.score.index_of.get(note.id)
        if fingering is None or index is None:
            return None
        solved = self.score.notes[index]
        same = solved is note or (solved.pitch, solved.string, solved.hand) == (
            note.pitch,
            note.string,
            note.hand,
        )
        return fingering.placements[index] if same else None


class ShownFingers(QObject):
    """`now` keeps the last answer while the solver works on an edit, so that the numbers do not blink."""

    def __init__(self, state: MusicState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self.now = Fingers(state.score, state.fingering, state.second_fingering)
        state.fingering_changed.connect(self._take)
        state.document.replaced.connect(self._forget)

    def _take(self) -> None:
        state = self._state
        if state.fingering is not None:
            self.now = Fingers(state.score, state.fingering, state.second_fingering)

    def _forget(self) -> None:
        self.now = Fingers(self._state.score, None)


def draw_finger(
    painter: QPainter,
    centre: QPointF,
    size: float,
    finger: int | None,
    instrument: Instrument,
    *,
    dark: bool,
    pinned: bool = False,
    written: bool = False,
    differs: bool = False,
) -> None:
    """Draw it in a square of side `size`.

    A pin is a disc, a finger from the file is underlined, a difference is boxed, and a note that no hand can
    play is a warning triangle.
    """
    half = size / 2
    box = QRectF(centre.x() - half, centre.y() - half, size, size)
    colour, paper = _colour(instrument, finger, dark), QColor("#14171B" if dark else "white")
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if finger is None:
        painter.drawPolygon(QPolygonF([QPointF(centre.x(), box.top()), box.bottomRight(), box.bottomLeft()]))
        fill_text(painter, "!", centre.x(), centre.y() + size * 0.14, size * 0.5, paper, bold=True)
        return
    if pinned:
        painter.drawEllipse(box)
    elif written:
        painter.drawRect(
            QRectF(centre.x() - half * 0.62, box.bottom() - size * 0.1, size * 0.62, size * 0.08)
        )
    fill_text(
        painter,
        instrument.finger_label(finger),
        centre.x(),
        centre.y(),
        size * _DIGIT_HEIGHT,
        paper if pinned else colour,
        bold=True,
    )
    if differs:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(QColor("white" if dark else "black"), size * 0.08))
        painter.drawRoundedRect(box, size * 0.15, size * 0.15)


@lru_cache(maxsize=64)
def _colour(instrument: Instrument, finger: int | None, dark: bool) -> QColor:
    return warning_colour(dark) if finger is None else digit_colour(instrument.digit(finger), dark)
