"""Techniques, slurs, voices and hands."""

from collections.abc import Iterable
from dataclasses import replace

from handrix_core.errors import InputError
from handrix_core.music.edits.common import Changes, applied, each, refingered
from handrix_core.music.edits.pitches import pitch_on
from handrix_core.music.edits.places import chord_at, chosen, lane_of, next_onset
from handrix_core.music.score import HAMMER_OR_PULL, Note, Score, Technique, staff_for

_WHOLE_TONE = 2.0
_ARRIVALS = frozenset({Technique.HAMMER_ON, Technique.PULL_OFF, Technique.SLIDE, Technique.SLIDE_IN})
_BENT = frozenset({Technique.BEND, Technique.RELEASE})
_NEIGHBOURS = 64


def toggle_technique(score: Score, ids: Iterable[str], technique: Technique) -> Score:
    """Take it off if every note has it, and otherwise put it on them all."""
    notes = chosen(score, ids)
    on = not all(technique in note.techniques for note in notes)
    changed = [_with(score, note, technique) if on else _without(note, technique) for note in notes]
    if technique is Technique.HARMONIC:
        changed = [_sounding_its_fret(score, note) for note in changed]
    return applied(score, {note.id: note for note in changed})


def _sounding_its_fret(score: Score, note: Note) -> Note:
    if note.string is None or note.fret is None:
        return note
    pitch = pitch_on(note, score.guitar, note.string, note.fret)
    return note if pitch == note.pitch else replace(note, pitch=pitch, alter=None)


def toggle_link(score: Score, ids: Iterable[str], *, slide: bool) -> Score:
    """Reach each note from the one before it on its string: by a slide, or a hammer-on or pull-off as fits.

    A note with nothing before it is linked to the next one instead.
    """
    notes = chosen(score, ids)
    pairs = [(before, note) for note in notes if (before := _neighbour(score, note, -1))]
    if len({note.onset for note in notes}) > 1:
        pairs = [(before, note) for before, note in pairs if before.onset >= notes[0].onset]
    pairs = pairs or [(note, after) for note in notes if (after := _neighbour(score, note, 1))]
    kinds = frozenset({Technique.SLIDE}) if slide else HAMMER_OR_PULL
    if pairs and all(note.techniques & kinds for _, note in pairs):
        return applied(
            score, {note.id: replace(note, techniques=note.techniques - kinds) for _, note in pairs}
        )
    changes: Changes = {}
    for before, note in pairs:
        if before.pitch != note.pitch:
            slur = Technique.HAMMER_ON if note.pitch > before.pitch else Technique.PULL_OFF
            changes[note.id] = _with(score, note, Technique.SLIDE if slide else slur)
    if not changes:
        raise InputError(
            f"a {'slide' if slide else 'hammer-on or pull-off'} needs two different frets on one string"
        )
    return applied(score, changes)


def set_bend(score: Score, ids: Iterable[str], semitones: float) -> Score:
    """0 takes the bend off."""
    if not semitones:
        return each(score, ids, lambda note: _without(note, Technique.BEND))
    return each(score, ids, lambda note: replace(_with(score, note, Technique.BEND), bend=semitones))


def toggle_slur(score: Score, ids: Iterable[str]) -> Score:
    """Over these notes, or from one note to the next. A slur that starts on the first is taken off."""
    notes = chosen(score, ids)
    if not notes:
        return score
    first, lane = notes[0], lane_of(notes[0])
    starts = [
        note
        for note in chord_at(score, first.onset, lane) + notes[:1]
        if Technique.SLUR_START in note.techniques
    ]
    if starts:
        later = (note for note in score.notes[score.index_of[starts[0].id] + 1 :] if lane.holds(note))
        end = next((note for note in later if Technique.SLUR_END in note.techniques), None)
        ended: Changes = {end.id: _without(end, Technique.SLUR_END)} if end else {}
        return applied(score, {note.id: _without(note, Technique.SLUR_START) for note in starts} | ended)
    last = [note for note in notes if lane.holds(note)][-1]
    if (last.onset, last.grace) == (first.onset, first.grace):
        following = first.onset if first.grace else next_onset(score, first.onset, lane)
        if following is None or not (chord := chord_at(score, following, lane)):
            raise InputError("a slur needs a later note to end on")
        last = chord[0]
    return applied(
        score,
        {
            first.id: _with(score, first, Technique.SLUR_START),
            last.id: _with(score, last, Technique.SLUR_END),
        },
    )


def set_voice(score: Score, ids: Iterable[str], voice: int) -> Score:
    return each(score, ids, lambda note: replace(note, voice=voice))


def move_to_other_hand(score: Score, ids: Iterable[str]) -> Score:
    if not score.instrument.two_handed:
        raise InputError("only piano notes can move to the other hand")

    def moved(note: Note) -> Note:
        hand = note.hand.other
        return replace(refingered(note), hand=hand, staff=staff_for(score, hand), hand_given=True)

    return each(score, ids, moved)


def _with(score: Score, note: Note, technique: Technique) -> Note:
    techniques = (note.techniques - _ARRIVALS if technique in _ARRIVALS else note.techniques) | {technique}
    if technique in _BENT:
        return replace(note, techniques=techniques | {Technique.BEND}, bend=note.bend or _WHOLE_TONE)
    if technique is Technique.DEAD and note.string:
        pitch = score.guitar.pitch(note.string, 0)
        return replace(
            refingered(note), techniques=frozenset({technique}), bend=0.0, fret=0, pitch=pitch, alter=None
        )
    return replace(note, techniques=techniques)


def _without(note: Note, technique: Technique) -> Note:
    if technique is Technique.BEND:
        return replace(note, techniques=note.techniques - _BENT, bend=0.0)
    return replace(note, techniques=note.techniques - {technique})


def _neighbour(score: Score, note: Note, step: int) -> Note | None:
    """The nearest note before or after on its string, or in its voice where the solver chooses strings."""
    index = score.index_of[note.id]
    for place in range(index + step, min(len(score.notes), max(-1, index + step * _NEIGHBOURS)), step):
        other = score.notes[place]
        same = other.string == note.string if other.string and note.string else other.voice == note.voice
        if same and (other.onset, other.grace) != (note.onset, note.grace):
            return other
    return None
