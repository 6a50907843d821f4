"""A tab staff under an engraved system, with the same bar lines and each fret under its note."""

from collections import defaultdict

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from handrix.music.editing.fingers import Fingers
from handrix.music.editing.glyphs import fill_text
from handrix.music.notation.engraving import STRING_GAP
from handrix.music.notation.system import System
from handrix_core.music.score import Technique

_DIGIT_HEIGHT, _DIGIT_WIDTH = 1.15, 1.0
_STRING_WIDTH, _BAR_LINE_WIDTH = 0.08, 0.15


def paint_tab_staff(painter: QPainter, system: System, fingers: Fingers, ink: QColor) -> None:
    top, edges = system.engraving.tab_top, system.bar_edges
    heights = [top + STRING_GAP * index for index in range(fingers.score.guitar.string_count)]
    frets: dict[int, dict[float, str]] = defaultdict(dict)
    for note, centre, is_struck in system.heads:
        at = fingers.first(note) or note
        if is_struck and at.string and at.fret is not None:
            x = centre.x() if note.grace else system.x_at(note.onset)
            frets[at.string][x] = "x" if Technique.DEAD in note.techniques else str(at.fret)
    painter.setPen(QPen(ink, _STRING_WIDTH, c=Qt.PenCapStyle.FlatCap))
    for string, y in enumerate(heights, 1):
        left = edges[0]
        for x, text in sorted(frets[string].items()):
            half = _DIGIT_WIDTH * len(text) / 2 + 0.1
            painter.drawLine(QLineF(left, y, max(left, x - half), y))
            fill_text(painter, text, x, y, _DIGIT_HEIGHT, ink)
            left = x + half
        painter.drawLine(QLineF(left, y, edges[-1], y))
    painter.setPen(QPen(ink, _BAR_LINE_WIDTH, c=Qt.PenCapStyle.FlatCap))
    for index, x in enumerate(edges):
        painter.drawLine(QLineF(x, top if index else system.staff_tops[0], x, heights[-1]))
    middle = (top + heights[-1]) / 2
    for offset, letter in enumerate("TAB", -1):
        fill_text(painter, letter, edges[0] + 2, middle + offset * STRING_GAP, 1.1, ink, bold=True)
