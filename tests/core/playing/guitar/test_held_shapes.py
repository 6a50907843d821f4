"""The drawn hand holds what the fingering says that it holds, whether that sounds or not."""

from fractions import Fraction

import numpy as np
import pytest

from benchmarks.guitar_geometry import TOLERANCE, measure, neck_distance
from handrix_core.body.hand import DIGIT_SHAPES
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.perform import animate, notes_as_played
from handrix_core.instruments.solve import find_fingering
from handrix_core.motion import signals
from handrix_core.music.timeline import Timeline
from handrix_core.side import Digit
from tests.guitar_passages import Played
from tests.support import shape, tab_score


def solved_and_played(steps, settings=None, length=Fraction(1)):
    score = tab_score(steps, length)
    fingering = find_fingering(score, settings)
    return Played(animate(score, fingering), score.guitar, notes_as_played(Timeline(score), fingering))


def assert_on(played, joint, string, fret, start, end):
    x, y, z = played.path(joint)[played.clip.frame_at(start) : played.clip.frame_at(end)].T
    assert (played.guitar.fret_x(fret - 1.0) < x).all() and (x < played.guitar.fret_x(float(fret))).all()
    assert np.abs(y - played.guitar.string_y(string, x)).max() < TOLERANCE and z.max() < 1 + TOLERANCE


def test_a_broken_chord_goes_down_once_before_its_first_note():
    played = solved_and_played([*shape("022100") * 2, *shape("x32010") * 2])
    played.assert_well_played()
    for joint, place in (("middle_tip", (5, 2)), ("ring_tip", (4, 2)), ("index_tip", (3, 1))):
        assert_on(played, joint, *place, 0.0, 5.6)
    assert_on(played, "index_tip", 2, 1, 6.0, 10.5)


def test_a_broken_barre_chord_is_well_played():
    solved_and_played(
        [*shape("133211") * 2, *shape("x24432") * 2], length=Fraction(1, 2)
    ).assert_well_played()


def test_a_finger_waits_on_its_string_behind_another():
    played = solved_and_played([(2, 5), (2, 7), (2, 5)])
    played.assert_well_played()
    assert_on(played, "index_tip", 2, 5, 0.0, 1.4)


@pytest.mark.parametrize(("chord", "fret"), [("2x0232", 2), ("1x3211", 1), ("5x7655", 5)])
def test_the_thumb_comes_over_the_neck_to_its_string_and_goes_back(chord, fret):
    played = solved_and_played(["x32010", chord, "x32010"], Settings(fretting_thumb=True), Fraction(2))
    guitar, found = played.guitar, measure(played.clip, played.guitar, played.played_notes)
    assert not played.clip.signals[signals.unreached("left")].any()
    assert max(found.misses.max(), found.in_neck, found.in_finger) <= TOLERANCE and found.past_limit == 0
    assert found.speed <= 3.0 and not found.muted.any()
    tip = played.at("thumb_tip", 1.3)
    assert guitar.fret_x(fret - 1.0) < tip[0] < guitar.fret_x(float(fret)) + 8 and tip[2] > 0
    assert abs(tip[1] - guitar.string_y(6, tip[0])) < DIGIT_SHAPES[Digit.THUMB].radii[3]
    assert (
        played.at("thumb_tip", 2.6)[2] < -10
        and neck_distance(guitar, played.path("thumb_tip")).min() > -TOLERANCE
    )
