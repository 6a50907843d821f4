"""The commands that take more than one call: they edit at the cursor, then put it where the user expects."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from handrix.music.editing.cursor import Cursor
from handrix_core.errors import InputError
from handrix_core.music.edits import bars, durations, entry, expressions, flow, marks, pitches, places
from handrix_core.music.edits.common import each
from handrix_core.music.edits.places import TimeRange
from handrix_core.music.rhythm import Value, written_value
from handrix_core.music.score import Note, Score

BASES = tuple(Fraction(4, 2**index) for index in range(7))
TRIPLET = (3, 2)


def on_selection(cursor: Cursor, label: str, edit: Callable[[Score, tuple[str, ...]], Score]) -> None:
    if cursor.state.selection:
        cursor.apply(label, lambda score: edit(score, cursor.state.selection))
    else:
        cursor.say("select a note first")


def change_value(cursor: Cursor, label: str, change: Callable[[Value], Value], push: bool) -> None:
    """Change the selected chords, or else the value of the next note."""
    ids = cursor.timed_ids
    if cursor.entering or not ids:
        cursor.set_value(change(cursor.value))
        return

    def length(old: Fraction) -> Fraction:
        return change(written_value(old)).length

    cursor.apply(label, lambda score: durations.set_durations(score, ids, length, push=push))
    if cursor.passage and (notes := cursor.notes):
        cursor.select_passage(cursor.passage._replace(end=max(notes[-1].end, notes[-1].onset + BASES[-1])))
    cursor.changed.emit()


def with_base(base: Fraction) -> Callable[[Value], Value]:
    return lambda value: Value(base, 0, value.tuplet)


def scaled(factor: Fraction) -> Callable[[Value], Value]:
    return lambda value: replace(value, base=max(BASES[-1], min(BASES[0], value.base * factor)))


def dotted(value: Value) -> Value:
    return replace(value, dots=0 if value.dots else 1, tuplet=None)


def in_triplet(value: Value) -> Value:
    return Value(value.base, 0, None if value.tuplet else TRIPLET)


def rest(cursor: Cursor) -> None:
    if cursor.passage:
        delete(cursor)
        return
    at, length = cursor.at, cursor.value.length
    if cursor.apply("Rest", lambda score: entry.enter_rest(score, at, cursor.lane, length)):
        cursor.place(at + length)


def tie(cursor: Cursor) -> None:
    """With nothing selected, the chord that ends at the cursor is tied on."""
    score, length = cursor.state.score, cursor.value.length
    ids = cursor.state.selection or tuple(
        note.id
        for note in places.sounding_at(score, cursor.at - BASES[-1] / 8, cursor.lane)
        if note.end == cursor.at
    )
    if not ids:
        cursor.say("select a note first")
        return
    follows = score.note(ids[-1]).end == cursor.at
    edit = durations.tie_on if follows else durations.toggle_tie
    if cursor.apply("Tie", lambda old: edit(old, ids, length)) and follows:
        cursor.place(cursor.state.score.note(ids[0]).end, ids=ids if cursor.entering else None)


def delete(cursor: Cursor) -> None:
    if not cursor.state.selection:
        cursor.say("there is no note here; Shift+Del deletes the time and closes up")
    cursor.apply("Delete", lambda score: entry.delete_notes(score, cursor.state.selection))


def delete_back(cursor: Cursor) -> None:
    """As in text: with nothing selected, what is before the cursor goes."""
    if not cursor.state.selection:
        cursor.step(-1)
        if not cursor.state.selection:
            cursor.place(
                cursor.at,
                ids=[note.id for note in places.chord_at(cursor.state.score, cursor.at, cursor.lane)],
            )
    at = min([cursor.at, *(note.onset for note in cursor.notes[:1])])
    delete(cursor)
    cursor.place(at)


def insert_time(cursor: Cursor) -> None:
    start, end, hand = cursor.span
    length = end - start if cursor.passage else cursor.value.length
    if cursor.apply("Insert a rest", lambda score: flow.insert_time(score, start, length, hand)):
        cursor.place(start)


def delete_time(cursor: Cursor) -> None:
    span = cursor.span
    if cursor.apply("Delete and close up", lambda score: flow.delete_time(score, span)):
        cursor.place(span.start)


def insert_bar(cursor: Cursor, at_end: bool) -> None:
    score = cursor.state.score
    index = len(score.bars) if at_end or cursor.at == score.bars[-1].end else cursor.bars[0]
    if cursor.apply("Add a bar" if at_end else "Insert a bar", lambda old: bars.insert_bars(old, index)):
        cursor.place(cursor.state.score.bars[index].start)


def delete_bars(cursor: Cursor) -> None:
    first, last = cursor.bars
    if cursor.apply("Delete bars", lambda score: bars.delete_bars(score, first, last)):
        left = cursor.state.score.bars
        cursor.place(left[min(first, len(left) - 1)].start)


def toggle_repeat_start(cursor: Cursor) -> None:
    index = cursor.bars[0]
    cursor.apply(
        "Repeat", lambda score: bars.set_repeat_start(score, index, not score.bars[index].repeat_start)
    )


def toggle_repeat_end(cursor: Cursor) -> None:
    index = cursor.bars[1]
    cursor.apply("Repeat", lambda s: bars.set_repeat_end(s, index, 0 if s.bars[index].repeat_times else 2))


def choose_voice(cursor: Cursor, voice: int) -> None:
    """The selected notes move to it, and new ones are entered in it."""
    ids = () if cursor.entering else cursor.state.selection
    cursor.lane = cursor.lane._replace(voice=voice)
    cursor.apply("Voice", lambda score: marks.set_voice(score, ids, voice))
    cursor.changed.emit()


def other_hand(cursor: Cursor) -> None:
    on_selection(cursor, "Move to the other hand", marks.move_to_other_hand)
    if notes := cursor.notes:
        cursor.place(notes[0].onset, places.lane_of(notes[0]), cursor.state.selection)


def across_strings(cursor: Cursor, step: int) -> None:
    score = cursor.state.score
    near = [other for note in cursor.notes for other in places.notes_at(score, note.onset)]
    shown = {note.id: at.string for note in near if (at := cursor.fingers.now.first(note)) and at.string}
    on_selection(
        cursor, "Move to another string", lambda s, ids: pitches.move_across_strings(s, ids, step, shown)
    )


def pin(cursor: Cursor, finger: int | None) -> None:
    notes = [note for note in cursor.notes if finger is None or note.fret != 0]
    if notes:
        cursor.state.pin([note.id for note in notes], finger, only_here=notes[0].pin_only_here)
    else:
        cursor.say("an open string takes no finger" if cursor.notes else "select a note first")


def pin_change(cursor: Cursor, then: int) -> None:
    """From the finger that each note has now. Choosing the same change again takes it off."""
    is_off = bool(cursor.notes) and all(note.pin_then == then for note in cursor.notes)

    def changed(note: Note, finger: int) -> Note:
        if finger == then:
            raise InputError(f"finger {then} has the key already; choose the one that takes it over")
        return replace(note, pin=finger, pin_then=None if is_off else then)

    _pin_as_shown(cursor, "Pin a change of finger", changed)


def pin_only_here(cursor: Cursor) -> None:
    is_on = not all(note.pin_only_here for note in cursor.notes)
    _pin_as_shown(
        cursor, "Pin only here", lambda note, finger: replace(note, pin=finger, pin_only_here=is_on)
    )


def _pin_as_shown(cursor: Cursor, label: str, change: Callable[[Note, int], Note]) -> None:
    def pinned(note: Note) -> Note:
        shown = cursor.fingers.now.first(note)
        if not (finger := note.pin or (shown and shown.finger)):
            raise InputError("pin a finger first")
        return change(note, finger)

    on_selection(cursor, label, lambda score, ids: each(score, ids, pinned))


def add_grace(cursor: Cursor) -> None:
    """The grace note is selected, so that the next key sets its pitch or fret."""
    known = cursor.state.score.index_of
    on_selection(cursor, "Grace note", lambda score, ids: entry.add_grace(score, ids[-1]))
    for note in (note for note in cursor.state.score.notes if note.id not in known):
        cursor.place(cursor.at if cursor.entering else note.onset, places.lane_of(note), [note.id])


def marked_span(cursor: Cursor) -> TimeRange:
    """What a new mark is for. While writing, that is the note just entered, not the place after it."""
    notes = cursor.notes if cursor.entering else []
    return TimeRange(notes[0].onset, max(notes[-1].end, notes[0].onset + BASES[-1])) if notes else cursor.span


def toggle_pedal(cursor: Cursor) -> None:
    start, end, _ = marked_span(cursor)
    cursor.apply("Pedal", lambda score: expressions.toggle_pedal(score, start, end))


def select_all(cursor: Cursor) -> None:
    cursor.select_passage(TimeRange(Fraction(0), cursor.state.score.bars[-1].end))
