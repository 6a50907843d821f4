"""How long notes last: values, dots, triplets and ties."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from handrix_core.errors import InputError
from handrix_core.music.edits.common import Changes, applied, ended_at, fresh_ids, lasting
from handrix_core.music.edits.places import (
    Lane,
    TimeRange,
    bar_at,
    chord_at,
    chosen,
    first_from,
    lane_of,
    notes_in,
)
from handrix_core.music.rhythm import LONGEST, SHORTEST
from handrix_core.music.score import Note, Score


def set_durations(
    score: Score, ids: Iterable[str], change: Callable[[Fraction], Fraction], *, push: bool
) -> Score:
    """Change the length of the chords that hold these notes.

    With `push`, what follows in the bar closes up, or moves on until a rest takes up the difference.
    Without it, the chosen chords stay end to end and what follows them is written over.
    """
    notes = [note for note in chosen(score, ids) if note.duration]
    changes: Changes = {}
    for lane in {lane_of(note) for note in notes}:
        onsets = {note.onset for note in notes if lane.holds(note)}
        changes |= _relaid(score, lane, onsets, change, push)
    return applied(score, changes)


def _relaid(
    score: Score, lane: Lane, onsets: set[Fraction], change: Callable[[Fraction], Fraction], push: bool
) -> Changes:
    first, last = min(onsets), max(onsets)
    bar_end = bar_at(score, last).end
    later = (note for note in score.notes[first_from(score, first) :] if lane.holds(note))
    changes: Changes = {}
    shift, free_from = Fraction(0), first
    for onset, group in groupby(later, lambda note: note.onset):
        chord = list(group)
        if onset > last:
            if not push:
                if onset >= free_from or shift <= 0:
                    break
                changes |= dict.fromkeys((note.id for note in chord), None)
                continue
            shift = (
                min(shift, max(Fraction(0), free_from - onset)) if shift > 0 else shift * (onset < bar_end)
            )
            if not shift:
                break
        old = new = min((note.duration for note in chord if note.duration), default=Fraction(0))
        if onset in onsets and not SHORTEST <= (new := change(old)) <= LONGEST:
            raise InputError(f"a note cannot be any {'shorter' if new < old else 'longer'}")
        for note in chord:
            resized = replace(note, duration=new, ties=()) if new != old and note.duration else note
            changes[note.id] = replace(resized, onset=onset + shift)
        free_from = onset + shift + new
        shift += new - old
    return changes


def toggle_tie(score: Score, ids: Iterable[str], length: Fraction) -> Score:
    """Tie each note to the same pitch after it; else undo its tie; else tie on a new head of `length`."""
    notes = [note for note in chosen(score, ids) if note.duration]
    if joined := _joined(score, notes):
        return applied(score, joined)
    if tied := [note for note in notes if note.ties]:
        return applied(score, _untied(score, tied))
    return tie_on(score, [note.id for note in notes], length)


def tie_on(score: Score, ids: Iterable[str], length: Fraction) -> Score:
    """Lengthen the last chord of these notes by a new tied head."""
    notes = [note for note in chosen(score, ids) if note.duration]
    changes: Changes = {}
    for note in (note for note in notes if note.onset == notes[-1].onset):
        following = notes_in(score, TimeRange(note.end, note.end + length, note.hand))
        if any(_in_the_way(note, other) for other in following):
            raise InputError("a tie joins two notes of the same pitch, and another note follows here")
        changes[note.id] = replace(note, duration=note.duration + length, ties=(*note.ties, note.duration))
    return applied(score, changes)


def _in_the_way(note: Note, other: Note) -> bool:
    """On a guitar a note may ring on under notes of other strings."""
    return other.string == note.string if note.string and other.string else other.voice == note.voice


def _joined(score: Score, notes: list[Note]) -> Changes:
    changes: Changes = {}
    ids = {note.id for note in notes}
    one_chord = len({note.onset for note in notes}) == 1
    for note in reversed(notes):
        for after in chord_at(score, note.end, lane_of(note)):
            whole = changes.get(after.id, after)
            if whole and after.pitch == note.pitch and (one_chord or after.id in ids):
                ties = (*note.ties, note.duration, *(note.duration + tie for tie in whole.ties))
                changes[note.id] = replace(note, duration=note.duration + whole.duration, ties=ties)
                changes[after.id] = None
                break
    return changes


def _untied(score: Score, notes: list[Note]) -> Changes:
    changes: Changes = {}
    for note, new_id in zip(notes, fresh_ids(score), strict=False):
        cut = note.onset + note.ties[-1]
        changes[note.id] = ended_at(note, cut)
        tail = replace(
            note, id=new_id, onset=cut, ties=(), techniques=frozenset(), bend=0.0, tied_across_jump=False
        )
        changes[new_id] = lasting(tail, note.end - cut)
    return changes
