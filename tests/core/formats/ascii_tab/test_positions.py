import pytest

from handrix_core.formats.ascii_tab import read_tab, write_tab
from handrix_core.instruments.solve import find_fingering
from tests.tab_samples import frets, on_g, read, staff

LINE = "-5-----7-----5-----8-----0---2---|"


def marks(score):
    """Each with the frets under it."""
    return [
        (mark.fret, mark.barre, [note.fret for note in score.notes if mark.start <= note.onset < mark.end])
        for mark in score.positions
    ]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("CV-----------", (5, 6, [5, 7, 5])),
        ("BV______|", (5, 6, [5, 7])),
        ("C.V.....", (5, 6, [5, 7])),
        ("CV - - -", (5, 6, [5, 7])),
        ("½CV----------", (5, 3, [5, 7, 5])),
        ("1/2 B V-", (5, 3, [5, 7])),
        ("1/2C5---", (5, 3, [5, 7])),
        ("4/6CV---", (5, 4, [5, 7])),
        ("B5------", (5, 6, [5, 7])),
        ("Barre 5", (5, 6, [5, 7, 5, 8])),
        ("V-------", (5, 0, [5, 7])),
        ("V", (5, 0, [5, 7, 5, 8, 0])),
        ("CV", (5, 6, [5, 7, 5, 8])),
    ],
)
def test_a_mark_covers_the_notes_under_its_dashes(typed, expected):
    text = on_g(LINE, above=f"   {typed}\n")
    score = read(text)
    assert (marks(score), frets(text), score.bars[0].time) == ([expected], frets(on_g(LINE)), (4, 4))
    assert marks(read_tab(write_tab(score, find_fingering(score))).score) == [expected]


def test_several_marks_on_a_line():
    score = read(on_g(LINE, above="   CV-----|    1/2CV---        II\n"))
    assert marks(score) == [(5, 6, [5, 7]), (5, 3, [5, 8]), (2, 0, [2])]


@pytest.mark.parametrize("typed", ["I will go", "V  ^  V  ^", "I     I     X", "C3------", "Part V", "C5"])
def test_words_strokes_and_chords_are_no_marks(typed):
    assert read(on_g(LINE, above=f"   {typed}\n")).positions == ()


def test_a_barre_far_from_its_notes_gets_a_warning():
    reading = read_tab(on_g(LINE, above="   CX----\n").encode())
    assert (reading.score.positions, reading.notices[0].place) == ((), "line 1, column 4")


def test_a_t_is_the_fretting_thumb_on_the_bass_alone():
    text = staff(bodies=["-2---7-", "-3-----", "-2-----", "-0-----", "-------", "-2-----"])
    score = read(text + "LH 2   T\n   3\n   1\n   T\n")
    assert [note.finger for note in score.notes] == [5, None, 1, 3, 2, None]
