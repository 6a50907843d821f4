"""Standard MIDI files of types 0, 1 and 2."""

from handrix_core.formats.midi.events import is_midi
from handrix_core.formats.midi.read import read_midi
from handrix_core.formats.midi.write import write_midi

__all__ = ["is_midi", "read_midi", "write_midi"]
