"""The pitch that a letter, or a line of the staff, means at a place in the score."""

from fractions import Fraction

from handrix_core.music.edits.places import Lane, TimeRange, bar_at, chord_at, first_from, notes_in
from handrix_core.music.score import Note, Score
from handrix_core.music.spelling import LETTERS, Spelling, key_alter, spell
from handrix_core.side import Side

# Around these steps, every letter falls in the octave from middle C, or in the one below it.
_UPPER_START = 31
_LOWER_START = 24


def on_step(score: Score, at: Fraction, hand: Side, step: int) -> Spelling:
    """Under the key signature and the accidentals earlier in the bar."""
    bar = bar_at(score, at)
    earlier = (_spelled(score, note) for note in reversed(notes_in(score, TimeRange(bar.start, at, hand))))
    return next(
        (spelling for spelling in earlier if spelling.step == step), Spelling(step, key_alter(step, bar.key))
    )


def nearest_named(score: Score, at: Fraction, lane: Lane, letter: str) -> Spelling:
    """In the octave closest to the voice's previous note."""
    earlier = (score.notes[index] for index in range(first_from(score, at) - 1, -1, -1))
    previous = next((note for note in earlier if lane.holds(note)), None)
    if previous is None:
        is_upper = score.instrument.two_handed and lane.hand is Side.RIGHT
        near = _UPPER_START if is_upper else _LOWER_START
    else:
        near = _spelled(score, (chord_at(score, previous.onset, lane) or [previous])[0]).step
    return on_step(score, at, lane.hand, near + (LETTERS.index(letter) - near + 3) % 7 - 3)


def named_above_chord(score: Score, at: Fraction, lane: Lane, letter: str) -> Spelling:
    chord = chord_at(score, at, lane)
    if not chord:
        return nearest_named(score, at, lane, letter)
    above = _spelled(score, chord[-1]).step + 1
    return on_step(score, at, lane.hand, above + (LETTERS.index(letter) - above) % 7)


def _spelled(score: Score, note: Note) -> Spelling:
    return spell(note.pitch, note.alter, bar_at(score, note.onset).key)
