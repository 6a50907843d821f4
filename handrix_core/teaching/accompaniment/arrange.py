"""Writes the notes of a score's chord names, and writes them again when the player or the song changes.

A chord whose notes were edited by hand is left as it is, unless the user asks for that very chord.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from handrix_core.fingering.settings import Level
from handrix_core.music.chord_names import Chord, parse_chord
from handrix_core.music.edits.common import fresh_ids
from handrix_core.music.edits.places import TimeRange, notes_in
from handrix_core.music.score import ChordSymbol, Note, Score
from handrix_core.teaching.accompaniment.guitar_voicings import choose_shapes
from handrix_core.teaching.accompaniment.notes import guitar_notes, piano_notes, struck, strums
from handrix_core.teaching.accompaniment.piano_voicings import choose_keys

_PIANO_NOTES_A_STROKE = 4


def played_chords(score: Score) -> list[int]:
    """The indices of the names that are played in a pattern, and do not only label written notes."""
    return [index for index, symbol in enumerate(score.chords) if symbol.pattern]


def for_level(score: Score, level: Level) -> Score:
    """The same score if nothing changes. A chord with a pinned finger stays."""
    unpinned = (
        i
        for i in untouched(score)
        if all(n.pin is None and not n.pin_pluck for n in notes_under(score, score.chords[i]))
    )
    return written(score, list(unpinned), level)


def written(score: Score, indices: Collection[int], level: Level) -> Score:
    """These chords get new notes, in place of whatever starts under them."""
    if not indices:
        return score
    song = _song(score)
    keys = {} if score.instrument.fretted else choose_keys(list(song.values()), level)
    chords = with_shapes(score, indices, level).chords
    ids, new = fresh_ids(score), []
    gone: set[str] = set()
    for index in indices:
        symbol, old = chords[index], notes_under(score, chords[index])
        if score.instrument.fretted:
            notes = guitar_notes(score, symbol)
        else:
            notes = piano_notes(score, symbol, keys[song[index]]) if index in song else []
        if not old or _sounds(notes) != _sounds(old):
            gone.update(note.id for note in old)
            new += [replace(note, id=next(ids)) for note in notes]
    if not (gone or new) and chords == score.chords:
        return score
    return replace(score, chords=chords, notes=(*(n for n in score.notes if n.id not in gone), *new))


def with_shapes(score: Score, indices: Iterable[int], level: Level) -> Score:
    """These chords get their frets, but no notes yet."""
    if not score.instrument.fretted:
        return score
    song, chords = _song(score), list(score.chords)
    free = {chord for index, chord in song.items() if not chords[index].fixed}
    given = {chord: chords[index].frets for index, chord in song.items() if chord not in free}
    shapes = choose_shapes(list(song.values()), score.guitar, level, given)
    for index in indices:
        if not chords[index].fixed:
            chords[index] = replace(chords[index], frets=shapes.get(song[index], ()) if index in song else ())
    return replace(score, chords=tuple(chords))


def untouched(score: Score) -> list[int]:
    """The played chords whose notes are still those of their pattern."""
    return [index for index in played_chords(score) if _is_untouched(score, score.chords[index])]


def note_count(score: Score, symbol: ChordSymbol) -> int:
    """How many notes `written` would give it, or about so many on piano."""
    if not score.instrument.fretted:
        return _PIANO_NOTES_A_STROKE * sum(1 for _ in strums(score, symbol))
    return sum(len(struck(score.guitar, symbol.frets, strum.letter)) for strum in strums(score, symbol))


def _song(score: Score) -> dict[int, Chord]:
    parsed = ((index, parse_chord(score.chords[index].name)) for index in played_chords(score))
    return {index: chord for index, chord in parsed if chord}


def notes_under(score: Score, symbol: ChordSymbol) -> list[Note]:
    return notes_in(score, TimeRange(symbol.onset, symbol.onset + symbol.length))


def _is_untouched(score: Score, symbol: ChordSymbol) -> bool:
    notes = notes_under(score, symbol)
    if score.instrument.fretted:
        return _sounds(notes) == _sounds(guitar_notes(score, symbol))
    if not (chord := parse_chord(symbol.name)):
        return not notes
    rhythm = {(n.onset, n.duration, n.hand) for n in piano_notes(score, symbol, (0, 1))}
    return {(n.onset, n.duration, n.hand) for n in notes} == rhythm and all(
        note.pitch % 12 in chord.pitch_classes for note in notes
    )


def _sounds(notes: list[Note]) -> set[tuple[object, ...]]:
    return {
        (n.onset.as_integer_ratio(), n.duration.as_integer_ratio(), n.pitch, n.string, n.techniques)
        for n in notes
    }
