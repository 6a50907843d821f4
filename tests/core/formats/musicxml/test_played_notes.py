"""Which notes of a file are played, when, and by which hand."""

from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

from handrix_core.fingering.result import Placement
from handrix_core.formats.musicxml import read_musicxml, write_musicxml
from handrix_core.formats.reading import Choice
from handrix_core.formats.scores import parse_score
from handrix_core.music.edits.marks import move_to_other_hand
from handrix_core.music.edits.pitches import transpose
from handrix_core.music.score import Pedal, Technique, staff_for
from handrix_core.music.timeline import Timeline, played_bars
from handrix_core.side import Side
from tests.musicxml_samples import (
    BASS,
    GRAND,
    GUITAR,
    START,
    STOP,
    TREBLE,
    backup,
    direction,
    document,
    fingering,
    fretted,
    note,
    part,
)
from tests.support import DATA, needs_data

CASES = Path(__file__).parents[3] / "cases"
HIDDEN = {"attributes": 'print-object="no"'}
CUE = {"first": "<cue/>"}


def case(name):
    return read_musicxml((CASES / f"xml-{name}.musicxml").read_bytes())


def read(*bars, **setup):
    return read_musicxml(document(part(*bars, **setup))).score


def pitches(score):
    return [n.pitch for n in score.notes]


def hands(score):
    return "".join(n.hand[0].upper() for n in score.notes if n.staff == 1)


def anew(score):
    """Through a new file, with no source to lean on."""
    return read_musicxml(write_musicxml(replace(score, source=None))).score


def played(score):
    notes = Timeline(score).notes
    return [
        (score.notes[i].pitch, a, b) for i, a, b in zip(notes.indices, notes.onsets, notes.ends, strict=True)
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hidden-playback-chord", [60, 64, 67, 76, 79, 84]),
        ("hidden-trill-notes", [55, 74, 48, 72]),
        ("cue-cadenza", [48, 72, 74, 76, 77, 79, 81]),
        ("ossia-staff", [48, 60]),
        ("artificial-harmonic", [57]),
    ],
)
def test_only_the_notes_that_the_player_plays_are_read(name, expected):
    assert pitches(case(name).score) == expected


def test_the_staves_beside_an_ossia_are_the_two_hands():
    reading = case("ossia-staff")
    assert [n.hand for n in reading.score.notes] == [Side.LEFT, Side.RIGHT]
    assert "ossia" in reading.notices[0].cause


def test_other_ways_of_hiding_a_note():
    headless = note("E4", 1, "<notehead>none</notehead>", voice=2)
    assert pitches(read(note("C4") + backup(1) + headless)) == [60]
    three = GRAND.replace("2</staves>", "3</staves>") + '<staff-details number="3" print-object="no"/>'
    assert pitches(read(note("C4") + backup(1) + note("E4", voice=9, staff=3), setup=three)) == [60]


def test_invisible_heads_at_the_ends_of_ties():
    (held,) = read(note("C4", 1, START) + note("C4", 1, STOP, **HIDDEN)).notes
    (struck,) = read(note("C4", 1, START, **HIDDEN) + note("C4", 1, STOP)).notes
    assert [(held.onset, held.duration), (struck.onset, struck.duration)] == [(0, 2), (1, 1)]


def test_an_export_keeps_invisible_notes_unfingered():
    score = case("hidden-trill-notes").score
    written = write_musicxml(transpose(score, [score.notes[0].id], 2), fingering(*[(1,)] * 4))
    assert (written.count(b'print-object="no"'), written.count(b"<fingering")) == (9, 4)


@needs_data
def test_small_ornament_notes_of_a_real_score_are_played():
    data = (DATA / "engraved/schubert-moment-3.musicxml").read_bytes()
    assert not read_musicxml(data).notices


def test_a_cue_of_another_player_is_not_played():
    flute = part(note("A5", 1) + note("B5", 1), name="Flute", setup=TREBLE)
    piano = part(note("A5", **CUE) + note("B5", **CUE), note("C4"))
    assert pitches(read_musicxml(document(flute, piano)).score) == [60]
    over_a_rest = note("r", 2) + backup(2) + note("A5", voice=2, **CUE) + note("B5", voice=2, **CUE)
    assert pitches(read(over_a_rest, note("C4"))) == [60]


def test_harmonics_are_one_note_each():
    assert case("artificial-harmonic").score.notes[0].techniques == {Technique.ARTIFICIAL_HARMONIC}
    touched = fretted("B4", 1, 7, "<harmonic><natural/><touching-pitch/></harmonic>")
    sounding = note("B5", first="<chord/>", technical="<harmonic><natural/><sounding-pitch/></harmonic>")
    for bar in (touched, touched + sounding):
        (harmonic,) = read(bar, name="Guitar", setup=GUITAR).notes
        assert (harmonic.pitch, harmonic.string, harmonic.fret) == (83, 1, 7)


def test_the_part_that_opens_is_the_one_a_player_wants():
    assert case("ornament-part-opens-first").part == 1
    line = note("E3") * 4
    names = ("Voice", "Violin", "Electric Bass", "Guitar")
    reading = read_musicxml(document(*(part(line, name=name, setup=TREBLE) for name in names)))
    assert [each.sound for each in reading.parts] == ["voice", "violin", "bass guitar", "guitar"]
    assert (reading.part, reading.score.other_parts) == (3, names[:3])


def test_an_invisible_part_does_not_open_first():
    unseen = part(note("C5", **HIDDEN) * 4, setup=GRAND)
    assert read_musicxml(document(unseen, part(note("C4")))).part == 1


def test_words_give_notes_to_the_other_hand():
    score = case("hand-words").score
    assert hands(score) == hands(anew(score)) == "RRLR" * 2
    assert {n.voice for n in score.notes if n.staff == 2} == {1}


@pytest.mark.parametrize(
    "words", ["m.g.", "M. S.", "(l.h.)", "LH", "main gauche", "m.s. sopra", "linke Hand"]
)
def test_a_hand_word_lasts_until_that_hand_is_needed(words):
    upper = note("C5") + direction(f"<words>{words}</words>") + note("G5") + note("A5") + note("B5")
    lower = note("C3", 1, staff=2, voice=5) + note("r", 2, staff=2, voice=5) + note("C3", staff=2, voice=5)
    assert hands(read(upper + backup(4) + lower)) == "RLLR"


def test_a_hand_word_lasts_for_its_line_and_else_for_its_bar():
    line = '<words>L.H.</words></direction-type><direction-type><dashes type="start"/>'
    assert (
        hands(
            read(direction(line) + note("C5"), note("D5") + direction('<dashes type="stop"/>') + note("E5"))
        )
        == "LLR"
    )
    assert hands(read(direction("<words>L.H.</words>") + note("C5") * 2, note("D5"))) == "LLR"
    assert hands(read(direction("<words>ms. 12, right-hand page</words>") + note("C5"))) == "R"


def test_a_note_taken_back_from_a_hand_word_stays_so():
    score = case("hand-words").score
    back = move_to_other_hand(score, [next(n.id for n in score.notes if n.pitch == 79)])
    written = write_musicxml(back)
    for reopened in (read_musicxml(written).score, anew(back)):
        assert hands(reopened) == "RRRRRRLR"
        assert all(n.hand_given for n in reopened.notes if n.pitch == 79)
    assert b"m.g." not in written


def test_a_sound_element_opens_a_repeat():
    assert played_bars(case("sound-forward-repeat").score.bars) == [0, 1, 2, 1, 2]


def test_a_tie_into_a_second_ending_is_held():
    score = case("tie-into-second-ending").score
    assert played(score) == played(anew(score)) == [(60, 0, 4), (60, 4, 8)]


def test_a_note_may_be_for_one_pass():
    score = case("note-time-only").score
    assert played(score) == played(anew(score)) == [(62, 2, 4), (60, 4, 6), (62, 6, 8)]


def test_the_sostenuto_pedal_does_not_lift_the_damper():
    assert case("sostenuto-stop").score.pedals == (Pedal(F(0), F(16)),)
    bars = (
        direction(f'<pedal type="{kind}"/>') + note("C3") for kind in ("sostenuto", "start", "stop", "stop")
    )
    assert read(*bars, setup=BASS).pedals == (Pedal(F(1), F(2)),)


def test_a_metronome_mark_may_have_a_tied_beat():
    assert case("metronome-tied-unit").score.tempos[0].quarters_per_minute == 90


def test_a_change_of_finger_stays_one():
    score = case("substitution").score
    assert (score.notes[0].finger, score.notes[0].then) == (4, 5)
    edited = transpose(score, [score.notes[1].id], 2)
    for written in (write_musicxml(edited), write_musicxml(replace(edited, source=None))):
        assert b'substitution="yes">5<' in written and b"alternate" not in written
    assert transpose(score, [score.notes[0].id], 2).notes[0].then is None


@pytest.mark.parametrize(
    ("bar", "then"),
    [
        (note("C4", technical="<fingering>4–5</fingering>"), 5),
        (
            note("C4", 1, START, technical="<fingering>4</fingering>")
            + note("C4", 1, STOP, technical="<fingering>5</fingering>"),
            5,
        ),
        (note("C4", technical='<fingering>4</fingering><fingering alternate="yes">5</fingering>'), None),
        (
            note(
                "C4",
                1,
                "<notations><ornaments><trill-mark/></ornaments></notations>",
                technical="<fingering>4-5</fingering>",
            ),
            None,
        ),
    ],
)
def test_ways_of_writing_a_change_of_finger(bar, then):
    (only,) = read(bar).notes
    assert (only.finger, only.then) == (4, then)


def test_a_solved_change_of_finger_is_exported():
    written = write_musicxml(read(note("C4")), fingering(Placement(3, then=1)))
    (back,) = read_musicxml(written).score.notes
    assert (back.finger, back.then) == (3, 1)


def test_a_written_t_is_the_fretting_thumb():
    score = read(fretted("F#2", 6, 2, "<fingering>T</fingering>"), name="Guitar", setup=GUITAR)
    assert score.notes[0].finger == anew(score).notes[0].finger == 5


@pytest.mark.parametrize(("step", "onset"), [(4, 0), (1009, 1), (512, F(1, 2))])
def test_a_step_that_only_makes_up_for_rounding_does_not_put_the_hands_apart(step, onset):
    lower = f"<forward><duration>{step}</duration></forward>" + note("C3", 1024, staff=2, voice=5)
    score = read(note("C5", 2048) + backup(2048) + lower, divisions=1024)
    assert ([n.onset for n in score.notes if n.pitch == 48], score.bars[0].length) == ([onset], 2)


@pytest.mark.parametrize(
    ("name", "left", "mark"),
    [
        ("both-hands-on-one-staff", [60, 64, 67], b">L.H.</fingering>"),
        ("right-hand-voice-on-lower-staff", [28, 40], b">R.H.</fingering>"),
    ],
)
def test_notes_given_to_the_free_hand_are_marked_and_can_be_taken_back(name, left, mark):
    def placed(score):
        return [(n.pitch, n.hand, n.staff) for n in score.notes]

    score = parse_score((CASES / f"xml-{name}.musicxml").read_bytes(), Choice()).score
    assert [n.pitch for n in score.notes if n.hand is Side.LEFT] == left
    back = move_to_other_hand(score, [n.id for n in score.notes if n.staff != staff_for(score, n.hand)])
    for each, marks in ((score, 1), (back, 0)):
        for written in (write_musicxml(each), write_musicxml(replace(each, source=None))):
            assert (placed(parse_score(written, Choice()).score), written.count(mark)) == (
                placed(each),
                marks,
            )
