"""A new piece, and entering and deleting notes and rests."""

from collections.abc import Collection, Iterable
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
from handrix_core.music.edits.expressions import level_at
from handrix_core.music.edits.letters import on_step
from handrix_core.music.edits.pitches import pitch_on
from handrix_core.music.edits.places import (
    Lane,
    bar_at,
    chord_at,
    chosen,
    first_from,
    lane_of,
    next_onset,
    notes_at,
    sounding_at,
)
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique, Tempo, plain_bars, staff_for
from handrix_core.music.spelling import spell

_NEW_BARS = 4
_NEW_TEMPO = 90.0
_LONGEST_GRACE_RUN = 32


def new_score(instrument: Instrument, time: tuple[int, int] = (4, 4), key: int = 0, title: str = "") -> Score:
    bars = plain_bars(_NEW_BARS * full_length(time), time, key)
    return Score(instrument, bars=bars, tempos=(Tempo(Fraction(0), _NEW_TEMPO),), title=title)


def enter_note(
    score: Score, at: Fraction, lane: Lane, duration: Fraction, pitch: int, alter: int | None = None
) -> Score:
    """Write over whatever the lane has for that long. Grace notes that lead to this place stay."""
    note = replace(_blank(score, at, lane, duration, pitch), alter=alter)
    graces: Changes = {grace.id: grace for grace in notes_at(score, at, lane) if not grace.duration}
    return applied(score, cleared(score, at, at + duration, lane) | graces | {note.id: note})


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


def add_grace(score: Score, note_id: str) -> Score:
    """Just before this note or grace note: a step above it, or on a guitar a step below on its string."""
    main = score.note(note_id)
    lane, key = lane_of(main), bar_at(score, main.onset).key
    step = spell(main.pitch, main.alter, key).step + (-1 if (main.fret or 0) > 1 else 1)
    spelling = on_step(score, main.onset, main.hand, step)
    grace = _blank(score, main.onset, lane, Fraction(0), spelling.pitch)
    grace = replace(grace, staff=main.staff, grace=main.grace + 1, alter=spelling.alter)
    if main.string and (fret := dict(score.guitar.places(grace.pitch)).get(main.string)) is not None:
        grace = replace(grace, string=main.string, fret=fret)
    earlier = [note for note in notes_at(score, main.onset, lane) if note.grace > main.grace]
    if any(note.grace >= _LONGEST_GRACE_RUN for note in (main, *earlier)):
        raise InputError(f"a note can have at most {_LONGEST_GRACE_RUN} grace notes")
    changes: Changes = {note.id: replace(note, grace=note.grace + 1) for note in earlier}
    return applied(score, changes | {grace.id: grace})


def set_fret(score: Score, ids: Iterable[str], string: int, fret: int) -> Score:
    _fretted_pitch(score, string, fret)
    return each(
        score, ids, lambda note: _on_fret(note, string, fret, pitch_on(note, score.guitar, string, fret))
    )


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


def delete_notes(score: Score, ids: Collection[str]) -> Score:
    """They leave rests."""
    graces = {(note.onset, lane_of(note)) for note in chosen(score, ids) if note.grace}
    left = each(score, ids, lambda _: None)
    changes: Changes = {}
    for at, lane in graces:
        run = [note for note in notes_at(left, at, lane) if note.grace]
        steps = sorted({note.grace for note in run})
        changes |= {note.id: replace(note, grace=steps.index(note.grace) + 1) for note in run}
    return applied(left, changes)


def set_credits(score: Score, title: str, composer: str) -> Score:
    same = (title, composer) == (score.title, score.composer)
    return score if same else replace(score, title=title, composer=composer)


def _blank(score: Score, at: Fraction, lane: Lane, duration: Fraction, pitch: int) -> Note:
    """It is played as the chord that it joins or replaces, or else as loud as the music around it."""
    check_pitch(score, pitch)
    staff = staff_for(score, lane.hand)
    note = Note(next(fresh_ids(score)), at, duration, pitch, lane.hand, staff, lane.voice)
    if chord := chord_at(score, at, lane):
        old = min(chord, key=lambda other: abs(other.pitch - pitch))
        staccato = old.techniques & {Technique.STACCATO} if old.duration == duration else frozenset()
        return replace(
            note, staff=old.staff, velocity=old.velocity, techniques=staccato, hand_given=old.hand_given
        )
    before = score.notes[: first_from(score, at) + 1][-1:]
    return replace(note, velocity=level_at(score, at) or (before[0] if before else note).velocity)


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
