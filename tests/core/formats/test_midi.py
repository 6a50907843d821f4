import io
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import mido
import pytest
from hypothesis import given, settings

from handrix_core.errors import InputError
from handrix_core.formats.limits import MAX_NOTES, check_score_limits
from handrix_core.formats.midi import is_midi, read_midi, write_midi
from handrix_core.formats.reading import Choice
from handrix_core.formats.scores import read_score
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Bar, Pedal, Technique, Tempo
from handrix_core.music.timeline import Timeline
from handrix_core.music.timing import note_times
from handrix_core.side import Side
from tests.musicxml_samples import mutated, scores, sounds
from tests.support import data_files, piano_score


def played(notes, channel=0):
    """Each note is (start, length, pitch), in quarter notes."""
    for start, length, pitch in notes:
        yield start, mido.Message("note_on", note=pitch, velocity=70, channel=channel)
        yield start + length, mido.Message("note_on", note=pitch, velocity=0, channel=channel)


def program(number, channel=0):
    return 0, mido.Message("program_change", program=number, channel=channel)


def midi(*tracks, kind=1):
    file = mido.MidiFile(type=kind, ticks_per_beat=480)
    for events in tracks:
        track, previous = file.add_track(), 0
        for quarters, message in sorted(events, key=lambda event: event[0]):
            track.append(message.copy(time=round(480 * quarters) - previous))
            previous = round(480 * quarters)
    stream = io.BytesIO()
    file.save(file=stream)
    return stream.getvalue()


TUNE = [(F(i, 2), F(1, 2), pitch) for i, pitch in enumerate([72, 71, 67, 64, 62, 59, 60, 64])]
BASS = [(0, 2, 48), (0, 2, 55), (2, 2, 43)]


def test_tempo_pedal_and_no_drums():
    tempo = [
        (0, mido.MetaMessage("set_tempo", tempo=1_000_000)),
        (2, mido.MetaMessage("set_tempo", tempo=500_000)),
    ]
    pedal = [
        (at, mido.Message("control_change", control=64, value=value))
        for at, value in ((1, 127), (2, 100), (3, 0))
    ]
    score = read_midi(midi(tempo, [*played(TUNE), *pedal], played(BASS, channel=9))).score
    assert sounds(score) == TUNE
    assert (score.tempos, score.pedals) == ((Tempo(0, 60), Tempo(2, 120)), (Pedal(1, 3),))


def test_hands_follow_the_lines_and_not_middle_c():
    score = read_midi(midi(played(TUNE + BASS), kind=0)).score
    assert sorted(n.pitch for n in score.notes if n.hand is Side.LEFT) == [43, 48, 55]


def test_a_melody_stays_in_one_hand():
    scale = [(i, 1, pitch) for i, pitch in enumerate(range(48, 84, 2))]
    assert {n.hand for n in read_midi(midi(played(scale))).score.notes} == {Side.RIGHT}


def test_named_tracks_give_the_hands_even_when_they_cross():
    names = [(0, mido.MetaMessage("track_name", name=name)) for name in ("Piano LH", "Piano RH")]
    score = read_midi(midi([names[0], *played(TUNE)], [names[1], *played(BASS)])).score
    assert sorted(n.pitch for n in score.notes if n.hand is Side.RIGHT) == [43, 48, 55]


def test_parts_are_listed_by_instrument():
    data = midi([program(73), *played(TUNE)], [program(25, 1), *played(BASS, 1)])
    reading = read_midi(data)
    assert (reading.score.instrument, len(reading.score.notes), len(reading.parts)) == (
        Instrument.GUITAR,
        3,
        2,
    )
    assert sounds(read_midi(data, Choice(part=1)).score) == TUNE
    assert len(read_midi(midi(played(TUNE), played(BASS), kind=2)).parts) == 2


@pytest.mark.parametrize("channels", [range(6), range(10, 16), range(5, -1, -1)])
def test_one_channel_a_string(channels):
    pitches = (69, 64, 61, 57, 52, 38)
    events = [
        e
        for c, pitch in zip(channels, pitches, strict=True)
        for e in (program(24, c), *played([(0, 1, pitch)], c))
    ]
    score = read_midi(midi(events)).score
    assert [(n.string, n.fret) for n in score.notes] == [(6, 0), (5, 7), (4, 7), (3, 6), (2, 5), (1, 5)]


def test_a_performance_is_written_as_it_was_meant():
    meant = sorted(TUNE + BASS + [(4 + F(i, 3), F(1, 3), 72 + i) for i in range(6)])
    rng = random.Random(3)
    loose = [
        (max(0, start + rng.uniform(-0.03, 0.03)), length * rng.uniform(0.88, 1.05), p)
        for start, length, p in meant
    ]
    reading = read_midi(midi(played(loose)))
    assert sounds(reading.score) == meant
    assert "evened out" in reading.notices[0].cause


def test_no_note_is_lost_however_short_or_close():
    flurry = [(i * 0.011, 0.004 * (i % 2), 60) for i in range(40)]
    notes = read_midi(midi(played(flurry))).score.notes
    assert len({n.onset for n in notes}) == 40 and all(n.duration > 0 for n in notes)


@given(scores(grids=(1, 2, 3, 4, 6, 8)))
def test_export_then_import_gives_the_same_notes(score):
    def kept(each):
        return {(n.onset, n.duration, n.pitch, n.hand, n.string, n.fret, n.velocity) for n in each.notes}

    back = read_midi(write_midi(score)).score
    assert kept(back) == kept(score)
    assert (back.instrument, back.bars, back.tempos, back.guitar) == (
        score.instrument,
        score.bars,
        score.tempos,
        score.guitar,
    )


def test_export_plays_the_repeats_and_keeps_the_pickup():
    bars = (Bar(F(0), F(1), (2, 4)), Bar(F(1), F(2), (2, 4), repeat_start=True, repeat_times=2))
    score = replace(
        piano_score([60, 62, 64]),
        bars=bars,
        tempos=(Tempo(F(2), 60.0),),
        pedals=(Pedal(F(1), F(3)),),
        title="Été ♪",
    )
    data = write_midi(score)
    back = read_midi(data).score
    assert [n.pitch for n in back.notes] == [60, 62, 64, 62, 64]
    assert (back.bars[0], back.title, back.pedals) == (bars[0], "Été ♪", (Pedal(1, 3), Pedal(3, 5)))
    assert mido.MidiFile(file=io.BytesIO(data)).length == pytest.approx(Timeline(score).duration)


@pytest.mark.parametrize("path", data_files("midi", "*.mid"))
def test_real_files_give_the_notes_that_mido_finds(path):
    file = mido.MidiFile(path)
    expected = sorted(
        m.note for t in file.tracks for m in t if m.type == "note_on" and m.velocity and m.channel != 9
    )
    assert is_midi(path.read_bytes())
    if not expected:
        with pytest.raises(InputError, match="only drums"):
            read_midi(path.read_bytes())
        return
    parts = range(len(file.tracks)) if file.type == 2 else [None]
    assert (
        sorted(n.pitch for p in parts for n in read_midi(path.read_bytes(), Choice(p)).score.notes)
        == expected
    )


def one_track(events):
    return b"MThd\0\0\0\6\0\0\0\1\0\1MTrk" + len(events).to_bytes(4) + events


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"MThd\0\0", "header: the MIDI file is cut off"),
        (midi(played(TUNE))[:-9], r"track 1, byte \d+: the MIDI file is cut off"),
        (one_track(b"\0\x3c\x40"), "track 1, byte 23: the MIDI file is damaged"),
        (midi([]), "no notes"),
        (b"MThd\0\0\0\6\0\1\xff\xff\0\x60", "tracks: 65,535 is over the limit"),
        (one_track(b"\1\xff\x51\3\7\7\7" * 20_001), "tempo changes: 20,001 is over the limit"),
        (one_track(b"\0\x90\x3c\x40\xff\xff\xff\x7f\x3c\0"), "bars: .* is over the limit"),
        (one_track(b"\0\x90\x3c\x40" * (MAX_NOTES + 1)), "notes: .* is over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_gives_place_and_cause(data, message):
    with pytest.raises(InputError, match=message):
        read_midi(data)


@settings(max_examples=200)
@given(mutated(write_midi(piano_score([60, [64, 67], 72])), [b"\0", b"\xff", b"\x90"]))
def test_a_mutated_file_is_refused_or_is_a_whole_score(data):
    with suppress(InputError):
        score = read_midi(data).score
        check_score_limits(score)
        assert all(0 <= n.onset < n.end <= score.bars[-1].end for n in score.notes)


CASES = Path(__file__).parents[2] / "cases"
XG_ON, GS_ON = (0x43, 0x10, 0x4C, 0, 0, 0x7E, 0), (0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7F, 0, 0x41)


def bank(number, channel, at=0):
    return at, mido.Message("control_change", control=0, value=number, channel=channel)


def exclusive(data):
    return 0, mido.Message("sysex", data=data)


def named(name):
    return 0, mido.MetaMessage("track_name", name=name)


def test_a_melodic_bank_on_channel_10_is_not_drums():
    assert [note.pitch for note in read_score(CASES / "midi-gm2-melodic-channel-10.mid").score.notes] == [60]


@pytest.mark.parametrize(
    ("channel", "setup", "is_drums"),
    [
        (9, [bank(0, 9)], True),
        (9, [exclusive(XG_ON), bank(0, 9)], False),
        (9, [exclusive((0x41, 0x10, 0x42, 0x12, 0x40, 0x10, 0x15, 0, 0x1B))], False),
        (10, [exclusive((0x41, 0x10, 0x42, 0x12, 0x40, 0x1A, 0x15, 2, 0x0F))], True),
        (3, [exclusive((0x43, 0x10, 0x4C, 0x08, 3, 0x07, 2))], True),
        (3, [bank(120, 3)], True),
        (3, [exclusive(XG_ON), bank(127, 3)], True),
        (3, [exclusive(GS_ON), bank(127, 3)], False),
        (3, [(0, mido.MetaMessage("midi_port", port=1)), bank(120, 3)], False),
        (3, [bank(120, 3, at=8)], False),
    ],
)
def test_bank_and_port_decide_what_is_a_drum(channel, setup, is_drums):
    score = read_midi(midi(setup, played(BASS, channel), played(TUNE))).score
    assert (len(score.notes), score.other_parts) == ((8, ("Drums",)) if is_drums else (11, ()))


def test_each_port_has_its_own_programs():
    second = [(0, mido.MetaMessage("midi_port", port=1)), *played(BASS)]
    assert [part.sound for part in read_midi(midi([program(40), *played(TUNE)], second)).parts] == [
        "piano",
        "violin",
    ]


def test_time_code_29_is_29_97_frames_a_second():
    onsets = note_times(read_score(CASES / "midi-smpte-29.mid").score).onsets
    assert onsets[1] == pytest.approx(179_852 / 2997, abs=0.001)


@pytest.mark.parametrize(("code", "rate"), [(24, 24), (25, 25), (29, 29.97), (30, 30)])
def test_every_time_code_keeps_its_seconds(code, rate):
    data = midi(played([(0, 1, 60), (5, 1, 62)]))
    onsets = note_times(read_midi(data[:12] + bytes([256 - code, 5]) + data[14:]).score).onsets
    assert onsets[1] == pytest.approx(2400 / (5 * rate), abs=0.005)


def test_the_guitar_opens_with_its_program_and_not_the_singer_or_the_bass():
    tracks = [("Vocals", 0), ("Low", 33), ("Lead", 29), ("Horn", 60)]
    data = midi(
        *([named(name), program(number, n), *played(TUNE, n)] for n, (name, number) in enumerate(tracks))
    )
    reading = read_midi(data)
    assert {part.name: part.sound for part in reading.parts} == {
        "Vocals": "vocals",
        "Low": "bass guitar",
        "Lead": "electric guitar",
        "Horn": "horn",
    }
    assert (reading.parts[reading.part].name, reading.score.other_parts) == (
        "Lead",
        ("Horn", "Low", "Vocals"),
    )
    assert reading.score.program == read_midi(write_midi(reading.score)).score.program == 30


def test_a_dead_note_does_not_sound():
    score = read_score(CASES / "tab-dead-note-sounds-in-midi.txt").score
    sounding = [note.pitch for note in score.notes if Technique.DEAD not in note.techniques]
    assert 45 in {note.pitch for note in score.notes} - set(sounding)
    assert [note.pitch for note in read_midi(write_midi(score)).score.notes] == sounding


def test_a_drawn_ritardando_is_played_but_not_printed():
    marks = [(F(n, 4), mido.MetaMessage("set_tempo", tempo=500_000 + 10_000 * n)) for n in range(14)]
    tempos = read_midi(midi(marks, played(TUNE))).score.tempos
    assert [tempo.printed for tempo in tempos] == [True] + [False] * 12 + [True]
