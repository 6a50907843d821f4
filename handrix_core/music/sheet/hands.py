"""Where L.H. or R.H. is printed."""

from collections.abc import Sequence
from itertools import groupby

from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note
from handrix_core.side import Side


def hand_changes(instrument: Instrument, notes: Sequence[Note]) -> set[str]:
    """The id of one note of each chord that starts a run on the other hand's staff. `notes` are in order."""
    marked: set[str] = set()
    visiting: set[tuple[Side, int]] = set()
    if not instrument.two_handed or all(note.staff == instrument.staff_of(note.hand) for note in notes):
        return marked
    for _, chord in groupby(notes, lambda note: (note.onset, note.grace)):
        together = list(chord)
        away = {(n.hand, n.voice): n for n in together if n.staff != instrument.staff_of(n.hand)}
        starts = {lane[0]: note for lane, note in away.items() if lane not in visiting}
        marked.update(note.id for note in starts.values())
        # A run ends when its hand is back on its own staff, or the other hand plays on without it.
        home = {note.hand for note in together if note.staff == instrument.staff_of(note.hand)}
        visiting = {lane for lane in visiting if not home & {lane[0], lane[0].other}} | away.keys()
    return marked
