import json
import time
from dataclasses import replace

import numpy as np
import pytest

from handrix.music.audio.inputs import Device, Input, SoundInput
from handrix.music.play_along.following import FollowMode
from handrix.shell.preferences import home_folder
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.takes import read_attacks
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.side import Side
from handrix_core.teaching.listening.attacks import key_struck
from handrix_core.teaching.listening.onsets import RATE
from handrix_core.teaching.listening.verdicts import NoteMark
from handrix_core.teaching.sound.voices import SAMPLE_RATE, tone
from tests.core.teaching.test_sampled_sound import band_file
from tests.driving import click_row, spin, tick, wait_until, wait_until_solved
from tests.listening import heard_onsets, heard_pitch
from tests.support import piano_score, tab_score

KEYBOARD, MICROPHONE = Device("Test keys", True), Device("Test room", False)


class Tape:
    """An output that takes what it is allowed, and keeps all since it was last silenced."""

    def __init__(self, seconds=0.0):
        self.allowed, self.sound, self.silenced = seconds, np.zeros(0), 0

    def room(self):
        return round(self.allowed * SAMPLE_RATE) - len(self.sound)

    def write(self, samples):
        self.sound = np.concatenate([self.sound, samples])

    def silence(self):
        self.sound, self.silenced = self.sound[:0], self.silenced + 1


def practising(window, score, mode=FollowMode.WATCH, device=KEYBOARD, tape=None):
    music = window.current
    music.audio.open_output = lambda: tape or Tape()
    music.document.reset(Piece(score, Settings()))
    music.panels.setCurrentWidget(music.practice)
    listener = music.practice.following.listener
    listener.find_devices = lambda: [device] if device else []
    listener.open_device = lambda chosen, parent: (Input if chosen.is_midi else SoundInput)(chosen, parent)
    music.practice.mode.activated.emit(list(FollowMode).index(mode))
    wait_until_solved(window)
    return music


def strike(music, *pitches, at=None):
    for pitch in pitches:
        music.practice.following.listener.input.attacked.emit(key_struck(at or time.monotonic(), pitch))


def test_a_loop_goes_round_without_a_gap(window):
    tape = Tape(2.2)
    music = practising(window, tab_score([(3, 0), (2, 1), (1, 0)]), tape=tape)
    music.transport.set_loop((0.0, 0.7))
    music.transport.play()
    silenced = tape.silenced
    wait_until(lambda: music.transport.round > 0)
    onsets = np.array(heard_onsets(tape.sound))
    assert onsets[1:] - onsets[1] == pytest.approx([0, 0.2, 0.7, 0.9, 1.4, 1.6], abs=0.011)
    assert tape.silenced == silenced


def test_wait_for_me_stops_at_each_note_and_reports_the_bad_bar(window):
    music = practising(window, piano_score([60, [62, 65], 64, 65, 67, 69]), FollowMode.WAIT)
    practice, transport = music.practice, music.transport
    transport.play()
    spin(100)
    assert transport.playing and transport.time == 0 and practice.advice.text() == "Waiting for C4"
    strike(music, 60, 62)
    wait_until(lambda: transport.time == 0.5)
    spin(100)
    assert transport.time == 0.5 and practice.advice.text() == "Waiting for F4"
    strike(music, 65, 64, 65, 66, 67, 69)
    assert music.state.marks == {
        **dict.fromkeys(["n1", "n2", "n3", "n4", "n5", "n7"], NoteMark.HEARD),
        "n6": NoteMark.WRONG,
    }
    assert practice.results.summary.text() == "6 of 7 notes right; 1 wrong."
    spin(20)
    click_row(practice.results.worst, 0)
    assert transport.loop == (2.0, 4.0) and transport.playing and practice.advice.text() == "Waiting for G4"
    stored = json.loads((home_folder() / "practice.handrix").read_text())["pupils"]["Me"]
    assert [(run["notes"], run["right"]) for runs in stored.values() for run in runs] == [(7, 6)]
    assert practice.history.plot.shares.getData()[1] == pytest.approx([600 / 7])
    practice.history.pupil.setEditText("Another")
    assert practice.history.summary.text() == "No runs of this piece yet."


def test_handrix_plays_the_other_hand_once_the_student_has(window):
    right, left = piano_score([72, 74]), piano_score([48, 50], Side.LEFT)
    notes = (*right.notes, *(replace(note, id=f"l{note.id}") for note in left.notes))
    tape = Tape(60)
    music = practising(window, Score(Instrument.PIANO, notes), FollowMode.WAIT, tape=tape)
    music.lesson.choose(solo=Side.RIGHT)
    wait_until_solved(window)
    music.transport.play()
    spin(150)
    assert len(tape.sound) and not tape.sound.any()
    strike(music, 72)
    wait_until(lambda: np.count_nonzero(tape.sound) > SAMPLE_RATE // 4)
    assert heard_pitch(tape.sound, np.flatnonzero(tape.sound)[0] / SAMPLE_RATE) == pytest.approx(48, abs=0.1)


def test_in_time_a_loop_speeds_up_only_after_a_clean_round(window):
    music = practising(window, piano_score([60, 62]), FollowMode.IN_TIME)
    practice, transport, runs = music.practice, music.transport, []
    practice.following.finished.connect(runs.append)
    practice.following.listener.set_delay(0.1)
    tick(practice.rising)
    transport.set_speed(0.9)
    transport.set_loop((0.0, 1.0))
    transport.play()
    assert transport.waiting > 1
    transport.seek(0.0)
    first = transport.clock_at(transport.position) + 0.1
    strike(music, 60, at=first)
    strike(music, 62, at=first + 0.5 / 0.9 + 0.15)
    assert music.state.marks == {"n1": NoteMark.HEARD, "n2": NoteMark.LATE}
    spin(60)
    strike(music, 60, at=first + 1 / 0.9 - 0.02)
    strike(music, 62, at=first + 1.5 / 0.9)
    wait_until(lambda: len(runs) >= 3)
    assert [run.is_clean_round for run in runs[:3]] == [False, True, False]
    assert transport.speed == pytest.approx(0.95) and runs[2].run.count(NoteMark.MISSED) == 2


def test_a_microphone_moves_the_music_on_and_feeds_the_tuner(window):
    music = practising(window, tab_score([(5, 0), (4, 0)]), FollowMode.WAIT, MICROPHONE)
    source = music.practice.following.listener.input
    pluck = 0.2 * np.pad(tone(26, 45)[: SAMPLE_RATE // 2 : 2], (RATE // 4, 0))
    source.take(pluck, time.monotonic())
    wait_until(lambda: "A2, in tune" in music.practice.devices.tuner.text())
    assert music.practice.devices.level.value() > 0
    music.transport.play()
    source.take(pluck, time.monotonic())
    assert music.state.marks == {"n1": NoteMark.HEARD}
    assert not any(path.stat().st_size > len(pluck) for path in home_folder().rglob("*"))


def test_a_take_is_recorded_only_between_two_presses(window, answers):
    music = practising(window, tab_score([(5, 0)]), FollowMode.WAIT, MICROPHONE)
    source = music.practice.following.listener.input
    for pitch in (45, 50, 55):
        source.take(0.2 * np.pad(tone(26, pitch)[: SAMPLE_RATE // 2 : 2], (RATE // 4, 0)), time.monotonic())
        if pitch < 55:
            music.practice.devices.record.click()
    assert [pitch for attack in read_attacks(answers.saved) for pitch in attack.sure_pitches()] == [50]


def test_waiting_goes_round_a_loop_and_back_to_the_start_of_a_bar(window):
    music = practising(window, piano_score([60, 62, 64, 65, 67]), FollowMode.WAIT)
    practice, transport = music.practice, music.transport
    tick(practice.rising)
    transport.set_speed(0.9)
    transport.set_loop((0.0, 2.0))
    transport.play()
    strike(music, 60, 62, 64, 60, 62)
    assert transport.time == 0.5 and practice.advice.text() == "Waiting for E4"
    strike(music, 64, 65)
    assert practice.results.summary.text() == "4 of 4 notes right." and transport.speed == pytest.approx(0.95)
    wait_until(lambda: transport.time == 0)
    spin(60)
    assert transport.time == 0 and transport.playing
    strike(music, 60, 62, 64, 65, 60)
    wait_until(lambda: transport.time == 0.5)
    assert transport.speed == pytest.approx(1) and practice.advice.text() == "Waiting for D4"


def test_with_no_device_or_a_lost_one_it_says_so_and_plays_on(window):
    music = practising(window, piano_score([60] * 8), FollowMode.WAIT, None)
    practice = music.practice
    assert practice.devices.notice.text().startswith("No MIDI keyboard or microphone was found")
    practice.following.listener.open(KEYBOARD)
    music.transport.play()
    assert music.transport.hold
    practice.following.listener.input.lost.emit()
    assert practice.devices.notice.text().startswith("Test keys is no longer there")
    wait_until(lambda: music.transport.time > 0.6)


def test_a_keyboard_writes_notes_and_chords(window):
    music = practising(window, Score(Instrument.PIANO))
    music.practice.following.listener.open(KEYBOARD)
    strike(music, 59, at=1.0)
    assert not music.state.score.notes
    music.pages.editor.commands.actions["write"].trigger()
    for clock, pitch in ((2.0, 60), (2.3, 64), (2.32, 67), (2.6, 72)):
        strike(music, pitch, at=clock)
    assert [(note.onset, note.pitch) for note in music.state.score.notes] == [
        (0, 60),
        (1, 64),
        (1, 67),
        (2, 72),
    ]


def test_backing_parts_can_be_muted_and_video_has_the_same_mix(window, answers, tmp_path):
    music, tape = window.current, Tape(0.4)
    music.audio.open_output = lambda: tape
    music.opener.open_file(band_file(tmp_path / "band.mid"), 0)
    wait_until(lambda: music.practice.sound.parts)
    wait_until_solved(window)
    (drums, _), (bass, volume) = music.practice.sound.parts
    drums.click()
    volume.setValue(100)
    music.audio.sound_here()
    assert heard_pitch(tape.sound, 0.1) == pytest.approx(36, abs=0.2)
    filmed = music.exports._sound()(lambda _: None)
    assert np.abs(filmed[: len(tape.sound)] - tape.sound).max() < 1e-4
    bass.click()
    music.audio.sound_here()
    assert heard_pitch(tape.sound, 0.1) == pytest.approx(64, abs=0.1)
    assert "built-in voices" in music.practice.sound.source.text()
