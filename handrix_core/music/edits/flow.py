"""Inserting and deleting time: the music after it moves along, under bar lines that stay."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from handrix_core.music.dynamics import LEVELS
from handrix_core.music.edits.common import covering, ended_at, keeping_slurs, lasting, reaching
from handrix_core.music.edits.places import TimeRange
from handrix_core.music.score import ChordSymbol, Expression, Lyric, Note, Pedal, PositionMark, Score, Splice
from handrix_core.music.splices import is_spliced_out, spliced
from handrix_core.side import Side

Stretched = TypeVar("Stretched", Pedal, PositionMark)


def insert_time(score: Score, at: Fraction, length: Fraction, hand: Side | None = None) -> Score:
    """Open a rest, in one hand or in both."""
    moved = with_splice(score, Splice(at, length, hand))
    if _is_same(moved, score):
        return score
    marks: list[ChordSymbol | Lyric | Expression] = [*moved.chords, *moved.lyrics, *moved.expressions]
    last = max((mark.onset for mark in marks), default=Fraction(0))
    return replace(moved, bars=reaching(covering(moved.bars, moved.notes), last))


def delete_time(score: Score, passage: TimeRange) -> Score:
    """Delete the passage's notes, and close the gap."""
    moved = with_splice(score, Splice(passage.start, passage.start - passage.end, passage.hand))
    return score if _is_same(moved, score) else moved


def with_splice(score: Score, splice: Splice) -> Score:
    """The notes and all that is marked over them moved. The caller sees to the bars."""
    if not score.instrument.two_handed:
        splice = replace(splice, hand=None)
    notes = tuple(filter(None, (_moved(note, splice) for note in score.notes)))
    source = score.source
    if source and source.splices is not None:
        source = replace(source, splices=(*source.splices, splice))
    result = keeping_slurs(score, replace(score, notes=notes, source=source), splice)
    if splice.hand in (None, score.instrument.hands[0]):
        kept = (lyric for lyric in score.lyrics if not is_spliced_out(lyric.onset, [splice]))
        result = replace(result, lyrics=tuple(replace(w, onset=spliced(w.onset, [splice])) for w in kept))
    if splice.hand is not None:
        return result
    tempos = {tempo.onset and spliced(tempo.onset, [splice]): tempo for tempo in score.tempos}
    return replace(
        result,
        tempos=tuple(replace(tempo, onset=onset) for onset, tempo in tempos.items()),
        pedals=_stretched(score.pedals, splice),
        positions=_stretched(score.positions, splice),
        chords=tuple(_moved_chords(score.chords, splice)),
        expressions=tuple(_moved_expressions(score.expressions, splice)),
    )


def _is_same(moved: Score, score: Score) -> bool:
    return replace(moved, source=score.source) == score


def _moved(note: Note, splice: Splice) -> Note | None:
    if splice.hand not in (None, note.hand) or (note.onset < splice.at and note.end <= splice.at):
        return note
    if is_spliced_out(note.onset, [splice]):
        return None
    if note.onset >= splice.at:
        return replace(note, onset=note.onset + splice.length)
    return (
        ended_at(note, splice.at)
        if splice.length > 0
        else lasting(note, spliced(note.end, [splice]) - note.onset)
    )


def _stretched(marks: Sequence[Stretched], splice: Splice) -> tuple[Stretched, ...]:
    moved = (
        replace(m, start=spliced(m.start, [splice]), end=spliced(m.end, [splice], is_end=True)) for m in marks
    )
    return tuple(mark for mark in moved if mark.start < mark.end)


def _moved_chords(chords: Sequence[ChordSymbol], splice: Splice) -> Iterator[ChordSymbol]:
    """A chord whose start is deleted stays if it lasts beyond the deletion."""
    for index, chord in enumerate(chords):
        following = [other.onset for other in chords[index + 1 : index + 2]]
        ends = [chord.onset + chord.length] if chord.length else following
        onset = spliced(chord.onset, [splice])
        lengths = [spliced(end, [splice], is_end=True) - onset for end in ends]
        if all(lengths) or not is_spliced_out(chord.onset, [splice]):
            yield replace(chord, onset=onset, length=chord.length and lengths[0])


def _moved_expressions(expressions: Sequence[Expression], splice: Splice) -> Iterator[Expression]:
    """Words that head the piece stay there, and so does the dynamic that is in force after a deletion."""
    until = splice.at - splice.length
    levels = [each for each in expressions if each.is_dynamic and each.text in LEVELS and each.onset <= until]
    for each in expressions:
        if not (each.onset or each.is_dynamic or each.below):
            yield each
        elif not is_spliced_out(each.onset, [splice]) or (levels and each is levels[-1]):
            yield replace(each, onset=spliced(each.onset, [splice]))
