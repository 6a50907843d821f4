from fractions import Fraction as F
from unicodedata import normalize

import pytest

from handrix_core.errors import InputError
from handrix_core.formats.ascii_tab import read_tab, write_tab
from handrix_core.formats.reading import Choice
from handrix_core.instruments.solve import find_fingering
from handrix_core.music.instrument import Instrument
from handrix_core.music.timeline import played_bars
from tests.tab_samples import NOTES, case, frets, on_g, read, reading_of, staff

SONG = "G      D\nHello, friend\n"


def names(text):
    return " ".join(chord.name for chord in read(text).chords)


def heard(text):
    """The names at the start of each bar played."""
    score = read(text)
    starts = [score.bars[index].start for index in played_bars(score.bars)]
    return " ".join([c.name for c in score.chords if c.onset <= start][-1] for start in starts)


@pytest.mark.parametrize(("name", "capo"), [("chords-over-lyrics.txt", 2), ("chords-chordpro.cho", 0)])
def test_a_bar_for_each_chord_with_its_words(name, capo):
    reading = reading_of(case(name))
    score = reading.score
    assert [(chord.onset, chord.name, chord.frets) for chord in score.chords] == [
        (0, "G", (3, 2, 0, 0, 0, 3)),
        (4, "C", (-1, 3, 2, 0, 1, 0)),
        (8, "D", (-1, -1, 0, 2, 3, 2)),
        (12, "Em", (0, 2, 2, 0, 0, 0)),
    ]
    assert " ".join(lyric.text for lyric in score.lyrics) == "Walking down the lane Singing in the rain"
    assert [lyric.onset for lyric in score.lyrics] == [0, 4, 8, 12]
    assert (score.title, score.guitar.capo, reading.notices) == ("Morning Song", capo, ())
    assert [note.pitch - capo for note in score.notes if note.onset == 0] == [43, 47, 50, 55, 59, 67]


@pytest.mark.parametrize(
    "text",
    [
        "G D/F# Em C",
        "[G] [D/F#] [Em] [C]",
        "(G) (D/F#) (Em) (C)",
        "| G | D/F# | Em | C |",
        "G | D/F# | Em | C",
        "|G---|D/F#---|Em---|C---|",
        "G - D/F# - Em - C",
        "G-D/F#-Em-C",
        "G, D/F#, Em, C...",
        "G / D/F# / Em / C",
        "G/// D/F#/// Em/// C///",
        "Intro: G D/F# Em C",
        "[Intro] G D/F# Em C",
        "**G**  **D/F#**  *Em*  `C`",
        "[ch]G[/ch] [ch]D/F#[/ch] [ch]Em[/ch] [ch]C[/ch]",
        "G\tD/Fis\tEmi\tC (let it ring)",
        "g    d/f#    em    c",
        "G D/F# e C",
        "Sol  Re/Fa#  Mim  Do",
        "[G]One [D/F#]two\n[Em]three f[C]our",
        "(G)One (D/F#)two\n(Em)three (oh) (C)four",
        "One and two    G D/F#\nThree and four    Em C",
        "# Song\nhttps://example.org/A/G\n## Verse\n```\nG    D/F#\nOne two\nEm   C\nThree four\n```",
        "Chords: G D Em C Am\nKey: G\nE A D G B E\n\nG D/F# Em C",
        "{sog}\n| G . . . | D/F# . . . |\n| Em . . . | C . . . |\n{eog}",
        "<pre>G  <b>D/F#</b>\nI&#39;m here\nEm C</pre>",
    ],
)
def test_ways_of_writing_chords(text):
    assert [(chord.onset, chord.name) for chord in read(text).chords] == [
        (0, "G"),
        (4, "D/F#"),
        (8, "Em"),
        (12, "C"),
    ]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Hmi Es Fis B H7", "Bm Eb F# Bb B7"),
        ("Dmi F B C", "Dm F Bb C"),
        ("E A B Cismi", "E A B C#m"),
        ("E B", "E B"),
    ],
)
def test_german_and_czech_names(typed, meant):
    assert names(typed) == meant


@pytest.mark.parametrize(
    "words",
    ["A long time ago", "Am I blue", "Am I", "A man, a plan", "As I am",
     "Es war einmal", "A B C, it's easy as can be", "La la la",
     "Drop D, capo 5, in tune", "Break my heart"],
)  # fmt: skip
def test_words_that_look_like_chords_are_sung(words):
    score = read(f"G\n{words}\nD\nmore words")
    assert ([chord.name for chord in score.chords], score.lyrics[0].text) == (["G", "D"], words)
    assert (score.guitar.tuning[-1], score.guitar.capo) == (40, 0)


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("G   Cxyz7   D\nOne two three", "line 1, column 5"),
        ("G   Qm   D\nOne two three", "line 1, column 5"),
        ("G C88 D", "line 1, column 3"),
        ("[G]One [Zork]two [D]three", "line 1, column 9"),
        ("G\nOne\nCmaj77\nTwo\nD\nThree", "line 3, column 1"),
    ],
)
def test_a_name_that_cannot_be_read_is_a_rest_with_a_warning(text, where):
    reading = reading_of(text)
    assert [notice.place for notice in reading.notices] == [where]
    assert {note.onset // 4 for note in reading.score.notes} == {0, 2}


def test_a_chord_takes_the_syllable_that_it_stands_over():
    lyrics = read("   G     D      Em       C\nThe lane is pouring together now").lyrics
    assert [lyric.text for lyric in lyrics] == ["The lane", "is pou-", "ring toge-", "ther now"]


def test_chords_share_a_bar_between_bar_lines():
    score = read("| G D | Em . . C | % | G C D |")
    assert [chord.onset for chord in score.chords] == [0, 2, 4, 7, 8, 11, 12, 14, 15]
    assert [chord.onset for chord in read("Time: 6/8\n| G . D . | C |").chords] == [0, F(3, 2), 3]


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("G D x2\nC", "G D G D C"),
        ("G D x2, C (x3) Em", "G D G D C C C Em"),
        ("D  D  U  U  D  U\n\nG  g f#  Em", "G Em"),
        ("G D (3x)", "G D G D G D"),
        ("|: G | D :| C |", "G D G D C"),
        ("|: G |1. D :|2. C |", "G D G C"),
        ("G   D\nOne two (x2)", "G D G D"),
        ("[Verse] x2\nG x2\nD", "G G D G G D"),
        ("G\nD\nx2\n\nC", "G D G D C"),
        ("[Chorus]\nC F\nSing out\n\n[Verse]\nG\nHello\n\n[Chorus]", "C F G C F"),
        ("{soc}\n[C]Sing [F]out\n{eoc}\n[G]Hello\n{chorus}\n[D]Bye", "C F G C F D"),
        ("1. [G]Hello, [D]friend\n\nR: [C]Sing\n\n2. Goodbye, friend\n\nR:", "G D C G D C"),
        (f"{SONG}and a line with no chord\n\nThanks for reading\nPlease rate", "G D D"),
    ],
)
def test_repeats_and_sections(text, order):
    assert heard(text) == order


@pytest.mark.parametrize(
    "given",
    [
        "G 320033",
        "G: 3-2-0-0-3-3   D = xx0232",
        "320033 G",
        "G (3 2 0 0 3 3)",
        "{define: G base-fret 1 frets 3 2 0 0 3 3}",
        "G       D\n320033  xx0232",
        "Chord shapes\n   G  D\n"
        + staff(bodies=["-3--2-", "-3--3-", "-0--2-", "-0--0-", "-2----", "-3----"]),
    ],
)
def test_a_given_shape_is_used_and_not_played(given):
    for text in (f"{given}\n\n{SONG}", f"{SONG}\n{given}"):
        score = read(text)
        assert [(c.name, c.frets) for c in score.chords] == [
            ("G", (3, 2, 0, 0, 3, 3)),
            ("D", (-1, -1, 0, 2, 3, 2)),
        ]
        assert len(score.bars) == 2


def test_a_starred_name_has_a_shape_of_its_own():
    score = read("C  C*  G\n\nC* = 8 10 10  9  8  8  (slowly)")
    assert [chord.frets for chord in score.chords[:2]] == [(-1, 3, 2, 0, 1, 0), (8, 10, 10, 9, 8, 8)]


@pytest.mark.parametrize(
    "saved", [lambda text: text.encode("cp1250"), lambda text: normalize("NFD", text).encode()]
)
def test_czech_words_keep_their_accents_and_their_chords(saved):
    score = read_tab(saved("G            Hmi\nVítr věje už přes řeku")).score
    assert [lyric.text for lyric in score.lyrics] == ["Vítr věje už", "přes řeku"]


def test_a_riff_stands_between_the_verses():
    score = read(f"{SONG}\nRiff:\n{staff()}\n{SONG}")
    assert [chord.onset for chord in score.chords] == [0, 4, 12, 16]
    assert [(note.string, note.fret) for note in score.notes if 8 <= note.onset < 12] == NOTES


def test_names_over_a_staff_only_label_it():
    text = on_g("-0---2---4---5---|", above="   G       Am\n   Hello   friend\n")
    score = read(text)
    assert (len(frets(text)), [(chord.onset, chord.name) for chord in score.chords]) == (
        4,
        [(0, "G"), (1, "Am")],
    )
    assert [(lyric.onset, lyric.text) for lyric in score.lyrics] == [(0, "Hello"), (1, "friend")]


def test_words_that_no_chords_fit_get_a_warning():
    assert reading_of(f"{SONG}\n[Bridge]\nOther words").notices[0].place == "line 5, column 1"


def test_the_sheet_gives_its_strum():
    score = read(f"Strumming: D DU UDU\n\n{SONG}")
    assert sorted({2 * note.onset for note in score.notes if note.onset < 4}) == [0, 2, 3, 5, 6, 7]


def test_names_and_words_come_back_from_an_exported_tab():
    score = read(
        "E      A         H7\nOh, let ring x2 --- capo 3 | a very long line that goes on\n\n| E A | N.C. |"
    )
    again = read_tab(write_tab(score, find_fingering(score))).score
    assert [(c.onset, c.name) for c in again.chords] == [(c.onset, c.name) for c in score.chords]
    assert (again.lyrics, again.guitar, len(again.notes)) == (score.lyrics, score.guitar, len(score.notes))


def test_a_piano_plays_what_the_guitar_would_sound():
    data = (case("chords-over-lyrics.txt") + "\n" + staff()).encode()
    score = read_tab(data, Choice(instrument=Instrument.PIANO)).score
    assert ([chord.name for chord in score.chords], score.bars[0].key) == (["A", "D", "E", "F#m"], 3)
    assert (score.notes[0].hand, score.notes[0].pitch % 12) == ("left", 9)
    assert [note.pitch for note in score.notes[-4:]] == [45, 66, 62, 59]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("G D Em C\nwords\n" * 1001, "line 2001: chords: 4,004 is over the limit of 4,000"),
        ("G D " * 600, "characters in a line of chords"),
        (SONG + "word\n" * 10_001, "lines of a chord sheet"),
        (
            SONG + "word " * 40_000 + "\n" + "word " * 40_000 + "\n" + "word " * 40_000,
            "characters of a chord sheet",
        ),
        ("G D x101", "repeated: 101"),
        ("G D Em C x100\n" * 900, "over the limit"),
        ("[Chorus]\n" + "G D\n" * 100 + "\n[Chorus]\n" * 100, "written out"),
        (
            "\n".join(f"{a}{b}/{c}" for a in "ABCDEFG" for b in ("", "m", "7", "m7", "6") for c in "ABCDEFG"),
            "different",
        ),
    ],
    ids=range(8),
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
