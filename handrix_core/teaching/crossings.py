"""Where a pianist's finger passes under or over another."""

from collections.abc import Iterable
from enum import Enum, auto
from itertools import groupby

from handrix_core.fingering.result import Placement
from handrix_core.music.score import Note
from handrix_core.side import Side

_WIDEST_WITH_THUMB, _WIDEST_WITHOUT = 7, 2
"""Semitones. Beyond these the hand is lifted and set down again, which is a shift."""


class Crossing(Enum):
    UNDER = auto()
    OVER = auto()


def find_crossings(played: Iterable[tuple[Note, Placement]]) -> dict[str, Crossing]:
    """By the id of the note that is reached, from single notes in a row. `played` is in order of time."""
    found = {}
    last: dict[Side, list[tuple[Note, Placement]]] = {}
    for _, together in groupby(played, lambda each: (each[0].onset.as_integer_ratio(), each[0].grace)):
        struck = list(together)
        for hand in {note.hand for note, _ in struck}:
            before, last[hand] = last.get(hand, []), [each for each in struck if each[0].hand is hand]
            if len(before) == len(last[hand]) == 1 and (crossing := _crossing(*before[0], *last[hand][0])):
                found[last[hand][0][0].id] = crossing
    return found


def _crossing(before: Note, left: Placement, note: Note, reached: Placement) -> Crossing | None:
    old, new = left.then or left.finger, reached.finger
    if not (old and new) or {old, new} == {1, 5}:
        return None
    outward = (note.pitch - before.pitch) * (1 if note.hand is Side.RIGHT else -1)
    widest = _WIDEST_WITH_THUMB if 1 in (old, new) else _WIDEST_WITHOUT
    if outward * (new - old) >= 0 or abs(outward) > widest or before.end < note.onset:
        return None
    # The shorter of the two goes under.
    return Crossing.UNDER if new in (1, 5) or old == 3 else Crossing.OVER
