"""Fingers a piece that was saved with its fingering, so that what a student has learned stays.

The saved fingers are held as if pinned. Round an edit or a new pin, a few steps are solved again, both with
and without the edit. A saved finger gives way only where the edit is the cause, and not where the advice has
changed since it was saved.
"""

from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

from handrix_core.errors import Notice
from handrix_core.fingering.passage import hand_passages
from handrix_core.fingering.piece import Piece, SavedFingering
from handrix_core.fingering.repeats import carry_pins
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Method, Settings
from handrix_core.instruments.interface import implementation
from handrix_core.instruments.solve import finger
from handrix_core.music.score import Note, Score
from handrix_core.progress import Progress, no_progress, stage

FREE_STEPS = 8
"""How many notes or chords either side of an edit may change their fingers to suit it."""
_STEPS_TO_REJOIN = 2
"""Once this many in a row are unmoved by an edit, it has no effect beyond them."""
_NOT_ADVISED = "the saved finger is kept, but Handrix would not advise it"

_Placed = dict[str, Placement]
"""By note id."""


class _Edits(NamedTuple):
    """A score beside the one that was saved, both with their pins carried."""

    now: Score
    before: Score
    kept: _Placed
    """The saved placements of the notes that were not edited."""


class _Line(NamedTuple):
    """One hand's steps, and the numbers of those that are new, changed, or follow a gap left by an edit."""

    steps: list[list[str]]
    edited: list[int]


def finger_piece(
    piece: Piece, *, passage: Collection[str] | None = None, progress: Progress = no_progress
) -> Fingering:
    """With the saved fingers, if the piece has any for its settings; otherwise as `finger`."""
    saved, settings = piece.saved_in_use, piece.settings
    if saved is None:
        return finger(piece.score, settings, passage=passage, progress=progress)
    is_unedited = saved.score == piece.score
    if is_unedited and settings.method is not Method.KIM:
        # While the advice has not changed, this also gives the costs and warnings that went with it.
        fresh = finger(piece.score, settings, progress=stage(progress, 0.0, 0.5))
        if fresh.placements == saved.placements:
            return fresh
        progress = stage(progress, 0.5, 1.0)
    now, before, kept = edits = _edits(piece.score, saved)
    lines = _lines(edits)
    near = (
        step
        for line in lines
        for at in line.edited
        for step in line.steps[max(0, at - FREE_STEPS) : at + FREE_STEPS + 1]
    )
    held = _without(kept, near)
    solved = _solve_holding(now, held, settings, stage(progress, 0.0, 0.6))
    if moved := _differing(now, solved, kept) - held.keys():
        unedited = _solve_holding(before, held, settings, stage(progress, 0.6, 0.8))
        advice = {note_id: unedited.placements[before.index_of[note_id]] for note_id in moved}
        by_edit = _differing(now, solved, advice)
        held = _without(kept, (step for line in lines for step in _affected(line, moved, by_edit)))
        if moved & held.keys():
            solved = _solve_holding(now, held, settings, stage(progress, 0.8, 1.0))
    return _with_saved_plucks(piece, _restored(now, solved, held, is_unedited))


def make_piece_reachable(piece: Piece, fingering: Fingering, progress: Progress = no_progress) -> Fingering:
    """As `make_reachable`, but a saved finger that is out of reach gets only a warning."""
    from handrix_core.instruments.perform import make_reachable

    saved = piece.saved_in_use
    if saved is None:
        return make_reachable(piece.score, fingering, piece.settings, progress)
    now, _, kept = _edits(piece.score, saved)
    held = _without(kept, [_differing(now, fingering, kept)])
    reachable = make_reachable(_pinned(now, held), fingering, _exact(piece.settings), progress)
    if reachable.placements == fingering.placements:
        return reachable
    return _with_saved_plucks(piece, _restored(now, reachable, held, saved.score == piece.score))


def changed_notes(piece: Piece, fingering: Fingering) -> tuple[str, ...]:
    """The ids of the notes that were not edited, and yet have another finger or string than was saved."""
    kept = _edits(piece.score, piece.saved).kept if piece.saved else {}
    return tuple(sorted(_differing(piece.score, fingering, kept), key=piece.score.index_of.__getitem__))


def _with_saved_plucks(piece: Piece, fingering: Fingering) -> Fingering:
    """They stay, except round a change to what the picking hand plays. An older document has none."""
    saved, score = piece.saved_in_use, piece.score
    if saved is None or fingering.picking is None:
        return fingering

    def asked(note: Note, at: Placement) -> Hashable:
        return at.string, note.onset, note.techniques, note.pluck, note.pin_pluck

    old = {
        note.id: (asked(note, at), at.pluck)
        for note, at in zip(saved.score.notes, saved.placements, strict=True)
    }
    steps = [chord for passage in hand_passages(score).values() for chord in passage.chords]
    gone = {saved.score.note(note_id).onset for note_id in old.keys() - score.index_of.keys()}
    edited = {bisect_left(steps, onset, key=lambda step: score.notes[step[0]].onset) for onset in gone}
    for number, step in enumerate(steps):
        for note, at in ((score.notes[i], fingering.placements[i]) for i in step):
            if note.id not in old or old[note.id][0] != asked(note, at):
                edited.add(number)
    free = {number + away for number in edited for away in range(-FREE_STEPS, FREE_STEPS + 1)}
    ids = (score.notes[i].id for number, step in enumerate(steps) if number not in free for i in step)
    kept = {note_id: pluck for note_id in ids if (pluck := old[note_id][1])}
    return implementation(score.instrument).with_plucks(score, piece.settings, fingering, kept)


def _way(placement: Placement) -> Hashable:
    return placement.finger, placement.string, placement.then


def _differing(score: Score, fingering: Fingering, placed: _Placed) -> set[str]:
    return {i for i, at in placed.items() if _way(at) != _way(fingering.placements[score.index_of[i]])}


def _without(placed: _Placed, groups: Iterable[Iterable[str]]) -> _Placed:
    free = {note_id for group in groups for note_id in group}
    return {note_id: at for note_id, at in placed.items() if note_id not in free}


def _demands(note: Note, score: Score) -> Hashable:
    """What decides the fingers that can play a note. A tab keeps its fingers under a new tuning or capo."""
    sound: Hashable = note.pitch
    if score.instrument.fretted:
        guitar = score.guitar
        sound = (note.string, note.fret) if note.string else (note.pitch - guitar.capo, guitar.tuning)
    return note.id, sound, note.hand, note.techniques, note.finger, note.then, note.pin, note.pin_then


def _edits(score: Score, saved: SavedFingering) -> _Edits:
    now, before = carry_pins(score), carry_pins(saved.score)
    notes, kept = [], {}
    for old, placement in zip(before.notes, saved.placements, strict=True):
        new = now.note(old.id) if old.id in now.index_of and placement.finger is not None else None
        # Pinning the finger that a note already has changes nothing.
        confirms = new and (new.pin, new.pin_then) == (placement.finger, placement.then)
        notes.append(replace(old, pin=placement.finger, pin_then=placement.then) if confirms else old)
        if new and _demands(new, now) == _demands(notes[-1], before):
            kept[old.id] = placement
    return _Edits(now, replace(before, notes=tuple(notes)), kept)


def _lines(edits: _Edits) -> list[_Line]:
    old_passages, lines = hand_passages(edits.before), []
    for hand, passage in hand_passages(edits.now).items():
        old, new = _steps(edits.before, old_passages[hand].chords), _steps(edits.now, passage.chords)
        predecessors = dict(zip(old, [None, *old], strict=False))
        edited = [
            number
            for number, (step, previous) in enumerate(zip(new, [None, *new], strict=False))
            if step not in predecessors or (previous in predecessors and predecessors[step] != previous)
        ]
        lines.append(_Line([[edits.now.notes[i].id for i in chord] for chord in passage.chords], edited))
    return lines


def _steps(score: Score, chords: list[list[int]]) -> list[Hashable]:
    return [frozenset(_demands(score.notes[index], score) for index in chord) for chord in chords]


def _affected(line: _Line, moved: set[str], by_edit: set[str]) -> list[list[str]]:
    """Each edited step, and the run either side of it whose fingers the edit has moved."""
    found = set(line.edited)
    for edited in line.edited:
        for direction in (-1, 1):
            at, unmoved = edited + direction, 0
            while 0 <= at < len(line.steps) and unmoved < _STEPS_TO_REJOIN and at not in found:
                step = line.steps[at]
                is_next = abs(at - edited) == 1
                if by_edit.intersection(step) or (is_next and by_edit and moved.intersection(step)):
                    found.add(at)
                unmoved = 0 if at in found else unmoved + 1
                at += direction
    return [line.steps[at] for at in found]


def _exact(settings: Settings) -> Settings:
    """The other methods do not promise to find a way through given fingers."""
    return replace(settings, method=Method.OPTIMAL)


def _pinned(score: Score, held: _Placed) -> Score:
    """`score` has had its pins carried, and they must not be carried again."""
    notes = (
        replace(note, pin=at.finger, pin_then=at.then, pin_only_here=True, string=at.string, fret=at.fret)
        if (at := held.get(note.id))
        else replace(note, pin_only_here=True)
        for note in score.notes
    )
    return replace(score, notes=tuple(notes))


def _solve_holding(score: Score, held: _Placed, settings: Settings, progress: Progress) -> Fingering:
    return finger(_pinned(score, held), _exact(settings), progress=progress)


def _restored(score: Score, solved: Fingering, held: _Placed, is_unedited: bool) -> Fingering:
    """A saved finger stays even where this release's solver would not allow it, and is then warned of."""
    placements, refused = list(solved.placements), _differing(score, solved, held)
    for note_id, at in held.items():
        index = score.index_of[note_id]
        if not is_unedited and note_id not in refused:
            # These follow from the timing, which an edit may have changed.
            at = at._replace(held=placements[index].held, rolled=placements[index].rolled)
        placements[index] = at
    notices = (
        Notice(_NOT_ADVISED, notice.place, notice.note_ids)
        if refused.intersection(notice.note_ids)
        else notice
        for notice in solved.notices
    )
    return replace(solved, placements=tuple(placements), notices=tuple(dict.fromkeys(notices)))
