"""What stands above the music on the first page: the title, a comparison's table and the chord diagrams."""

from textwrap import wrap

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from handrix.music.diagrams import draw_chord, write
from handrix.shell.colours import digit_colour
from handrix_core.fingering.result import Fingering
from handrix_core.music.pitch import pitch_class_name
from handrix_core.music.score import Score
from handrix_core.teaching.compare import Comparison
from handrix_core.teaching.shapes import chord_name, chord_shapes

INK, FAINT = QColor("black"), QColor("#555555")
_DIAGRAM_WIDTH, _DIAGRAM_HEIGHT = 62.0, 56.0
_DIAGRAM_ROWS = 2
_ROW_HEIGHT = 10.5
_CAUTION_LETTERS = 90


def draw_front_matter(
    painter: QPainter,
    width: float,
    score: Score,
    fingering: Fingering,
    comparison: Comparison | None,
    caution: str,
) -> float:
    """In points. Returns the height that it took."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    y = _line(painter, width, 0.0, score.title or "Untitled", 19, INK, bold=True)
    details = [score.composer]
    if score.instrument.fretted:
        details.append("Tuning " + " ".join(map(pitch_class_name, reversed(score.guitar.tuning))))
        details.append(f"Capo {score.guitar.capo}" if score.guitar.capo else "")
    y = _line(painter, width, y, "  ·  ".join(filter(None, details)), 10, FAINT)
    for line in wrap(caution, _CAUTION_LETTERS):
        y = _line(painter, width, y, line, 10, INK, bold=True)
    digits = score.instrument.digits
    for number, digit in enumerate(digits, 1):
        x = width / 2 + (number - (len(digits) + 1) / 2) * 54
        write(painter, QPointF(x, y + 6), f"{number} {digit}", 8.5, digit_colour(digit, False), True)
    y += 18
    if comparison:
        y = _draw_table(painter, width, y, comparison)
    if score.instrument.fretted:
        y = _draw_chords(painter, width, y, score, fingering)
    return y + 4


def _line(
    painter: QPainter, width: float, y: float, text: str, size: float, colour: QColor, bold: bool = False
) -> float:
    font = painter.font()
    font.setPixelSize(40)
    font.setBold(bold)
    text = QFontMetricsF(font).elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, 3800)
    fitted = min(size, 40 * width / max(1.0, QFontMetricsF(font).horizontalAdvance(text)))
    write(painter, QPointF(width / 2, y + size * 0.7), text, fitted, colour, bold)
    return y + size * 1.5


def _draw_table(painter: QPainter, width: float, y: float, comparison: Comparison) -> float:
    first, second = (side.label for side in comparison.sides)
    differing = len(comparison.differences)
    summary = (
        f"Numbers nearer the notes (A): {first}. Further out (B): {second}. Notes that differ: {differing}."
    )
    y = _line(painter, width, y, summary, 9, INK)
    rows = comparison.table()
    half = -(-len(rows) // 2)
    for column, part in enumerate((rows[:half], rows[half:])):
        left = column * width / 2
        for index, cells in enumerate([("", first, second), *part]):
            for share, text in zip((0.11, 0.28, 0.42), cells, strict=True):
                write(
                    painter,
                    QPointF(left + share * width, y + (index + 0.5) * _ROW_HEIGHT),
                    text,
                    7.5,
                    INK,
                    index == 0,
                )
        painter.setPen(QPen(FAINT, 0.4))
        painter.drawLine(QPointF(left + 6, y + _ROW_HEIGHT), QPointF(left + width / 2 - 6, y + _ROW_HEIGHT))
    return _line(painter, width, y + (half + 1.3) * _ROW_HEIGHT, comparison.model, 7.5, FAINT) + 4


def _draw_chords(painter: QPainter, width: float, y: float, score: Score, fingering: Fingering) -> float:
    per_row = max(1, int(width // _DIAGRAM_WIDTH))
    shapes = chord_shapes(score, fingering, per_row * _DIAGRAM_ROWS)
    for start in range(0, len(shapes), per_row):
        row = shapes[start : start + per_row]
        for index, shape in enumerate(row):
            left = (width - len(row) * _DIAGRAM_WIDTH) / 2 + index * _DIAGRAM_WIDTH
            write(
                painter,
                QPointF(left + _DIAGRAM_WIDTH * 0.58, y + 5),
                chord_name(score.guitar, shape),
                9,
                INK,
                True,
            )
            draw_chord(
                painter,
                QRectF(left, y + 10, _DIAGRAM_WIDTH, _DIAGRAM_HEIGHT),
                score.guitar.string_count,
                shape,
                INK,
            )
        y += _DIAGRAM_HEIGHT + 16
    return y
