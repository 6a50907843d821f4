"""Steps that many edits share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count

from handrix_core.errors import InputError
from handrix_core.music.edits.places import (
    Lane,
    TimeRange,
    chosen,
    first_from,
    lane_of,
    notes_in,
    sounding_at,
)
from handrix_core.music.pitch import pitch_name
from handrix_core.music.rhythm import SHORTEST
from handrix_core.music.score import Bar, Note, Score, Splice, Technique
from handrix_core.music.sheet.slurs import pair_slurs
from handrix_core.music.splices import spliced
from handrix_core.side import Side

Changes = dict[str, Note | None]
"""By id, what each note becomes. None deletes it, and an unknown id adds it."""

_SLUR_ENDS = frozenset({Technique.SLUR_START, Technique.SLUR_END})


def applied(score: Score, changes: Changes) -> Score:
    """Bars are added where the notes need them."""
    index_of = score.index_of
    changes = {i: note for i, note in changes.items() if note != (score.note(i) if i in index_of else None)}
    if not changes:
        return score
    kept = (changes.get(note.id, note) for note in score.notes)
    added = (note for note_id, note in changes.items() if note_id not in index_of)
    notes = tuple(note for note in (*kept, *added) if note)
    bars = covering(score.bars, filter(None, changes.values()))
    result = replace(score, notes=notes, bars=bars)
    return result if all(changes.values()) else keeping_slurs(score, result)


def keeping_slurs(before: Score, after: Score, splice: Splice | None = None) -> Score:
    """A slur that has lost one end shrinks to the notes that are left under it, or goes."""
    if not any(note.techniques & _SLUR_ENDS and note.id not in after.index_of for note in before.notes):
        return after
    notes = {note.id: note for note in after.notes}
    for first, last, _ in pair_slurs(before.notes):
        if first is None or last is None or (first.id in notes) == (last.id in notes):
            continue
        moves = [splice] if splice and splice.hand in (None, first.hand) else []
        start, end = (spliced(note.onset, moves) for note in (first, last))
        under = [
            note
            for note in after.notes[first_from(after, start) : first_from(after, end + SHORTEST / 2)]
            if (note.id in (first.id, last.id) or lane_of(first).holds(note))
            and (
                note.id not in before.index_of
                or _order(first) <= _order(before.note(note.id)) <= _order(last)
            )
        ]
        if not under:
            continue
        ends = [notes.get(first.id, notes[under[0].id]), notes.get(last.id, notes[under[-1].id])]
        stays = _order(ends[0]) < _order(ends[1])
        for old, new, mark in zip(
            (first, last), ends, (Technique.SLUR_START, Technique.SLUR_END), strict=True
        ):
            now = notes[new.id]
            if stays or old.id == new.id:
                notes[new.id] = replace(
                    now, techniques=now.techniques | {mark} if stays else now.techniques - {mark}
                )
    return replace(after, notes=tuple(notes.values()))


def _order(note: Note) -> tuple[Fraction, int]:
    return note.onset, -note.grace


def each(score: Score, ids: Iterable[str], change: Callable[[Note], Note | None]) -> Score:
    return applied(score, {note.id: change(note) for note in chosen(score, ids)})


def covering(bars: tuple[Bar, ...], notes: Iterable[Note]) -> tuple[Bar, ...]:
    # A grace note needs a bar to stand in, though it takes no time.
    ends = (note.end if note.duration else note.onset + Fraction(1, 64) for note in notes)
    return reaching(bars, max(ends, default=Fraction(0)))


def reaching(bars: tuple[Bar, ...], end: Fraction) -> tuple[Bar, ...]:
    last = bars[-1]
    length = full_length(last.time)
    more = max(0, -((last.end - end) // length))
    return (
        (*bars, *(Bar(last.end + n * length, length, last.time, last.key) for n in range(more)))
        if more
        else bars
    )


def full_length(time: tuple[int, int]) -> Fraction:
    return Fraction(4 * time[0], time[1])


def fresh_ids(score: Score) -> Iterator[str]:
    names = (f"n{number}" for number in count(len(score.notes) + 1))
    return (name for name in names if name not in score.index_of)


def lasting(note: Note, duration: Fraction) -> Note:
    return replace(note, duration=duration, ties=tuple(tie for tie in note.ties if tie < duration))


def ended_at(note: Note, end: Fraction) -> Note:
    return lasting(note, end - note.onset)


def refingered(note: Note) -> Note:
    """A finger that was chosen for another pitch, fret or hand no longer holds."""
    return replace(
        note, finger=None, other_fingers=(), then=None, pin=None, pin_then=None, pin_only_here=False
    )


def cleared(
    score: Score, start: Fraction, end: Fraction, lane: Lane | None, hand: Side | None = None
) -> Changes:
    """Silence for a stretch of one lane, one hand or everything. Notes that sound into it are cut short."""
    cut = (note for note in sounding_at(score, start, lane) if hand in (None, note.hand))
    changes: Changes = {note.id: ended_at(note, start) for note in cut}
    inside = notes_in(score, TimeRange(start, end, hand))
    return changes | {note.id: None for note in inside if lane is None or lane.holds(note)}


def check_pitch(score: Score, pitch: int) -> None:
    low, high = score.instrument.traits.pitches[0], score.instrument.traits.pitches[-1]
    if not low <= pitch <= high:
        raise InputError(
            f"{pitch_name(pitch)} is out of range; notes go from {pitch_name(low)} to {pitch_name(high)}"
        )
