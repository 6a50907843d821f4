"""A fingered score as a tab holds it: each note on a string, and one note on a string at a time."""

from dataclasses import replace
from fractions import Fraction

from handrix_core.fingering.result import Fingering
from handrix_core.music.score import Note, Score


def fretted_notes(score: Score, fingering: Fingering) -> tuple[list[Note], list[Note]]:
    """The notes with string, fret and finger filled in, and those that no string is free to take."""
    notes = [
        replace(
            note,
            finger=at.finger,
            pluck=at.pluck or note.pin_pluck or note.pluck,
            string=at.string or note.string,
            fret=at.fret if at.string else note.fret,
        )
        for note, at in zip(score.notes, fingering.placements, strict=True)
    ]
    struck: dict[tuple[Fraction, int, int], Note] = {}
    left_out = []
    for note in sorted(notes, key=lambda note: note.string is None):
        given = [(note.string, note.fret)] if note.string and note.fret is not None else []
        for string, fret in given + score.guitar.places(note.pitch):
            key = (note.onset, -note.grace, string)
            other = struck.get(key)
            # Two voices on one pitch are one note of the tab.
            if other is None or other.pitch == note.pitch:
                if other is None or other.duration < note.duration:
                    struck[key] = (
                        note
                        if (string, fret) in given
                        else replace(note, string=string, fret=fret, finger=None)
                    )
                break
        else:
            left_out.append(note)
    return _one_at_a_time([struck[key] for key in sorted(struck)]), left_out


def _one_at_a_time(notes: list[Note]) -> list[Note]:
    sounding: dict[int | None, int] = {}
    for index, note in enumerate(notes):
        if note.string in sounding and (before := notes[sounding[note.string]]).end > note.onset:
            notes[sounding[note.string]] = replace(before, duration=note.onset - before.onset)
        sounding[note.string] = index
    return notes
