"""Copy and paste. An excerpt is a small score of its own, starting at 0."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from handrix_core.music.edits.bars import tempo_at
from handrix_core.music.edits.common import (
    Changes,
    applied,
    check_pitch,
    cleared,
    fresh_ids,
    keeping_slurs,
    reaching,
    refingered,
)
from handrix_core.music.edits.pitches import on_guitar
from handrix_core.music.edits.places import Lane, chosen
from handrix_core.music.score import Bar, Note, Score, Tempo, staff_for
from handrix_core.music.timing import bar_index
from handrix_core.side import Side


def excerpt(score: Score, ids: Iterable[str], start: Fraction, end: Fraction) -> Score:
    """These notes, with the bars from `start` to `end` or to where the notes stop."""
    notes = keeping_slurs(score, replace(score, notes=tuple(chosen(score, ids)))).notes
    start = min([start, *(note.onset for note in notes[:1])])
    end = max([end, *(note.end for note in notes)])
    bars = tuple(
        Bar(max(bar.start, start) - start, min(bar.end, end) - max(bar.start, start), bar.time, bar.key)
        for bar in score.bars[bar_index(score, start) : bar_index(score, end) + 1]
        if bar.start < end and bar.end > start
    )
    moved = tuple(replace(note, onset=note.onset - start) for note in notes)
    tempos = (Tempo(Fraction(0), tempo_at(score, start)),)
    clip = Score(score.instrument, moved, bars, tempos, guitar=score.guitar)
    return _with_marks_of(clip, score, start, end, Fraction(0))


def _with_marks_of(score: Score, other: Score, start: Fraction, end: Fraction, at: Fraction) -> Score:
    """The chords, words and positions of a stretch of `other` replace those of their kind from `at`."""
    shift, until = at - start, at + end - start
    chords = [
        replace(chord, onset=chord.onset + shift, length=min(chord.length, end - chord.onset))
        for chord in other.chords
        if start <= chord.onset < end
    ]
    lyrics = [
        replace(lyric, onset=lyric.onset + shift) for lyric in other.lyrics if start <= lyric.onset < end
    ]
    positions = [
        replace(mark, start=max(mark.start, start) + shift, end=min(mark.end, end) + shift)
        for mark in other.positions
        if mark.start < end and mark.end > start and other.guitar == score.guitar and score.instrument.fretted
    ]
    if not (chords or lyrics or positions):
        return score
    chords += [chord for chord in score.chords if not (chords and at <= chord.onset < until)]
    lyrics += [lyric for lyric in score.lyrics if not (lyrics and at <= lyric.onset < until)]
    positions += [mark for mark in score.positions if not (positions and at <= mark.start < until)]
    return replace(
        score,
        chords=tuple(sorted(chords, key=lambda chord: chord.onset)),
        lyrics=tuple(sorted(lyrics, key=lambda lyric: lyric.onset)),
        positions=tuple(sorted(positions, key=lambda mark: mark.start)),
    )


def paste(score: Score, clip: Score, at: Fraction, lane: Lane, *, keep_frets: bool = False) -> Score:
    """Write over the music from `at`. A clip of one hand or one voice goes into that of `lane`."""
    hands, voices = {note.hand for note in clip.notes}, {note.voice for note in clip.notes}
    end = at + clip.bars[-1].end
    one_hand = len(hands) <= 1 or not score.instrument.two_handed
    one_lane = one_hand and len(voices) <= 1
    changes: Changes = cleared(score, at, end, lane if one_lane else None, lane.hand if one_hand else None)
    for note, new_id in zip(clip.notes, fresh_ids(score), strict=False):
        check_pitch(score, note.pitch)
        hand = lane.hand if one_hand else note.hand
        moved = replace(_adapted(note, hand, clip, score, keep_frets), id=new_id, onset=at + note.onset)
        changes[new_id] = replace(moved, voice=lane.voice) if one_lane else moved
    pasted = _with_marks_of(applied(score, changes), clip, Fraction(0), clip.bars[-1].end, at)
    bars = reaching(pasted.bars, end)
    return pasted if bars is pasted.bars else replace(pasted, bars=bars)


def adopt(score: Score, whole: Score) -> Score:
    """An empty piece takes on a pasted one, with its tuning, bars and tempo."""
    return replace(whole, title=score.title or whole.title, composer=score.composer or whole.composer)


def _adapted(note: Note, hand: Side, clip: Score, score: Score, keep_frets: bool) -> Note:
    if clip.instrument is not score.instrument:
        return replace(refingered(note), hand=hand, staff=staff_for(score, hand), string=None, fret=None)
    if hand is not note.hand:
        return replace(refingered(note), hand=hand, staff=staff_for(score, hand))
    return note if clip.guitar == score.guitar else on_guitar(note, score.guitar, keep_frets)
