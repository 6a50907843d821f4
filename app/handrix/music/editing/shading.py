"""How both editors show a bar's difficulty and the loop."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from handrix.music.state import MusicState
from handrix.shell.colours import is_dark, series_colour

_HEAT, _LOOP = 1, 2
_JUST_BEFORE_SECONDS = 1e-4


def tinted(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def shade_bar(painter: QPainter, box: QRectF, difficulty: float, rule: float) -> None:
    """A gauge along the foot, `rule` thick, says by its length what the tint says."""
    level, colour = min(1.0, difficulty), series_colour(_HEAT)
    painter.fillRect(box, tinted(colour, level * (0.16 if is_dark() else 0.3)))
    painter.fillRect(QRectF(box.left(), box.bottom(), box.width() * level, rule), tinted(colour, 0.8))


def shade_loop(painter: QPainter, box: QRectF, rule: float) -> None:
    colour = series_colour(_LOOP)
    painter.fillRect(box, tinted(colour, 0.1))
    painter.fillRect(QRectF(box.left(), box.top() - rule, box.width(), rule), colour)


def looped_quarters(state: MusicState) -> tuple[float, float] | None:
    """The written positions between which the loop runs."""
    if not (loop := state.transport.loop):
        return None
    ends = (loop[0], max(loop[0], loop[1] - _JUST_BEFORE_SECONDS))
    start, end = sorted(round(state.timeline.quarters_at(seconds), 2) for seconds in ends)
    return start, end
