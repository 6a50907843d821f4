"""A new piece, and entering and deleting notes and rests."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.music.edits.common import (
    Changes,
    applied,
    check_pitch,
    cleared,
    each,
    ended_at,
    fresh_ids,
    full_length,
    reaching,
    refingered,
)
from handrix_core.music.edits.places import Lane, chord_at, next_onset, sounding_at
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique, Tempo, plain_bars, staff_for

_NEW_BARS = 4
_NEW_TEMPO = 90.0


def new_score(instrument: Instrument, time: tuple[int, int] = (4, 4), key: int = 0, title: str = "") -> Score:
    bars = plain_bars(_NEW_BARS * full_length(time), time, key)
    return Score(instrument, bars=bars, tempos=(Tempo(Fraction(0), _NEW_TEMPO),), title=title)


def enter_note(
    score: Score, at: Fraction, lane: Lane, duration: Fraction, pitch: int, alter: int | None = None
) -> Score:
    """Write over whatever the lane has for that long."""
    note = replace(_blank(score, at, lane, duration, pitch), alter=alter)
    return applied(score, cleared(score, at, at + duration, lane) | {note.id: note})


def add_to_chord(
    score: Score, at: Fraction, lane: Lane, duration: Fraction, pitch: int, alter: int | None = None
) -> Score:
    """The note lasts as long as its chord; `duration` is for when there is none yet."""
    chord = chord_at(score, at, lane)
    if not chord:
        return enter_note(score, at, lane, duration, pitch, alter)
    if any(note.pitch == pitch for note in chord):
        return score
    note = replace(_blank(score, at, lane, chord[0].duration, pitch), alter=alter, ties=chord[0].ties)
    return applied(score, {note.id: note})


def set_fret(score: Score, ids: Iterable[str], string: int, fret: int) -> Score:
    pitch = _fretted_pitch(score, string, fret)
    return each(score, ids, lambda note: _on_fret(note, string, fret, pitch))


def enter_fret(score: Score, at: Fraction, lane: Lane, duration: Fraction, string: int, fret: int) -> Score:
    """Replace the note on this string, join the chord, or fill a rest. No later note is lost."""
    pitch = _fretted_pitch(score, string, fret)
    if there := [note.id for note in chord_at(score, at) if note.string == string]:
        return set_fret(score, there, string, fret)
    chord, following = chord_at(score, at, lane), next_onset(score, at, lane)
    if chord:
        duration = min(note.duration for note in chord)
    elif following is not None:
        duration = min(duration, following - at)
    stopped = [n for n in sounding_at(score, at) if n.string == string or (lane.holds(n) and not chord)]
    changes: Changes = {note.id: ended_at(note, at) for note in stopped}
    note = replace(_blank(score, at, lane, duration, pitch), string=string, fret=fret)
    return applied(score, changes | {note.id: note})


def enter_rest(score: Score, at: Fraction, lane: Lane, duration: Fraction) -> Score:
    silent = applied(score, cleared(score, at, at + duration, lane))
    bars = reaching(silent.bars, at + duration)
    return silent if bars is silent.bars else replace(silent, bars=bars)


def delete_notes(score: Score, ids: Iterable[str]) -> Score:
    """They leave rests."""
    return each(score, ids, lambda _: None)


def set_credits(score: Score, title: str, composer: str) -> Score:
    same = (title, composer) == (score.title, score.composer)
    return score if same else replace(score, title=title, composer=composer)


def _blank(score: Score, at: Fraction, lane: Lane, duration: Fraction, pitch: int) -> Note:
    check_pitch(score, pitch)
    return Note(
        next(fresh_ids(score)), at, duration, pitch, lane.hand, staff_for(score, lane.hand), lane.voice
    )


def _fretted_pitch(score: Score, string: int, fret: int) -> int:
    guitar = score.guitar
    if not (0 <= fret <= guitar.highest_fret and 1 <= string <= guitar.string_count):
        raise InputError(f"there is no fret {fret} on string {string}; the highest is {guitar.highest_fret}")
    return guitar.pitch(string, fret)


def _on_fret(note: Note, string: int, fret: int, pitch: int) -> Note:
    alive = replace(note, techniques=note.techniques - {Technique.DEAD})
    if (note.string, note.fret) == (string, fret):
        return alive
    return replace(refingered(alive), string=string, fret=fret, pitch=pitch, alter=None)
