from dataclasses import replace
from fractions import Fraction

import guitarpro
import mido
import numpy as np
import pytest

from handrix_core.formats.backing import read_backing
from handrix_core.formats.scores import read_score
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import finger
from handrix_core.music.guitar import Guitar
from handrix_core.music.score import Pedal, Technique, Tempo, plain_bars
from handrix_core.music.timeline import Timeline
from handrix_core.teaching.listening.tuner import steady_pitch
from handrix_core.teaching.sound import sounds
from handrix_core.teaching.sound.mixer import Mix, Mixer
from handrix_core.teaching.sound.voices import SAMPLE_RATE
from tests.support import changed, piano_score, tab_score


@pytest.fixture(params=["built-in", "sampled"])
def play(request):
    font = request.getfixturevalue("soundfont") if request.param == "sampled" else None

    def render(score, seconds=2.0, program=None):
        mixer = Mixer(score, notes_as_played(Timeline(score), finger(score)), Mix(program, font=font))
        assert mixer.is_sampled == bool(font)
        return mixer.render(0, seconds)

    return render


def pitch_at(sound, seconds):
    return steady_pitch(sound[round(seconds * SAMPLE_RATE) :][:8192:2])


def loudness(sound, start, end):
    return sound[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)].std()


def with_marks(*marks, **fields):
    return changed(tab_score([(3, 7)], Fraction(4)), n1={"techniques": frozenset(marks), **fields})


def test_each_guitar_sound_is_in_tune(play):
    for program in (sounds.NYLON, sounds.STEEL, sounds.ELECTRIC, sounds.BASS):
        assert pitch_at(play(tab_score([(5, 0)]), 0.5, program), 0.15) == pytest.approx(45, abs=0.2)


def test_bends_releases_and_slides_move_the_pitch(play):
    bent = play(with_marks(Technique.BEND, bend=2.0))
    assert pitch_at(bent, 0.4) == pytest.approx(64, abs=0.2)
    slid = changed(tab_score([(3, 2), (3, 9)]), n2={"techniques": frozenset({Technique.SLIDE})})
    arrival = sounds.sounds_of(slid, notes_as_played(Timeline(slid), finger(slid)), sounds.NYLON)[1]
    assert arrival.detuning(np.array([0, 0.045, 0.2]), 0.5) == pytest.approx([-7, -3.5, 0], abs=0.01)
    assert pitch_at(play(slid), 0.75) == pytest.approx(64, abs=0.2)


def test_vibrato_wavers_about_the_pitch(play):
    sound = play(with_marks(Technique.VIBRATO))
    crossings = []
    for first in range(SAMPLE_RATE // 5, SAMPLE_RATE * 3 // 5, 1000):
        spectrum = np.abs(np.fft.rfft(sound[first : first + 2500] * np.hanning(2500), SAMPLE_RATE * 2))
        crossings.append(12 * np.log2((540 + spectrum[540:640].argmax()) / 2 / 293.66))
    assert max(crossings) - min(crossings) > 0.3 and abs(np.mean(crossings)) < 0.15


def test_a_harmonic_sounds_at_its_node_and_a_pinched_one_above_its_fret(play):
    natural = with_marks(Technique.HARMONIC, pitch=74)
    assert pitch_at(play(natural), 0.2) == pytest.approx(74, abs=0.3)
    assert pitch_at(play(with_marks(Technique.PINCH_HARMONIC)), 0.2) == pytest.approx(74, abs=0.3)


def test_muted_and_soft_notes_are_quieter(play):
    plain = play(with_marks())
    for mark in (Technique.PALM_MUTE, Technique.DEAD):
        muted = play(with_marks(mark))
        assert loudness(muted, 0.4, 0.6) < 0.2 * loudness(plain, 0.4, 0.6) and loudness(muted, 0, 0.1) > 1e-3
    assert loudness(play(with_marks(velocity=40)), 0, 0.3) < 0.5 * loudness(plain, 0, 0.3)


def test_the_pedal_is_heard(play):
    dry = piano_score([60])
    wet = replace(dry, pedals=(Pedal(Fraction(0), Fraction(4)),))
    assert loudness(play(wet, program=sounds.NYLON), 1.2, 1.5) > 5 * loudness(
        play(dry, program=sounds.NYLON), 1.2, 1.5
    )


def test_a_file_that_is_no_soundfont_leaves_the_built_in_voices(tmp_path):
    score, font = piano_score([60]), tmp_path / "notes.sf2"
    font.write_text("not one")
    mixer = Mixer(score, notes_as_played(Timeline(score), finger(score)), Mix(font=font))
    assert "notes.sf2: this is not a SoundFont" in mixer.fault and mixer.render(0, 0.2).any()


def test_a_cut_off_soundfont_leaves_the_built_in_voices(soundfont, tmp_path):
    with soundfont.open("rb") as stream:
        (tmp_path / "cut.sf3").write_bytes(stream.read(100_000))
    mixer = Mixer(piano_score([60]), (), Mix(font=tmp_path / "cut.sf3"))
    assert "damaged" in mixer.fault and not mixer.is_sampled


def test_the_sound_suits_the_instrument_on_show():
    guitar = tab_score([(1, 0)])
    assert sounds.usual_program(replace(guitar, program=30)) == sounds.OVERDRIVEN
    assert sounds.usual_program(replace(guitar, program=53)) in (sounds.NYLON, sounds.STEEL)
    assert sounds.usual_program(tab_score([(1, 0)], guitar=Guitar((43, 38, 33, 28)))) == sounds.BASS
    assert sounds.usual_program(replace(piano_score([60]), program=26)) == sounds.PIANO


def band_file(path):
    file = mido.MidiFile()
    for name, channel, program, pitch in (("Guitar", 0, 25, 64), ("Bass", 1, 33, 36), ("Kit", 9, 0, 38)):
        track = file.add_track(name)
        track.append(mido.Message("program_change", channel=channel, program=program))
        for _ in range(4):
            track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=90))
            track.append(mido.Message("note_off", channel=channel, note=pitch, time=480))
    file.save(path)
    return path


def test_backing_follows_the_tempo_but_not_new_bars(tmp_path):
    path = band_file(tmp_path / "band.mid")
    score = read_score(path, part=0).score
    backing = read_backing(score, path)
    drums, bass = backing.played_with(replace(score, tempos=(Tempo(Fraction(0), 60.0),)))
    assert [(s.start, s.pitch, s.program) for s in bass.sounds] == [(n, 36, 34) for n in range(4)]
    assert [(s.start, s.pitch, s.program) for s in drums.sounds] == [(n, 38, sounds.DRUMS) for n in range(4)]
    assert not backing.played_with(replace(score, bars=plain_bars(Fraction(8))))
    assert pitch_at(Mixer(score, (), Mix(backing=(bass,))).render(0, 1), 0.1) == pytest.approx(36, abs=0.1)
    assert not Mixer(score, (), Mix(backing=(bass._replace(level=0),))).render(0, 1).any()


def test_a_guitar_pro_file_backs_its_track_with_the_others_and_the_drums(tmp_path):
    song = guitarpro.Song(tracks=[])
    for number, (name, channel, program, fret) in enumerate(
        [("Lead", 0, 27, 5), ("Lead again", 2, 27, 5), ("Organ", 4, 19, 0), ("Kit", 9, 0, 38)], 1
    ):
        track = guitarpro.Track(song, number, name=name, isPercussionTrack=channel == 9)
        track.channel = guitarpro.MidiChannel(channel, channel, program)
        if channel == 9:
            track.strings = [guitarpro.GuitarString(string, 0) for string in range(1, 7)]
        voice = track.measures[0].voices[0]
        beat = guitarpro.Beat(voice, status=guitarpro.BeatStatus.normal)
        beat.notes.append(guitarpro.Note(beat, fret, string=1, type=guitarpro.NoteType.normal))
        voice.beats.append(beat)
        song.tracks.append(track)
    guitarpro.write(song, str(tmp_path / "band.gp5"))
    score = read_score(tmp_path / "band.gp5", part=0).score
    parts = read_backing(score).played_with(score)
    assert [(part.name, part.sounds[0].pitch, part.sounds[0].program) for part in parts] == [
        ("Organ", 64, 20),
        ("Kit", 38, sounds.DRUMS),
    ]
