"""Adds the picking hand to the played notes: its contacts, and strums that sound string by string."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import inf

from handrix_core.music.plucks import DIGIT_OF, STROKES
from handrix_core.music.score import Pluck
from handrix_core.playing.contacts import Contact, PlayedNote
from handrix_core.side import Digit, Side

STRUM_SECONDS = 0.013
"""From one string to the next."""
_SWEEP_SECONDS = 0.022
_ROLL_SECONDS = 0.045
_MOST_OF_THE_TIME = 0.35
"""The share of the time until the next onset that a chord may take to sound."""
_CONTACT_SECONDS = 0.12


def with_picking_hand(played: Sequence[PlayedNote]) -> tuple[PlayedNote, ...]:
    """In order of start. The first string of a strum sounds on the beat."""
    chords = [list(chord) for _, chord in groupby(played, lambda each: each.start)]
    nexts = [*(chord[0].start for chord in chords[1:]), inf]
    sounded = (each for chord, then in zip(chords, nexts, strict=False) for each in _sounded(chord, then))
    return tuple(sorted(sounded, key=lambda each: each.start))


def without_picking_hand(played: Sequence[PlayedNote]) -> list[PlayedNote]:
    """As the fretting hand has them: it puts a chord down all at once."""
    fretted = [
        PlayedNote(e.note, e.placement, e.onset, e.end, tuple(c for c in e.contacts if c.hand is e.note.hand))
        for e in played
    ]
    return sorted(fretted, key=lambda each: (each.start, each.note.pitch))


def _sounded(chord: list[PlayedNote], next_start: float) -> Iterator[PlayedNote]:
    plucked = {e.placement.string or 0: e.placement.pluck for e in chord if e.placement.pluck}
    onset, step = chord[0].start, _seconds_per_string(chord, plucked)
    if step:
        room = min(next_start, *(each.end for each in chord if each.placement.pluck)) - onset
        step = min(step, _MOST_OF_THE_TIME * room / (max(plucked) - min(plucked)))
    first = min(plucked) if Pluck.UP in plucked.values() else max(plucked, default=0)
    for each in chord:
        if not (pluck := each.placement.pluck):
            yield each
            continue
        start = onset + step * abs((each.placement.string or 0) - first)
        digit = DIGIT_OF.get(pluck, Digit.INDEX)
        contact = Contact(Side.RIGHT, digit, start, min(each.end, start + _CONTACT_SECONDS))
        delayed_from = onset if start > onset else None
        yield PlayedNote(each.note, each.placement, start, each.end, (*each.contacts, contact), delayed_from)


def _seconds_per_string(chord: list[PlayedNote], plucked: dict[int, Pluck]) -> float:
    if len(plucked) < 2:
        return 0.0
    if any(each.note.arpeggiated for each in chord):
        return _ROLL_SECONDS
    if not STROKES.isdisjoint(plucked.values()):
        return STRUM_SECONDS
    return _SWEEP_SECONDS if any(a == b for a, b in pairwise(sorted(plucked.values()))) else 0.0
