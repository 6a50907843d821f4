import json
import wave
from dataclasses import replace
from fractions import Fraction

import mido
import numpy as np
import pytest

from handrix.cli import main
from handrix_core.formats.scores import write_score
from handrix_core.formats.takes import read_attacks, write_midi_take
from handrix_core.instruments.perform import notes_as_played
from handrix_core.instruments.solve import finger
from handrix_core.music.timeline import Timeline
from handrix_core.teaching.listening.attacks import Expected, key_struck
from handrix_core.teaching.listening.delay import measured_delay
from handrix_core.teaching.listening.detector import NoteDetector, attacks_in
from handrix_core.teaching.listening.echo import EchoGuard
from handrix_core.teaching.listening.in_time import TimedRound
from handrix_core.teaching.listening.onsets import RATE
from handrix_core.teaching.listening.tuner import steady_pitch
from handrix_core.teaching.listening.verdicts import NoteMark, judge_take
from handrix_core.teaching.listening.waiting import WaitingRound
from handrix_core.teaching.sound.mixer import Mixer
from tests.support import piano_score, tab_score
from training.listening.room import in_a_room, mistuned

TUNE = [60, 62, 64, 65, 67, 69, 71, 72, 74, 71, 67, 64, 65, 62, 59, 60]
RIFF = [(5, 3), (4, 0), (4, 2), (4, 3), (3, 0), (3, 0), "x32010", "320003", "320003", (1, 3), (1, 0), (6, 0)]


def expected(score):
    return Expected(Timeline(score))


def struck(pitches, gap=0.5):
    return [key_struck(1 + gap * step, pitch) for step, pitch in enumerate(pitches) if pitch]


def unheard(run):
    return [verdict.note.id for verdict in run.verdicts if not verdict.heard]


def sound_of(score):
    played = notes_as_played(Timeline(score), finger(score))
    return np.pad(Mixer(score, played).render(0, played[-1].end + 0.3)[::2], (RATE // 2, 0))


@pytest.mark.parametrize("gap", [0.25, 0.5, 1.4])
def test_a_steady_take_at_any_tempo_is_on_time(gap):
    run = judge_take(expected(piano_score(TUNE)), struck(TUNE, gap))
    assert run.is_clean() and max(abs(verdict.late) for verdict in run.verdicts) < 1e-6


def test_one_late_note_and_one_hesitation_mark_only_themselves():
    attacks = [a._replace(time=a.time + 0.2 * (n == 3) + 3 * (n >= 10)) for n, a in enumerate(struck(TUNE))]
    run = judge_take(expected(piano_score(TUNE)), attacks)
    off = {v.note.id: v.late for v in run.verdicts if v.mark is not NoteMark.HEARD}
    assert off == pytest.approx({"n4": 0.2, "n11": 3.0})


def test_a_skipped_and_a_wrong_note_are_told_apart():
    run = judge_take(expected(piano_score(TUNE)), struck([*TUNE[:3], 66, *TUNE[4:9], None, *TUNE[10:]]))
    assert {v.note.id: v.mark for v in run.verdicts if not v.heard} == {
        "n4": NoteMark.WRONG,
        "n10": NoteMark.MISSED,
    }
    assert [(each.time, each.pitch) for each, _ in run.wrong] == [(2.5, 66)]
    assert [tuple(bar) for bar in run.worst_bars()] == [(0, 0, 1, 0), (2, 1, 0, 0)]


@pytest.mark.parametrize("stop", [6, 7, 8, 11])
def test_starting_a_bar_again_costs_no_notes(stop):
    run = judge_take(expected(piano_score(TUNE)), struck([*TUNE[:stop], None, *TUNE[4:]]))
    assert not unheard(run) and not run.wrong


def test_a_take_may_start_and_stop_in_the_middle():
    run = judge_take(expected(piano_score(TUNE)), struck(TUNE[8:14]))
    assert [v.note.id for v in run.verdicts if v.heard] == [f"n{n}" for n in range(9, 15)]


def test_a_repeat_is_listed_twice_and_may_be_left_out():
    score = piano_score(TUNE)
    score = replace(score, bars=(score.bars[0], replace(score.bars[1], repeat_times=2), *score.bars[2:]))
    assert judge_take(expected(score), struck([*TUNE[:8], *TUNE])).is_clean()
    once = judge_take(expected(score), struck(TUNE))
    assert len(once.verdicts) == 24 and len(unheard(once)) == 8 and not once.wrong


def test_a_melody_alone_counts_but_other_music_does_not():
    score = piano_score([[43, 50, 55, pitch] for pitch in TUNE])
    assert sum(verdict.heard for verdict in judge_take(expected(score), struck(TUNE)).verdicts) == len(TUNE)
    noodling = struck(np.random.default_rng(0).integers(48, 72, 60).tolist(), 0.3)
    strums = expected(tab_score(["320003"] * 4 + ["x32010"] * 4 + ["xx0232"] * 4))
    assert sum(verdict.heard for verdict in judge_take(strums, noodling).verdicts) <= 3


def test_rolled_chords_are_matched():
    chords = [[48, 55, 64, 72], [53, 57, 65, 72], [43, 55, 62, 71], [48, 55, 64, 72]]
    attacks = [
        key_struck(n + 0.07 * step, p) for n, chord in enumerate(chords) for step, p in enumerate(chord)
    ]
    assert not unheard(judge_take(expected(piano_score(chords)), attacks))


def test_a_mistuned_guitar_in_a_noisy_room_is_heard_and_a_semitone_off_is_not():
    score = tab_score(RIFF)
    attacks = attacks_in(in_a_room(mistuned(sound_of(score), 20), np.random.default_rng(1), 25))
    run = judge_take(expected(score), attacks)
    assert len(unheard(run)) <= 2 and len(run.wrong) <= 1
    for step in (-1, 1):
        off = replace(score, notes=tuple(replace(note, pitch=note.pitch + step) for note in score.notes))
        run = judge_take(expected(off), attacks)
        assert sum(verdict.heard for verdict in run.verdicts) <= 2 and run.transposed == -step


def test_a_take_may_begin_with_its_first_sample():
    score = tab_score(["x32010", (1, 3), (1, 0)])
    assert not unheard(judge_take(expected(score), attacks_in(sound_of(score)[RATE // 2 - 100 :])))


def test_a_recorded_midi_take_keeps_its_times(tmp_path):
    write_midi_take(tmp_path / "t.mid", [(9.0, [0x90, 60, 70]), (9.4, [0x80, 60, 0]), (9.75, [0x90, 62, 70])])
    assert read_attacks(tmp_path / "t.mid") == [key_struck(0.0, 60), key_struck(0.75, 62)]


def test_noise_and_silence_play_no_note():
    random = np.random.default_rng(0)
    bursts = random.normal(0, 0.1, 4 * RATE) * (np.arange(4 * RATE) % 9000 < 2500)
    for sound in (np.zeros(RATE), bursts):
        assert not any(v.heard for v in judge_take(expected(tab_score(RIFF)), attacks_in(sound)).verdicts)


def test_small_blocks_give_the_same_attacks_within_150_ms_of_sound():
    sound, detector, answered = sound_of(tab_score(RIFF[:4])), NoteDetector(), []
    for first in range(0, len(sound), 220):
        attacks = detector.feed(sound[first : first + 220])
        answered += [((first + 220) / RATE, a.sure_pitches()) for a in attacks if a.sure_pitches()]
    assert [pitches for _, pitches in answered] == [[48], [50], [52], [53]]
    assert all(0 < when - 0.5 * step < 0.15 for step, (when, _) in enumerate(answered, 1))


@pytest.mark.parametrize("lag", [0.03, 0.22])
@pytest.mark.parametrize("speakers", [0.0, 0.3, 1.0])
def test_the_speakers_do_not_count_as_playing(speakers, lag):
    own, student = (
        sound_of(piano_score([[48, 55], 52, [43, 50], 47] * 2)),
        sound_of(piano_score([73, 78] * 4)),
    )
    random = np.random.default_rng(3)
    echo = speakers * in_a_room(np.pad(own, (round(lag * RATE), 0))[: len(own)], random, 40)

    def pitches_heard(sound):
        guard = EchoGuard()
        detector, found = NoteDetector(guard), []
        for first in range(0, len(sound), 2205):
            guard.sent(first / RATE, own[first : first + 4410])
            found += [
                p
                for a in detector.feed(sound[first : first + 2205])
                for p, c in a.chances.items()
                if c > 0.25
            ]
        return found

    assert not pitches_heard(echo)
    together = pitches_heard(echo + student)
    assert (
        together.count(73) >= 4 and together.count(78) >= 4 and not {43, 47, 48, 50, 52, 55} & set(together)
    )


def test_in_time_marks_every_kind():
    round_ = TimedRound(expected(piano_score(TUNE[:5])), 0, 2.5, speed=0.5)
    for seconds, pitch in ((0.01, 60), (0.42, 62), (1.08, 64), (1.5, 66)):
        round_.hear(key_struck(seconds, pitch))
    round_.settle(2.5)
    run = round_.run()
    assert [v.mark for v in run.verdicts] == [
        NoteMark.HEARD,
        NoteMark.EARLY,
        NoteMark.LATE,
        NoteMark.WRONG,
        NoteMark.MISSED,
    ]
    assert run.verdicts[2].late == pytest.approx(0.16) and not run.is_clean()


def test_in_time_a_slip_is_wrong_but_dragging_is_only_late():
    def marks(played, drag):
        round_ = TimedRound(expected(piano_score(TUNE[:6], length=Fraction(1, 2))), 0, 1.5, speed=1.0)
        for step, pitch in enumerate(played):
            round_.hear(key_struck(step * (0.25 + drag), pitch))
        round_.settle(9)
        return [verdict.mark for verdict in round_.run().verdicts]

    assert marks([60, 62, 65, 65, 67, 69], 0) == [
        *[NoteMark.HEARD] * 2,
        NoteMark.WRONG,
        *[NoteMark.HEARD] * 3,
    ]
    assert marks(TUNE[:6], 0.05) == [*[NoteMark.HEARD] * 2, *[NoteMark.LATE] * 4]


def waited(score, attacks):
    round_ = WaitingRound(expected(score), 0, 99, 0)
    return round_, [(round_.hear(attack), round_.place)[1] for attack in attacks]


def test_waiting_needs_the_whole_chord_and_stays_at_a_wrong_note():
    round_, places = waited(piano_score([[60, 64], 62, 65]), struck([60, 64, 63, 62]))
    assert places == [0, 1, 1, 2] and round_.awaited_pitches == [65]
    assert [verdict.mark for verdict in round_.run().verdicts] == [
        NoteMark.HEARD,
        NoteMark.HEARD,
        NoteMark.WRONG,
    ]


def test_waiting_follows_a_skip_and_a_bar_started_again():
    round_, places = waited(piano_score(TUNE), struck([60, 62, 65, 67, 69, 71, 67, 69, 71]))
    assert places == [1, 2, 2, 5, 6, 7, 7, 6, 7]
    assert unheard(round_.run()) == ["n3"] and not round_.run().wrong


def test_waiting_takes_one_strum_for_one_chord():
    score = tab_score(RIFF)
    round_, _ = waited(score, attacks_in(sound_of(tab_score(RIFF[:8]))))
    assert round_.place == 8


@pytest.mark.parametrize("pitch", [28.0, 40.2, 63.85, 88.1])
def test_the_tuner_is_right_within_two_cents(pitch):
    phases = 2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * np.arange(5000) / RATE
    sound = 0.05 * np.sin(phases) + 0.1 * np.sin(2 * phases) + 0.04 * np.sin(3 * phases)
    assert steady_pitch(sound) == pytest.approx(pitch, abs=0.02)
    assert steady_pitch(np.random.default_rng(0).normal(0, 0.1, 5000)) is None


def test_the_delay_is_what_most_clicks_agree_on():
    clicks = [0.75 * n for n in range(8)]
    onsets = sorted([0.02, 3.4, *(click + 0.12 + 0.004 * (-1) ** n for n, click in enumerate(clicks[1:]))])
    assert measured_delay(clicks, onsets) == pytest.approx(0.12, abs=0.005)
    assert measured_delay(clicks, onsets[:4]) is None


@pytest.fixture
def score_file(tmp_path):
    score = piano_score(TUNE, length=Fraction(1))
    write_score(tmp_path / "tune.musicxml", score, finger(score))
    return str(tmp_path / "tune.musicxml")


def test_the_command_reads_midi_in_its_own_tempo(score_file, tmp_path, capsys):
    file = mido.MidiFile()
    track = file.add_track()
    track.append(mido.MetaMessage("set_tempo", tempo=1_000_000))
    for pitch in [*TUNE[:3], 66, *TUNE[4:]]:
        track += [mido.Message("note_on", note=pitch), mido.Message("note_off", note=pitch, time=480)]
    file.save(tmp_path / "take.mid")
    assert main(["listen", score_file, str(tmp_path / "take.mid"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["wrong"] == [{"time": 3.0, "pitch": 66}]
    assert result["notes"][2:4] == [
        {"id": "n3", "heard": True, "late": 0},
        {"id": "n4", "heard": False, "late": None},
    ]
    assert main(["listen", score_file, str(tmp_path / "take.mid")]) == 0
    assert "15 of 16 notes heard" in capsys.readouterr().out


def test_the_command_reads_stereo_sound_and_refuses_what_is_neither(score_file, tmp_path, capsys):
    with wave.open(str(tmp_path / "take.wav"), "wb") as file:
        file.setparams((2, 2, 2 * RATE, 0, "NONE", ""))
        file.writeframes((np.repeat(sound_of(piano_score(TUNE)), 4) * 9000).astype("<i2").tobytes())
    assert main(["listen", score_file, str(tmp_path / "take.wav")]) == 0
    assert "16 of 16 notes heard" in capsys.readouterr().out
    (tmp_path / "empty.wav").touch()
    for take, cause in (
        (score_file, "neither MIDI nor"),
        (tmp_path / "empty.wav", "empty"),
        ("no.wav", "cannot be read"),
    ):
        assert main(["listen", score_file, str(take)]) == 2 and cause in capsys.readouterr().err
