import io
from fractions import Fraction as F

import guitarpro
import pytest

from handrix_core.errors import InputError
from handrix_core.formats.guitar_pro import is_guitar_pro, read_guitar_pro
from handrix_core.formats.reading import Choice
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Technique
from handrix_core.music.timeline import played_bars
from handrix_core.side import Side
from tests.gp_samples import packed
from tests.support import DATA, data_files, needs_data

GPIF = """<GPIF><Score><Title>Air</Title></Score>
<MasterTrack><Anacrusis/><Automations>
  <Automation><Type>Tempo</Type><Bar>0</Bar><Position>0</Position><Value>60 3</Value></Automation>
</Automations></MasterTrack>
<Tracks>
  <Track><Name>Keys</Name><Staves><Staff/><Staff/></Staves></Track>
  <Track><Name>Lead</Name><Staves><Staff><Properties>
    <Property name="CapoFret"><Fret>2</Fret></Property>
    <Property name="Tuning"><Pitches>38 45 50 55 59 64</Pitches></Property>
  </Properties></Staff></Staves></Track>
</Tracks>
<MasterBars>
  <MasterBar><Time>3/4</Time><Bars>2 2 0</Bars></MasterBar>
  <MasterBar><Time>3/4</Time><Repeat start="true" end="true" count="3"/><Bars>-1 2 1</Bars></MasterBar>
</MasterBars>
<Bars><Bar id="0"><Voices>0 -1</Voices></Bar><Bar id="1"><Voices>1</Voices></Bar>
  <Bar id="2"><Voices>2</Voices></Bar></Bars>
<Voices><Voice id="0"><Beats>0</Beats></Voice><Voice id="1"><Beats>1 2</Beats></Voice>
  <Voice id="2"><Beats>3</Beats></Voice></Voices>
<Beats>
  <Beat id="0"><Rhythm ref="0"/><Notes>0</Notes></Beat><Beat id="1"><Rhythm ref="1"/><Notes>1</Notes></Beat>
  <Beat id="2"><Rhythm ref="0"/><Notes>2</Notes></Beat><Beat id="3"><Rhythm ref="0"/><Notes>3</Notes></Beat>
</Beats>
<Notes>
  <Note id="0"><LeftFingering>A</LeftFingering><Properties>{on_six}
    <Property name="Fret"><Fret>5</Fret></Property>
  </Properties></Note>
  <Note id="1"><Tie destination="true"/><Properties>{on_six}<Property name="HopoOrigin"><Enable/></Property>
  </Properties></Note>
  <Note id="2"><Properties>{on_six}<Property name="Fret"><Fret>3</Fret></Property>
    <Property name="Bended"><Enable/></Property>
    <Property name="BendDestinationValue"><Float>50</Float></Property>
  </Properties></Note>
  <Note id="3"><Properties><Property name="Midi"><Number>60</Number></Property></Properties></Note>
</Notes>
<Rhythms><Rhythm id="0"><NoteValue>Quarter</NoteValue></Rhythm>
  <Rhythm id="1"><NoteValue>Quarter</NoteValue><AugmentationDot count="1"/></Rhythm></Rhythms></GPIF>
""".format(on_six='<Property name="String"><String>0</String></Property>')


def real(name):
    return read_guitar_pro((DATA / "guitar-pro" / name).read_bytes())


def test_a_gp_file_gives_capo_ties_slurs_bends_fingers_and_repeats():
    reading = read_guitar_pro(packed(GPIF))
    score = reading.score
    assert (score.title, score.guitar.capo, score.tempos[0].quarters_per_minute) == ("Air", 2, 90)
    assert [(n.onset, n.duration, n.string, n.fret, n.pitch, n.finger) for n in score.notes] == [
        (0, F(5, 2), 6, 5, 45, 3),
        (F(5, 2), 1, 6, 3, 43, None),
    ]
    assert (score.notes[1].techniques, score.notes[1].bend) == ({Technique.PULL_OFF, Technique.BEND}, 1)
    assert played_bars(score.bars) == [0, 1, 1, 1]
    assert ([part.name for part in reading.parts], reading.part) == (["Keys", "Lead"], 1)


def test_a_gpx_of_empty_chunks_is_refused():
    with pytest.raises(InputError, match=r"packed chunks: .* over the limit"):
        read_guitar_pro(b"BCFZ\0\0\0\1" + bytes(200_000))


def test_a_track_on_two_staves_opens_for_piano():
    score = read_guitar_pro(packed(GPIF), Choice(part=0)).score
    assert score.instrument is Instrument.PIANO
    assert [note.hand for note in score.notes] == [Side.RIGHT, Side.LEFT, Side.LEFT]


def test_the_first_guitar_track_opens_and_drums_are_not_offered():
    song = guitarpro.Song(tracks=[])
    for number, (name, strings) in enumerate([("Drums", 6), ("Bass", 4), ("Guitar", 6)], 1):
        track = guitarpro.Track(song, number, name=name, isPercussionTrack=name == "Drums")
        track.strings = track.strings[:strings]
        voice = track.measures[0].voices[0]
        voice.beats.append(beat := guitarpro.Beat(voice, status=guitarpro.BeatStatus.normal))
        beat.notes.append(guitarpro.Note(beat, number, string=1, type=guitarpro.NoteType.normal))
        song.tracks.append(track)
    guitarpro.write(song, stream := io.BytesIO(), version=(5, 1, 0))
    reading = read_guitar_pro(stream.getvalue())
    assert ([part.name for part in reading.parts], reading.score.notes[0].fret) == (["Bass", "Guitar"], 3)
    assert read_guitar_pro(stream.getvalue(), Choice(part=0)).score.notes[0].fret == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (packed(GPIF.replace("<Beats>1 2<", "<Beats>1 9<")), "bar 2: .*missing"),
        (packed(GPIF.replace("3/4", "3/0")), "bar 1: .*number"),
        (packed(GPIF.replace("<Fret>5<", "<Fret>500<")), "bar 1: .*no string or fret"),
        (packed('<!DOCTYPE GPIF [<!ENTITY a "b">]><GPIF/>'), "entities"),
        (packed(GPIF)[:200], "cut off"),
        (b"BCFZ\xff\xff\xff\x7f" + bytes(50), "over the limit"),
        (b"BCFZ\x00\x00\x01\x00" + bytes(50), "cut off"),
        (b"\x18FICHIER GUITARE PRO v1.04" + bytes(50), "version"),
        (b"\x18FICHIER GUITAR PRO v5.10" + bytes(8), "cut off"),
    ],
    ids=range(9),
)
def test_damage_is_named(data, message):
    assert is_guitar_pro(data)
    with pytest.raises(InputError, match=message):
        read_guitar_pro(data)


@pytest.mark.parametrize("path", data_files("guitar-pro", "*fingering.gp*"))
def test_every_version_gives_the_same_fingers(path):
    reading = read_guitar_pro(path.read_bytes())
    assert [note.finger for note in reading.score.notes] == [5, 1, 2, 3, 4] + [None] * 5


@needs_data
@pytest.mark.parametrize(
    ("one", "other"),
    [("alphatab-notes.gp3", "alphatab-notes.gpx"), ("alphatab-chords.gp5", "alphatab-chords.gp")],
)
def test_binary_and_xml_versions_agree(one, other):
    first, second = (
        [(n.onset, n.duration, n.string, n.pitch) for n in real(name).score.notes] for name in (one, other)
    )
    assert first == second
    assert len(first) > 20


@needs_data
def test_real_tuning_endings_voices_and_effects():
    assert real("alphatab-tuning.gp").score.guitar.tuning == (62, 57, 53, 48, 43, 38)
    bars = real("alphatab-repeat-close-alternate-endings.gp5").score.bars
    assert played_bars(bars) == [0, 1, 0, 2, 3, 0, 1, 0, 4]
    assert {note.voice for note in real("pyguitarpro-Voices.gp5").score.notes} == {1, 2}
    used = set().union(*(note.techniques for note in real("pyguitarpro-Effects.gp5").score.notes))
    assert set(Technique) - used <= {
        "pull-off",
        "release",
        "slur-start",
        "slur-end",
        "tapped-harmonic",
        "semi-harmonic",
    }
