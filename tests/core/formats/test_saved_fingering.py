import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from handrix_core.errors import InputError
from handrix_core.fingering.piece import Piece, SavedFingering
from handrix_core.fingering.result import Placement
from handrix_core.fingering.settings import Settings, Skill
from handrix_core.formats.examples import list_examples, load_example
from handrix_core.formats.piece_document import pack_piece, unpack_piece, with_fingering
from handrix_core.instruments.solve import finger
from handrix_core.music.edits.bars import insert_bars, set_tempo
from handrix_core.music.edits.entry import delete_notes
from handrix_core.music.guitar import Guitar
from handrix_core.teaching.saved_fingers import (
    FREE_STEPS,
    changed_notes,
    finger_piece,
    make_piece_reachable,
)
from handrix_core.teaching.skills import preset, with_skill
from tests.support import changed, piano_score, tab_score

SAMPLE = Path(__file__).parents[2] / "samples" / "piece-v2.handrix"
TUNE = [
    60,
    62,
    64,
    65,
    67,
    69,
    71,
    72,
    74,
    76,
    77,
    79,
    81,
    83,
    84,
    83,
    79,
    81,
    77,
    79,
    76,
    77,
    74,
    76,
    72,
    74,
]
TUNE += [71, 72, 69, 71, 67, 69, 65, 67, 64, 65, 62, 64, 60, 59]


def fingers(fingering):
    return [placement.finger for placement in fingering.placements]


def learned(score, **odd):
    """A piece saved by a release that gave other advice: here, that of a player who dislikes the thumb."""
    other = finger(score, Settings(**odd or {"efforts": (40, 1, 1, 1, 1)}))
    assert fingers(other) != fingers(finger(score))
    return unpack_piece(pack_piece(with_fingering(Piece(score, Settings()), other))), other


def edited(piece, **by_id):
    return replace(piece, score=changed(piece.score, **by_id))


def test_the_version_2_sample_always_opens_with_its_fingers_loop_and_speed():
    piece = unpack_piece(SAMPLE.read_bytes())
    assert (piece.loop, piece.speed) == ((0.5, 2.0), 0.75)
    assert [tuple(at[:5]) for at in finger_piece(piece).placements] == [
        (4, 2, 1, False, 1),
        (4, 2, 3, False, 1),
        (0, 1, 0, False, 1),
        (2, 2, 5, True, 4),
        (2, 1, 5, True, 4),
    ]
    assert json.loads(pack_piece(piece)) == json.loads(SAMPLE.read_bytes())


@pytest.mark.parametrize("example", list_examples(), ids=lambda example: example.name)
@pytest.mark.parametrize("skill", [Skill.NOVICE, Skill.EXPERT])
def test_a_piece_opens_as_it_was_saved(example, skill):
    score = load_example(example.name).score
    piece = Piece(score, preset(score.instrument, skill))
    first = finger_piece(piece)
    again = finger_piece(unpack_piece(pack_piece(with_fingering(piece, first))))
    assert (again.placements, again.notices) == (first.placements, first.notices)
    assert again.cost == first.cost


def test_the_saved_fingers_beat_todays_advice_until_other_settings_ask_for_it():
    piece, other = learned(piano_score(TUNE))
    assert finger_piece(piece).placements == other.placements
    novice = replace(piece, settings=with_skill(piece.settings, piece.score.instrument, Skill.NOVICE))
    assert fingers(finger_piece(novice)) == fingers(finger(novice.score, novice.settings))
    assert "fingering" not in json.loads(pack_piece(novice))
    expert = replace(novice, settings=with_skill(novice.settings, piece.score.instrument, Skill.EXPERT))
    assert finger_piece(expert).placements == other.placements


@pytest.mark.parametrize("edit", [{"pin": 1}, {"pin": 5}, {"pitch": 78}])
def test_an_edit_changes_only_the_fingers_beside_it(edit):
    piece, other = learned(piano_score(TUNE))
    piece = edited(piece, n20=edit)
    result = finger_piece(piece)
    moved = [i for i, (a, b) in enumerate(zip(fingers(result), fingers(other), strict=True)) if a != b]
    assert all(abs(index - 19) <= FREE_STEPS for index in moved)
    assert changed_notes(piece, result) == tuple(f"n{index + 1}" for index in moved if index != 19)
    assert fingers(result)[19] == edit.get("pin", fingers(result)[19]) and not result.notices


def test_the_neighbours_of_a_pin_adapt_to_it_as_they_did_before_saving():
    score = piano_score(TUNE[:15])
    piece = with_fingering(Piece(score, Settings()), finger(score))
    for pin in range(1, 6):
        pinned = edited(piece, n8={"pin": pin})
        assert finger_piece(pinned).cost < finger(pinned.score).cost + 1.0


def test_edits_that_ask_for_no_other_finger_change_none():
    piece, other = learned(piano_score(TUNE))
    for score in (
        insert_bars(piece.score, 3),
        set_tempo(piece.score, Fraction(0), 40),
        changed(piece.score, n20={"pin": fingers(other)[19]}),
        changed(piece.score, n20={"duration": Fraction(1, 2)}),
        replace(piece.score, title="Another"),
    ):
        assert fingers(finger_piece(replace(piece, score=score))) == fingers(other)
    shorter = replace(piece, score=delete_notes(piece.score, ["n40"]))
    assert fingers(finger_piece(shorter)) == fingers(other)[:-1]


def test_a_tab_keeps_its_fingers_under_a_capo_and_out_of_reach():
    score = tab_score([(2, 1), (2, 3), (1, 1), (1, 3), (1, 5), [(1, 1), (6, 5)]])
    piece, other = learned(score, efforts=(50, 1, 1, 1))
    notes = tuple(replace(note, pitch=note.pitch + 2) for note in score.notes)
    capo = replace(piece, score=replace(score, notes=notes, guitar=Guitar(capo=2)))
    assert fingers(finger_piece(capo)) == fingers(other)
    assert make_piece_reachable(piece, finger_piece(piece)).placements == other.placements


def test_a_saved_grip_that_the_solver_would_refuse_stays_with_a_warning():
    score = piano_score([[60, 64, 67], 72])
    placements = tuple(map(Placement, (5, 3, 1, 2)))
    result = finger_piece(Piece(score, Settings(), SavedFingering(score, Settings(), placements)))
    assert result.placements == placements
    assert {notice.cause for notice in result.notices} == {
        "the saved finger is kept, but Handrix would not advise it"
    }


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.update(fingering="1234"), "fingering: the document is damaged: it must be a list"),
        (lambda d: d["fingering"].pop(), "fingering, note n5: the document is damaged: it has no entry"),
        (lambda d: d["fingering"].append(d["fingering"][0]), "note n1: .*two entries"),
        (lambda d: d["fingering"][1].update(id="x"), "fingering, item 2: .*not the entry of a note"),
        (lambda d: d["fingering"].insert(0, 3), "fingering, item 1"),
        (lambda d: d["fingering"][0].update(finger=9), "note n1: .*there is no finger 9"),
        (lambda d: d["fingering"][0].update(finger="2"), "note n1, finger: .*not of the type int"),
        (lambda d: d["fingering"][0].update(finger=True), "note n1, finger: .*not of the type int"),
        (lambda d: d["fingering"][0].update(finger=0), "note n1: .*fret 1 needs a finger"),
        (lambda d: d["fingering"][0].pop("finger"), "note n1: .*'finger' is missing"),
        (lambda d: d["fingering"][0].update(string=7), "there is no string 7"),
        (lambda d: d["fingering"][0].update(fret=2), "fret 2 of string 2 does not sound this note"),
        (lambda d: d["fingering"][0].pop("fret"), "its string or fret is missing"),
        (lambda d: d["fingering"][0].update(fingre=1), "'fingre' is not a known field"),
        (lambda d: d["fingering"][0].update(shape=[[9, 1, 1]]), "its shape has no such string"),
        (lambda d: d.update(loop=[2, 1]), "loop: .*must start at 0 or later"),
        (lambda d: d.update(loop=[1]), "loop: .*2 values are needed"),
        (lambda d: d.update(speed=0), "speed: .*must be above 0"),
    ],
)
def test_damage_is_named(damage, message):
    document = json.loads(SAMPLE.read_bytes())
    damage(document)
    with pytest.raises(InputError, match=message):
        unpack_piece(json.dumps(document).encode())
