from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from handrix_core.fingering.piece import Piece
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Settings
from handrix_core.formats.piece_document import pack_piece, unpack_piece
from handrix_core.formats.scores import read_score, write_score
from handrix_core.instruments.solve import finger
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score
from handrix_core.side import Side
from handrix_core.teaching.exercises import Exercise, ExerciseKind, write_exercise
from handrix_core.teaching.named_fingerings import keep_as, switched_to
from handrix_core.teaching.numbers import Numbers, printed_notes, with_numbers
from handrix_core.teaching.saved_fingers import finger_piece

SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


def tune(pitches, fingers):
    notes = (Note(str(i), Fraction(i), Fraction(1), pitch, Side.RIGHT) for i, pitch in enumerate(pitches))
    placements = tuple(Placement(int(each)) for each in fingers)
    return Score(Instrument.PIANO, tuple(notes)), Fingering(placements, (), np.zeros((len(pitches), 0)))


def changed(score, note_id, **fields):
    return replace(score, notes=tuple(replace(n, **fields) if n.id == note_id else n for n in score.notes))


def test_a_tune_in_one_position_needs_only_its_first_finger():
    score, fingering = tune([64, 64, 65, 67, 67, 65, 64, 62, 60, 60, 62, 64], "334554321123")
    assert printed_notes(score, fingering, Numbers.NEEDED) == {"0"}


def test_a_crossing_is_marked_and_a_repeated_figure_only_the_first_time():
    score, fingering = tune((SCALE + SCALE[-2:0:-1]) * 4, "12312345432132" * 4)
    needed = printed_notes(score, fingering, Numbers.NEEDED)
    assert {"0", "3", "12"} <= needed
    assert max(map(int, needed)) < 16


def test_the_files_own_fingers_and_pins_are_always_among_the_needed():
    score, fingering = tune(SCALE[:5], "12345")
    score = changed(changed(score, "2", finger=3), "4", pin=5)
    assert printed_notes(score, fingering, Numbers.NEEDED) == {"0", "2", "4"}
    assert printed_notes(score, fingering, Numbers.WRITTEN) == {"2", "4"}


@pytest.mark.parametrize(
    ("instrument", "suffix"),
    [("piano", ".musicxml"), ("guitar", ".musicxml"), ("guitar", ".txt"), ("guitar", ".gp5")],
)
def test_an_export_holds_the_chosen_numbers_and_every_fret(instrument, suffix, tmp_path):
    path = tmp_path / f"out{suffix}"
    score = write_exercise(Exercise(ExerciseKind.SCALE, Instrument(instrument), "A", octaves=2))
    write_score(path, score, finger(score))
    score = read_score(path).score
    fingering = finger(score)
    for numbers in Numbers:
        write_score(path, *with_numbers(score, fingering, numbers))
        notes, printed = read_score(path).score.notes, printed_notes(score, fingering, numbers)
        assert [note.finger for note in notes] == [n.finger if n.id in printed else None for n in score.notes]
        assert [note.fret for note in notes] == [note.fret for note in score.notes]


def test_named_fingerings_come_back_from_a_document_with_their_pins():
    plain = Piece(tune(SCALE, "12312345")[0], Settings())
    piece = keep_as(plain, "Usual", finger_piece(plain))
    piece = replace(piece, score=changed(piece.score, "0", pin=2))
    piece = unpack_piece(pack_piece(keep_as(piece, "From 2", finger_piece(piece))))
    assert [each.name for each in piece.named] == ["Usual", "From 2"]
    for named, first, pin in zip(piece.named, (1, 2), (None, 2), strict=True):
        switched = switched_to(piece, named)
        assert finger_piece(switched).placements == named.saved.placements
        assert (named.saved.placements[0].finger, switched.score.notes[0].pin) == (first, pin)
