"""Staves, signs, chords, barres, harmonics and parts of Guitar Pro files, read and written back."""

from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import guitarpro as gp
import pytest

from handrix_core.fingering.result import Placement
from handrix_core.formats.guitar_pro import read_guitar_pro, write_gp5
from handrix_core.formats.reading import Choice
from handrix_core.formats.scores import read_score
from handrix_core.instruments.solve import finger
from handrix_core.music.score import ChordSymbol, Navigation, PositionMark, Technique
from handrix_core.music.timeline import played_bars
from handrix_core.side import Side
from tests.gp_samples import beats_of, binary_song, fret, gp7, parsed, stated, stored, track
from tests.support import DATA, needs_data, tab_score

CASES = Path(__file__).parents[2] / "cases"
VERSIONS = [(3, 0, 0), (4, 0, 6), (5, 0, 0), (5, 1, 0)]
GUITAR = [("Guitar", 25, 6)]


def again(score):
    """Written from the score alone."""
    return read_guitar_pro(write_gp5(replace(score, guitar_pro=None), finger(score))).score


def pitches(score):
    return [note.pitch for note in score.notes]


def test_each_staff_of_a_piano_has_its_own_tuning_and_fingers():
    reading = read_score(CASES / "gp7-piano-lower-staff-own-tuning.gp")
    assert [(n.pitch, n.hand, n.finger) for n in reading.score.notes] == [
        (48, Side.LEFT, 5),
        (60, Side.RIGHT, 1),
    ]
    assert reading.parts[0].sound == "piano" and not reading.notices


def test_a_right_hand_finger_on_the_lower_staff_gives_the_note_to_that_hand():
    left, right = (f"<{side}Fingering>I</{side}Fingering>" for side in ("Left", "Right"))
    data = gp7(
        [track("Piano", 0, ("40 45", "23 28"))], [[[fret(20, 1)]], [[fret(20, 1, left), fret(25, 1, right)]]]
    )
    notes = read_guitar_pro(data).score.notes
    assert [(n.pitch, n.staff, n.hand, n.finger) for n in notes[::2]] == [
        (48, 2, "left", 2),
        (53, 2, "right", 2),
    ]


def test_simile_bars_are_played():
    assert pitches(read_score(CASES / "gp7-simile-bar.gp").score) == [48, 48, 52]
    marks = [f"<SimileMark>{kind}</SimileMark>" for kind in ("FirstOfDouble", "SecondOfDouble", "Simple")]
    data = gp7([track("Guitar")], [[[fret(1)] * 4, [fret(2)], *marks, marks[2]]])
    assert pitches(read_guitar_pro(data).score) == [65] * 4 + [66] + [65] * 4 + [66] * 3


def test_a_note_below_the_lowest_string_is_blank_with_a_warning():
    reading = read_score(CASES / "gp8-note-below-lowest-string.gp")
    assert pitches(reading.score) == [48, 38]
    assert [placement.finger is None for placement in finger(reading.score).placements] == [False, True]
    assert [(notice.place, notice.note_ids) for notice in reading.notices] == [("bar 2, beat 1", ("n2",))]
    assert b"also D2" in write_gp5(reading.score, finger(reading.score))


def test_the_guitar_opens_and_not_the_singer():
    reading = read_score(CASES / "gp5-vocal-track-first.gp5")
    assert ([part.sound for part in reading.parts], reading.part) == (["voice", "acoustic guitar"], 1)
    assert (reading.score.program, again(reading.score).program) == (26, 26)


@pytest.mark.parametrize("version", VERSIONS)
def test_parts_are_named_by_their_real_instruments(version):
    tracks = [("Lead vocals", 29, 6), ("A", 40, 6), ("B", 33, 4), ("C", 0, 6), ("Drums", 0, 6), ("D", 30, 6)]
    data = stored(binary_song(tracks), version)
    reading = read_guitar_pro(data)
    assert [part.sound for part in reading.parts] == [
        "vocals",
        "violin",
        "bass guitar",
        "piano",
        "electric guitar",
    ]
    assert (reading.part, reading.score.other_parts) == (4, ("Lead vocals", "A", "B", "C", "Drums"))
    assert read_guitar_pro(data, Choice(instrument=reading.parts[3].instrument)).part == 3


def test_a_pinch_harmonic_is_fretted_and_keeps_its_kind():
    score = read_score(CASES / "gp5-pinch-harmonic-fret-2.gp5").score
    for each in (score, again(score)):
        assert [(n.fret, n.techniques) for n in each.notes if n.techniques] == [
            (2, {Technique.PINCH_HARMONIC})
        ]


def test_every_kind_of_harmonic_reads_and_is_written_back():
    kinds = ("Natural", "Artificial", "Pinch", "Tap", "Semi", "NoHarmonic")
    bars = [[fret(7, HarmonicType=kind)] * 4 for kind in kinds]
    score = read_guitar_pro(gp7([track("Guitar")], [bars])).score
    names = ["harmonic", *(f"{kind}-harmonic" for kind in ("artificial", "pinch", "tapped", "semi")), ""]
    for each in (score, again(score)):
        assert ["".join(note.techniques) for note in each.notes[::4]] == names
        assert pitches(each)[::4] == [83, 71, 71, 71, 71, 71]


def test_an_ending_that_starts_with_a_new_time_signature():
    score = read_score(CASES / "gp5-ending-with-time-change.gp5").score
    for each in (score, again(score)):
        assert [index + 1 for index in played_bars(each.bars)] == [1, 2, 3, 1, 2, 4, 5]


def test_a_short_first_ending_from_musicxml_stays_the_first():
    score = read_score(CASES / "xml-pickup-short-first-ending.musicxml", instrument="guitar").score
    data = write_gp5(score, finger(score))
    # 3/4, played twice; then the beams, the ending and no swing.
    assert bytes([3, 4, 2, 2, 2, 2, 0, 1, 0]) in data
    assert [bar.endings for bar in read_guitar_pro(data).score.bars] == [bar.endings for bar in score.bars]


@pytest.mark.parametrize("version", VERSIONS)
def test_endings_as_the_library_and_earlier_releases_wrote_them(version):
    song = binary_song(GUITAR, 6)
    for first in (0, 3):
        song.measureHeaders[first + 1].repeatAlternative, song.measureHeaders[first + 1].repeatClose = 1, 1
        song.measureHeaders[first + 2].repeatAlternative = 2
    song.measureHeaders[1].timeSignature = gp.TimeSignature(5)
    assert played_bars(read_guitar_pro(stored(song, version)).score.bars) == [0, 1, 0, 2, 3, 4, 3, 5]


@pytest.mark.parametrize(
    ("signs", "order", "jump"),
    [
        ({1: "Fine", 3: "DaCapoAlFine"}, [0, 1, 2, 3, 0, 1], "Da Capo al Fine"),
        ({1: "Segno Fine", 3: "DaSegnoAlFine"}, [0, 1, 2, 3, 1], "Da Segno al Fine"),
        ({1: "Segno DaCoda", 2: "DaSegnoAlCoda", 3: "Coda"}, [0, 1, 2, 1, 3], "Da Segno al Coda"),
        (
            {1: "SegnoSegno DaDoubleCoda", 2: "DaSegnoSegnoAlDoubleCoda", 3: "DoubleCoda"},
            [0, 1, 2, 1, 3],
            "Da Segno Segno al Double Coda",
        ),
        ({3: "DaCapo"}, [0, 1, 2, 3] * 2, "Da Capo"),
    ],
)
def test_jumps_are_played_and_written_back(signs, order, jump):
    masters = {
        bar: f"<Directions>{''.join(f'<Jump>{name}</Jump>' for name in names.split())}</Directions>"
        for bar, names in signs.items()
    }
    reading = read_guitar_pro(gp7([track("Guitar")], [[[fret(1)] * 4] * 4], masters))
    assert (played_bars(reading.score.bars), reading.notices) == (order, ())
    data = write_gp5(reading.score, finger(reading.score))
    assert read_guitar_pro(data).score.bars == again(reading.score).bars == reading.score.bars
    assert jump in [
        header.fromDirection.name for header in parsed(data).measureHeaders if header.fromDirection
    ]


def test_a_dal_segno_with_no_segno_is_warned_of():
    song = binary_song(GUITAR, 2)
    song.measureHeaders[1].fromDirection = gp.DirectionSign("Da Segno al Coda")
    reading = read_guitar_pro(stored(song))
    assert reading.score.bars[1].navigation == {Navigation.DAL_SEGNO}
    assert [(notice.place, "no segno" in notice.cause) for notice in reading.notices] == [("bar 2", True)]


@needs_data
@pytest.mark.parametrize("name", ["alphatab-chords.gp", "alphatab-chords.gp5"])
def test_real_chord_symbols(name):
    score = read_score(DATA / "guitar-pro" / name).score
    assert [chord.name for chord in score.chords] == ["C", "Cm", "C", "Cm", "D", "Dm", "D", "Dm"]
    assert (score.chords[0].frets, score.chords[7].frets) == ((-1, 3, 2, 0, 1, 0), (-1, 5, 7, 7, 6, 5))
    assert again(score).chords == score.chords


@pytest.mark.parametrize("version", VERSIONS)
def test_chords_and_typed_barres_of_the_binary_versions(version):
    song = binary_song(GUITAR, 2)
    first = beats_of(song, 0, 0)
    first[0].effect.chord = gp.Chord(6, name="F", firstFret=1, strings=[1, 1, 2, 3, 3, 1], newFormat=True)
    first[0].text, first[1].text, beats_of(song, 0, 1)[1].text = "CI", "C9", "1/2CIII"
    score = read_guitar_pro(stored(song, version)).score
    assert score.chords == (ChordSymbol(0, "F", (1, 3, 3, 2, 1, 1)),)
    assert score.positions == (PositionMark(0, 5, 1, 6), PositionMark(5, 8, 3, 3))
    assert again(score).positions == score.positions


def test_a_barre_over_several_beats_is_one_mark():
    full, half = ((stated(BarreFret=3, BarreString=kind), [fret(3), fret(5, 3)]) for kind in (0, 1))
    score = read_guitar_pro(gp7([track("Guitar")], [[[full, full, half, fret(0)]]])).score
    assert score.positions == again(score).positions == (PositionMark(0, 2, 3, 6), PositionMark(2, 3, 3, 3))


def test_a_chord_name_with_no_shape_over_a_rest_is_written():
    score = replace(tab_score([(1, 0)]), chords=(ChordSymbol(F(2), "F#m7/A"),))
    assert again(score).chords == score.chords


def test_a_left_thumb_is_finger_5_both_ways():
    score = read_guitar_pro(
        gp7([track("Guitar")], [[[fret(2, 0, "<LeftFingering>P</LeftFingering>")]]])
    ).score
    assert score.notes[0].finger == 5
    thumb = replace(finger(score), placements=(Placement(5, 6, 2),))
    for source in (score.guitar_pro, None):
        written = parsed(write_gp5(replace(score, guitar_pro=source), thumb))
        assert beats_of(written, 0, 0)[0].notes[0].effect.leftHandFinger is gp.Fingering.thumb
