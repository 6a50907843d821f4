"""Puts an edit into the measure that it came from, leaving the rest of that as the file had it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import guitarpro as gp

from handrix_core.formats.guitar_pro.binary import beat_length

# What a score does not hold, and so no edit can have changed.
_BEAT_EFFECTS = ("stroke", "hasRasgueado", "pickStroke", "fadeIn", "tremoloBar")
_NOTE_EFFECTS = ("accentuatedNote", "heavyAccentuatedNote", "rightHandFinger", "tremoloPicking")


def merged(original: Any, as_read: Any, edited: Any) -> Any:
    """`as_read` and `edited` were both written from scores, so what differs between them is the edit."""
    fingers = _taken_fingers(edited)
    _taken_fingers(as_read)
    plucks, written = _taken_plucks(edited), _taken_plucks(as_read)
    if as_read.voices == edited.voices:
        edited = original
    else:
        edited.lineBreak = original.lineBreak
        old, read = ({(voice, at): beat for voice, at, beat in measure_beats(m)} for m in (original, as_read))
        for voice, at, beat in measure_beats(edited):
            if (voice, at) in old:
                _carry(old[voice, at], read.get((voice, at)) or gp.Beat(None), beat)
    for at, note in _struck(edited):
        if note.value:
            note.effect.leftHandFinger = fingers.get((at, note.string), gp.Fingering.open)
    for voice, at, beat in measure_beats(edited):
        if (voice, at) in plucks and plucks[voice, at] != written.get((voice, at)):
            beat.effect.pickStroke, by_string = plucks[voice, at]
            for note in beat.notes:
                note.effect.rightHandFinger = by_string.get(note.string, gp.Fingering.open)
    return edited


def measure_beats(measure: Any) -> Iterator[tuple[int, Fraction, Any]]:
    """Each with the index of its voice, and its quarter notes into the bar."""
    for index, voice in enumerate(measure.voices):
        at = Fraction(0)
        for beat in voice.beats:
            yield index, at, beat
            at += beat_length(beat)


def untie(measure: Any) -> None:
    """For a bar that no longer follows the one whose notes it held on."""
    seen = set()
    for voice, _, beat in measure_beats(measure):
        for note in beat.notes:
            if (voice, note.string) not in seen and note.type is gp.NoteType.tie:
                note.type = gp.NoteType.normal
            seen.add((voice, note.string))


def _struck(measure: Any) -> Iterator[tuple[Fraction, Any]]:
    return (
        (at, n) for _, at, beat in measure_beats(measure) for n in beat.notes if n.type is not gp.NoteType.tie
    )


def _taken_fingers(measure: Any) -> dict[tuple[Fraction, int], Any]:
    fingers = {}
    for at, note in _struck(measure):
        fingers[at, note.string], note.effect.leftHandFinger = note.effect.leftHandFinger, gp.Fingering.open
    return fingers


def _taken_plucks(measure: Any) -> dict[tuple[int, Fraction], tuple[Any, dict[int, Any]]]:
    """Each beat's stroke, and its picking fingers by string."""
    plucks = {}
    for voice, at, beat in measure_beats(measure):
        plucks[voice, at] = beat.effect.pickStroke, {n.string: n.effect.rightHandFinger for n in beat.notes}
        beat.effect.pickStroke = gp.BeatStrokeDirection.none
        for note in beat.notes:
            note.effect.rightHandFinger = gp.Fingering.open
    return plucks


def _carry(original: Any, as_read: Any, edited: Any) -> None:
    if as_read.text == edited.text:
        edited.text = original.text
    for name in ("chord", "slapEffect", "mixTableChange"):
        if getattr(as_read.effect, name) == getattr(edited.effect, name):
            setattr(edited.effect, name, getattr(original.effect, name))
    if (change := original.effect.mixTableChange) and (new := edited.effect.mixTableChange):
        change.tempo, change.hideTempo, edited.effect.mixTableChange = new.tempo, new.hideTempo, change
    if not edited.notes:
        return
    for name in _BEAT_EFFECTS:
        setattr(edited.effect, name, getattr(original.effect, name))
    edited.octave = original.octave
    if original.duration == edited.duration:
        edited.display = original.display
    old, read = ({note.string: note for note in beat.notes} for beat in (original, as_read))
    for place, note in enumerate(edited.notes):
        if note.string in old and note == read.get(note.string):
            edited.notes[place] = old[note.string]
            old[note.string].effect.vibrato |= original.effect.vibrato
        elif note.string in old:
            for name in _NOTE_EFFECTS:
                setattr(note.effect, name, getattr(old[note.string].effect, name))
