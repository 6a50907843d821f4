from fractions import Fraction as F
from itertools import pairwise

import pytest

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab import read_tab
from handrix_core.formats.reading import Choice
from handrix_core.music.guitar import STANDARD_TUNING
from handrix_core.music.timeline import played_bars
from tests.support import DATA, needs_data
from tests.tab_samples import BODIES, NOTES, frets, on_g, read, staff, summary

DROP_D = (64, 59, 55, 50, 45, 38)
E_FLAT = (63, 58, 54, 49, 44, 39)


@pytest.mark.parametrize(
    "labels",
    [
        "e B G D A E",
        "E B G D A E",
        "e b g d a e",
        "e H G D A E",
        "1 2 3 4 5 6",
        "E4 B3 G3 D3 A2 E2",
        "mi si sol re la mi",
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        "{}|{}|",
        "{:3}{}",
        "{} |{}|",
        "{}:{}",
        "{}||{}||",
        "  {:>3}-|{}",
        "{})|{}|",
        "> {}|{}|",
        "{}|{}|\n",
        "\t{}|{}|  ",
    ],
)
def test_labels_and_frames(labels, form):
    text = staff(labels, form)
    assert frets(text) == NOTES
    assert read(text).guitar.tuning == STANDARD_TUNING


@pytest.mark.parametrize(
    "text",
    [
        staff(""),
        staff("", "{}{}"),
        staff(form="{}[{}]"),
        staff(form="{}I{}I"),
        staff(form="{}!{}!"),
        staff(form="({}){}"),
        staff("1e 2B 3G 4D 5A 6E"),
        staff().replace("-", "–"),
        staff().replace("-", "—"),
        staff().replace("-", "─").replace("|", "│"),
        staff().replace("-", "_"),
        staff().replace("-", "="),
        "[tab]" + staff().rstrip() + "[/tab]",
        "Riff: " + staff(form="      {}|{}|").lstrip(),
        staff("E A D G B e", bodies=BODIES[::-1]),
        staff("6 5 4 3 2 1", bodies=BODIES[::-1]),
        staff()
        .replace("e|", " |")
        .replace("B|", "T|")
        .replace("G|", "A|")
        .replace("D|", "B|")
        .replace("A|------1", " |------1")
        .replace("E|", " |"),
    ],
)
def test_other_ways_of_drawing_a_staff(text):
    assert frets(text) == NOTES
    assert read(text).guitar.tuning == STANDARD_TUNING


@pytest.mark.parametrize("labels", ["e B G D A E", ""])
@pytest.mark.parametrize(
    "text",
    [
        "[Pre-Chorus]",
        "[Verse 1] - 2 times - 0:45",
        "------------",
        "-" * 60,
        "=" * 13,
        "--- Solo 2 ---",
        "Am---G7---C",
        "A - D - E7",
        "E--A--D--G",
        "C5------",
        "  B2----|",
        "  PM---|",
        "  |-3-|",
        "  1 + 2 + 3 +",
        "  1 2 3 4",
        "A long-long time a-go, in 1-9-7-1",
        "Be-cause - a - b - c",
        "C  x-3-2-0-1-0\nG  3-2-0-0-0-3\nD  x-x-0-2-3-2\nE  0-2-2-1-0-0\nA  x-0-2-2-2-0\nF  1-3-3-2-1-1",
        "| h  hammer-on\n| p  pull-off\n| /  slide up 5-7\n| x  dead note",
        "Tabbed 2011-04-12 -- call 555-123-4567",
    ],
)
def test_text_beside_a_staff_is_never_a_string(text, labels):
    for whole in (f"{text}\n{staff(labels)}", f"{staff(labels)}{text}\n"):
        assert frets(whole) == NOTES
        assert read(whole).guitar.tuning == STANDARD_TUNING
        assert {note.finger for note in read(whole).notes} == {None}
    assert frets(f"{staff(labels)}{text}\n{staff(labels)}") == NOTES * 2


@pytest.mark.parametrize("frame", ["|", ""])
@pytest.mark.parametrize(
    "remark",
    [
        " x2",
        " (x4)",
        " 3 times",
        "  <-- 2nd fret",
        " play 5-7 twice",
        " (let ring - 12 beats)",
        " 2",
        "  -- see bar 12",
        " // 7",
    ],
)
def test_a_side_comment_is_never_a_note(remark, frame):
    lines = staff(form="{}|{}" + frame).split("\n")
    lines[2] += remark
    assert frets("\n".join(lines)) == NOTES


@pytest.mark.parametrize(
    "text",
    [
        "HH|x-x-x-x-x-x-x-x-|\nSD|----o-------o---|\nBD|o-------o-o-----|\nT1|----------------|\n",
        "e|---|---|---|\nB|-1-|---|---|\nG|---|---|---|\nD|---|-2-|---|\nA|---|---|-3-|\nE|---|---|---|\n",
        "|------|------|\n| Part | Time |\n|------|------|\n| 1    | 0:12 |\n|------|------|\n",
    ],
)
def test_drums_diagrams_and_tables_are_passed_over(text):
    assert frets(f"{text}\n{staff()}") == NOTES


@pytest.mark.parametrize(
    ("labels", "tuning"),
    [
        ("e B G D A D", DROP_D),
        ("Eb Bb Gb Db Ab Eb", E_FLAT),
        ("eb bb gb db ab eb", E_FLAT),
        ("D# A# F# C# G# D#", E_FLAT),
        ("d A F C G C", (62, 57, 53, 48, 43, 36)),
        ("d A G D A D", (62, 57, 55, 50, 45, 38)),
        ("E B G# E B E", (64, 59, 56, 52, 47, 40)),
        ("B F# D A E B", (59, 54, 50, 45, 40, 35)),
        ("G D A E", (43, 38, 33, 28)),
        ("G D A D", (43, 38, 33, 26)),
        ("A E C G", (69, 64, 60, 67)),
        ("G D A E B", (43, 38, 33, 28, 23)),
        ("e B G D A E B", (*STANDARD_TUNING, 35)),
        ("e B G D A E B F#", (*STANDARD_TUNING, 35, 30)),
        ("e B G", STANDARD_TUNING),
        ("e B G D", STANDARD_TUNING),
    ],
)
def test_tuning_from_labels(labels, tuning):
    score = read(staff(labels, bodies=["--2--3--"] * len(labels.split())))
    assert score.guitar.tuning == tuning
    assert len(score.notes) == 2 * len(labels.split())
    assert len({note.onset for note in score.notes}) == 2


@pytest.mark.parametrize("labels", ["", "e B G D A E"])
@pytest.mark.parametrize(
    ("line", "tuning"),
    [
        ("Tuning: D A D G B E", DROP_D),
        ("tuning: DADGBe", DROP_D),
        ("Tuning (high to low): e B G D A D", DROP_D),
        ("Tuning:\nD-A-D-G-B-E", DROP_D),
        ("Tuning: Drop D - D A D G B E", DROP_D),
        ("Drop D", DROP_D),
        ("Tune the 6th string to D", DROP_D),
        ("6=D", DROP_D),
        ("Tuning: EbAbDbGbBbEb", E_FLAT),
        ("Tuning: E♭ A♭ D♭ G♭ B♭ E♭", E_FLAT),
        ("Tuning: Eb standard", E_FLAT),
        ("Tune down 1/2 step", E_FLAT),
        ("Tuning: half-step down", E_FLAT),
        ("Standard tuning (EADGBE), half a step down", E_FLAT),
        ("Tuned one whole step down", (62, 57, 53, 48, 43, 38)),
        ("Tuning: Drop C", (62, 57, 53, 48, 43, 36)),
        ("Tuning: Open G", (62, 59, 55, 50, 43, 38)),
        ("Tuning: Standard", STANDARD_TUNING),
        ("A tune for a faded decade", STANDARD_TUNING),
        ("Title: Drop D tuning blues", STANDARD_TUNING),
    ],
)
def test_tuning_from_the_text(line, tuning, labels):
    assert read(f"{line}\n\n{staff(labels)}").guitar.tuning == tuning


@pytest.mark.parametrize(
    ("line", "capo"),
    [
        ("Capo 2", 2),
        ("CAPO: 3rd fret", 3),
        ("capo on the fourth fret", 4),
        ("(Capo VII)", 7),
        ("5th fret capo", 5),
        ("Tuning: standard, capo at fret 10", 10),
        ("No capo, 2 guitars", 0),
        ("Capo: none", 0),
        ("Da capo 2 times", 0),
        ("With a capo I find it easier", 0),
        ("Capo 3 (optional)", 0),
    ],
)
def test_capo(line, capo):
    score = read(f"{line}\n\n{staff()}")
    assert (score.guitar.capo, score.notes[0].pitch, score.notes[0].fret) == (capo, 43 + capo, 3)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("-5h7p5-", "5 7+hammer-on 5+pull-off"),
        ("-5-h-7-P5-", "5 7+hammer-on 5+pull-off"),
        ("-5^7^5-", "5 7+hammer-on 5+pull-off"),
        ("-5/7\\5s9-", "5 7+slide 5+slide 9+slide"),
        ("-5--/--7-", "5 7+slide"),
        ("-2-----/7---7\\-----3-", "2 7+slide-in 7+slide-out 3"),
        ("-7b9r7-", "7+bend+release"),
        ("-7b(9)r(7)p5-", "7+bend+release 5+pull-off"),
        ("-7b9--r7--7b--7br-", "7+bend+release 7+bend 7+bend+release"),
        ("-7pb9r7--9r7-", "7+bend+release 7+bend+release"),
        ("-7b1/2--7bfull--12b14~~-", "7+bend 7+bend 12+bend+vibrato"),
        ("-7~~~-5v-", "7+vibrato 5+vibrato"),
        ("-x-X-xx-", "0+dead 0+dead 0+dead 0+dead"),
        ("-(5)-<12>-[7]-3-", "5+ghost 12+harmonic 7+harmonic 3"),
        ("-t12p5-", "12+tap 5+pull-off"),
        ("-5--(hold 2 bars)--7-", "5 7"),
        ("-5---repeat 3 times---7-", "5 7"),
        ("-5--(x3)--", "5"),
        ("-10-12-24-0-", "10 12 24 0"),
        ("-9-101210-9-", "9 10 12 10 9"),
        ("-0-2-0120-", "0 2 0 1 2 0"),
        ("-5-57-75-", "5 5 7 7 5"),
        ("-7g9--g0h2-----^5-", "7 9+slide 0 2+hammer-on 5"),
        ("0h2p0-3", "0 2+hammer-on 0+pull-off 3"),
    ],
)
def test_frets_and_techniques(line, expected):
    assert summary(on_g(line + "-|")) == expected


def test_the_size_of_a_bend():
    assert [note.bend for note in read(on_g("-7b8--7b9--7b--7b1/4--|")).notes] == [1, 2, 2, 0.5]
    assert summary("^ = bend\n\n" + on_g("-7^9---|")) == "7+bend"


def test_a_narrow_fret_may_stand_under_either_digit_of_a_wide_one():
    score = read(staff(bodies=["-10--10-", "-8----8-", "--9--9--", *["-" * 8] * 3]))
    assert [note.onset for note in score.notes] == [0] * 3 + [score.notes[-1].onset] * 3


def test_a_stray_dash_shifts_nothing_past_the_bar_line():
    reading = read_tab(staff(bodies=["-0---|-3-5-", "-1----|-3-5-", *["-----|-----"] * 4]).encode())
    assert len({note.onset for note in reading.score.notes}) == 3
    assert [notice.place for notice in reading.notices] == ["line 2, column 9"]


def test_staves_with_no_line_between_or_side_by_side():
    assert frets(staff() * 3) == frets(staff("") * 3) == NOTES * 3
    assert frets(staff(form="{0}|{1}|    {0}|{1}|")) == NOTES * 2


def test_staves_joined_by_a_line_are_a_duet():
    system = staff() + " |  " + " " * 8 + "|\n" + staff(bodies=["--5-------"] * 6) + "\n"
    assert [part.note_count for part in read_tab(2 * system.encode()).parts] == [8, 12]


def test_beats_marked_after_a_bar_number_set_the_timing():
    bar = "-0-2-3-----5=======---|"
    text = "key: Bm   time: 3/4\n\n" + on_g(bar * 2, above="1" + "  |   .     |     |    " * 2 + "\n")
    score = read(text)
    assert [note.onset for note in score.notes[:4]] == [0, F(1, 4), F(1, 2), 1]
    assert score.bars[0].key == 2


def test_a_bass_under_a_guitar_is_another_part():
    data = (staff() + "\n" + staff("G D A E", bodies=BODIES[2:])).encode()
    assert [part.note_count for part in read_tab(data).parts] == [4, 2]
    assert read_tab(data, Choice(part=1)).score.guitar.tuning == (43, 38, 33, 28)


@pytest.mark.parametrize(
    "line", ["-0-2-3---5---7-------8-|", "--0---2---3-------5-------7---------------8--|"]
)
def test_spacing_gives_relative_timing(line):
    gaps = [after.onset - before.onset for before, after in pairwise(read(on_g(line)).notes)]
    assert [gap / gaps[0] for gap in gaps] == [1, 1, 2, 2, 4]


def test_even_dashes_between_wide_and_narrow_frets_are_even_notes():
    assert {note.duration for note in read(on_g("-7-9-10-12-14-12-10-9-|")).notes} == {F(1, 2)}


def test_bars_are_fitted_to_a_stated_time_and_tempo():
    score = read("Time: 3/4   Tempo: 72\n\n" + on_g("-0-|-0---2---3---|-5-------7-8-|-0-----------|"))
    assert [(bar.time, bar.length) for bar in score.bars] == [((3, 4), 1)] + [((3, 4), 3)] * 3
    assert [note.duration for note in score.notes[1:]] == [1, 1, 1, 2, F(1, 2), F(1, 2), 3]
    assert score.tempos[0].quarters_per_minute == 72


def test_twelve_even_notes_in_common_time_are_triplets():
    score = read("4/4\n\n" + on_g(("-" + "5-" * 12 + "|") * 2))
    assert {note.duration for note in score.notes} == {F(1, 3)}


def test_a_row_of_values_gives_exact_timing():
    score = read(on_g("-5----7--L--------0---|", above="   Q.   E  E   E    Q\n"))
    assert [(note.onset, note.duration) for note in score.notes] == [(0, F(3, 2)), (F(3, 2), 1), (3, 1)]


@pytest.mark.parametrize(
    ("text", "order"),
    [
        (on_g("-0-2-3-5-|:-0-2-3-5-:|-0-2-3-5-|"), [0, 1, 1, 2]),
        (on_g("|o-0-2-3-5-|-0-2-3-5-o|| x3"), [0, 1] * 3),
        (on_g("|*-0-2-3-5-|-0-2-3-5-*||", above=" " * 22 + "4x\n"), [0, 1] * 4),
        (on_g("-0-2-3-5-|-0-2-3-5-| (x2)"), [0, 1] * 2),
        (on_g(":-0-2-3-5-|-0-2-3-5-:|-0-2-3-5-|", above=" " * 12 + "|1.------- |2.-----\n"), [0, 1, 0, 2]),
        (on_g(":-0-2-3-5-|-0-2-3-5-:|-0-2-3-5-|", above=" " * 14 + "1.         2.\n"), [0, 1, 0, 2]),
        (on_g("-0-2-3-5-|-0-2-3-5-|", above="  1.        2.\n"), [0, 1]),
        (
            staff(form="{}||{}|", bodies=["------3", "--0---|", "*----*|", "*----*|", "------|", "------|"]),
            [0] * 3,
        ),
    ],
)
def test_repeats(text, order):
    assert played_bars(read(text).bars) == order


def test_fingers_under_a_staff_are_kept_where_they_are_clear():
    bodies = ["-0--3---3-", "-1------3-", "-0--------", "-2--------", "-3------2-", "----------"]
    reading = read_tab((staff(bodies=bodies) + "   1  4   3\n   2\n   3\n").encode())
    assert [note.finger for note in reading.score.notes] == [3, 2, None, 1, None, 4, None, None, None]
    assert [notice.place for notice in reading.notices] == ["line 7, column 11"]


def test_an_unclear_spot_is_named_by_line_and_column():
    notices = read_tab(("Song\n\n" + on_g("--35--?-|")).encode()).notices
    assert [notice.place for notice in notices] == ["line 5, column 5", "line 5, column 9"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Just some words\nA\nand more\n", "no tab was found"),
        (staff("", bodies=["-" * 20] * 6), "no frets"),
        ("e|--0--2--3--5--7--|\n", "too few strings"),
        (on_g("-0-2-| x5000"), "repeats: 5,000 is over the limit"),
        (on_g("-1" * 100_001), "notes: .* over the limit"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@needs_data
@pytest.mark.parametrize(
    ("name", "count"),
    {
        "bach-bourree": 248,
        "dowland-almain": 283,
        "korobeiniki": 180,
        "parser-bass": 31,
        "parser-bends-slides": 22,
        "parser-chord-names": 15,
        "parser-dashes": 62,
        "parser-drop-d": 17,
        "parser-no-labels": 16,
        "parser-ragged": 3,
        "parser-side-text": 13,
        "parser-squished-chords": 48,
        "parser-squished-melody": 31,
        "scoreman-bends": 1,
        "scoreman-c_major": 32,
        "scoreman-c_major_comments": 30,
        "sor-grand-solo": 329,
        "tarrega-capricho": 106,
    }.items(),
)
def test_real_tabs(name, count):
    reading = read_tab((DATA / "ascii-tab" / f"{name}.txt").read_bytes())
    assert len(reading.score.notes) == count
    assert reading.score.guitar.tuning[-1] == {
        "parser-bass": 28,
        "parser-drop-d": 38,
        "sor-grand-solo": 38,
    }.get(name, 40)
    assert bool(reading.notices) == any(
        word in name for word in ("squished", "bass", "slides", "comments", "tarrega")
    )
