"""What a teacher can choose about a handout."""

from dataclasses import dataclass
from enum import StrEnum

from PySide6.QtCore import QLocale
from PySide6.QtGui import QPageSize

from handrix_core.teaching.numbers import Numbers

MOST_PICTURES = 6


class Paper(StrEnum):
    A4 = "A4"
    LETTER = "Letter"
    LEGAL = "Legal"
    A5 = "A5"
    B4 = "B4"
    A3 = "A3"

    @staticmethod
    def local() -> "Paper":
        letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
        return Paper.LETTER if letter else Paper.A4

    @property
    def size(self) -> QPageSize:
        return QPageSize(QPageSize.PageSizeId[self.value])


@dataclass(frozen=True)
class HandoutOptions:
    bars: range | None = None
    """Counted from 0. None is the whole piece."""
    pupil: str = ""
    remarks: str = ""
    numbers: Numbers = Numbers.ALL
    in_colour: bool = True
    paper: Paper | None = None
    """None is the usual size where the user lives."""
    pictured_bars: tuple[int, ...] = ()
    """The hands are pictured at the first note of each."""
