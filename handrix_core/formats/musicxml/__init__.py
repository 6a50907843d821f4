"""MusicXML: partwise, timewise and compressed."""

from handrix_core.formats.musicxml.container import is_musicxml
from handrix_core.formats.musicxml.read import read_musicxml
from handrix_core.formats.musicxml.write import write_musicxml

__all__ = ["is_musicxml", "read_musicxml", "write_musicxml"]
