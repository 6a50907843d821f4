from dataclasses import replace
from fractions import Fraction

import pytest

from handrix_core.fingering.settings import Level, Settings
from handrix_core.formats.examples import load_example
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import PositionMark, plain_bars
from handrix_core.music.timeline import Timeline
from handrix_core.teaching.explain import explain
from handrix_core.teaching.shapes import chord_name, chord_shapes, held_shape, now_and_next, sounding_name
from tests.guitar_support import C_MAJOR_SCALE
from tests.support import changed, shape, tab_score


def why(score, note_id, settings=None):
    settings = settings or Settings()
    return explain(score, find_fingering(score, settings), settings, note_id).sentence


def in_key(score, key):
    return replace(score, bars=plain_bars(score.bars[-1].end, key=key))


@pytest.mark.parametrize("guitar", [Guitar(), Guitar(capo=3)])
def test_a_textbook_chord_is_called_by_its_shape(guitar):
    assert why(tab_score(["x32010"], guitar=guitar), "n1") == "The usual C shape."


@pytest.mark.parametrize(
    ("chords", "note_id", "advice"),
    [
        (
            ["x32010", "x02210"],
            "n4",
            "Keep 1 down: it stays for Am. To Am: 1 and 2 stay down; 3 goes to string 3.",
        ),
        (["022100", "x02210"], "n2", "To Am: keep the shape and move it one string toward the treble."),
        (["355xxx", "577xxx"], "n1", "To A5: keep the shape and slide it up 2 frets."),
        (["xx0212", "320003"], "n2", "To G: 3 slides up a fret; 2 goes to string 6 first, then 1."),
    ],
)
def test_a_change_of_chord_says_which_fingers_stay_slide_and_move_first(chords, note_id, advice):
    assert why(tab_score(chords), note_id).endswith(advice)


def test_a_broken_chord_is_put_down_once():
    assert why(tab_score(shape("022100") * 2), "n3").startswith("The usual E shape. Put it down once")


def test_a_chord_that_leaves_the_textbook_says_why():
    sentence = why(changed(tab_score(["xx0232"]), n2={"pin": 2}), "n3")
    assert sentence.startswith(
        "D with 2 4 3 in place of the usual 1 3 2, to go with the finger that you pinned"
    )


def test_a_finger_guides_a_shift():
    score = tab_score([[(2, 3), (1, 2)], [(2, 8), (1, 7)]])
    assert why(score, "n3") == "2 slides up the string to guide the shift."


def test_a_scale_has_one_finger_to_a_fret():
    assert (
        why(tab_score(C_MAJOR_SCALE), "n2")
        == "4, because each finger has its own fret, and in position II that is fret 5."
    )


@pytest.mark.parametrize(("key", "name"), [(-4, "D♭"), (3, "C♯")])
def test_notes_and_chords_are_spelled_as_the_key_does(key, name):
    assert (
        why(in_key(tab_score([(2, 2), (2, 4), (2, 2)]), key), "n1")
        == f"Keep 1 down behind 3: {name} comes back."
    )
    assert why(in_key(tab_score(["x46664"]), key), "n1") == f"The usual {name} shape."


def test_a_marked_barre_and_a_hinge_are_named():
    score = tab_score([[(5, 0), (1, 2)], [(6, 2), (2, 2)], (3, 2)])
    assert why(score, "n2") == "A hinge barre: 1 stays flat, and raises its tip for open string 5."
    barred = replace(score, positions=(PositionMark(Fraction(0), Fraction(4), 2, 6),))
    assert why(barred, "n3") == "The music marks a barre at fret 2 (CII): 1 lies across the strings."


def test_diagrams_show_the_whole_shape_of_a_broken_chord_and_then_the_next_chord():
    score = tab_score([*shape("x32010"), *shape("x32010"), *shape("xx0232"), *shape("xx0232")])
    fingering = find_fingering(score)
    assert [chord_name(score.guitar, each) for each in chord_shapes(score, fingering, 9)] == ["C", "D"]
    shown = now_and_next(notes_as_played(Timeline(score), fingering), 0.6)
    names = [chord_name(score.guitar, held_shape([each.placement for each in notes])) for notes in shown]
    assert names == ["C", "D"]


@pytest.fixture(scope="module")
def romance():
    """Bar 7, from note 60, has a half barre over the open A string. Bar 9, from note 80, has a full one."""
    score, settings = load_example("guitar-romance").score, Settings(level=Level.BEGINNER)
    return score, find_fingering(score, settings), settings


def test_a_diagram_takes_in_the_bass_that_still_rings(romance):
    score, fingering, _ = romance
    played = notes_as_played(Timeline(score), fingering)
    for index in (62, 63, 65, 66, 67):
        now = [each.placement for each in now_and_next(played, played[index].onset)[0]]
        assert sounding_name(score.guitar, now) == "Am"
        assert (5, 0) in {(each.string, each.fret) for each in held_shape(now)}
    assert now_and_next(played, played[62].onset)[1][-1].placement.finger == 3
    in_bar_9 = ([each.placement for each in now_and_next(played, at.onset)[0]] for at in played[80:100])
    assert {sounding_name(score.guitar, now) for now in in_bar_9} == {"B", ""}


def test_a_printed_chord_takes_in_the_bass_that_still_rings():
    score = changed(tab_score([(5, 0), "xxx555"]), n1={"duration": Fraction(2)})
    assert [chord_name(score.guitar, each) for each in chord_shapes(score, find_fingering(score), 9)] == [
        "Am"
    ]


def test_the_barre_is_the_reason_for_the_fingers_in_it_and_in_front_of_it(romance):
    score = romance[0]
    before, under, in_front, whole = (explain(*romance, score.notes[i].id) for i in (61, 62, 64, 81))
    assert before.sentence.endswith("leaves 1 ready for the barre at fret 5.")
    assert [each.drawback for each in under.alternatives] == ["", *["give up the barre"] * 3]
    assert in_front.sentence == "3 has its own fret in front of the barre, which 1 holds at fret 5."
    assert in_front.alternatives[0].drawback == "have to leave the barre"
    assert "dim" not in whole.sentence


def test_a_tune_in_one_position_has_one_finger_to_a_fret_and_is_not_called_a_scale():
    score, settings = tab_score([(2, 1), (2, 3), (1, 1), (1, 3), (1, 0)]), Settings(level=Level.BEGINNER)
    answer = explain(score, find_fingering(score, settings), settings, "n2")
    assert answer.sentence.startswith("3, because each finger has its own fret")
    assert {each.drawback for each in answer.alternatives} == {"", "break the rule of one finger to a fret"}


def test_lifting_a_finger_from_in_front_of_another_is_the_next_shape():
    score = tab_score([(1, 1), (1, 3), (1, 1), (1, 0)])
    played = notes_as_played(Timeline(score), find_fingering(score))
    assert played[1].placement.shape and now_and_next(played, played[1].onset)[1] == [played[2]]


def test_the_next_shape_of_a_strum_is_the_next_chord():
    score = tab_score(["320003"] * 4 + ["xx0232"])
    shown = now_and_next(notes_as_played(Timeline(score), find_fingering(score)), 0.1)
    assert [sounding_name(score.guitar, [each.placement for each in notes]) for notes in shown] == ["G", "D"]
