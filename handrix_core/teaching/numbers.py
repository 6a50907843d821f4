"""Which finger numbers are shown: on screen, on paper and in exports."""

from dataclasses import replace
from enum import StrEnum

from handrix_core.fingering.result import Fingering
from handrix_core.music.score import Score
from handrix_core.teaching.needed import needed_notes

_MOST_AN_EDITOR_MARKS = 0.9


class Numbers(StrEnum):
    ALL = "all"
    NEEDED = "needed"
    WRITTEN = "written"
    """The file's own, and the user's pins."""
    NONE = "none"


def printed_notes(score: Score, fingering: Fingering | None, numbers: Numbers) -> frozenset[str]:
    """The ids of the notes whose finger is shown."""
    if numbers in (Numbers.ALL, Numbers.NONE):
        return frozenset(score.index_of if numbers is Numbers.ALL else ())
    written = {index for index, note in enumerate(score.notes) if note.finger is not None}
    is_selection = len(written) <= _MOST_AN_EDITOR_MARKS * len(score.notes)
    if fingering:
        written = {i for i in written if fingering.placements[i].finger == score.notes[i].finger}
    chosen = {index for index, note in enumerate(score.notes) if note.pin is not None}
    # A number on every note, as in an export or an exercise, is no editor's choice.
    if numbers is Numbers.WRITTEN or is_selection:
        chosen |= written
    if numbers is Numbers.NEEDED and fingering:
        chosen |= needed_notes(score, fingering.placements)
    return frozenset(score.notes[index].id for index in chosen)


def with_numbers(score: Score, fingering: Fingering, numbers: Numbers) -> tuple[Score, Fingering]:
    """For a writer: the other notes lose their fingers, and keep their strings and frets."""
    if numbers is Numbers.ALL:
        return score, fingering
    printed = printed_notes(score, fingering, numbers)
    notes = tuple(
        note
        if note.id in printed
        else replace(note, finger=None, other_fingers=(), then=None, pin=None, pin_then=None)
        for note in score.notes
    )
    placements = tuple(
        placement if note.id in printed else placement._replace(finger=None, then=None)
        for note, placement in zip(notes, fingering.placements, strict=True)
    )
    return replace(score, notes=notes), replace(fingering, placements=placements)


def within_bars(score: Score, fingering: Fingering, bars: range | None) -> tuple[Score, Fingering]:
    """The notes and chord names of these bars alone, where they stand; with None, all of them."""
    if not bars:
        return score, fingering
    start, end = score.bars[bars.start].start, score.bars[bars[-1]].end
    kept = [index for index, note in enumerate(score.notes) if start <= note.onset < end]
    ringing = [chord for chord in score.chords if chord.onset <= start][-1:]
    chords = (*ringing, *(chord for chord in score.chords if start < chord.onset < end))
    return (
        replace(score, notes=tuple(score.notes[index] for index in kept), chords=chords),
        replace(fingering, placements=tuple(fingering.placements[index] for index in kept)),
    )
