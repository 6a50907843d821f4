"""The strings that still ring from earlier notes, which belong to the chord that is heard."""

from collections.abc import Sequence

from handrix_core.fingering.result import Placement
from handrix_core.music.score import Score
from handrix_core.music.timing import TempoMap

_LONGEST_LOOK_BACK = 48
"""Notes."""


def ringing_under(
    score: Score, placements: Sequence[Placement], tempo: TempoMap, chord: Sequence[int]
) -> list[Placement]:
    """`chord` has the indices of notes that are struck together."""
    onset, found = score.notes[chord[0]].onset, []
    taken = {placements[index].string for index in chord}
    for index in range(chord[0] - 1, max(-1, chord[0] - _LONGEST_LOOK_BACK), -1):
        note, placed = score.notes[index], placements[index]
        if placed.string in taken or placed.finger is None:
            continue
        taken.add(placed.string)
        if note.onset + note.duration > onset and (
            placed.held is None or tempo.seconds(note.onset) + placed.held > tempo.seconds(onset) + 1e-6
        ):
            found.append(placed)
    return found
