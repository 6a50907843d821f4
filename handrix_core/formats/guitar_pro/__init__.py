"""Guitar Pro: gp3, gp4, gp5, gpx and gp are read, and gp5 is written."""

from handrix_core.formats.guitar_pro.read import is_guitar_pro, read_guitar_pro
from handrix_core.formats.guitar_pro.write import write_gp5

__all__ = ["is_guitar_pro", "read_guitar_pro", "write_gp5"]
