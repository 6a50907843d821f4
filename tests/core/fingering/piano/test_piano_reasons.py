from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from handrix_core.fingering.piano import terms
from handrix_core.fingering.piano.reasons import piano_reason
from handrix_core.fingering.question import Question
from handrix_core.fingering.settings import Settings
from handrix_core.formats.examples import load_example
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.score import plain_bars
from handrix_core.side import Side
from handrix_core.teaching.drawbacks import main_term
from handrix_core.teaching.explain import explain
from tests.piano_music import music, with_notes

THEME = "E G C5 B A F D G E C D F A G B C5"


def why(score, note_id, **settings):
    settings = Settings(**settings)
    return explain(score, find_fingering(score, settings), settings, note_id).sentence


@pytest.mark.parametrize(
    ("score", "note_id", "expected"),
    [
        (
            music("F G A Bb C5 D5 E5 F5"),
            "n4",
            "4 on B♭. The standard fingering of F major: the thumb goes on F and C.",
        ),
        (
            music("E E E:2 E G C D E:4"),
            "n1",
            "3 on E: the hand stays over C D E G, with one finger to a key.",
        ),
        (music("E+G+C5"), "n2", "The usual shape of a triad in first inversion: 1 2 5 on E G C."),
        (
            music("D E D E D E D E C", length=Fraction(1, 8)),
            "n2",
            "Trill D E with 2 3: strong fingers keep it even.",
        ),
        (
            music("C3 G3 E3 G3 C3 G3 E3 G3 B2 G3 F3 G3", Side.LEFT, length=Fraction(1, 2)),
            "n3",
            "An Alberti bass: hold the shape of its chord, 5 3 1 on C E G.",
        ),
    ],
)
def test_a_pattern_is_named(score, note_id, expected):
    assert why(score, note_id) == expected


def test_notes_are_spelled_as_the_key_spells_them():
    score = music("Db Eb F Gb Ab Bb C5 Db5")
    sentence = why(replace(score, bars=plain_bars(Fraction(8), key=-5)), "n1")
    assert sentence.startswith("2 on D♭. The standard fingering of D♭ major") and "♯" not in sentence


def test_the_plan_names_the_notes_that_the_fingers_are_ready_for():
    assert why(music("C E G C5:2 -:4 F5 A3"), "n1", level="beginner").startswith("Thumb on C")
    assert why(music("C D E A"), "n1") == "Thumb on C, so that 2 3 5 are ready for D E A."


def test_music_that_comes_back_points_to_its_first_bar():
    score = music(f"{THEME} -:4 {THEME}")
    assert why(score, "n24").startswith("As in bar 2.")
    assert why(with_notes(score, n8={"pin": 2}), "n24") == "As in bar 2, where you pinned it."


def test_every_note_of_a_tune_has_a_reason_that_names_it():
    score = music("E G C5 E5 A5 F5 D5 G E C D F# A G Bb C5 A E F C# D G3 E G# B A")
    sentences = [why(score, note.id) for note in score.notes]
    assert not any("less ready" in sentence or "-0.0" in sentence for sentence in sentences)
    assert all(any(letter in sentence for letter in "ABCDEFG") for sentence in sentences)


def test_editors_are_named_when_the_learned_model_alone_decided():
    score = music("C D E A")

    def reason(**extra):
        paid = {getattr(terms, name): cost for name, cost in extra.items()}
        return piano_reason(Question(score, find_fingering(score), Settings(), 0, 2, paid))

    assert (
        reason(EDITIONS=2, STRETCH=-1)
        == "Thumb on C: editors tend to write this here, though 2 is no harder."
    )
    assert "editors" not in reason(EDITIONS=2, STRETCH=1)


@pytest.mark.parametrize(
    ("name", "hand", "index", "expected"),
    [
        ("minuet", Side.RIGHT, 8, "3 on E: move the hand over C D E F♯ G, with one finger to a key."),
        ("minuet", Side.RIGHT, -1, "Thumb on G again: it waits there while 2 crosses over it."),
        ("fur-elise", Side.LEFT, 3, "5 on E2, so that the thumb is ready for E3."),
        ("fur-elise", Side.LEFT, 5, "Cross 2 over the thumb to G♯, to join it to the E before."),
        ("c-major-scale", Side.LEFT, 0, "the thumb goes on G and C, except at this end of the run."),
    ],
)
def test_a_reason_says_what_the_hand_does_at_this_very_note(name, hand, index, expected):
    score = load_example(f"piano-{name}").score
    note = [note for note in score.notes if note.hand is hand][index]
    question = Question(score, find_fingering(score), Settings(), score.index_of[note.id], None, {})
    assert piano_reason(question).endswith(expected)


def test_a_difficulty_is_named_before_the_editors_unless_it_is_slight():
    both = (terms.EDITIONS, terms.STRETCH)
    assert [main_term(both, np.array(extra)) for extra in ((6.0, 4.0), (6.0, 0.5))] == [1, 0]
