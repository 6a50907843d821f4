"""Lays a handout out on pages, for a PDF file or a printer. It may run on a worker thread."""

import os
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QPointF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter, QPicture

from handrix.music.diagrams import write
from handrix.music.handout.front_matter import FAINT, draw_front_matter
from handrix.shell.display import has_display
from handrix.shell.qt_setup import application
from handrix_core.errors import HandrixError
from handrix_core.fingering.result import Fingering
from handrix_core.formats.files import write_bytes
from handrix_core.music.score import Score
from handrix_core.progress import Progress, no_progress
from handrix_core.teaching.compare import Comparison

_MARGIN, _FOOTER = 40.0, 16.0
_CAUTION_AT_FOOT = "  ·  A simulation, not advice"


@dataclass(frozen=True, eq=False)
class Handout:
    score: Score
    fingering: Fingering
    comparison: Comparison | None = None
    """Adds its table and the second row of numbers."""
    as_notation: bool = False
    """For guitar, in place of tab."""
    caution: str = ""
    """Printed under the title when the numbers are not advice."""


def write_pdf(path: Path, handout: Handout, progress: Progress = no_progress) -> None:
    if not has_display():
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application()
    # Qt does not report a failed write, so the pages are made in memory.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(handout.score.title)
    writer.setCreator("Handrix")
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    paint_handout(writer, handout, progress)
    del writer
    write_bytes(path, bytes(buffer.data().data()))


def paint_handout(device: QPagedPaintDevice, handout: Handout, progress: Progress = no_progress) -> None:
    device.setPageMargins(QMarginsF(_MARGIN, _MARGIN, _MARGIN, _MARGIN - 10), QPageLayout.Unit.Point)
    size = device.pageLayout().paintRect(QPageLayout.Unit.Point).size() - QSizeF(0, _FOOTER)
    painter = QPainter()
    if not painter.begin(device):
        raise HandrixError("the printer or the file could not be opened")
    try:
        painter.scale(device.logicalDpiX() / 72, device.logicalDpiY() / 72)
        top = draw_front_matter(
            painter, size.width(), handout.score, handout.fingering, handout.comparison, handout.caution
        )
        pages = _music_pages(handout, size, top)
        for number, page in enumerate(pages, 1):
            progress(number / len(pages))
            if number > 1:
                device.newPage()
            painter.save()
            # A picture is replayed at the ratio of the two devices' resolutions.
            painter.scale(
                page.logicalDpiX() / device.logicalDpiX(), page.logicalDpiY() / device.logicalDpiY()
            )
            painter.drawPicture(0, 0, page)
            painter.restore()
            footer = QPointF(size.width() / 2, size.height() + _FOOTER / 2)
            write(
                painter,
                footer,
                f"{number} / {len(pages)}{_CAUTION_AT_FOOT if handout.caution else ''}",
                8,
                FAINT,
            )
    finally:
        painter.end()


def _music_pages(handout: Handout, size: QSizeF, top: float) -> list[QPicture]:
    second = handout.comparison.sides[1].fingering if handout.comparison else None
    if handout.score.instrument.fretted and not handout.as_notation:
        from handrix.music.tab import tab_pages

        return tab_pages(handout.score, handout.fingering, second, size, top)
    from handrix.music.notation import score_pages

    return score_pages(handout.score, handout.fingering, second, size, top)
