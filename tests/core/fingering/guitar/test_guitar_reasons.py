from dataclasses import replace
from fractions import Fraction

import pytest

from handrix_core.fingering.settings import Settings
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import PositionMark, plain_bars
from handrix_core.music.timeline import Timeline
from handrix_core.teaching.explain import explain
from handrix_core.teaching.shapes import chord_name, chord_shapes, held_shape, now_and_next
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
