"""ASCII tablature, as people type it."""

from handrix_core.formats.ascii_tab.read import read_tab
from handrix_core.formats.ascii_tab.write import write_tab

__all__ = ["read_tab", "write_tab"]
