"""What a user can do with a song's chords: enter them, and change their pattern, shape, key or capo."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from handrix_core.errors import InputError
from handrix_core.fingering.settings import Level
from handrix_core.music.chord_names import Chord, likeliest_key, parse_chord, transposed_name
from handrix_core.music.edits.common import applied, cleared, reaching
from handrix_core.music.edits.pitches import set_guitar, transpose_piece
from handrix_core.music.score import ChordSymbol, Score, Technique
from handrix_core.teaching.accompaniment.arrange import (
    for_level,
    notes_under,
    played_chords,
    untouched,
    written,
)
from handrix_core.teaching.accompaniment.guitar_voicings import Shape, ranked_shapes, shape_shift

HIGHEST_EASY_CAPO = 7
_A_CAPO_FRET = 0.04
_WORTH_MOVING = 0.2
_UNPLAYABLE = 10.0


def enter_chords(score: Score, chords: Sequence[ChordSymbol], level: Level) -> Score:
    """They follow on from each other, and replace the notes and the names that were there."""
    start, end = chords[0].onset, chords[-1].onset + chords[-1].length
    before = [replace(c, length=min(c.length, start - c.onset)) for c in score.chords if c.onset < start]
    after = [chord for chord in score.chords if chord.onset >= end]
    silent = applied(score, cleared(score, start, end, None))
    named = replace(silent, bars=reaching(silent.bars, end), chords=(*before, *chords, *after))
    return _with_same_shapes(named, range(len(before), len(before) + len(chords)), level)


def set_pattern(
    score: Score, pattern: str, level: Level, span: tuple[Fraction, Fraction] | None = None
) -> Score:
    """For the chords that sound within `span`, or else all of them."""
    start, end = span or (Fraction(0), score.bars[-1].end)
    chosen = {
        index
        for index in played_chords(score)
        if score.chords[index].onset < end and score.chords[index].onset + score.chords[index].length > start
    }
    chords = tuple(replace(c, pattern=pattern) if i in chosen else c for i, c in enumerate(score.chords))
    return written(replace(score, chords=chords), sorted(chosen), level) if chosen else score


def set_shape(score: Score, indices: Sequence[int], frets: Shape | None, level: Level) -> Score:
    """None leaves the shape to the level and the neighbours again."""
    chords = list(score.chords)
    for index in indices:
        chords[index] = replace(chords[index], frets=frets or (), fixed=frets is not None)
    return written(replace(score, chords=tuple(chords)), indices, level)


def transpose_song(score: Score, semitones: int, level: Level) -> Score:
    """Played chords take the shapes of their new names, and written notes move along their strings."""
    kept = untouched(score)
    moved = transpose_piece(_without_notes_of(score, kept), semitones)
    return written(replace(moved, chords=_renamed(score.chords, semitones)), kept, level)


def on_other_guitar(score: Score, moved: Score, level: Level, *, keep_frets: bool) -> Score:
    """Bring the chords along after a change of tuning or capo, which made `moved` of `score`."""
    if not score.chords or moved.guitar == score.guitar:
        return moved
    chords = score.chords
    if not keep_frets:
        chords = _renamed(chords, shape_shift(score.guitar) - shape_shift(moved.guitar))
    if moved.guitar.tuning != score.guitar.tuning:
        chords = tuple(replace(chord, fixed=False) for chord in chords)
    return written(replace(moved, chords=chords), untouched(score), level)


def move_capo(score: Score, capo: int, level: Level) -> Score:
    """The song sounds the same, in other shapes."""
    if capo > _highest_capo(score):
        raise InputError(f"with a capo at fret {capo}, some written notes would be out of reach")
    moved = set_guitar(score, replace(score.guitar, capo=capo), keep_frets=False)
    return on_other_guitar(score, moved, level, keep_frets=False)


def easiest_capo(score: Score) -> int:
    """The present one, unless another gives clearly easier shapes for the same sound."""
    counts = Counter(_chords([score.chords[index] for index in played_chords(score)]))
    if not counts or not score.instrument.fretted:
        return score.guitar.capo
    # A hard chord must be learned even if it comes once, so rare ones count for more than their share.
    weights = {chord: count**0.5 for chord, count in counts.items()}

    def difficulty(capo: int) -> float:
        guitar, total = replace(score.guitar, capo=capo), 0.0
        for chord, weight in weights.items():
            shapes = ranked_shapes(chord.transposed(score.guitar.capo - capo), guitar, Level.ADVANCED)
            total += weight * (shapes[0][0] if shapes else _UNPLAYABLE)
        return (
            total / sum(weights.values()) + _A_CAPO_FRET * capo - _WORTH_MOVING * (capo == score.guitar.capo)
        )

    return min({*range(min(HIGHEST_EASY_CAPO, _highest_capo(score)) + 1), score.guitar.capo}, key=difficulty)


def capo_offer(score: Score, capo: int, most: int = 12) -> str:
    """Such as "capo 3: C G Am F", with the song's shapes in the order that they first come."""
    renamed = _renamed([chord for chord in score.chords if chord.pattern], score.guitar.capo - capo)
    names = list(dict.fromkeys(map(str, _chords(renamed))))
    return f"{f'capo {capo}' if capo else 'no capo'}: {' '.join(names[:most])}{' …' * (len(names) > most)}"


def _highest_capo(score: Score) -> int:
    """A riff between the verses must still be playable."""
    riffs = _without_notes_of(score, played_chords(score)).notes
    lowest = min((note.pitch for note in riffs if Technique.DEAD not in note.techniques), default=127)
    return max(score.guitar.capo, lowest - min(score.guitar.tuning))


def _with_same_shapes(score: Score, indices: range, level: Level) -> Score:
    """New chords take any shape that was chosen for their name, and the others are chosen again."""
    chosen = {chord.name: chord.frets for chord in score.chords if chord.fixed}
    chords = tuple(
        replace(chord, frets=chosen[chord.name], fixed=True)
        if i in indices and chord.name in chosen
        else chord
        for i, chord in enumerate(score.chords)
    )
    return for_level(written(replace(score, chords=chords), indices, level), level)


def _without_notes_of(score: Score, indices: Sequence[int]) -> Score:
    gone = {note.id for index in indices for note in notes_under(score, score.chords[index])}
    return replace(score, notes=tuple(note for note in score.notes if note.id not in gone))


def _chords(symbols: Sequence[ChordSymbol]) -> list[Chord]:
    return [chord for symbol in symbols if (chord := parse_chord(symbol.name))]


def _renamed(symbols: Sequence[ChordSymbol], semitones: int) -> tuple[ChordSymbol, ...]:
    if semitones % 12 == 0:
        return tuple(symbols)
    key = likeliest_key([chord.transposed(semitones) for chord in _chords(symbols)])
    return tuple(
        replace(symbol, name=transposed_name(symbol.name, semitones, key), frets=(), fixed=False)
        for symbol in symbols
    )
