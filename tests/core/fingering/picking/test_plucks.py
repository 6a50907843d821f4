"""The picking hand's fingers and strokes, against what method books teach."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.guitar.solver import finger_guitar
from handrix_core.fingering.piece import Piece, SavedFingering
from handrix_core.fingering.settings import Settings
from handrix_core.formats.examples import load_example
from handrix_core.formats.piece_document import pack_piece, unpack_piece, with_fingering
from handrix_core.instruments.solve import finger
from handrix_core.music.score import Pluck, Technique, Tempo
from handrix_core.side import Digit, Side
from handrix_core.teaching.pluck_reasons import explain_pluck
from handrix_core.teaching.saved_fingers import finger_piece
from tests.picking_passages import ARPEGGIO, MUTED, SCALE, STRUM, TAPPED, changed, line, plucks


@pytest.mark.parametrize(
    ("text", "length", "taught"),
    [
        ("5/3 3/0 2/1 1/0 2/1 3/0", F(1, 2), "p i m a m i"),
        ("6/0 1/0 2/0 3/0 6/0 1/0 2/0 3/0", F(1, 2), "p a m i p a m i"),
        ("5/0 4/2 3/2 2/1 5/0 4/2 3/2 2/1", F(1, 2), "p i m a p i m a"),
        ("5/3+1/0 4/2 2/1 5/3 3/0 4/2", F(1, 2), "pa p m p i p"),
        ("5/3+3/0+2/1+1/0 5/2+3/0+2/3+1/3", F(1), "pima pima"),
        ("022100", F(4), "pppima"),
        ("5/0 1/0 1/0 1/0 4/2 1/0 1/0 1/0", F(1, 4), "p a m i p a m i"),
        ("5/0 1/0 1/0 1/0 3/2 1/0 1/0 1/0 2/1 1/0 1/0 1/0", F(1, 8), "p a m i p a m i p a m i"),
        ("6/0 6/3 5/0 5/2", F(1), "p p p p"),
    ],
)
def test_fingers(text, length, taught):
    assert plucks(line(text, length), "fingers") == taught


def test_a_scale_alternates_two_fingers_and_crosses_with_the_nearer():
    words = plucks(SCALE, "fingers").split()
    assert {*words[::2], *words[1::2]} == {"i", "m"} and len({*words[::2]}) == len({*words[1::2]}) == 1
    assert plucks(line("3/0 3/2 3/4 2/1 2/3 2/5"), "fingers") == "i m i m i m"
    assert plucks(line("3/0 3/2 2/0 2/1 1/0 1/1"), "fingers") == "m i m i m i"


@pytest.mark.parametrize(
    ("text", "length", "taught"),
    [
        ("3/0 3/2 - 2/1 2/3 - - 1/0", F(1, 2), "D U U D U"),
        ("3/0 3/2 2/0 2/1 2/3 - 1/0 1/1", F(1, 4), "D U D U D D U"),
        ("3/0 3/2 2/0 2/1", F(1), "D D D D"),
        ("3/0 3/2 3/4 3/0 3/2 3/4", F(1, 3), "D U D D U D"),
        ("3/0 3/2 3/4 3/0 3/2 3/4", F(1, 6), "D U D U D U"),
        ("5/7 4/5 3/4 2/5 1/3 1/7", F(1, 6), "D D D D D U"),
    ],
)
def test_strokes(text, length, taught):
    assert plucks(line(text, length), "pick") == taught


@pytest.mark.parametrize("picking", ["fingers", "pick"])
def test_a_strumming_arm_keeps_swinging(picking):
    assert plucks(STRUM, picking) == "D D U U D U D D U U D U"


def test_the_fretting_hand_sounds_slurs_and_the_picking_hand_taps():
    score = changed(line("3/5 3/7 3/5 3/7"), "n2", techniques=frozenset({Technique.HAMMER_ON}))
    score = changed(score, "n4", techniques=frozenset({Technique.SLIDE}))
    assert plucks(score, "pick") == "D . D ."
    slurred = changed(line("3/5 3/7 2/5"), "n1", techniques=frozenset({Technique.SLUR_START}))
    assert plucks(changed(slurred, "n2", techniques=frozenset({Technique.SLUR_END})), "fingers") == "i . m"
    assert plucks(TAPPED, "pick").split()[2::3] == ["m", "m"]


def test_fingers_or_pick_is_guessed():
    assert (plucks(ARPEGGIO)[0], plucks(MUTED)[0], plucks(STRUM)[0]) == ("p", "D", "D")
    assert plucks(changed(SCALE, "n2", pluck=Pluck.UP))[:3] == "D U"
    assert plucks(line("5/3+1/0 4/2 5/3+2/1 4/2"), style="steel").startswith("p")


def test_a_pin_beats_a_written_mark_which_beats_the_costs():
    written = changed(SCALE, "n1", pluck=Pluck.RING)
    assert plucks(written)[0] == "a"
    assert plucks(changed(written, "n1", pin_pluck=Pluck.THUMB))[0] == "p"
    assert plucks(written, ignore_written=True) == plucks(SCALE)


def test_an_unusable_finger_is_never_used():
    hand = HandProfile(unusable=frozenset({(Side.RIGHT, Digit.MIDDLE)}))
    written = changed(SCALE, "n1", pluck=Pluck.MIDDLE)
    assert set(plucks(written, hand=hand).split()) == {"i", "a"}
    assert "picking hand" in finger(written, Settings(hand=hand)).notices[-1].cause


@pytest.mark.parametrize("picking", ["fingers", "pick"])
def test_the_fretting_hand_is_left_alone(picking):
    both, alone = finger(STRUM, Settings(picking=picking)), finger_guitar(STRUM, Settings())
    assert [at._replace(pluck=None, with_pick=False) for at in both.placements] == list(alone.placements)
    assert both.cost == alone.cost


def test_a_reason_names_the_rule_and_prices_the_others():
    found = explain_pluck(ARPEGGIO, finger(ARPEGGIO), Settings(), "n3")
    assert found.chosen is Pluck.MIDDLE and "one string each" in found.sentence
    assert all(other.extra_cost > 0 and other.drawback for other in found.alternatives if other.pluck != "m")


def test_a_document_keeps_plucks_that_are_no_longer_advised():
    other = finger(changed(SCALE, "n1", pin_pluck=Pluck.RING))
    piece = unpack_piece(pack_piece(with_fingering(Piece(SCALE, Settings()), other)))
    assert finger_piece(piece).placements == other.placements != finger(SCALE).placements
    pinned = finger_piece(replace(piece, score=changed(piece.score, "n16", pin_pluck=Pluck.RING)))
    assert (pinned.placements[0].pluck, pinned.placements[-1].pluck) == ("a", "a")


def test_a_document_without_plucks_gains_them():
    score = replace(ARPEGGIO, tempos=(Tempo(F(0), 90.0),))
    saved = SavedFingering(score, Settings(), finger_guitar(score, Settings()).placements)
    piece = unpack_piece(pack_piece(Piece(score, Settings(), saved)))
    assert finger_piece(piece).placements == finger(score).placements


def test_another_pluck_is_faulted_for_what_it_does_at_that_note():
    score = load_example("guitar-greensleeves").score
    fingering = finger(score)
    upbeat, bass, tune = (
        {
            other.pluck: other.drawback
            for other in explain_pluck(score, fingering, Settings(), n.id).alternatives
        }
        for n in score.notes[:3]
    )
    assert upbeat[Pluck.MIDDLE] == "use a weaker finger on a note nearby"
    assert bass[Pluck.RING] == "take the bass from the thumb"
    assert tune[Pluck.THUMB] == "drag the thumb over several strings"
