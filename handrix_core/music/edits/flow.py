"""Inserting and deleting time: the music after it moves along, under bar lines that stay."""

from dataclasses import replace
from fractions import Fraction

from handrix_core.music.edits.common import covering, ended_at, lasting
from handrix_core.music.edits.places import TimeRange
from handrix_core.music.score import Note, Pedal, Score, Tempo
from handrix_core.side import Side


def insert_time(score: Score, at: Fraction, length: Fraction, hand: Side | None = None) -> Score:
    """Open a rest, in one hand or in both."""
    moved = opened(score, at, length, hand)
    return score if moved == score else replace(moved, bars=covering(moved.bars, moved.notes))


def delete_time(score: Score, passage: TimeRange) -> Score:
    """Delete the passage's notes, and close the gap."""
    start, end, hand = passage

    def closed(time: Fraction) -> Fraction:
        return time if time <= start else max(start, time - (end - start))

    def moved(note: Note) -> Note:
        if hand not in (None, note.hand) or note.end <= start:
            return note
        if note.onset >= end:
            return replace(note, onset=closed(note.onset))
        return lasting(note, closed(note.end) - note.onset)

    notes = tuple(moved(n) for n in score.notes if not (start <= n.onset < end and hand in (None, n.hand)))
    result = replace(score, notes=notes)
    if hand is None:
        tempos = {closed(tempo.onset): tempo.quarters_per_minute for tempo in score.tempos}
        pedals = (Pedal(closed(pedal.start), closed(pedal.end)) for pedal in score.pedals)
        result = replace(
            result,
            tempos=tuple(Tempo(*mark) for mark in tempos.items()),
            pedals=tuple(pedal for pedal in pedals if pedal.start < pedal.end),
        )
    return score if result == score else result


def opened(score: Score, at: Fraction, length: Fraction, hand: Side | None = None) -> Score:
    """Everything from `at` moved later. The caller sees to the bars."""

    def moved(note: Note) -> Note:
        if hand not in (None, note.hand):
            return note
        if note.onset >= at:
            return replace(note, onset=note.onset + length)
        return ended_at(note, at) if note.end > at else note

    result = replace(score, notes=tuple(map(moved, score.notes)))
    if hand is not None:
        return result
    return replace(
        result,
        tempos=tuple(
            replace(t, onset=t.onset + length) if t.onset >= at and t.onset else t for t in score.tempos
        ),
        pedals=tuple(
            Pedal(pedal.start + length * (pedal.start >= at), pedal.end + length * (pedal.end > at))
            for pedal in score.pedals
        ),
    )
