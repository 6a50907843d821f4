"""Pairing the ends of slurs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from handrix_core.music.score import Note, Technique
from handrix_core.side import Side


class Slur(NamedTuple):
    """An end is None when the score has lost it."""

    first: Note | None
    last: Note | None
    depth: int = 0
    """How many slurs of its voice enclose it."""


def pair_slurs(notes: Sequence[Note]) -> Iterator[Slur]:
    opened: dict[Side, list[Slur]] = {side: [] for side in Side}
    for note in notes:
        if not note.techniques:
            continue
        waiting = opened[note.hand]
        if Technique.SLUR_END in note.techniques:
            earlier = [
                s for s in waiting if s.first and (s.first.onset, -s.first.grace) < (note.onset, -note.grace)
            ]
            own = [slur for slur in earlier if slur.first and slur.first.voice == note.voice] or earlier
            if own:
                waiting.remove(own[-1])
            yield own[-1]._replace(last=note) if own else Slur(None, note)
        if Technique.SLUR_START in note.techniques:
            waiting.append(
                Slur(note, None, sum(s.first is not None and s.first.voice == note.voice for s in waiting))
            )
    for waiting in opened.values():
        yield from waiting
