"""The fingered score on paper."""

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QColor, QPainter, QPicture

from handrix.music.editing.fingers import Fingers
from handrix.music.notation.fingers import FingerPainter
from handrix.music.notation.system import System, Typesetter
from handrix_core.fingering.result import Fingering
from handrix_core.music.score import Score

_SPACE_POINTS = 5.1
"""A staff of 7.2 mm, which reads from a music stand."""
_LEAST_GAP = 6.0
_WIDEST_GAP = 30.0


def score_pages(
    score: Score, fingering: Fingering | None, second: Fingering | None, size: QSizeF, first_top: float
) -> list[QPicture]:
    """Black on white pages of `size` points, with the top `first_top` of the first left free. Any thread."""
    typesetter = Typesetter(score, size.width() / _SPACE_POINTS, 1 if second is None else 2)
    pages: list[list[System]] = [[]]
    room = size.height() - first_top
    for system in map(typesetter.system, range(len(typesetter.plans))):
        height = system.engraving.height * _SPACE_POINTS
        if height > room and (pages[-1] or room < size.height() / 2):
            pages.append([])
            room = size.height()
        pages[-1].append(system)
        room -= height + _LEAST_GAP
    fingers = Fingers(score, fingering, second)
    return [
        _page(systems, fingers, 0.0 if index else first_top, size.height())
        for index, systems in enumerate(pages)
    ]


def _page(systems: list[System], fingers: Fingers, top: float, bottom: float) -> QPicture:
    picture = QPicture()
    filled = sum(system.engraving.height for system in systems)
    scale = min(_SPACE_POINTS, (bottom - top) / max(filled, 1.0))
    gap = min(_WIDEST_GAP, (bottom - top - filled * scale) / max(1, len(systems) - 1))
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for system in systems:
            painter.save()
            painter.translate(0, top)
            painter.scale(scale, scale)
            system.engraving.draw(painter)
            FingerPainter(painter, system, fingers, QColor("black")).paint(mark_pins=False)
            painter.restore()
            top += system.engraving.height * scale + gap
    return picture
