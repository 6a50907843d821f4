from dataclasses import replace

import pytest

from handrix_core.fingering.guitar.tone import tone_levels
from handrix_core.music.guitar import Guitar
from tests.support import tab_score


def levels(score):
    return tone_levels(score, [[index] for index in range(len(score.notes))])


@pytest.mark.parametrize(("highest", "near_bass", "away"), [(6, 0, 0), (7, 0, 1), (12, 1, 2)])
def test_tone_counts_in_a_high_piece_and_most_away_from_the_bass(highest, near_bass, away):
    score = tab_score([(5, 0), *[(2, 1)] * 7, (1, highest), (1, highest)])
    assert levels(score) == [near_bass] * 7 + [away] * 3


def test_the_height_of_a_piece_counts_from_the_capo():
    score = tab_score([(1, 7)] * 2)
    assert levels(score) == [1, 1] and levels(replace(score, guitar=Guitar(capo=2))) == [0, 0]


def test_high_notes_count_only_in_their_own_section():
    found = levels(tab_score([*[(1, 12)] * 20, *[(2, 1)] * 300]))
    assert set(found[:40]) == {2} and set(found[200:]) == {0}
