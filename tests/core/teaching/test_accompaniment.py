from dataclasses import replace
from fractions import Fraction as F

import pytest

from handrix_core.errors import InputError
from handrix_core.fingering.settings import Level, Settings
from handrix_core.formats.ascii_tab import read_tab
from handrix_core.formats.chord_sheet.sheet import typed_chords
from handrix_core.formats.reading import Choice
from handrix_core.music.chord_names import parse_chord
from handrix_core.music.edits.entry import new_score
from handrix_core.music.guitar import UKULELE_TUNING, Guitar
from handrix_core.music.instrument import Instrument
from handrix_core.teaching.accompaniment import edits
from handrix_core.teaching.accompaniment.arrange import for_level, notes_under, untouched
from handrix_core.teaching.accompaniment.guitar_voicings import ranked_shapes
from handrix_core.teaching.accompaniment.other_shapes import other_shapes, shape_text
from handrix_core.teaching.accompaniment.patterns import PATTERNS, typed_pattern
from tests.tab_samples import read, staff

BEGINNER, ADVANCED = Level
ROOTS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"]


def shapes(score):
    return " ".join(shape_text(chord.frets) for chord in score.chords)


def names(score):
    return " ".join(chord.name for chord in score.chords)


def sound(score):
    return [{note.pitch % 12 for note in notes_under(score, chord)} for chord in score.chords]


@pytest.mark.parametrize(
    ("song", "level", "expected"),
    [
        ("G D Em C Am E A Dm", BEGINNER, "320003 xx0232 022000 x32010 x02210 022100 x02220 xx0231"),
        ("A7 E7 D7 G7 B7", ADVANCED, "x02020 020100 xx0212 320001 x21202"),
        ("F Bm F#m Bb", BEGINNER, "xx3211 xx4432 xx4222 xx3331"),
        ("F Bm F#m Bb", ADVANCED, "133211 x24432 244222 x13331"),
        ("Eb Bb Cm Ab", ADVANCED, "x68886 x13331 x35543 466544"),
        ("Em7 G Dsus4 A7sus4", ADVANCED, "022033 320033 xx0233 x02030"),
        ("G/B C/G D/A C/E", ADVANCED, "x20003 332010 x00232 032010"),
        ("G5 C5 F5", ADVANCED, "355xxx x355xx 133xxx"),
    ],
)
def test_a_teachers_shapes(song, level, expected):
    assert shapes(for_level(read(song), level)) == expected


@pytest.mark.parametrize("guitar", [Guitar(), Guitar((62, 57, 55, 50, 45, 38)), Guitar(UKULELE_TUNING)])
@pytest.mark.parametrize("suffix", ["", "m", "7", "m7", "maj7", "sus4", "dim", "9", "/G"])
def test_every_shape_sounds_its_chord_within_four_frets(guitar, suffix):
    for root in ROOTS:
        chord = parse_chord(root + suffix)
        frets = ranked_shapes(chord, guitar, ADVANCED)[0][1]
        pitches = [pitch + fret for pitch, fret in zip(guitar.tuning[::-1], frets, strict=True) if fret >= 0]
        assert chord.essential <= {pitch % 12 for pitch in pitches} <= chord.pitch_classes, chord
        assert max(frets) - min([fret for fret in frets if fret > 0] or [0]) <= 3
        assert guitar.string_count == 4 or min(pitches) % 12 == chord.bass_class


def test_a_guitar_tuned_down_keeps_its_shapes():
    assert shapes(read("Tuning: half a step down\n\nG D")) == "320003 xx0232"


def test_a_new_level_spares_what_the_user_changed():
    score = edits.set_shape(read("F Bm Bb F#m"), [1], (7, 9, 9, 7, 7, 7), ADVANCED)
    first = notes_under(score, score.chords[2])[0]
    score = replace(score, notes=tuple(note for note in score.notes if note is not first))
    easier = for_level(score, BEGINNER)
    assert shapes(easier) == "xx3211 799777 x13331 xx4222"
    assert notes_under(easier, easier.chords[2]) == notes_under(score, score.chords[2])
    assert for_level(easier, BEGINNER) is easier


def test_other_shapes_come_with_fingers():
    score = read("G C")
    found = other_shapes(score.chords[0], score.guitar, Settings(), 6)
    assert len(found) == 6 and {"320003", "320033", "355433"} <= set(map(shape_text, found))
    assert all(placement.finger is not None for shape in found.values() for placement in shape)


@pytest.mark.parametrize(
    ("song", "capo", "easy"),
    [
        ("Bb F Gm Eb", 3, "G D Em C"),
        ("Ab Db Eb", 1, "G C D"),
        ("G D Em C", 0, "G D Em C"),
        ("Capo 2\nF# B C#", 1, "G C D"),
    ],
)
def test_the_easiest_capo_keeps_the_sound(song, capo, easy):
    score = read(song)
    moved = edits.move_capo(score, capo, ADVANCED)
    assert (names(moved), sound(moved)) == (easy, sound(score))
    assert edits.easiest_capo(score) == capo


def test_a_capo_never_cuts_off_a_riff():
    score = read("Bb F Gm Eb\n\n" + staff(bodies=["----"] * 5 + ["-1-3"]))
    assert edits.easiest_capo(score) == 1
    with pytest.raises(InputError, match="out of reach"):
        edits.move_capo(score, 3, ADVANCED)


def test_transposing_takes_new_shapes_and_moves_the_riff():
    moved = edits.transpose_song(read("G C D\n\n" + staff()), 2, ADVANCED)
    assert (names(moved), shapes(moved), moved.bars[0].key) == ("A D E", "x02220 xx0232 022100", 3)
    assert [note.fret for note in moved.notes[-4:]] == [5, 2, 3, 14]


@pytest.mark.parametrize("instrument", Instrument)
@pytest.mark.parametrize("time", ["4/4", "3/4", "6/8", "5/4"])
@pytest.mark.parametrize("pattern", [*PATTERNS, "D-X-DUXU"])
def test_every_pattern_plays_each_chord_from_its_bass(instrument, time, pattern):
    score = read_tab(f"Time: {time}\n| C | G/B Am | D7 |".encode(), Choice(instrument=instrument)).score
    score = edits.set_pattern(score, pattern, ADVANCED)
    assert untouched(score) == [0, 1, 2, 3] and max(note.end for note in score.notes) == score.bars[-1].end
    for symbol in score.chords:
        chord = parse_chord(symbol.name)
        notes = [note for note in notes_under(score, symbol) if "dead" not in note.techniques]
        assert {note.pitch % 12 for note in notes} <= chord.pitch_classes
        assert (notes[0].onset, notes[0].pitch % 12) == (symbol.onset, chord.bass_class)


def test_an_arpeggio_and_typed_strokes():
    score = edits.set_pattern(read("C G"), "arpeggio", ADVANCED, (F(0), F(4)))
    assert [note.string for note in score.notes[:9]] == [5, 3, 2, 3, 1, 3, 2, 3, 6]
    assert score.chords[1].pattern == "beats"
    assert {typed_pattern(text) for text in ("D DU UDU", "d-du-udu", "↓ ↓↑ ↑↓↑")} == {"D-DU-UDU"}


def test_a_plain_piano_accompaniment():
    score = for_level(read_tab(b"C F G7", Choice(instrument=Instrument.PIANO)).score, BEGINNER)
    struck = [[note.pitch for note in score.notes if note.onset == onset] for onset in (0, 4, 8)]
    assert struck == [[48, 60, 64, 67], [41, 60, 65, 69], [43, 59, 65, 67]]
    assert {note.hand for note in score.notes if note.pitch < 55} == {"left"}


def test_typed_chords_replace_what_was_there():
    score = new_score(Instrument.GUITAR)
    score = edits.enter_chords(score, typed_chords("G D Em C Am", score, F(0), "held"), ADVANCED)
    score = edits.enter_chords(score, typed_chords("b7 | c d |", score, F(6), "held"), ADVANCED)
    assert [(chord.onset, chord.name) for chord in score.chords[1:6]] == [
        (4, "D"),
        (6, "B7"),
        (8, "C"),
        (10, "D"),
        (12, "C"),
    ]
    assert (len(score.bars), len(untouched(score))) == (5, 7)
    with pytest.raises(InputError, match='"Qm" is not a chord'):
        typed_chords("G Qm", score, F(0), "held")
