import json

import numpy as np
import pypdfium2
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from handrix.music.panels.hand_dialog import HandDialog
from handrix_core.errors import HandrixError
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.examples import load_example
from handrix_core.formats.scores import read_score
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Score
from handrix_core.side import Digit, Side
from handrix_core.teaching.sound.voices import SAMPLE_RATE
from tests.driving import (
    click,
    click_row,
    press,
    spin,
    tick,
    wait_until,
    wait_until_drawn,
    wait_until_idle,
    wait_until_solved,
)
from tests.listening import heard_pitch

Key = Qt.Key


def opened(window, example, panel=None):
    music = window.current
    music.opener.open_example(example)
    if panel:
        music.panels.setCurrentWidget(getattr(music, panel))
    wait_until_solved(window)
    return music


def fingers(music):
    return [placement.finger for placement in music.state.fingering.placements]


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., :3].astype(int)


def skin_share(picture):
    red, green, blue = picture.transpose(2, 0, 1)
    return ((red > 150) & (red > green + 25) & (green > blue)).mean()


class Recorder:
    """An audio output that takes one second of sound."""

    def __init__(self):
        self.blocks = []

    def room(self):
        return 0 if self.blocks else SAMPLE_RATE

    def write(self, samples):
        self.blocks.append(samples)

    def silence(self):
        self.blocks = []


def listen(window, music):
    recorder = Recorder()
    music.audio.open_output = lambda: recorder
    wait_until_solved(window)
    return recorder


def test_one_click_on_the_first_screen_shows_a_playing_hand(window):
    music = window.current
    click_row(music.start.tables[Instrument.GUITAR], 1)
    assert music.transport.playing and music.title() == "C major scale"
    wait_until(lambda: music.transport.time > 0.05)
    music.transport.pause()
    wait_until_drawn(window)
    before = pixels(music.hands.viewports[0])
    music.transport.seek(music.transport.time + 0.75)
    wait_until_drawn(window)
    assert skin_share(before) > 0.05
    assert (np.abs(pixels(music.hands.viewports[0]) - before).max(axis=2) > 30).mean() > 0.005


def test_a_typed_note_is_fingered_and_undone(window):
    music = window.current
    window.current.menu_actions()["New"][0].trigger()
    press(music.pages.editor.view, Key.Key_5)
    wait_until_solved(window)
    assert [(note.string, note.fret) for note in music.state.score.notes] == [(1, 5)]
    assert fingers(music)[0] in (1, 2, 3, 4) and window.isWindowModified()
    QTest.keyClick(window, Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert not music.state.score.notes and not window.isWindowModified()


def test_sliders_change_the_fingers_the_plots_and_the_hand(window):
    music = opened(window, "guitar-c-major-scale", "player")
    wait_until_idle(window)
    cost, pose = (
        music.graphs.cost.series[-1].values,
        music.lesson.buffers[0].nearby.tracks["left"].angles[0],
    )
    for digit in (Digit.MIDDLE, Digit.RING, Digit.LITTLE):
        press(music.player.efforts[digit].slider, Key.Key_End)
    wait_until_idle(window)
    assert set(fingers(music)) == {1}
    assert music.graphs.cost.series[-1].values.sum() > cost.sum()
    assert np.abs(music.lesson.buffers[0].nearby.tracks["left"].angles[0] - pose).max() > 5
    click(music.player.presets["expert"])
    wait_until_idle(window)
    assert fingers(music)[:3] == [2, 4, 1]


def test_a_click_on_a_plot_seeks_and_the_motion_plots_fill(window):
    music = opened(window, "piano-chromatic-doubles")
    music.show_plots.trigger()
    wait_until_idle(window)
    plot = music.graphs.cost
    place = plot.view.mapFromScene(plot.plot.getViewBox().mapViewToScene(QPoint(6, 1)))
    click(plot.view.viewport(), place)
    assert music.transport.time == pytest.approx(6, abs=0.2) == plot.playhead.value()
    for plot, count in ((music.graphs.joints, 5), (music.graphs.sympathy, 4)):
        music.graphs.setCurrentWidget(plot)
        assert len(plot.series) == count and plot.series[0].times[-1] > 11
    assert np.abs([series.values for series in plot.series]).max() > 0
    tick(music.player.sympathy_on)
    wait_until(
        lambda: len(plot.series[0].values) and not np.abs([series.values for series in plot.series]).any()
    )


def test_a_lesson_compares_asks_why_pins_and_exports(window, answers):
    music = opened(window, "guitar-note-before-chord", "comparing")
    tick(music.comparing.switch)
    wait_until_solved(window)
    assert music.hands.viewports[1].isVisible() and len(music.graphs.cost.series) == 2
    assert (fingers(music)[3], music.state.second_fingering.placements[3].finger) == (3, 4)
    click(music.comparing.next)
    assert music.state.selection == music.lesson.comparison().differences[:1]
    tick(music.comparing.switch)
    music.state.select(["n4"])
    music.panels.setCurrentWidget(music.why)
    wait_until_solved(window)
    assert music.why.sentence.text().startswith("4, because 3 is needed on string 5")
    click_row(music.why.fingers, 2)
    wait_until_solved(window)
    assert fingers(music)[3] == music.state.score.note("n4").pin == 3
    music.exports.scores[".musicxml"].trigger()
    wait_until_solved(window)
    assert read_score(answers.saved).score.notes[3].finger == 3


def test_the_hardest_passage_loops_faster_each_round(window):
    music = opened(window, "guitar-chord-changes", "why")
    assert max(music.state.bar_difficulty) == 1
    tick(music.practice.rising)
    window.transport_bar.speed.setValue(50)
    click_row(music.why.hardest, 0)
    start, end = music.transport.loop
    assert music.transport.playing and start <= 4.8 < end  # the barred F♯
    music.transport.seek(end - 0.01)
    wait_until(lambda: music.transport.speed > 0.5)
    assert music.transport.speed == pytest.approx(0.55) and start <= music.transport.time < end


def test_one_hand_sounds_alone_and_steps_note_by_note(window):
    music = opened(window, "piano-c-major-scale", "practice")
    press(music.practice.hands, Key.Key_End)
    recorder = listen(window, music)
    QTest.keyClick(window, Key.Key_Right, Qt.KeyboardModifier.AltModifier)
    assert music.transport.time == 0.375
    assert heard_pitch(recorder.blocks[0], 0.05) == pytest.approx(50, abs=0.1)
    assert [played_note.note.pitch for shape in music.shapes.shapes for played_note in shape] == [50, 52]


def test_a_count_in_clicks_before_the_playhead_moves(window):
    music = opened(window, "guitar-c-major-scale", "practice")
    tick(music.practice.switches["count_in"])
    recorder = listen(window, music)
    window.transport_bar.play.trigger()
    assert music.transport.time == 0 and 0 < music.transport.waiting <= 3
    loud = np.flatnonzero(np.abs(recorder.blocks[0]) > 0.1) / SAMPLE_RATE
    assert set((loud // 0.25).tolist()) <= {0, 2, 3} and loud[-1] > 0.7


def test_without_an_audio_device_it_plays_on_and_says_so(window):
    def no_device():
        raise HandrixError("there is no audio device")

    music = opened(window, "guitar-c-major-scale", "practice")
    music.audio.open_output = no_device
    window.transport_bar.play.trigger()
    wait_until(lambda: music.transport.time > 0)
    assert music.practice.notice.text() == "Playing without sound: there is no audio device."


def test_a_pupils_hand_is_saved_and_its_unusable_finger_avoided(window):
    music = opened(window, "guitar-c-major-scale", "player")
    click(music.player.my_hand)
    dialog = music.findChild(HandDialog)
    dialog.length.setValue(160)
    QTest.keyClick(dialog.abilities[Side.LEFT, Digit.LITTLE], Key.Key_End)
    QTest.keyClicks(dialog.name, "Pupil A")
    click(dialog.save_button)
    dialog.accept()
    wait_until_solved(window)
    assert 4 not in fingers(music) and music.player.hand_size.value == 160
    again = HandDialog(type(music.state.settings.hand)(), music)
    QTest.keyClick(again.name, Key.Key_Down)
    assert again.hand == music.state.settings.hand


def test_kim_fingers_the_selected_passage(window):
    music = opened(window, "piano-chromatic-doubles", "player")
    music.state.select([f"n{number}" for number in range(1, 9)])
    press(music.player.method, Key.Key_End)
    wait_until_solved(window)
    assert music.state.settings.method == "kim" and all(fingers(music))


def test_motion_exports_from_the_menu(window, answers):
    music = opened(window, "guitar-note-before-chord")
    next(command for command in music.exports.motion if "JSON" in command.text()).trigger()
    spin(1)
    wait_until_solved(window)
    assert len(json.loads(answers.saved.read_text())["notes"]) == len(music.state.score.notes)


@pytest.mark.parametrize("example", ["guitar-blues-licks", "piano-ode-to-joy"])
def test_the_pdf_has_the_title_both_fingerings_and_music(window, answers, example):
    music = opened(window, example, "comparing")
    tick(music.comparing.switch)
    wait_until_solved(window)
    music.exports.pdf.trigger()
    wait_until_solved(window)
    page = pypdfium2.PdfDocument(answers.saved)[0]
    text = " ".join(page.get_textpage().get_text_range().split())
    assert music.title()[:10] in text and "Novice" in text and "Widest stretch" in text
    ink = page.render().to_numpy().min(axis=2) < 245
    assert ink[170:].sum(axis=1).max() > 0.6 * ink.shape[1]
    assert not ink[:, :30].any() and not ink[:, -30:].any()


def test_space_plays_unless_a_control_was_reached_by_keyboard(window):
    music = opened(window, "guitar-note-before-chord")
    click(music.player.presets["novice"])
    QTest.keyClick(QApplication.focusWidget(), Key.Key_Space)
    assert music.transport.playing
    tick(music.player.sympathy_on)
    assert music.transport.playing and not music.lesson.sympathy_on


def test_after_cancel_the_old_fingering_is_not_exported_and_play_carries_on(window, answers):
    music = opened(window, "guitar-note-before-chord")
    music.player.presets["novice"].click()
    window.activity.cancel.click()
    music.exports.scores[".csv"].trigger()
    assert answers.saved is None and "still being worked out" in answers.errors[0]
    window.activity.cancel.click()
    music.transport.play()
    wait_until(lambda: music.lesson.solver.is_finished and music.lesson.buffers[0].nearby)
    assert music.lesson.solver.takes[0].settings.window == 0


def test_a_second_export_does_not_cancel_the_first(window, answers):
    music = opened(window, "guitar-note-before-chord")
    for command in (music.exports.pdf, music.exports.scores[".mid"], music.exports.scores[".csv"]):
        command.trigger()
    wait_until_solved(window)
    assert {path.suffix for path in answers.folder.glob("out.*")} == {".pdf", ".mid", ".csv"}


def test_a_failed_motion_export_gets_one_message(window, answers):
    music = opened(window, "guitar-note-before-chord")
    answers.folder /= "gone"
    next(command for command in music.exports.motion if "JSON" in command.text()).trigger()
    wait_until_solved(window)
    assert len(answers.errors) == 1


def test_nothing_of_the_guitar_stays_when_a_piano_piece_is_begun(window, answers):
    music = window.current
    for instrument in Instrument:
        music.opener.open_new(instrument)
        wait_until_idle(window)
        assert music.hands.viewports[0].scene.instrument is instrument
        tick(music.comparing.switch)
        wait_until_solved(window)
        assert music.comparing.summary.text() == "0 of 0 notes differ."
    assert music.comparing.editors[0].method.itemText(2) == "Kim, by posture" and not answers.errors


def test_a_new_piece_never_sounds_like_the_one_before(window):
    music = opened(window, "guitar-note-before-chord")
    recorder = listen(window, music)
    music.opener.open_example("piano-c-major-scale")
    music.lesson.solver.worker.cancel()
    wait_until_solved(window)
    music.audio.sound_here()
    assert not recorder.blocks


def test_one_hand_alone_is_exported_alone(window, answers):
    music = window.current
    scale = load_example("piano-c-major-scale").score
    music.document.reset(Piece(Score(Instrument.PIANO, scale.notes[:4]), Settings()))
    wait_until_solved(window)
    music.lesson.choose(solo=Side.LEFT)
    next(command for command in music.exports.motion if "JSON" in command.text()).trigger()
    wait_until_solved(window)
    motion = json.loads(answers.saved.read_text())
    assert set(motion["hands"]) == {note["hand"] for note in motion["notes"]} == {"left"}


def test_the_start_tab_plays_and_pauses_the_open_piece(window):
    music = window.current
    click(music.start.watch)
    assert music.transport.playing and music.start.watch.text() == "Pause"
    click(music.start.watch)
    assert not music.transport.playing


def test_opening_a_piece_while_comparing_keeps_novice_and_expert(window):
    music = opened(window, "guitar-c-major-scale", "comparing")
    tick(music.comparing.switch)
    music.opener.open_new(Instrument.PIANO)
    assert [editor.setup.source for editor in music.comparing.editors] == ["novice", "expert"]


def test_a_new_piece_starts_in_quarter_notes(window):
    music = opened(window, "guitar-c-major-scale")
    press(music.pages.editor.view, Key.Key_W)
    press(music.pages.editor.view, Key.Key_Period)
    music.opener.open_new(Instrument.GUITAR)
    press(music.pages.editor.view, Key.Key_5)
    assert [note.duration for note in music.state.score.notes] == [1]


def test_keys_do_not_edit_the_music_behind_an_open_menu(window):
    music = window.current
    music.pages.editor.view.setFocus()
    music.state.select([music.state.score.notes[0].id])
    menu = next(menu for menu in window.menuBar().findChildren(QMenu) if menu.title() == "&File")
    menu.popup(window.pos())
    QTest.keyClick(menu, Key.Key_Delete)
    menu.close()
    assert not music.document.modified
    QTest.keyClick(music.pages.editor.view, Key.Key_Delete)
    assert music.document.modified


def test_the_hands_take_the_room_of_hidden_plots(window):
    music = window.current
    assert music.shapes.isVisible() and not music.graphs.isVisible()
    width = music.hands.width()
    music.show_plots.trigger()
    wait_until(lambda: 1.2 * music.hands.width() < width)
    assert music.shapes.isVisible() and music.graphs.isVisible()
    width = music.hands.width()
    music.show_plots.trigger()
    music.beside_hands.show_diagrams.trigger()
    wait_until(lambda: music.hands.width() > 1.3 * width)


def test_the_last_pieces_hand_and_costs_go_when_another_is_opened(window):
    music = opened(window, "guitar-note-before-chord")
    wait_until(lambda: music.hands.viewports[0].scene.tracks and music.graphs.cost.series)
    music.opener.open_example("piano-c-major-scale")
    assert not music.hands.viewports[0].scene.tracks and not music.graphs.cost.series
    wait_until(lambda: music.hands.viewports[0].scene.piano and music.graphs.cost.series)
