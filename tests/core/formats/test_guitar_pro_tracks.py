"""A gp5 export keeps the other tracks of the file, and all of its own track that was not edited."""

from dataclasses import replace
from fractions import Fraction as F

import guitarpro as gp
import pytest

from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.guitar_pro import read_guitar_pro, write_gp5
from handrix_core.formats.piece_document import pack_piece, unpack_piece
from handrix_core.formats.reading import Choice
from handrix_core.instruments.solve import finger
from handrix_core.music.edits.bars import delete_bars, insert_bars, set_tempo, set_time
from handrix_core.music.edits.common import each
from handrix_core.music.guitar import Guitar
from tests.gp_samples import beats_of, binary_song, fret, gp7, parsed, stated, stored, track
from tests.support import data_files

BAND = [("Vocals", 53, 6), ("Rhythm", 29, 6), ("Lead", 30, 6), ("Bass", 33, 4), ("Drums", 0, 6)]
BAND += [("Organ", 18, 6), ("Strings", 48, 6), ("Acoustic", 25, 6), ("Choir", 52, 6)]


def band(version=(5, 1, 0)):
    song = binary_song(BAND, 4)
    song.artist, song.measureHeaders[2].marker = "The Band", gp.Marker("Chorus")
    own = beats_of(song, 1, 1)
    own[0].text, own[0].effect.stroke = "gently", gp.BeatStroke(gp.BeatStrokeDirection.up, 32)
    own[1].notes[0].effect.slides = [gp.SlideType.shiftSlideTo]
    beats_of(song, 0, 2)[0].effect.mixTableChange = gp.MixTableChange(
        tempo=gp.MixTableItem(90), hideTempo=False
    )
    beats_of(song, 3, 2)[0].notes[0].type = gp.NoteType.tie
    return stored(song, version)


def exported(score):
    """By way of a saved document."""
    score = unpack_piece(pack_piece(Piece(score, Settings()))).score
    return write_gp5(score, finger(score))


def frets(song, index):
    return [
        [n.value for b in measure.voices[0].beats for n in b.notes] for measure in song.tracks[index].measures
    ]


def heard(data, part):
    return [(n.onset, n.duration, n.pitch) for n in read_guitar_pro(data, Choice(part)).score.notes]


def without_fingers(song):
    for made in song.tracks:
        for measure in made.measures:
            for voice in measure.voices:
                voice.beats = [beat for beat in voice.beats if beat.status.name != "empty"]
                for note in (note for beat in voice.beats for note in beat.notes):
                    note.effect.leftHandFinger = note.effect.rightHandFinger = gp.Fingering.open
                    note.beat.effect.pickStroke = gp.BeatStrokeDirection.none
    return song


@pytest.mark.parametrize("version", [(3, 0, 0), (4, 0, 6), (5, 0, 0), (5, 1, 0)])
def test_nine_tracks_stay_after_an_edit_and_a_save(version):
    data = band(version)
    score = read_guitar_pro(data).score
    edited = each(score, ["n8"], lambda note: replace(note, fret=9, pitch=73))
    before, after = parsed(data), parsed(exported(edited))
    assert [(t.name, t.channel.instrument, t.isPercussionTrack) for t in after.tracks] == [
        (name, program, name == "Drums") for name, program, _ in BAND
    ]
    assert [frets(after, n) for n in range(9) if n != 1] == [frets(before, n) for n in range(9) if n != 1]
    assert frets(after, 1) == [[2, 3, 4, 5], [3, 4, 5, 9], [4, 5, 6, 7], [5, 6, 7, 8]]
    assert (after.artist, after.measureHeaders[2].marker.title) == ("The Band", "Chorus")
    bar = beats_of(after, 1, 1)
    assert (bar[0].text, bar[0].effect.stroke) == ("gently", beats_of(before, 1, 1)[0].effect.stroke)
    assert bar[1].notes[0].effect.slides == [gp.SlideType.shiftSlideTo]
    written = [
        n.effect.leftHandFinger.value
        for m in after.tracks[1].measures
        for b in m.voices[0].beats
        for n in b.notes
    ]
    assert written == [placement.finger for placement in finger(edited).placements]


@pytest.mark.parametrize("path", data_files("guitar-pro", "*.gp5"))
def test_an_unedited_gp5_file_changes_only_in_its_fingers(path):
    before, after = (
        without_fingers(parsed(data))
        for data in (path.read_bytes(), exported(read_guitar_pro(path.read_bytes()).score))
    )
    assert [made.measures for made in after.tracks] == [made.measures for made in before.tracks]
    assert (after.measureHeaders, after.lyrics, after.tempo) == (
        before.measureHeaders,
        before.lyrics,
        before.tempo,
    )


@pytest.mark.parametrize("path", data_files("guitar-pro", "*.gp*"))
def test_every_version_is_exported_with_the_notes_of_all_its_parts(path):
    reading = read_guitar_pro(path.read_bytes())
    data = exported(reading.score)
    for part in range(len(reading.parts)):
        assert heard(data, part) == heard(path.read_bytes(), part)


def test_the_other_tracks_follow_inserted_and_deleted_bars():
    score = read_guitar_pro(band()).score
    data = exported(delete_bars(insert_bars(score, 2), 0, 0))
    song = parsed(data)
    assert frets(song, 0) == [[2, 3, 4, 5], [], [3, 4, 5, 6], [4, 5, 6, 7]]
    assert [bool(header.marker) for header in song.measureHeaders] == [False, False, True, False]
    tied = beats_of(song, 3, 2)[0].notes[0]
    assert (tied.type, tied.value) == (gp.NoteType.normal, 8)
    assert [(t.onset, t.quarters_per_minute) for t in read_guitar_pro(data).score.tempos] == [
        (0, 120),
        (8, 90),
    ]


def test_the_other_tracks_keep_their_music_under_a_new_time_signature():
    data = exported(set_time(read_guitar_pro(band()).score, 1, (3, 4)))
    assert [header.timeSignature.numerator for header in parsed(data).measureHeaders] == [4, 3, 3, 3, 3]
    assert [heard(data, part) for part in range(8)] == [heard(band(), part) for part in range(8)]


def test_a_new_tempo_title_and_tuning_replace_those_of_the_file():
    score = set_tempo(read_guitar_pro(band()).score, F(8), 70)
    notes = tuple(replace(note, pitch=note.pitch + 2) for note in score.notes)
    score = replace(score, title="Ours", notes=notes, guitar=Guitar(capo=2))
    back = read_guitar_pro(exported(score)).score
    assert (back.title, back.guitar, back.tempos) == ("Ours", score.guitar, score.tempos)


def test_a_gp7_band_is_converted_with_its_drums_piano_and_marks():
    kit = "".join(
        f"<Articulation><OutputMidiNumber>{key}</OutputMidiNumber></Articulation>" for key in (36, 42)
    )
    tracks = [
        track("Guitar"),
        track("Kit", 0, ("",), f"<InstrumentSet><Type>drumKit</Type>{kit}</InstrumentSet>"),
        track("Keys", 4, ("", "")),
        track("Eight", 30, ("30 35 40 45 50 55 59 64",)),
    ]
    strum = (
        stated(Brush="Up") + "<FreeText>loud</FreeText>",
        [fret(2, tags="<Accent>8</Accent><Trill>68</Trill>")],
    )
    hits = ("", [f"<InstrumentArticulation>{n}</InstrumentArticulation>" for n in (0, 1)])
    chord = ("", [stated(Midi=key) for key in (60, 61, 62, 84)])
    staves = [
        [[strum] * 4],
        [[hits] * 4],
        [[chord] * 4],
        [[stated(Midi=36)] * 4],
        [[fret(1, 0), fret(1, 7)] * 2],
    ]
    data = gp7(tracks, staves, {0: "<Section><Letter>A</Letter><Text>Intro</Text></Section>"})
    song = parsed(exported(read_guitar_pro(data).score))
    assert [(t.name, t.channel.instrument) for t in song.tracks] == [
        *(("Guitar", 25), ("Kit", 0), ("Keys", 4), ("Keys (staff 2)", 4), ("Eight", 30))
    ]
    first = [sorted(note.realValue for note in beats_of(song, index, 0)[0].notes) for index in range(5)]
    assert first == [[66], [36, 42], [60, 61, 62, 84], [36], [31]] and song.tracks[1].isPercussionTrack
    beat = beats_of(song, 0, 0)[0]
    assert (beat.text, beat.effect.stroke.direction.name, song.measureHeaders[0].marker.title) == (
        "loud",
        "up",
        "A Intro",
    )
    assert beat.notes[0].effect.accentuatedNote and beat.notes[0].effect.trill.fret == 4
