from fractions import Fraction

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.settings import Settings
from handrix_core.playing.guitar.feedback import refinger_unreachable
from tests.guitar_passages import C, F, note, passage

SMALL = Settings(hand=HandProfile(160.0))


def test_a_fingering_within_reach_is_returned_itself():
    score, fingering = passage([C, F])
    assert refinger_unreachable(score, fingering, SMALL) is fingering


def test_a_grip_out_of_reach_gets_other_fingers():
    score, fingering = passage([[note(5, 1, 2), note(2, 5, 3)]])
    better = refinger_unreachable(score, fingering, SMALL)
    assert [placement.finger for placement in better.placements] == [1, 4]
    assert not better.notices


def test_pins_stay_and_what_they_put_out_of_reach_is_named_once():
    score, fingering = passage([C, [note(5, 1, 2, pin=2), note(2, 5, 3, pin=3)]])
    result = refinger_unreachable(score, fingering, SMALL)
    assert [placement.finger for placement in result.placements[-2:]] == [2, 3]
    (notice,) = [each for each in result.notices if "160 mm cannot reach" in each.cause]
    assert notice.place == "bar 1, beat 2"
    assert set(notice.note_ids) < {"n6", "n7"}
    assert refinger_unreachable(score, result, SMALL).notices == result.notices


def test_a_leap_too_fast_for_the_hand_gets_a_notice():
    score, fingering = passage([note(1, 1, 1), note(1, 20, 4)], length=Fraction(1, 8))
    (notice,) = refinger_unreachable(score, fingering, SMALL).notices
    assert notice.note_ids == ("n2",)
    assert "in time" in notice.cause
