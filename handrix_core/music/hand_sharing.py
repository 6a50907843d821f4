"""Gives the other hand the notes of a chord that its own hand cannot take, if that hand is free."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from handrix_core.errors import Notice
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import describe_place
from handrix_core.side import Side

_WIDEST_ROLLED, _WIDEST_HELD = 16, 12
"""Semitones. A tenth stays in its hand, where a player who cannot reach it rolls it."""
_MOST_KEYS = 5
_LEAST_HOLD = 1.0
"""Quarter notes for which the other hand must be able to stay, or the note's length if less."""


def share_between_hands(score: Score) -> tuple[Score, tuple[Notice, ...]]:
    """Moved notes keep their staff, which is how they come to be marked L.H. or R.H."""
    if not score.instrument.two_handed:
        return score, ()
    onsets, ends = score.quarters
    pitches = np.array([note.pitch for note in score.notes])
    right = np.array([note.hand is Side.RIGHT for note in score.notes])
    chords: dict[tuple[float, Side], list[int]] = defaultdict(list)
    for index, (note, onset) in enumerate(zip(score.notes, onsets.tolist(), strict=True)):
        if not note.grace:
            chords[onset, note.hand].append(index)
    moved: list[int] = []
    for (onset, hand), chord in chords.items():
        if len(chord) < 2 or _fits(
            [score.notes[i].pitch for i in chord], _WIDEST_ROLLED, with_thumb_pair=True
        ):
            continue
        # From the note that is nearest the other hand.
        chord = chord if hand is Side.RIGHT else chord[::-1]
        others = (right != (hand is Side.RIGHT)) & (ends > onset + 1e-6)
        soon = min(onset + _LEAST_HOLD, ends[chord[0]]) - 1e-6
        down, coming = (pitches[others & (onsets <= until)].tolist() for until in (onset + 1e-6, soon))
        given = chord[: _notes_to_give([score.notes[i] for i in chord], down, coming)]
        right[given] = hand is Side.LEFT
        moved += given
    if not moved:
        return score, ()
    notes = list(score.notes)
    for index in moved:
        notes[index] = replace(notes[index], hand=notes[index].hand.other)
    count = "a note" if len(moved) == 1 else f"{len(moved)} notes, from here on,"
    cause = f"{count} that one hand cannot take went to the other, marked L.H. or R.H."
    notice = Notice(cause, describe_place(score, notes[min(moved)].onset), tuple(notes[i].id for i in moved))
    return replace(score, notes=tuple(notes)), (notice,)


def _fits(pitches: Sequence[int], widest: int, with_thumb_pair: bool = False) -> bool:
    keys = sorted(set(pitches))
    covers_two = with_thumb_pair and len(keys) > 2 and min(keys[1] - keys[0], keys[-1] - keys[-2]) <= 2
    return keys[-1] - keys[0] <= widest and len(keys) <= _MOST_KEYS + covers_two


def _notes_to_give(chord: list[Note], down: list[int], coming: list[int]) -> int:
    """How many of its first notes: at a change of voice if possible, and leaving both hands at their ease."""
    written = [note.finger for note in chord if note.finger]
    if len(written) > 1 and chord[0].finger and all(a < b for a, b in pairwise(written)):
        return 0
    options = []
    for count in range(1, len(chord)):
        if chord[count - 1].hand_given:
            break
        given, kept = ([note.pitch for note in part] for part in (chord[:count], chord[count:]))
        reach = max(given + coming) - min(given + coming)
        if (
            given[-1] != kept[0]
            and _fits(kept, _WIDEST_ROLLED)
            and _fits(given + down, _WIDEST_HELD)
            and reach <= _WIDEST_HELD
        ):
            widest = max(reach, abs(kept[-1] - kept[0]))
            options.append(
                (widest > _WIDEST_HELD, chord[count - 1].voice == chord[count].voice, widest, count)
            )
    return min(options, default=(0,))[-1]
