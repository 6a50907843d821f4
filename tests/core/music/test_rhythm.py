from fractions import Fraction as F
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from handrix_core.music.rhythm import Span, Value, beam_groups, write_rhythm, written_value
from handrix_core.music.score import Bar


def spans_of(text):
    """Lengths in quarter notes; "r" marks a rest."""
    words = text.split()
    ends = accumulate(F(word.lstrip("r")) for word in words)
    return tuple(Span(end, word[0] == "r") for end, word in zip(ends, words, strict=True))


def spelled(figure):
    value = figure.value
    ratio = "/{}:{}]".format(*value.tuplet) if figure.closes_tuplet else ""
    return f"{'[' * figure.opens_tuplet}{4 / value.base}{'.' * value.dots}{ratio}"


@pytest.mark.parametrize(
    ("lengths", "time", "written"),
    [
        ("3/2 1/2 2", (4, 4), "4. 8 2"),
        ("13/4 r3/4", (4, 4), "2. 16 16 8"),
        ("1/4 r15/4", (4, 4), "16 16 8 4 2"),
        ("2/3 2/3 2/3 r2", (4, 4), "[4 4 4/3:2] 2"),
        ("1/3 r11/3", (4, 4), "[8 4/3:2] 4 2"),
        ("1/5 1/5 3/5 1", (2, 4), "[16 16 8./5:4] 4"),
        ("1/2 r5/2", (6, 8), "8 8 8 4."),
    ],
)
def test_rhythms_are_written_as_a_copyist_would(lengths, time, written):
    assert " ".join(map(spelled, write_rhythm(spans_of(lengths), time))) == written


@given(
    st.lists(st.fractions(F(1, 100), 9, max_denominator=100), min_size=1, max_size=6),
    st.sampled_from([(4, 4), (9, 8), (4, 3)]),
)
def test_any_durations_add_up(lengths, time):
    figures = write_rhythm(tuple(Span(end) for end in accumulate(lengths)), time)
    assert [sum(f.length for f in figures if f.span == index) for index in range(len(lengths))] == lengths
    assert sum(f.opens_tuplet for f in figures) == sum(f.closes_tuplet for f in figures)


def test_written_value():
    assert written_value(F(3, 4)) == Value(F(1, 2), 1)
    assert written_value(F(1, 6)) == Value(F(1, 4), 0, (3, 2))
    assert (written_value(F(5)).base, written_value(F(1, 8)).flags) == (4, 3)


@pytest.mark.parametrize(
    ("time", "groups"), [((6, 8), [[0, 1, 2], [3, 4, 5]]), ((3, 4), [[0, 1], [2, 3], [4, 5]])]
)
def test_beams_show_the_beat(time, groups):
    spans = spans_of("1/2 " * 6)
    assert beam_groups(write_rhythm(spans, time), spans, Bar(F(0), F(3), time)) == groups
