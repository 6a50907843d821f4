"""Rows of finger numbers under a staff. A chord's fingers are stacked, the highest string first."""

import re
from itertools import dropwhile, pairwise

from handrix_core.formats.ascii_tab.measures import Event, Measure
from handrix_core.formats.ascii_tab.plucks import is_pluck_row
from handrix_core.formats.ascii_tab.staves import Staff
from handrix_core.formats.parse_warnings import ParseWarnings
from handrix_core.music.score import Technique

FINGER_LABEL = "LH"
NO_FINGER = "."
_LABEL = re.compile(r"(?i) *(?:L\.?H\.?|left(?: hand)?|fing(?:ers?|ering)?\.?|f(?=[:|])) ?:?")
_THUMB = 5
_HIGHEST_THUMB_STRING = 5
_LEAST_IN_LINE = 0.6


def read_fingers(staff: Staff, measures: list[Measure], warnings: ParseWarnings) -> None:
    rows, labelled = _finger_rows(staff)
    events = {
        column: event
        for measure in measures
        for event in measure.events
        for column in range(event.column, event.end)
    }
    stacks: dict[int, tuple[Event, list[str]]] = {}
    astray = []
    for index, row in enumerate(rows):
        for match in re.finditer(r"[^ |]", row):
            if (event := events.get(match.start())) and event.notes:
                stacks.setdefault(event.column, (event, []))[1].append(match[0])
            else:
                astray.append((index, match.start()))
    in_line = sum(len(stack) for _, stack in stacks.values())
    if not labelled and (not rows or in_line < _LEAST_IN_LINE * (in_line + len(astray)) or _counts(rows)):
        return
    if not labelled and sum(_on_open_string(*entry) for entry in stacks.values()) > len(stacks) / 5:
        return
    line = staff.rows[-1].line + 1
    for index, column in astray:
        warnings.add(line + index, column, "this finger stands under no note, and is passed over")
    for event, stack in stacks.values():
        if not _assign(event, stack):
            warnings.add(
                line, event.column, "it is unclear which notes these fingers are for; they are passed over"
            )


def _finger_rows(staff: Staff) -> tuple[list[str], bool]:
    rows, labelled = [], False
    for line in dropwhile(is_pluck_row, staff.below):
        if label := _LABEL.match(line):
            line = " " * label.end() + line[label.end() :]
        if not re.fullmatch(r"[ |0-4T.]+" if labelled or label else r"[ |0-4T]*[0-4T][ |0-4T]*", line):
            break
        labelled = labelled or label is not None
        rows.append(line)
    return rows, labelled


def _counts(rows: list[str]) -> bool:
    """Whether the digits count beats or bars: 1 2 3 4 1 2 3 4."""
    digits = rows[0].replace("|", " ").split()
    steps = all(b == "1" or ((a + b).isdigit() and int(b) == int(a) + 1) for a, b in pairwise(digits))
    tops = {a for a, b in pairwise(digits) if b == "1"}
    return len(rows) == 1 and digits[0] == "1" and steps and len(tops) <= 1 and "1" not in tops


def _on_open_string(event: Event, stack: list[str]) -> bool:
    return stack[0] != "0" and not any(note.fret for note in event.notes)


def _assign(event: Event, stack: list[str]) -> bool:
    stopped = [note for note in event.notes if note.fret and Technique.DEAD not in note.techniques]
    if len(stack) != len(event.notes):
        stack = [typed for typed in stack if typed != "0"]
    notes = event.notes if len(stack) == len(event.notes) else stopped
    if len(stack) != len(notes):
        return not stack
    # A thumb frets only the two lowest strings; any other T is a tap, or the picking thumb.
    pairs = [
        (note, _THUMB if typed == "T" else int(typed))
        for note, typed in zip(notes, stack, strict=True)
        if typed.isdigit() or (typed == "T" and note.fret and note.string >= _HIGHEST_THUMB_STRING)
    ]
    if any(
        bool(finger) != bool(note.fret) and Technique.HARMONIC not in note.techniques
        for note, finger in pairs
    ):
        return False
    for note, finger in pairs:
        note.finger = finger
    return True
