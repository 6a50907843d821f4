"""Habits of people who type tabs, which must never turn into wrong notes."""

from fractions import Fraction as F
from itertools import pairwise

import pytest

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab import read_tab
from handrix_core.music.guitar import STANDARD_TUNING
from handrix_core.music.timeline import played_bars
from tests.tab_samples import BODIES, NOTES, frets, on_g, read, staff, summary

SIGNS = {
    "5h7": "hammer-on",
    "7p5": "pull-off",
    "7b9": "bend",
    "5/7": "slide",
    "<5>": "harmonic",
    "7~~": "vibrato",
}
SHAPES = ["-0-|-3-", "-1-|-0-", "-0-|-0-", "-2-|-0-", "-3-|-2-", "-x-|-3-"]


def causes(text):
    return " ".join(notice.cause for notice in read_tab(text.encode()).notices)


def gaps(text):
    return [after.onset - before.onset for before, after in pairwise(read(text).notes)]


@pytest.mark.parametrize("labels", ["e B G D A E", ""])
@pytest.mark.parametrize(
    "other",
    [
        "Oh---------oh-------\n",
        "la-la-la--- la | la-la 4 you--- | oh---\n",
        "a---ah---a---ah---\n",
        "\n" + "".join(f"|--{sign}--| = {name}\n" for sign, name in SIGNS.items()),
        "\n" + "".join(f"--{sign}-- {name}\n" for sign, name in list(SIGNS.items())[:4]),
        "| b bend\n| h hammer-on 5h7\nh = hammer-on\n",
        "\nChords used:\n   C   G\n" + staff(bodies=SHAPES),
        "\nLegend:\n" + on_g("--5h7--7b9--|"),
    ],
)
def test_lyrics_and_legends_give_no_notes_or_strings(labels, other):
    text = staff(labels) + other
    assert (frets(text), read(text).guitar.tuning) == (NOTES, STANDARD_TUNING)


def test_a_list_of_chords_is_played_if_there_is_nothing_else():
    assert len(frets("Chords used:\n" + staff(bodies=SHAPES))) == 12


@pytest.mark.parametrize(
    "side", ["0:45 - 1:10", "-- use finger 3 --", "bars 3 - 4", "or --5--", "<- 2nd time 5"]
)
def test_numbers_beside_a_closed_string_are_no_frets(side):
    assert frets(staff().rstrip() + f" {side}\n") == NOTES


def test_a_tab_character_may_follow_the_label():
    assert read(staff("D A G D A D", form="{}\t|{}|")).guitar.tuning == (62, 57, 55, 50, 45, 38)


def test_unlabelled_seven_string_staves_need_no_blank_line():
    assert frets(staff("", bodies=[*BODIES, "--------5-"]) * 2) == [*NOTES, (7, 5)] * 2


@pytest.mark.parametrize(
    ("typed", "size"), [("7b 1/2", 1), ("7b\xbd", 1), ("7b\xbc", 0.5), ("7bu9", 2), ("7bf", 2)]
)
def test_the_size_of_a_bend_is_no_fret(typed, size):
    text = on_g(f"--{typed}--5--|")
    assert (summary(text), read(text).notes[0].bend, causes(text)) == ("7+bend 5", size, "")


def test_wide_frets_on_either_side_of_a_narrow_one_are_one_chord():
    score = read(staff(bodies=["--8---", "--10--", "--9---", "-10---", "------", "------"]))
    assert [note.onset for note in score.notes] == [0] * 4


@pytest.mark.parametrize(
    ("heading", "lowered"),
    [
        ("DADGAD", "220002"),
        ("Tuning\nD A D G A D", "220002"),
        ("(Drop D, capo 2)", "000002"),
        ("Eb Ab Db Gb Bb Eb", "111111"),
        ("half step down", "111111"),
        ("Standard (1/2 step down)", "111111"),
        ("Eb standard", "111111"),
        ("Tuning: E flat", "111111"),
        ("Open G", "200022"),
        ("Tuning: Open D minor", "222002"),
        ("Tuning: 6=D 5=G", "000022"),
        ("Tune the B string down to A", "020000"),
        ("G D A G D A", "000000"),
        ("One step down the road", "000000"),
        ("Drop a line", "000000"),
    ],
)
def test_tunings_in_the_heading(heading, lowered):
    tuning = read(f"{heading}\n\n" + staff("")).guitar.tuning
    assert (
        "".join(str(usual - pitch) for usual, pitch in zip(STANDARD_TUNING, tuning, strict=True)) == lowered
    )


def test_a_remark_beside_a_string_is_no_tuning():
    assert read(staff().rstrip() + " half step down\n").guitar.tuning == STANDARD_TUNING


def test_an_unknown_tuning_is_warned_about():
    assert "not understood" in causes("Tuning: Nashville\n\n" + staff())


def test_a_repeat_in_words_is_followed_or_warned_about():
    assert played_bars(read(staff() + "Repeat 3 times\n").bars) == [0] * 3
    assert "played once" in causes("[Chorus] x3\n" + staff())


@pytest.mark.parametrize("margin", ["-", "---"])
@pytest.mark.parametrize("counts", [(5, 5, 5), (7, 7, 7), (8, 8, 8), (6, 6, 6)])
def test_even_spacing_is_even_through_every_bar(margin, counts):
    line = "".join(f"{margin}{'-'.join('5' * count)}{margin}|" for count in counts)
    assert len(set(gaps(on_g(line)))) == 1


@pytest.mark.parametrize("count", [3, 5, 7, 9, 11])
def test_even_spacing_is_even_within_a_bar_of_stated_time(count):
    text = "Time: 4/4\n\n" + on_g(("-5" * count + "-|") * 3)
    assert len(set(gaps(text)[: count - 1])) == 1
    assert {bar.length for bar in read(text).bars} == {4}


def test_bars_of_unlike_length_keep_one_metre():
    text = on_g(
        "-0-2-3---5-------|-0---2-3-5-----7-8-|-0-----2-3-----5-|" + "-5" * 7 + "-|" + "-5" * 9 + "-|"
    )
    assert {(bar.time, bar.length) for bar in read(text).bars} == {((4, 4), 4)}
    assert [gap / F(1, 2) for gap in gaps(text)[:4]] == [1, 1, 2, 4]


@pytest.mark.parametrize(
    ("piece", "times", "message"),
    [
        ("1", 501, "line 3, column 5: more digits run together"),
        ("-x", 100_001, "notes: "),
        ("5h", 100_001, "notes: "),
        ("-|", 40_000, "bar lines on all strings"),
    ],
)
def test_size_is_checked_before_any_staff_is_read(piece, times, message):
    with pytest.raises(InputError, match=message):
        read(on_g(f"--{piece * times}|"))
