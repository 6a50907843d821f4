"""Saving, opening and exporting in the window."""

import json
from dataclasses import replace

import pypdfium2
import pytest

from handrix.shell.dialogs import Button
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings, Skill
from handrix_core.formats.piece_document import pack_piece, with_fingering
from handrix_core.instruments.solve import finger
from handrix_core.teaching.setups import SLIDERS, Setup
from handrix_core.teaching.skills import with_skill
from tests.driving import click, wait_until, wait_until_solved
from tests.gp_samples import binary_song, parsed, stored
from tests.support import piano_score

SCORE = piano_score([60, 62, 64, 65, 67, 69, 71, 72, 71, 69, 67, 65, 64, 62, 60, 64, 67, 72, 67, 64, 60, 59])


def fingers(fingering):
    return [placement.finger for placement in fingering.placements]


def open_file(window, path, data):
    path.write_bytes(data)
    window.open_path(path)
    wait_until(lambda: window.current.document.source == path)
    wait_until_solved(window)
    return window.current


def saved_fingers(path):
    return [entry["finger"] for entry in json.loads(path.read_bytes())["fingering"]]


@pytest.fixture
def learned():
    """Other fingers than today's advice, as an earlier release might have saved."""
    other = finger(SCORE, Settings(efforts=(40, 1, 1, 1, 1)))
    assert fingers(other) != fingers(finger(SCORE))
    return fingers(other), pack_piece(
        with_fingering(Piece(SCORE, Settings(), loop=(2.0, 4.0), speed=0.5), other)
    )


def test_a_document_opens_as_it_was_left_and_can_be_fingered_afresh(window, tmp_path, learned):
    path = tmp_path / "piece.handrix"
    music = open_file(window, path, learned[1])
    state, strip, transport = music.state, music.saved_fingers, music.transport
    assert (fingers(state.fingering), music.document.modified) == (learned[0], False)
    assert (transport.loop, transport.speed, transport.time) == ((2.0, 4.0), 0.5, 2.0)
    wait_until(strip.isVisible)
    click(strip.show_notes)
    assert f"Today's advice differs on {len(state.selection)} notes" in strip.label.text()

    click(strip.afresh)
    wait_until_solved(window)
    assert fingers(state.fingering) == fingers(finger(SCORE)) and not strip.isVisible()
    music.document.history.undo()
    transport.set_speed(0.8)
    transport.set_loop(None)
    # At once, before the solver has answered.
    window.save()
    stored_again = json.loads(path.read_bytes())
    assert (saved_fingers(path), stored_again["speed"], "loop" in stored_again) == (learned[0], 0.8, False)


def test_a_pin_leaves_distant_fingers_alone_and_a_comparison_is_not_saved(window, tmp_path, learned):
    path = tmp_path / "piece.handrix"
    music = open_file(window, path, learned[1])
    music.state.pin(["n3"], 5, only_here=True)
    wait_until_solved(window)
    shown = fingers(music.state.fingering)
    assert shown[2] == 5 and shown[11:] == learned[0][11:] and music.state.score.notes[2].pin_only_here
    moved = sum(new != old for new, old in zip(shown, learned[0], strict=True)) - 1
    assert (f"except on {moved} note" in music.saved_fingers.label.text()) == bool(moved)
    music.lesson.solver.compare((Setup("novice"), Setup(SLIDERS)))
    wait_until_solved(window)
    window.save()
    assert saved_fingers(path) == fingers(music.state.second_fingering) == shown


def test_a_simulation_says_so_on_screen_and_paper_and_leads_back(window, answers, tmp_path, learned):
    music = open_file(window, tmp_path / "piece.handrix", learned[1])
    state = music.state
    assert not music.simulation.isVisible()
    state.edit_settings("Novice", with_skill(state.settings, SCORE.instrument, Skill.NOVICE))
    wait_until_solved(window)
    assert music.simulation.isVisible() and "not advice" in music.simulation.label.text()
    assert "set the saved fingers aside" in music.saved_fingers.label.text()
    assert fingers(state.fingering) == fingers(finger(SCORE, state.settings))
    music.exports.pdf.trigger()
    wait_until(lambda: answers.saved and answers.saved.exists())
    assert "not advice" in pypdfium2.PdfDocument(answers.saved)[0].get_textpage().get_text_range()
    click(music.simulation.back)
    wait_until_solved(window)
    assert not music.simulation.isVisible() and fingers(state.fingering) == learned[0]
    state.edit_settings("Wrist", replace(state.settings, wrist_effort=3.0))
    click(music.saved_fingers.back)
    assert state.settings.wrist_effort == 1


def test_a_late_part_starts_at_its_first_note_and_losses_are_named_first(window, answers, tmp_path):
    song = binary_song([("Guitar", 25, 6), ("Bass", 33, 4), ("Drums", 0, 6)], 3)
    for measure in song.tracks[0].measures[:2]:
        measure.voices[0].beats.clear()
    music = open_file(window, tmp_path / "band.gp5", stored(song))
    assert music.transport.time == 4.0

    answers.button = Button.Cancel
    music.exports.scores[".mid"].trigger()
    wait_until(lambda: answers.questions)
    assert "the other parts (Bass, Drums)" in answers.questions[0] and "the fingers" in answers.questions[0]
    assert answers.saved is None
    music.exports.scores[".gp5"].trigger()
    wait_until(lambda: answers.saved and answers.saved.exists())
    assert len(answers.questions) == 1 and len(parsed(answers.saved.read_bytes()).tracks) == 3
