"""When a finger must leave its key early: to strike again, to move on, or to make way for the other hand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from handrix_core.arrays import Bools, Floats, Ints
from handrix_core.body.profile import HandProfile
from handrix_core.easing import lerp
from handrix_core.music.keyboard import HIGHEST_KEY, KEY_X, LOWEST_KEY
from handrix_core.playing.contacts import PlayedNote
from handrix_core.playing.piano.spans import hand_spans
from handrix_core.side import DIGITS, Side

FASTEST_LEAP = 3000.0
"""Millimetres a second, from onset to onset. A note that asks for more is missed."""
_HASTE_SECONDS = 0.17
# For a key to come up and go down again: a grand piano repeats about 15 times a second.
_RESTRIKE_SECONDS = 0.055
_LONGEST_TRAVEL = 0.4
# A note that lasts this long past an onset is held through it.
_HELD_SECONDS = 0.06
# A hand that lands further than this past a key has crossed over the hand that is on it.
_HAND_WIDTH = 170.0
_HANDOVER_SECONDS = 0.14


def toward_fifth(side: Side) -> float:
    """The sign of the keyboard's x in the direction of this hand's little finger."""
    return 1.0 if side is Side.RIGHT else -1.0


@dataclass(frozen=True, eq=False)
class HandContacts:
    """One hand's contacts with the keys, in order of start."""

    indices: Ints
    """Of their played notes."""
    finger: Ints
    """From 0, the thumb."""
    pitch: Ints
    x: Floats
    start: Floats
    end: Floats

    @cached_property
    def changes(self) -> tuple[Ints, Ints]:
        """The contacts that hand a held key to another finger, and those that take it."""
        by_note = np.argsort(self.indices, kind="stable")
        same = np.diff(self.indices[by_note]) == 0
        return by_note[:-1][same], by_note[1:][same]

    @cached_property
    def handed_over(self) -> Bools:
        return np.isin(np.arange(len(self.x)), self.changes[0])

    @classmethod
    def of(cls, played_notes: Sequence[PlayedNote], side: Side) -> "HandContacts":
        rows = [
            (index, DIGITS.index(contact.digit), played.note.pitch, contact.start, contact.end)
            for index, played in enumerate(played_notes)
            for contact in played.contacts
            if contact.hand is side and LOWEST_KEY <= played.note.pitch <= HIGHEST_KEY
        ]
        table = np.array(sorted(rows, key=lambda row: row[3]), dtype=float).reshape(-1, 5).T
        indices, finger, pitch = table[:3].astype(int)
        return cls(indices, finger, pitch, KEY_X[pitch] * toward_fifth(side), table[3], table[4])


class _Clashes(NamedTuple):
    """Pairs of contacts of which the first must be up before the second is down."""

    first: Ints
    second: Ints
    distance: Floats
    """Millimetres that the hand travels between them."""
    missed: Bools
    """By contact: it is too far to reach in time, and nothing is left for it."""


def early_ends(played_notes: Sequence[PlayedNote], hand: HandProfile) -> Iterator[tuple[int, float]]:
    """The index and the new end of each note that must be left early."""
    parts = {side: HandContacts.of(played_notes, side) for side in Side}
    for side, part in parts.items():
        end = _latest_ends(part, parts[side.other], hand)
        early = (end < part.end) & ~part.handed_over
        yield from zip(part.indices[early].tolist(), end[early].tolist(), strict=True)


def next_needs(part: HandContacts, other: HandContacts, hand: HandProfile) -> tuple[Floats, Bools]:
    """For contacts whose ends are final: when each must be clear of its key, and whether it is missed.

    That time is the first onset after its end that cannot be played with it down, and infinite for none.
    """
    first, second, _, missed = _clashes(part, hand)
    after = part.start[second] >= part.end[first]
    taken = _taken_over(part, other, part.end)
    needed_at = np.where(taken >= part.end, taken, np.inf)
    np.minimum.at(needed_at, first[after], part.start[second[after]])
    return needed_at, missed


def _latest_ends(part: HandContacts, other: HandContacts, hand: HandProfile) -> Floats:
    """The latest end of each contact that leaves time for the notes after it, and for the `other` hand."""
    first, second, distance, _ = _clashes(part, hand)
    interval = part.start[second] - part.start[first]
    at_leisure = np.minimum(_RESTRIKE_SECONDS + 0.012 * np.sqrt(distance), _LONGEST_TRAVEL)
    travel = np.minimum(at_leisure, np.clip(0.03 + distance / 1500, 0.36 * interval, 0.75 * interval))
    end = part.end.copy()
    np.minimum.at(end, first, part.start[second] - travel)
    taken = _taken_over(part, other, end)
    handover = np.maximum(taken - _HANDOVER_SECONDS, lerp(part.start, taken, 0.45))
    return np.asarray(np.minimum(end, handover))


def _clashes(part: HandContacts, hand: HandProfile) -> _Clashes:
    spans = hand_spans(hand)
    found = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
    for first, second in _close_pairs(part):
        pair = (part.finger[first], part.finger[second], part.x[second] - part.x[first])
        held = part.end[first] > part.start[second] + _HELD_SECONDS
        hasty = ~held & (part.start[second] - part.start[first] < _HASTE_SECONDS)
        excess = np.where(hasty, spans.joined.excess(*pair), spans.held.excess(*pair))
        clash = ((excess > 0) | (pair[0] == pair[1]) | (pair[2] == 0)) & ~part.handed_over[first]
        found.append((first[clash], second[clash], spans.relaxed.excess(*pair)[clash]))
    first, second, distance = (np.concatenate(column) for column in zip(*found, strict=True))
    too_far = distance > 40 + FASTEST_LEAP * (part.start[second] - part.start[first])
    missed = _missed(len(part.x), first, second, too_far)
    played = ~missed[second]
    return _Clashes(first[played], second[played], distance[played], missed)


def _taken_over(part: HandContacts, other: HandContacts, end: Floats) -> Floats:
    """When the other hand comes to each note's key, or past it, as the note ends; otherwise infinite."""
    onsets, keyframe = np.unique(other.start, return_inverse=True)
    onsets, reach = np.append(onsets, np.inf), np.full(len(onsets) + 1, -np.inf)
    np.maximum.at(reach, keyframe, -other.x)
    taken = np.full(len(part.x), np.inf)
    coming = np.searchsorted(onsets, part.start, "right")
    # Hands that are interlocked already stay so.
    waiting = np.flatnonzero(reach[coming - 1] < part.x)
    while len(waiting := waiting[onsets[coming[waiting]] < end[waiting] + _HANDOVER_SECONDS + _HELD_SECONDS]):
        past = reach[coming[waiting]] - part.x[waiting]
        there = (past >= 0) & (past < _HAND_WIDTH)
        taken[waiting[there]] = onsets[coming[waiting[there]]]
        waiting = waiting[~there]
        coming[waiting] += 1
    return np.where(end > taken + _HELD_SECONDS, np.inf, taken)


def _close_pairs(part: HandContacts) -> Iterator[tuple[Ints, Ints]]:
    """Every note with each later one that starts before it ends, or soon after."""
    first = np.arange(len(part.x))
    second = np.searchsorted(part.start, part.start, "right")
    limit = np.searchsorted(part.start, part.end + _LONGEST_TRAVEL)
    while (close := second < limit[first]).any():
        first, second = first[close], second[close]
        yield first, second
        # Once its finger has been used again, a note is over, however long its note.
        going = part.finger[first] != part.finger[second]
        first, second = first[going], second[going] + 1


def _missed(count: int, first: Ints, second: Ints, too_far: Bools) -> Bools:
    missed = np.zeros(count, bool)
    for later, earlier in sorted(zip(second[too_far].tolist(), first[too_far].tolist(), strict=True)):
        missed[later] |= not missed[earlier]
    return missed
