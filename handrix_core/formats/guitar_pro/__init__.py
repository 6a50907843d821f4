"""Guitar Pro: gp3, gp4, gp5, gpx and gp are read, and gp5 is written."""

from handrix_core.fingering.result import Fingering
from handrix_core.formats.guitar_pro.read import is_guitar_pro, read_guitar_pro
from handrix_core.music.score import Score

__all__ = ["is_guitar_pro", "read_guitar_pro", "write_gp5"]


def write_gp5(score: Score, fingering: Fingering) -> bytes:
    # PyGuitarPro is slow to import, and most files never need it.
    from handrix_core.formats.guitar_pro.write import gp5_bytes

    return gp5_bytes(score, fingering)
