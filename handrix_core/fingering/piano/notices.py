"""The warnings of piano fingering."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from handrix_core.errors import Notice
from handrix_core.fingering.constraints import origin_of_finger, required_finger, usable_fingers
from handrix_core.fingering.piano.finger_changes import required_change
from handrix_core.fingering.piano.passage import OFF_THE_KEYBOARD
from handrix_core.fingering.piano.spans import FINGER_COUNT, KEYBOARD
from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import Settings
from handrix_core.music.note_names import plain_name
from handrix_core.music.score import Note, Score
from handrix_core.music.timing import describe_place
from handrix_core.progress import Progress

_NOTES_PER_REPORT = 256


def find_notices(
    score: Score,
    settings: Settings,
    placements: Sequence[Placement],
    unplayable: dict[int, int],
    progress: Progress,
) -> tuple[Notice, ...]:
    """One for each cause at each place, in order of time. `{}` in a cause stands for its notes."""
    found: dict[tuple[Fraction, str], list[Note]] = defaultdict(list)
    for index, (note, placement) in enumerate(zip(score.notes, placements, strict=True)):
        if index % _NOTES_PER_REPORT == 0:
            progress(index / len(placements))
        if index in unplayable:
            found[note.onset, _why_blank(note, unplayable[index], settings)].append(note)
        elif required_finger(note, settings) not in (None, placement.finger):
            found[note.onset, _why_changed(note, placement, settings)].append(note)
        elif (then := required_change(note, settings)) not in (None, placement.then, placement.finger):
            found[note.onset, f"{{}} cannot change to finger {then} with the notes around it"].append(note)
        if placement.rolled:
            found[note.onset, f"{{}} is too wide for the {note.hand} hand, and is rolled"].append(note)
    notices = []
    for (onset, cause), notes in found.items():
        names = " ".join(dict.fromkeys(plain_name(score, note) for note in notes))
        notices.append(Notice(cause.format(names), describe_place(score, onset), tuple(n.id for n in notes)))
    return tuple(notices)


def _why_blank(note: Note, reason: int, settings: Settings) -> str:
    if reason == OFF_THE_KEYBOARD:
        return "no finger for {}: a piano's keys run from A0 to C8"
    usable = "usable " if len(usable_fingers(settings, KEYBOARD, note.hand)) < FINGER_COUNT else ""
    return (
        f"no finger for {{}}: the chord has more keys than the {note.hand} hand has {usable}fingers; "
        f"give some to the {note.hand.other} hand, or leave them out"
    )


def _why_changed(note: Note, placement: Placement, settings: Settings) -> str:
    required = required_finger(note, settings) or 0
    if not 0 < required <= FINGER_COUNT:
        reason = "piano fingers are 1 to 5"
    elif required not in usable_fingers(settings, KEYBOARD, note.hand):
        reason = "it is marked as unusable"
    else:
        reason = "it clashes with the other notes struck there"
    return f"{{}} takes finger {placement.finger}, not the {origin_of_finger(note)} {required}: {reason}"
