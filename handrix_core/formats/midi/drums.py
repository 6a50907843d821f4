"""Which notes are drums. Channel 10 of each port is, until a bank or a message says otherwise."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from handrix_core.formats.midi.events import CHANNELS, MidiNote, MidiTrack

_DRUM_CHANNEL = 9
_GM2_DRUMS, _GM2_MELODY = 120, 121
_XG_DRUMS = (126, 127)


class DrumMap:
    def __init__(self, tracks: Sequence[MidiTrack]) -> None:
        standards = set().union(*(track.standards for track in tracks))
        changes = [change for track in tracks for change in track.rhythm_parts]
        for tick, channel, bank in (bank for track in tracks for bank in track.banks):
            if (is_drums := _bank_is_drums(bank, channel, standards)) is not None:
                changes.append((tick, channel, is_drums))
        self._changes: dict[int, list[tuple[int, bool]]] = defaultdict(list)
        for tick, channel, is_drums in sorted(changes, key=lambda change: change[0]):
            self._changes[channel].append((tick, is_drums))

    def is_drum(self, sound: MidiNote) -> bool:
        changes = self._changes.get(sound.channel, [])
        latest = bisect_right(changes, sound.start, key=lambda change: change[0])
        return changes[latest - 1][1] if latest else sound.channel % CHANNELS == _DRUM_CHANNEL


def _bank_is_drums(bank: int, channel: int, standards: set[str]) -> bool | None:
    """None for a bank that leaves the channel as it is."""
    if bank in (_GM2_DRUMS, _GM2_MELODY):
        return bank == _GM2_DRUMS
    # Roland's banks are all variations of what the channel is; 126 and 127 are its older melodic sets.
    if standards == {"GS"}:
        return None
    if bank in _XG_DRUMS:
        return True
    return False if "XG" in standards or channel % CHANNELS != _DRUM_CHANNEL else None
