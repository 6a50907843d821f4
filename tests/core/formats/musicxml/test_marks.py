"""Jumps, chord symbols, lyrics and position marks, read and written."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from handrix_core.formats.musicxml import read_musicxml, write_musicxml
from handrix_core.music.chord_names import parse_chord
from handrix_core.music.edits.bars import insert_bars
from handrix_core.music.edits.pitches import transpose_piece
from handrix_core.music.score import ChordSymbol, Expression, Lyric, Navigation, PositionMark
from handrix_core.music.timeline import played_bars
from tests.musicxml_samples import GUITAR, TREBLE, direction, document, note, part
from tests.support import piano_score, tab_score

SEGNO, CODA, NOTE = direction("<segno/>"), direction("<coda/>"), note("C4")


def words(text):
    return direction(f"<words>{text}</words>")


def sound(**attributes):
    return "<sound " + " ".join(f'{name}="{value}"' for name, value in attributes.items()) + "/>"


def read(*bars, **setup):
    return read_musicxml(document(part(*bars, **setup))).score


def guitar(*bars):
    return read(*bars, name="Guitar", setup=GUITAR)


def again(score):
    return read_musicxml(write_musicxml(score)).score


@pytest.mark.parametrize(
    ("bars", "order"),
    [
        ([NOTE + sound(fine="yes"), NOTE + sound(dacapo="yes")], "121"),
        ([NOTE + words("Fine."), NOTE + words("Menuetto da capo")], "121"),
        ([NOTE, SEGNO + NOTE + words("FINE"), NOTE + words("D. S. al Fine")], "1232"),
        (
            [
                NOTE,
                sound(segno="a") + NOTE + sound(tocoda="b"),
                NOTE + sound(dalsegno="a"),
                sound(coda="b") + NOTE,
            ],
            "12324",
        ),
        ([NOTE + words("To Coda"), NOTE + words("D.C. al Coda"), words("Coda") + NOTE], "1213"),
        ([NOTE + CODA, NOTE + words("D.C. al Coda"), CODA + NOTE], "1213"),
        ([NOTE, CODA + NOTE + words("D.C. al Coda"), CODA + NOTE], "1213"),
        ([NOTE + words("To Coda") + CODA, NOTE + words("D.C.") + CODA, NOTE], "1213"),
        ([NOTE + words("al 𝄌"), NOTE + words("D.C. al 𝄌"), words("𝄌") + NOTE], "1213"),
        ([NOTE, SEGNO + NOTE + words("Fine"), NOTE + SEGNO], "1232"),
        ([NOTE + "<barline><segno/></barline>", NOTE + words("Dal Segno") + SEGNO], "122"),
        (
            [
                sound(segno="x") + NOTE + sound(tocoda="p"),
                NOTE + sound(dalsegno="x"),
                sound(coda="p", segno="y") + NOTE + sound(tocoda="q"),
                NOTE + sound(dalsegno="y"),
                sound(coda="q") + NOTE,
            ],
            "1213435",
        ),
        ([NOTE + words("sin al fine"), words("Coda") + NOTE + words("la 2a volta senza D.C.")], "12"),
    ],
)
def test_jumps_are_read_from_sounds_words_and_signs(bars, order):
    score = read(*bars)
    for each in (score, again(replace(score, source=None))):
        assert "".join(str(index + 1) for index in played_bars(each.bars)) == order


@given(st.lists(st.frozensets(st.sampled_from(Navigation), max_size=2), min_size=4, max_size=4))
def test_whatever_signs_are_entered_play_the_same_when_reopened(signs):
    score = piano_score([60] * 16)
    bars = tuple(replace(bar, navigation=own) for bar, own in zip(score.bars, signs, strict=True))
    assert again(replace(score, bars=bars)).bars == bars


def test_words_and_dynamics_are_read_and_jump_words_are_not_among_them():
    score = read(words("dolce") + direction("<dynamics><p/></dynamics>") + NOTE + words("D.C."))
    assert score.expressions == (Expression(F(0), "dolce"), Expression(F(0), "p", True, below=True))
    assert again(replace(score, source=None)).expressions == score.expressions


@pytest.mark.parametrize(
    ("inside", "name"),
    [
        ("<kind>minor-seventh</kind><bass><bass-step>A</bass-step></bass>", "F#m7/A"),
        ('<kind text="Δ">major-seventh</kind>', "F#Δ"),
        ('<kind text="">major</kind>', "F#"),
        (
            "<kind>dominant</kind><degree><degree-value>9</degree-value><degree-alter>-1</degree-alter>"
            "<degree-type>add</degree-type></degree>",
            "F#7b9",
        ),
        ("<kind>none</kind>", "N.C."),
    ],
)
def test_chord_symbols_are_named(inside, name):
    root = "<root><root-step>F</root-step><root-alter>1</root-alter></root>"
    score = read(f"<harmony>{root}{inside}<offset>1</offset></harmony>" + note("C4", 2))
    assert score.chords == (ChordSymbol(F(1), name),)


@pytest.mark.parametrize("name", ["G", "Bbm7b5/E", "Cadd9", "D7sus4", "E7#9", "A5", "Fdim7", "N.C.", "Xyz"])
def test_chord_symbols_come_back_with_their_shapes(name):
    frets = (-1, 7, 9, 9, 8, 7) if parse_chord(name) else ()
    score = replace(tab_score(["x32010"] * 2), chords=(ChordSymbol(F(1, 2), name, frets, fixed=bool(frets)),))
    assert again(score).chords == score.chords


def test_a_chord_is_written_by_its_notes_as_well_as_its_name():
    written = write_musicxml(replace(piano_score([60]), chords=(ChordSymbol(F(0), "C7b9"),)))
    unnamed = written.replace(b' text="7b9"', b"")
    assert parse_chord(read_musicxml(unnamed).score.chords[0].name).degrees == parse_chord("C7b9").degrees


def test_the_words_of_a_chord_sheet_are_exported():
    lyrics = (Lyric(F(0), "Walking down the"), Lyric(F(1), "ri-"), Lyric(F(2), "ver"), Lyric(F(5, 2), "now"))
    back = again(replace(tab_score(["320003"] * 3), lyrics=lyrics))
    assert back.lyrics == lyrics[:3]
    assert [(each.onset, each.text) for each in back.expressions] == [(F(5, 2), "now")]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        *[(text, (2, 6)) for text in ("CII", "C.II", "C II", "BII", "B_II", "C.2", "CII----", "Barre 2")],
        *[(text, (5, 3)) for text in ("½CV", "1/2 C V", "½B5", "¢V", "b_V", "hBV")],
        *[(text, (7, 0)) for text in ("VII", "(VII)", "Pos. VII", "7th pos.")],
        ("4/6CIII", (3, 4)),
        *[(text, None) for text in ("B7", "C5", "C", "Vivo", "IIII", "XXX", "3")],
    ],
)
def test_position_marks_are_read_from_words(text, place):
    score = guitar(words(text) + note("C4"))
    assert [(mark.fret, mark.barre) for mark in score.positions] == [place] * bool(place)
    assert bool(score.expressions) == (place is None)


def test_how_long_a_position_mark_lasts():
    dashed = direction('<words>CII</words></direction-type><direction-type><bracket type="start"/>')
    score = guitar(
        dashed + NOTE * 2,
        NOTE + direction('<bracket type="stop"/>') + NOTE,
        words("CV") + NOTE * 2,
        NOTE + words("VII") + NOTE,
        NOTE * 2,
        words("II") + NOTE + words("I") + NOTE,
    )
    assert [(mark.start, mark.end) for mark in score.positions] == [
        (0, 3),
        (4, 6),
        (7, 10),
        (10, 11),
        (11, 12),
    ]
    assert again(replace(score, source=None)).positions == score.positions


def test_a_numeral_over_a_harmonic_or_a_piano_is_no_position():
    assert not guitar(words("XII") + note("E5", technical="<harmonic/>")).positions
    assert not read(words("II") + NOTE).positions


def test_a_diagram_s_barre_counts_where_its_chord_is_played():
    frame = "".join(
        f"<frame-note><string>{string}</string><fret>{fret}</fret>{barre}</frame-note>"
        for string, fret, barre in (
            (3, 2, ""),
            (2, 1, '<barre type="start"/>'),
            (1, 1, '<barre type="stop"/>'),
        )
    )
    harmony = (
        "<harmony><root><root-step>F</root-step></root><kind>major</kind>"
        f"<frame><frame-strings>6</frame-strings><frame-frets>4</frame-frets>{frame}</frame></harmony>"
    )
    chord = note("A3") + note("C4", first="<chord/>") + note("F4", first="<chord/>")
    assert guitar(harmony + chord).positions == (PositionMark(F(0), F(1), 1, 2),)
    assert guitar(harmony + note("G4")).positions == ()


def test_the_midi_program_is_read_and_written():
    assert again(replace(tab_score([(1, 0)]), program=28)).program == 28


def test_a_part_with_no_chord_symbols_shows_the_singer_s_and_leaves_them_there():
    harmony = "<harmony><root><root-step>C</root-step></root><kind>major</kind></harmony>"
    score = read_musicxml(document(part(harmony + NOTE, name="Voice", setup=TREBLE), part(NOTE))).score
    assert (score.source.part, score.chords) == (1, (ChordSymbol(F(0), "C"),))
    assert write_musicxml(insert_bars(score, 0)).count(b"<harmony") == 1
    higher = transpose_piece(score, 2)
    assert (write_musicxml(higher).count(b"<harmony"), again(higher).chords) == (2, (ChordSymbol(F(0), "D"),))
