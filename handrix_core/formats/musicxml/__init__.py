"""MusicXML: partwise, timewise and compressed."""

from handrix_core.formats.musicxml.container import is_musicxml
from handrix_core.formats.musicxml.losses import musicxml_losses, source_only_marks
from handrix_core.formats.musicxml.read import read_musicxml
from handrix_core.formats.musicxml.write import write_musicxml

__all__ = ["is_musicxml", "musicxml_losses", "read_musicxml", "source_only_marks", "write_musicxml"]
