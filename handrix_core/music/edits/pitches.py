"""Pitch and its spelling, transposition, and the strings, tuning and capo of a guitar."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby

from handrix_core.errors import InputError
from handrix_core.music.chord_names import transposed_name
from handrix_core.music.edits.common import Changes, applied, check_pitch, refingered
from handrix_core.music.edits.places import bar_at, chosen, notes_at
from handrix_core.music.guitar import Guitar
from handrix_core.music.harmonics import NODES, harmonic_pitch
from handrix_core.music.pitch import pitch_name
from handrix_core.music.score import Note, Score, Technique
from handrix_core.music.spelling import spell
from handrix_core.music.timing import bar_index

_LETTER_FIFTHS = 7
_MOST_ACCIDENTALS = 6


def set_accidental(score: Score, ids: Iterable[str], alter: int) -> Score:
    """Each note keeps its letter: 1 is a sharp, 0 a natural and -1 a flat."""
    changes: Changes = {}
    for note in chosen(score, ids):
        written = spell(note.pitch, note.alter, bar_at(score, note.onset).key)
        changes[note.id] = _repitched(score, note, note.pitch - written.alter + alter, alter)
    return applied(score, changes)


def transpose(score: Score, ids: Iterable[str], semitones: int) -> Score:
    """A note stays on its string while that has the fret; otherwise the solver finds it another."""
    octaves = semitones % 12 == 0
    notes = [note for note in chosen(score, ids) if Technique.DEAD not in note.techniques]
    return applied(
        score, {n.id: _repitched(score, n, n.pitch + semitones, n.alter if octaves else None) for n in notes}
    )


def transpose_piece(score: Score, semitones: int) -> Score:
    """Every note, and the key signatures, chord symbols and positions with them."""
    moved = transpose(score, score.index_of, semitones)
    if semitones and score.positions:
        shifted = (replace(mark, fret=mark.fret + semitones) for mark in score.positions)
        moved = replace(moved, positions=tuple(m for m in shifted if 0 < m.fret <= score.guitar.highest_fret))
    if semitones % 12 == 0:
        return moved
    turn = _LETTER_FIFTHS * semitones + _MOST_ACCIDENTALS - 1
    bars = tuple(replace(bar, key=(bar.key + turn) % 12 - _MOST_ACCIDENTALS + 1) for bar in moved.bars)
    chords = tuple(
        replace(
            chord,
            name=transposed_name(chord.name, semitones, bars[bar_index(score, chord.onset)].key),
            frets=chord.frets if chord.pattern else (),
            fixed=False,
        )
        for chord in score.chords
    )
    return replace(moved, bars=bars, chords=chords)


def move_across_strings(score: Score, ids: Iterable[str], step: int, shown: Mapping[str, int]) -> Score:
    """Play the same pitches on the next free string: `step` is 1 toward the bass and -1 toward the treble.

    `shown` gives the string of each note that has none of its own.
    """
    guitar, changes = score.guitar, Changes()
    for onset, group in groupby(chosen(score, ids), lambda note: note.onset):
        strings = {note.id: note.string or shown.get(note.id, 0) for note in notes_at(score, onset)}
        for note in sorted(group, key=lambda note: -step * strings[note.id]):
            start = strings[note.id] or (0 if step > 0 else guitar.string_count + 1)
            taken = {strings[other.id] for other in notes_at(score, onset) if other.grace == note.grace}
            dead = Technique.DEAD in note.techniques
            places = (
                [(s, 0) for s in range(1, guitar.string_count + 1)] if dead else guitar.places(note.pitch)
            )
            free = [
                place for place in places[::step] if (place[0] - start) * step > 0 and place[0] not in taken
            ]
            if not free:
                raise InputError(
                    f"no {'lower' if step > 0 else 'higher'} string is free to play {pitch_name(note.pitch)}"
                )
            string, fret = free[0]
            strings[note.id] = string
            changes[note.id] = replace(
                refingered(note), string=string, fret=fret, pitch=guitar.pitch(string, fret)
            )
    return applied(score, changes)


def release_strings(score: Score, ids: Iterable[str]) -> Score:
    """Leave the string and the fret to the solver."""
    notes = [note for note in chosen(score, ids) if note.string and Technique.DEAD not in note.techniques]
    return applied(score, {note.id: replace(refingered(note), string=None, fret=None) for note in notes})


def set_guitar(score: Score, guitar: Guitar, *, keep_frets: bool) -> Score:
    """Retune or move the capo. Either the frets stay and the sound changes, or the other way about."""
    if guitar == score.guitar:
        return score
    return replace(
        score, guitar=guitar, notes=tuple(on_guitar(note, guitar, keep_frets) for note in score.notes)
    )


def pitch_on(note: Note, guitar: Guitar, string: int, fret: int) -> int:
    """What the note sounds at this place: a harmonic is only touched there."""
    is_touched = Technique.HARMONIC in note.techniques
    return harmonic_pitch(guitar, string, fret) if is_touched else guitar.pitch(string, fret)


def on_guitar(note: Note, guitar: Guitar, keep_frets: bool) -> Note:
    """The note as another guitar plays it."""
    if note.string is None or note.fret is None:
        return note
    if note.string <= guitar.string_count and (keep_frets or Technique.DEAD in note.techniques):
        pitch = pitch_on(note, guitar, note.string, note.fret)
        if note.fret <= guitar.highest_fret:
            return note if pitch == note.pitch else replace(note, pitch=pitch, alter=None)
    return _refretted(note, guitar, note.pitch)


def _repitched(score: Score, note: Note, pitch: int, alter: int | None) -> Note:
    if pitch == note.pitch:
        return replace(note, alter=alter)
    check_pitch(score, pitch)
    moved = replace(refingered(note), alter=alter, techniques=note.techniques - {Technique.DEAD})
    return _refretted(moved, score.guitar, pitch) if score.instrument.fretted else replace(moved, pitch=pitch)


def _refretted(note: Note, guitar: Guitar, pitch: int) -> Note:
    fret = dict(guitar.places(pitch)).get(note.string or 0)
    if note.string and note.string <= guitar.string_count and Technique.HARMONIC in note.techniques:
        nodes = (node for node in (note.fret, *NODES) if node in NODES)
        fret = next((node for node in nodes if harmonic_pitch(guitar, note.string, node or 0) == pitch), fret)
    placed = replace(note, pitch=pitch, string=None if fret is None else note.string, fret=fret)
    return placed if fret == note.fret else refingered(placed)
