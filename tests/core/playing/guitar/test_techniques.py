from fractions import Fraction

import numpy as np
import pytest

from handrix_core.motion.signals import STRING_BEND
from handrix_core.music.score import Technique
from tests.guitar_passages import note, play


def test_a_hammer_on_falls_from_higher_than_a_plain_note():
    plain, hammered = (play([note(3, 5, 1), note(3, 7, 3, *marks)]) for marks in ([], [Technique.HAMMER_ON]))
    hammered.assert_well_played()
    assert hammered.at("ring_tip", 0.42)[2] > plain.at("ring_tip", 0.42)[2] + 8


@pytest.mark.parametrize("below", [note(3, 5, 1, Technique.PULL_OFF), note(3, 0, 0, Technique.PULL_OFF)])
def test_a_pull_off_plucks_toward_the_palm(below):
    played = play([note(3, 7, 3), below])
    played.assert_well_played()
    assert played.at("ring_tip", 0.56)[1] > played.at("ring_tip", 0.45)[1] + 5


def test_the_finger_under_a_pull_off_is_down_beforehand():
    played = play([note(3, 7, 3), note(3, 5, 1, Technique.PULL_OFF)])
    assert played.at("index_tip", 0.1)[2] < 2


def test_a_slide_stays_on_its_string():
    played = play([note(2, 3, 2), note(2, 10, 2, Technique.SLIDE)])
    played.assert_well_played()
    tip = played.path("middle_tip")[: played.clip.frame_at(0.9)]
    assert tip[:, 2].max() < 2
    assert np.abs(tip[:, 1] - played.guitar.string_y(2, tip[:, 0])).max() < 1
    assert played.played_notes[0].end == 0.5


def test_open_ended_slides_come_from_below_and_fall_away():
    played = play([note(1, 0, 0), note(2, 8, 3, Technique.SLIDE_IN, Technique.SLIDE_OUT)], Fraction(2))
    played.assert_well_played()
    start, held, end = (played.at("ring_tip", seconds) for seconds in (0.88, 1.3, 1.88))
    assert max(start[0], end[0]) < held[0] - 30
    assert max(start[2], end[2]) < 2.5


@pytest.mark.parametrize(("string", "way"), [(2, -1), (6, 1)])
def test_a_bend_pushes_its_string_toward_the_middle_of_the_neck(string, way):
    half, whole = (play([note(string, 8, 3, Technique.BEND, bend=size)], Fraction(2)) for size in (1.0, 2.0))
    whole.assert_well_played()
    pushes = [way * played.clip.signals[STRING_BEND][:, string - 1] for played in (half, whole)]
    assert pushes[1][0] == 0
    assert 5 < pushes[0][40] < pushes[1][40]


def test_the_finger_behind_helps_a_bend_unless_it_holds_a_note():
    bend = note(3, 7, 3, Technique.BEND, bend=2.0)
    alone, double = play([bend], Fraction(2)), play([[bend, note(1, 6, 2)]], Fraction(2))
    assert alone.at("middle_tip", 0.6)[1:] == pytest.approx(alone.at("ring_tip", 0.6)[1:], abs=1)
    double.assert_well_played()


def test_a_released_bend_comes_back_within_its_note():
    played = play([note(3, 7, 3, Technique.BEND, Technique.RELEASE, bend=2.0)], Fraction(2))
    push = -played.clip.signals[STRING_BEND][:, 2]
    assert push[25] > 10
    assert push[55] == 0


def test_vibrato_rocks_the_hand_over_a_fingertip_that_stays():
    played = play([note(2, 7, 2, Technique.VIBRATO)], Fraction(2))
    played.assert_well_played()
    rock = played.path("wrist")[:60, 0] - played.path("wrist")[0, 0]
    assert np.ptp(rock) > 4
    assert 4 <= ((rock[:-1] < 0) & (rock[1:] >= 0)).sum() <= 6
    assert np.ptp(played.path("middle_tip")[:60, 0]) < 0.5


def test_a_harmonic_touches_the_string_over_the_wire():
    played = play([note(1, 12, 4, Technique.HARMONIC)])
    x, _, z = played.at("little_tip", 0.2)
    assert x == pytest.approx(played.guitar.fret_x(12.0), abs=1.5)
    assert z == pytest.approx(played.guitar.string_z(x), abs=0.5)
