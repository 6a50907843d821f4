from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given
from lxml import etree

from handrix_core.formats.musicxml import read_musicxml, write_musicxml
from handrix_core.formats.reading import Choice
from handrix_core.music.edits.marks import move_to_other_hand
from handrix_core.music.edits.pitches import transpose
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Bar, Note, Pedal, Score, Technique, Tempo
from handrix_core.side import Side
from tests.musicxml_samples import (
    GUITAR,
    TREBLE,
    backup,
    direction,
    document,
    fingering,
    fretted,
    note,
    part,
    scores,
    sounds,
)
from tests.support import data_files, piano_score, tab_score

SUNG = "<notations><fermata/></notations><lyric><text>la</text></lyric>"
SONG = document(
    part(note("A5", 2), name="Flute", setup=TREBLE),
    part(
        "<!-- keep me -->"
        + direction("<words>dolce</words>")
        + note("C4", 1, SUNG)
        + note(
            "D4", technical='<fingering default-y="9">2</fingering><fingering alternate="yes">3</fingering>'
        )
    ),
    head="<movement-title>Song</movement-title><identification><rights>Mine</rights></identification>",
)


def again(score, solved=None):
    return read_musicxml(write_musicxml(score, solved)).score


def without_fingers(data):
    root = etree.fromstring(data)
    etree.strip_elements(root, "technical")
    etree.strip_tags(root, "notations")
    return etree.tostring(root)


def test_an_unedited_import_gains_its_fingers_and_nothing_else():
    score = read_musicxml(SONG).score
    pinned = replace(score, notes=(replace(score.notes[0], pin=1), score.notes[1]))
    written = write_musicxml(pinned, fingering((1,), (4,)))
    assert without_fingers(written) == without_fingers(SONG)
    assert [(n.finger, n.other_fingers) for n in read_musicxml(written).score.notes] == [(1, ()), (4, ())]
    assert b'<fingering default-y="9">4</fingering>' in written
    assert again(score, fingering((1,), (2,))).notes[1].other_fingers == (3,)


def test_moving_a_note_to_the_other_hand_keeps_the_layout():
    score = read_musicxml(SONG).score
    moved = move_to_other_hand(score, [score.notes[1].id])
    written = write_musicxml(moved, fingering((1,), (2,)))
    assert without_fingers(written) == without_fingers(SONG)
    back = read_musicxml(written).score
    assert [(n.hand, n.finger, n.other_fingers) for n in back.notes] == [
        (Side.RIGHT, 1, ()),
        (Side.LEFT, 2, ()),
    ]
    restored = again(move_to_other_hand(back, [back.notes[1].id]), fingering((1,), (3,)))
    assert [(n.hand, n.finger) for n in restored.notes] == [(Side.RIGHT, 1), (Side.RIGHT, 3)]


def test_a_new_string_is_written_on_the_tab_staff():
    setup = f'<staves>2</staves>{GUITAR}<clef number="2"><sign>TAB</sign></clef>'
    data = document(
        part(note("E4") + backup(1) + fretted("E4", 1, 0, staff=2, voice=5), name="Guitar", setup=setup)
    )
    written = write_musicxml(read_musicxml(data).score, fingering((1, 2, 5)))
    assert written.count(b"<string>") == 1
    assert [(n.finger, n.string, n.fret) for n in read_musicxml(written).score.notes] == [(1, 2, 5)]


def test_an_edit_keeps_the_other_parts_and_the_markings():
    score = read_musicxml(SONG).score
    written = write_musicxml(replace(transpose(score, score.index_of, 2), title="New", composer="A & B"))
    back = read_musicxml(written).score
    assert ([n.pitch for n in back.notes], back.title, back.composer) == ([62, 64], "New", "A & B")
    assert sounds(read_musicxml(written, Choice(part=0)).score) == [(0, 2, 81)]
    assert all(kept in written for kept in (b"dolce", b"<fermata", b"<text>la", b"Mine"))


def test_a_part_opened_for_another_instrument_is_exported_for_that_one():
    study = document(part(fretted("E4", 1, 0), name="Guitar", setup=GUITAR))
    back = again(read_musicxml(study, Choice(instrument=Instrument.PIANO)).score, fingering((5,)))
    assert (back.instrument, back.notes[0].finger) == (Instrument.PIANO, 5)
    score = read_musicxml(document(part(note("C4"))), Choice(instrument=Instrument.GUITAR)).score
    back = again(score, fingering((1, 2, 1)))
    assert (back.instrument, back.notes[0].string) == (Instrument.GUITAR, 2)


@given(scores())
def test_export_then_import_gives_the_same_notes(score):
    def played(each):
        return {replace(n, voice=1, alter=None, ties=()) for n in each.notes}

    back = again(score)
    assert played(back) == played(score)
    assert (back.instrument, back.bars, back.tempos, back.guitar) == (
        score.instrument,
        score.bars,
        score.tempos,
        score.guitar,
    )


@pytest.mark.parametrize("technique", list(Technique))
def test_every_technique_comes_back(technique):
    score = tab_score([(2, 3), (2, 5), (2, 7)])
    marked = replace(
        score.notes[1], techniques=frozenset({technique}), bend=1.5 * (technique is Technique.BEND)
    )
    back = again(replace(score, notes=(score.notes[0], marked, score.notes[2])))
    assert [(n.techniques, n.bend) for n in back.notes] == [
        (set(), 0),
        ({technique}, marked.bend),
        (set(), 0),
    ]


def test_bars_tempo_pedal_graces_and_ties_come_back():
    bars = (
        Bar(F(0), F(1), (3, 4), -2),
        Bar(F(1), F(3), (3, 4), -2, repeat_start=True),
        Bar(F(4), F(3), (3, 4), -2, repeat_times=3, endings=frozenset({1, 2})),
        Bar(F(7), F(3), (6, 8), 1, endings=frozenset({3})),
    )
    notes = (
        Note("a", F(0), F(3), 70, Side.RIGHT, alter=-1, ties=(F(2),)),
        Note("b", F(4), F(0), 73, Side.RIGHT, alter=1, grace=1),
        Note("c", F(4), F(1), 72, Side.RIGHT, alter=0),
    )
    score = Score(
        Instrument.PIANO, notes, bars, (Tempo(F(9, 2), 72.5),), (Pedal(F(1), F(10)),), title="<b>\x00"
    )
    assert replace(again(score), source=None) == replace(score, title="<b>")


def test_accidentals_and_beams_are_written():
    root = etree.fromstring(write_musicxml(piano_score([66, 66, 65, 60, 60, 60, 60, 60, 66], length=F(1, 2))))
    heads = root.xpath("//note[pitch]")
    assert [head.findtext("accidental") for head in heads] == ["sharp", None, "natural", *[None] * 5, "sharp"]
    assert [head.findtext("beam") for head in heads] == [*["begin", "continue", "continue", "end"] * 2, None]


@pytest.mark.parametrize("path", data_files("musicxml-suite", "[0-9]*"))
def test_the_public_suite_survives_both_kinds_of_export(path):
    score = read_musicxml(path.read_bytes()).score
    assert again(score).notes == score.notes
    anew = again(replace(score, tempos=(Tempo(F(0), 77.0),)))
    assert (sounds(anew), anew.bars) == (sounds(score), score.bars)
