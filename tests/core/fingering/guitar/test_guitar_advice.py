"""The paper's examples, and what every teacher would write, under the shipped costs."""

from fractions import Fraction

import pytest

from handrix_core.fingering.settings import Method, Settings, Skill
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.teaching.skills import preset
from tests.guitar_support import C_MAJOR_SCALE, fingers, without_strings
from tests.support import shape, tab_score

NOVICE = preset(Instrument.GUITAR, Skill.NOVICE)
at_any_speed = pytest.mark.parametrize("length", [Fraction(1, 2), Fraction(1), Fraction(4)])


@at_any_speed
@pytest.mark.parametrize("method", [Method.OPTIMAL, Method.HANDRIX])
def test_the_c_major_scale_starts_on_the_middle_finger_and_needs_no_shift(method, length):
    placements = find_fingering(tab_score(C_MAJOR_SCALE, length), Settings(method=method)).placements
    assert [placed.finger for placed in placements] == [2, 4, 1, 2, 4, 1, 3, 4]
    assert {placed.position for placed in placements} == {2}


@at_any_speed
def test_g_takes_other_fingers_after_c_than_after_f_sharp(length):
    score = tab_score(["x32010", "320003", "244322", "320003"], length)
    assert fingers(score) == "32010 320004 134211 210003"


@at_any_speed
@pytest.mark.parametrize("lead_in", [[], [(2, 1)], [(1, 1), (1, 3), (1, 0)], ["x32010", (1, 0)]])
def test_before_a_c_chord_a_novice_uses_the_ring_finger_and_an_expert_the_little(lead_in, length):
    score = tab_score([*lead_in, (2, 3), "x32010"], length)
    assert fingers(score, NOVICE).endswith("3 32010")
    assert fingers(score).endswith("4 32010")


def test_with_no_chord_to_come_the_expert_uses_the_ring_finger_too():
    assert fingers(tab_score([(2, 1), (2, 3), (2, 1)])) == "1 3 1"


@pytest.mark.parametrize("method", [Method.OPTIMAL, Method.HANDRIX])
def test_a_very_high_effort_on_three_fingers_leaves_the_index_alone(method):
    settings = Settings(method=method, efforts=(1, 1000, 1000, 1000))
    assert fingers(tab_score(C_MAJOR_SCALE), settings) == "1 1 1 1 1 1 1 1"


@pytest.mark.parametrize("method", [Method.OPTIMAL, Method.HANDRIX])
def test_more_than_four_notes_take_an_index_barre(method):
    placements = find_fingering(tab_score(["244322"]), Settings(method=method)).placements
    assert [(placed.string, placed.finger) for placed in placements if placed.barre] == [
        (6, 1),
        (2, 1),
        (1, 1),
    ]


def test_the_papers_method_shifts_late_with_no_window_and_early_with_one():
    score = tab_score([(3, 5), (3, 2), (3, 4), (3, 5)])
    blind, seeing = (
        [placed.position for placed in find_fingering(score, settings).placements]
        for settings in (Settings(method=Method.HANDRIX, window=window) for window in (0, 3))
    )
    assert blind[0] > 2 and seeing == [2, 2, 2, 2]


def test_the_papers_method_shrinks_its_window_to_reach_a_far_note():
    score = tab_score([(3, 2), *[(2, 12), (2, 14)] * 6])
    first, second = find_fingering(score, Settings(method=Method.HANDRIX)).placements[:2]
    assert first.position <= 2 and second.position >= 11


def test_the_pentatonic_box_has_one_finger_to_a_fret():
    box = [(6, 5), (6, 8), (5, 5), (5, 7), (4, 5), (4, 7), (3, 5), (3, 7), (2, 5), (2, 8), (1, 5), (1, 8)]
    assert fingers(tab_score(box, Fraction(1, 2))) == "1 4 1 3 1 3 1 3 1 4 1 4"


@pytest.mark.parametrize(("chord", "expected"), [("x32010", "3 2 0 1 0"), ("x02210", "0 2 3 1 0")])
def test_a_broken_chord_keeps_the_shape_of_the_chord(chord, expected):
    assert fingers(tab_score(shape(chord) * 2, Fraction(1, 2))) == f"{expected} {expected}"


def test_open_chords_keep_their_usual_fingers_in_a_song():
    song = fingers(tab_score(["320003", "xx0232", "x02210", "x32010", "133211"], Fraction(2)))
    assert song.split()[1:] == ["0132", "02310", "32010", "134211"]


def test_a_moved_shape_keeps_its_fingers():
    assert fingers(tab_score(["355xxx", "577xxx", "x355xx", "x577xx"])) == "134 134 134 134"


def test_a_simple_tune_from_pitches_stays_in_first_position():
    tune = tab_score(
        [(1, 0), (1, 0), (1, 1), (1, 3), (1, 3), (1, 1), (1, 0), (2, 3), (2, 1), (2, 1), (2, 3), (1, 0)]
    )
    placements = find_fingering(without_strings(tune)).placements
    assert [(placed.string, placed.fret) for placed in placements] == [(n.string, n.fret) for n in tune.notes]


@pytest.mark.parametrize(
    ("chord", "expected"),
    [
        ("x32010", "32010"),
        ("320003", "210003"),
        ("xx0232", "0132"),
        ("x02220", "01230"),
        ("022100", "023100"),
        ("x02210", "02310"),
        ("133211", "134211"),
    ],
)
def test_the_first_chords_have_their_usual_shapes(chord, expected):
    assert fingers(tab_score([chord])) == expected


def test_e_minor_has_one_of_its_two_usual_shapes():
    assert fingers(tab_score(["022000"])) in ("012000", "023000")


@at_any_speed
@pytest.mark.parametrize("before", [[], ["x32010"], ["022000", "x32010"]])
@pytest.mark.parametrize("after", [[], ["x32010"]])
def test_d_keeps_its_shape_between_g_and_e_minor(before, after, length):
    song = fingers(tab_score([*before, "320003", "xx0232", "022000", *after], length))
    assert song.split()[len(before) + 1] == "0132"


def test_a_melody_leaves_the_open_strings_where_it_lives_up_the_neck_but_not_for_one_high_note():
    tune = [(1, 0), (1, 1), (1, 3), (1, 0), (2, 3), (2, 1), (2, 0), (2, 1)] * 2
    plain, one_high, soaring = (
        [placed.fret for placed in find_fingering(without_strings(tab_score(notes))).placements[:8]]
        for notes in (tune, [*tune, (1, 12)], [*tune, *[(1, 12), (1, 10), (1, 8), (1, 7)] * 3])
    )
    assert plain == one_high == [fret for _, fret in tune[:8]] and soaring.count(0) < plain.count(0)
