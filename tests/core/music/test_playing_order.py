from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from handrix_core.music.playing_order import MOST_JUMPS, played_bars, unplayable_jumps
from handrix_core.music.score import Navigation, plain_bars

SIGNS = {
    "S": Navigation.SEGNO,
    "SS": Navigation.SECOND_SEGNO,
    "coda": Navigation.CODA,
    "coda2": Navigation.SECOND_CODA,
    "to": Navigation.TO_CODA,
    "to2": Navigation.TO_SECOND_CODA,
    "fine": Navigation.FINE,
    "DC": Navigation.DA_CAPO,
    "DS": Navigation.DAL_SEGNO,
    "DSS": Navigation.DAL_SECOND_SEGNO,
}


def bars(text):
    """Bars are parted by "|"; "[" and "]" are repeat signs, and a number is an ending."""
    marks = [bar.split() for bar in text.split("|")]
    return [
        replace(
            bar,
            repeat_start="[" in words,
            repeat_times=2 * ("]" in words),
            endings=frozenset(int(word) for word in words if word.isdigit()),
            navigation=frozenset(SIGNS[word] for word in words if word in SIGNS),
        )
        for bar, words in zip(plain_bars(4 * len(marks)), marks, strict=True)
    ]


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("| DC", "1212"),
        ("| fine | | DC", "123412"),
        ("| S | fine | DS", "123423"),
        ("| to | DC | coda |", "1231245"),
        ("| S | to | DS | coda ]", "1234235" + "5"),
        ("[ | fine ] | [ | DC ]", "1212343412"),
        ("[ | 1 ] | 2 | fine | DC", "121345134"),
        ("[ | 1 ] | 2 fine | DC", "1213413"),
        ("[ | 1 fine ] | 2 DC", "121312"),
        ("[ | to | ] | DC | [ coda | ]", "1231234125656"),
        ("fine | DC | DC", "12131"),
        ("S | to | DS | coda SS | to2 | DSS | coda2", "123124564" + "57"),
        ("| S | to | fine | DS | coda | DC", "123452367" + "1234"),
        ("to | DC | ", "1213"),
        ("fine | DC | coda", "1213"),
        ("fine | DC | ", "121"),
        ("| fine | to | coda", "1234"),
        ("| DS |", "123"),
    ],
)
def test_jumps_are_played_as_musicians_read_them(text, order):
    assert "".join(str(index + 1) for index in played_bars(bars(text))) == order


def test_jumps_that_are_not_taken_are_named():
    assert unplayable_jumps(bars("DS | S | DS")) == [0]
    assert unplayable_jumps(bars("|".join(["DC"] * (MOST_JUMPS + 1)))) == [MOST_JUMPS]


@given(st.lists(st.lists(st.sampled_from([*SIGNS, "[", "]", "1", "2"]), max_size=3), min_size=1, max_size=12))
def test_no_signs_make_an_endless_loop(marks):
    order = played_bars(bars("|".join(" ".join(words) for words in marks)))
    assert len(order) <= len(marks) * (len(marks) + 4)
