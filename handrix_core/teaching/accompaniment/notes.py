"""The notes of one chord, from its voicing and its pattern."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from handrix_core.fingering.guitar.shapes import MUTED
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import ChordSymbol, Note, Pluck, Score, Technique
from handrix_core.music.timing import bar_index
from handrix_core.side import Side
from handrix_core.teaching.accompaniment import patterns
from handrix_core.teaching.accompaniment.patterns import BASS, DOWN, MUTE, OTHER_BASS, PINCH, TREBLE, UP

_ACCENT, _PLAIN, _LIGHT = 84, 74, 62
_STROKES = {DOWN: Pluck.DOWN, UP: Pluck.UP, TREBLE: Pluck.DOWN}
_UPSTROKE_STRINGS = 4


class Strum(NamedTuple):
    onset: Fraction
    length: Fraction
    letter: str
    velocity: int


def strums(score: Score, chord: ChordSymbol) -> Iterator[Strum]:
    end = chord.onset + chord.length
    for index in range(bar_index(score, chord.onset), len(score.bars)):
        bar = score.bars[index]
        if bar.start >= end:
            return
        first, last = max(chord.onset, bar.start) - bar.start, min(end, bar.end) - bar.start
        if first < last:
            for offset, length, letter in patterns.strokes_in_bar(chord.pattern, bar.time, first, last):
                velocity = _ACCENT if offset == first else _LIGHT if letter == UP else _PLAIN
                yield Strum(bar.start + offset, length, letter, velocity)


def guitar_notes(score: Score, chord: ChordSymbol) -> list[Note]:
    """Without ids."""
    ringing = frozenset({Technique.LET_RING} if patterns.is_picked(chord.pattern) else ())
    return [
        Note(
            "",
            strum.onset,
            strum.length,
            pitch,
            string=string,
            fret=fret,
            techniques=frozenset({Technique.DEAD}) if strum.letter == MUTE else ringing,
            velocity=strum.velocity,
            pluck=_STROKES.get(strum.letter),
        )
        for strum in strums(score, chord)
        for string, fret, pitch in struck(score.guitar, chord.frets, strum.letter)
    ]


@lru_cache(maxsize=4096)
def struck(guitar: Guitar, frets: tuple[int, ...], letter: str) -> list[tuple[int, int, int]]:
    """The string, fret and pitch of each note of one stroke."""
    held = [(len(frets) - index, fret) for index, fret in enumerate(frets) if fret != MUTED]
    if len(frets) != guitar.string_count or not held:
        return []
    if letter == MUTE:
        held = [(string, 0) for string, _ in held[-_UPSTROKE_STRINGS:]]
    else:
        held = [held[index] for index in _chosen(letter, len(held))]
    return [(string, fret, guitar.pitch(string, fret)) for string, fret in held]


def piano_notes(score: Score, chord: ChordSymbol, keys: tuple[int, ...]) -> list[Note]:
    """The left hand holds the bass until the bar or the chord ends, or the pattern strikes it again."""
    strokes = [strum for strum in strums(score, chord) if strum.letter != MUTE]
    notes, bass_end = [], chord.onset + chord.length
    for strum in reversed(strokes):
        opens = strum.velocity == _ACCENT
        if opens or strum.letter in (BASS, OTHER_BASS, PINCH):
            pitch = keys[0] if strum.letter != OTHER_BASS else _fifth_above(keys)
            notes.append(_on_piano(score, strum._replace(length=bass_end - strum.onset), pitch, Side.LEFT))
            bass_end = strum.onset
        if strum.letter not in (BASS, OTHER_BASS):
            right = keys[1:]
            indices = _chosen({TREBLE: DOWN, PINCH: "1"}.get(strum.letter, strum.letter), len(right))
            notes += [_on_piano(score, strum, right[index], Side.RIGHT) for index in indices]
    return notes


def _on_piano(score: Score, strum: Strum, pitch: int, hand: Side) -> Note:
    staff = score.instrument.staff_of(hand)
    return Note("", strum.onset, strum.length, pitch, hand, staff, velocity=strum.velocity)


def _fifth_above(keys: tuple[int, ...]) -> int:
    """Or the bass again, where that fifth is not in the chord or would meet the right hand."""
    fifth = keys[0] + 7
    return fifth if fifth < keys[1] and any((key - fifth) % 12 == 0 for key in keys) else keys[0]


def _chosen(letter: str, count: int) -> list[int]:
    """Which of a chord's notes a stroke plays, counted from the lowest."""
    every = list(range(count))
    if letter.isdigit():
        return [max(0, count - max(1, int(letter)))]
    other_bass = max(min(1, count - 1), count - 4)
    return {
        UP: every[-_UPSTROKE_STRINGS:],
        TREBLE: every[1:][-_UPSTROKE_STRINGS:] or every,
        BASS: [0],
        OTHER_BASS: [other_bass],
        PINCH: sorted({0, count - 1}),
    }.get(letter, every)
