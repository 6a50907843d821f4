"""What a tab leaves to be guessed, each kind with its sample in tests/cases, and the user's corrections."""

import re
from fractions import Fraction as F

import pytest

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab import read_tab, write_tab
from handrix_core.formats.reading import Choice
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.guitar import BASS_TUNING, STANDARD_TUNING
from handrix_core.music.timeline import Timeline, played_bars
from tests.support import DATA, needs_data
from tests.tab_samples import BODIES, NOTES, case, frets, on_g, read, reading_of, staff

LOW = staff("G D A E", bodies=["---------", "-------2-", "---3-----", "-0---5---"])
POWER = staff("G D A E", bodies=["-------", "-2-5-7-", "-2-5-7-", "-0-3-5-"])
BAR = "-0-2-3-5-|"


def pitches(text):
    return [note.pitch for note in read(text).notes]


def test_low_strings_beside_a_guitar_are_the_guitars():
    reading = reading_of(case("tab-low-four-strings-read-as-bass.txt"))
    assert (len(reading.parts), len(reading.score.notes), reading.score.notes[0].pitch) == (1, 15, 40)


@pytest.mark.parametrize(
    ("text", "lowest"),
    [
        (LOW, 28),
        ("Bass tab, from the guitar book\n\n" + POWER, 28),
        (POWER, 40),
        (re.sub("[GDAE]", "", POWER), 40),
        (re.sub("([GDAE])", r"|\1", POWER), 40),
        (f"{LOW}\n[Guitar enters]\n{LOW}", 28),
        ("Guitar 2:\n" + LOW, 40),
        ("G   D\nSing a song\n\nRiff\n" + LOW, 40),
        (POWER.replace("E|", "D|"), 38),
        (staff("B G D A E", bodies=["-----", "-----", "-2-5-", "-2-5-", "-0-3-"]), 40),
    ],
)
def test_bass_or_guitar(text, lowest):
    score = read(text)
    assert (score.guitar.tuning[-1], min(note.pitch for note in score.notes)) == (lowest, lowest)


def test_a_staff_headed_bass_is_a_part_of_its_own():
    assert [part.sound for part in reading_of(f"{staff()}\nBass:\n{LOW}").parts] == ["", "bass"]


def test_a_riff_is_labelled_on_its_first_line_alone():
    bodies = ["-0-", "-1-", "-2-", "-3-"]
    text = staff("e B G D", bodies=bodies) + "\n" + staff("", bodies=bodies)
    assert pitches(text) == [53, 57, 60, 64] * 2


@pytest.mark.parametrize("prefix", ["9  ", "10 ", "128 ", "(12) ", "12. ", "Bar 9 ", "0:45 "])
def test_a_bar_number_before_the_label(prefix):
    assert pitches(case("tab-bar-number-before-label.txt")) == [48, 52, 55, 60, 64] * 3
    for labels in ("e B G D A E", "")[: 1 + prefix.strip().isdigit()]:
        assert frets(prefix + staff(labels, " " * len(prefix) + "{}|{}|")[len(prefix) :]) == NOTES


def test_a_triplet_among_the_beats_is_no_string():
    notes = read(case("tab-triplet-row-read-as-string.txt")).notes
    assert len(notes) == 22
    assert [(n.onset, n.pitch) for n in notes[:11]] == [(n.onset - 4, n.pitch) for n in notes[11:]]
    assert [note.onset for note in notes[1:5]] == [0, F(1, 3), F(2, 3), 1]


@pytest.mark.parametrize("heading", ["Tablature explanation", "TAB LEGEND:", "Key to symbols", ""])
def test_a_legend_is_not_played(heading):
    text = case("tab-legend-staff-as-music.txt").replace("Tablature explanation", heading)
    assert len(frets(text)) == 5
    assert len(frets(f"{text}\n[Solo]\n{staff()}")) == 9


def test_high_frets_that_run_together():
    assert [fret for string, fret in frets(case("tab-1012-split-into-four.txt")) if string == 2] == [
        3,
        10,
        12,
    ]
    assert [fret for _, fret in frets(on_g("-0-2-1012-0-|"))] == [0, 2, 1, 0, 1, 2, 0]


def test_plain_high_frets_get_no_warning_and_like_warnings_are_one():
    reading = reading_of(case("tab-two-digit-warnings.txt"))
    assert [note.fret for note in reading.score.notes[6:]] == [12, 14, 15, 14, 12, 10]
    assert [str(notice) for notice in reading.notices] == [
        "line 1, column 4: these digits run together, and are read as frets 5 5 5 (1 more like it: line 1)"
    ]


def test_a_count_of_strokes_is_no_note():
    text = staff(bodies=["--------", "--------", "--------", "-5-x4---", "-3------", "--------"])
    assert frets(text) == [(5, 3), (4, 5)]


@pytest.mark.parametrize(
    ("line", "time"),
    [
        ("3/4 Standard Tuning", (3, 4)),
        ("Andante, 6/8, 1/2 step down", (6, 8)),
        ("Page 3/4", (4, 4)),
        ("For a 3/4 size guitar", (4, 4)),
        ("Tabbed 3/4/2011", (4, 4)),
    ],
)
def test_a_time_beside_words(line, time):
    assert read(case("tab-time-beside-words.txt")).bars[0].time == (3, 4)
    assert read(f"Study\n\n{line}\n\n{on_g(BAR * 3)}").bars[0].time == time


def test_values_for_two_voices():
    score = read(case("tab-values-two-voices.txt"))
    assert ({bar.time for bar in score.bars}, Timeline(score).bar_starts[1]) == ({(4, 4)}, 2.0)
    assert [(note.onset, note.duration, note.voice) for note in score.notes[-4:]] == [
        (8, 2, 2),
        (9, 2, 1),
        (10, 2, 2),
        (11, 1, 1),
    ]


def test_values_that_miss_their_notes_get_a_warning():
    assert "note values" in reading_of(on_g(BAR, above="   Q     Q\n")).notices[0].cause


def test_one_bar_to_a_line():
    text = case("tab-one-bar-per-line.txt")
    assert Timeline(read(text)).bar_starts == pytest.approx([0, 2.67], abs=0.01)
    numbered = "\n".join(line[:1] if "," in line else line for line in text.split("\n"))
    assert len(read(numbered).bars) == 2


@pytest.mark.parametrize(
    ("line", "lowest"),
    [
        ("Played down 1/2 step", 39),
        ("The record is a half step lower", 39),
        ("Guitars are down one whole step", 38),
        ("Bend it down a half step", 40),
        ("Tuning: (standard) EAGDBE", 40),
        ("Standard tuning: E A D G G E", 40),
    ],
)
def test_tunings_in_a_sentence(line, lowest):
    score = read(case("tab-played-down-half-step.txt").replace("Played down 1/2 step", line))
    assert score.guitar.tuning == tuple(pitch + lowest - 40 for pitch in STANDARD_TUNING)
    assert read(case("tab-tuning-standard-misspelt.txt")).guitar.tuning == STANDARD_TUNING


def test_each_capo_has_its_own_part():
    data = case("tab-capo-then-no-capo.txt").encode()
    first, second = read_tab(data), read_tab(data, Choice(part=1))
    assert (first.score.guitar.capo, second.score.guitar.capo) == (2, 0)
    assert "no capo" in first.notices[0].cause


def test_a_harmonic_sounds_at_its_node():
    assert pitches(case("tab-harmonic-pitch.txt")) == [76, 83, 88]
    assert pitches(on_g("-7---7---|", above="   N.H.\n")) == [74, 62]


@needs_data
def test_the_bourree_keeps_one_metre():
    bars = read((DATA / "ascii-tab" / "bach-bourree.txt").read_text()).bars
    assert {(bar.time, bar.length) for bar in bars[1:]} == {((4, 4), 4)}


def test_jumps_in_words_are_played_and_written():
    score = read(on_g(BAR * 3, above=" " * 17 + "Fine      D.C. al Fine\n"))
    assert played_bars(score.bars) == [0, 1, 2, 0, 1]
    assert read_tab(write_tab(score, find_fingering(score))).score.bars == score.bars
    assert played_bars(read("Coda\n" + on_g(BAR * 3, below=" " * 24 + "D.S. al Coda\n")).bars) == [0, 1, 2]


def test_corrections_beat_the_text():
    text = "Capo 2, 3/4, 60 bpm\n\n" + on_g(BAR * 3)
    drop_d = (*STANDARD_TUNING[:5], 38)
    score = reading_of(text, tuning=drop_d, capo=0, time=(2, 4), tempo=100).score
    assert (score.guitar.tuning, score.guitar.capo, score.notes[0].pitch) == (drop_d, 0, 55)
    assert ({bar.time for bar in score.bars}, score.tempos[0].quarters_per_minute) == ({(2, 4)}, 100)
    assert reading_of(LOW, bass=False).score.notes[0].pitch == 40
    assert reading_of(POWER, bass=True).score.guitar.tuning == BASS_TUNING
    with pytest.raises(InputError, match="6 strings, but the tuning names 4"):
        reading_of(text, tuning=BASS_TUNING)


def test_a_staff_is_left_out_or_taken_in():
    reading = reading_of(
        case("tab-legend-staff-as-music.txt"), left_out=frozenset({2}), played=frozenset({9})
    )
    assert [note.fret for note in reading.score.notes] == [5, 7]
    assert [(passage.first, passage.played) for passage in reading.original.passages] == [
        (0, False),
        (9, True),
        (17, False),
    ]


@pytest.mark.parametrize("signs", [("", "| x100"), (":", ":| x100"), ("", "|\nRepeat 100 times")])
def test_too_many_played_notes_are_refused_before_any_staff_is_read(signs, monkeypatch):
    monkeypatch.setattr("handrix_core.formats.ascii_tab.contents.find_staves", None)
    text = staff(form="{}|" + signs[0] + "{}", bodies=[body * 5000 for body in BODIES]).rstrip()
    with pytest.raises(InputError, match="notes with repeats played"):
        read(text + signs[1])


@pytest.mark.parametrize(
    ("line", "lengths"),
    [("--0--1--3--|--3--1--0--|", [3, 3]), (BAR * 2, [4, 4]), ("-0-2-|-0-2-3-5-0-2-3-5-|", [1, 4])],
)
def test_the_first_of_two_bars_is_a_pickup_only_if_it_is_much_shorter(line, lengths):
    assert [bar.length for bar in read(on_g(line)).bars] == lengths
