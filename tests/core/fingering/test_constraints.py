import pytest

from handrix_core.body.profile import HandProfile
from handrix_core.fingering.settings import Settings
from handrix_core.instruments.solve import find_fingering
from handrix_core.side import Digit, Side
from tests.support import changed, piano_score, tab_score

SCORES = [tab_score([(2, 5), (2, 6), (2, 7), (2, 8)]), piano_score([60, 62, 64, 65], Side.LEFT)]
RING = frozenset({(Side.LEFT, Digit.RING)})


@pytest.mark.parametrize("score", SCORES, ids=lambda score: score.instrument)
def test_an_unusable_finger_beats_a_pin_with_a_warning(score):
    ring = score.instrument.digits.index(Digit.RING) + 1
    fingering = find_fingering(changed(score, n2={"pin": ring}), Settings(hand=HandProfile(unusable=RING)))
    assert ring not in [placement.finger for placement in fingering.placements]
    assert "unusable" in str(fingering.notices[0])


@pytest.mark.parametrize("score", SCORES, ids=lambda score: score.instrument)
def test_a_weak_finger_is_one_of_six_times_the_effort(score):
    ring = score.instrument.digits.index(Digit.RING) + 1
    score = changed(score, n2={"pin": ring})
    efforts = tuple(6 if finger == ring else 1 for finger in range(1, 6))
    weak = find_fingering(score, Settings(hand=HandProfile(weak=RING)))
    assert weak.cost == pytest.approx(find_fingering(score, Settings(efforts=efforts)).cost)
    assert weak.cost > find_fingering(score).cost
