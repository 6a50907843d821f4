from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from handrix.music.editing.tuning_dialog import TuningDialog
from handrix.music.tab.draw_text import name_boxes
from handrix_core.fingering.settings import Level
from handrix_core.music.instrument import Instrument
from tests.driving import click, press, wait_until, wait_until_solved
from tests.tab_samples import case


def opened(window, tmp_path, text):
    (path := tmp_path / "song.txt").write_text(text)
    window.open_path(path)
    wait_until(lambda: window.current.opener.imported == path)
    wait_until_solved(window)
    return window.current


def names(music):
    return " ".join(chord.name for chord in music.state.score.chords)


def choose(box, text):
    box.setCurrentText(text)
    box.activated.emit(box.findText(text))


def test_typing_chords_in_both_editors(window):
    music = window.current
    assert music.pages.chord_bar is None and not music.pages.show_original.isVisible()
    for instrument in Instrument:
        music.opener.open_new(instrument)
        field = music.pages.chord_bar.field
        for text in ("G D", "Em C", "Qm"):
            QTest.keyClicks(field, text)
            press(field, Qt.Key.Key_Return)
        assert (names(music), field.text()) == ("G D Em C", "Qm")
        assert {note.pitch % 12 for note in music.state.score.notes if note.onset == 12} == {0, 4, 7}
        field.clear()


def test_level_shape_pattern_and_capo(window, tmp_path):
    music = opened(window, tmp_path, "Bb     F    Gm   Eb\nWalking down the long lane")
    state, bar, view = music.state, music.pages.chord_bar, music.pages.editor.view
    state.edit_settings("Level", replace(state.settings, level=Level.BEGINNER))
    assert state.score.chords[1].frets == (-1, -1, 3, 2, 1, 1)
    state.document.history.undo()
    assert state.score.chords[1].frets == (1, 3, 3, 2, 1, 1)
    wait_until(bar.offer.isVisible)
    click(bar.offer)
    assert (names(music), state.score.guitar.capo) == ("G D Em C", 3)
    line = view.sheet.layout.lines[0]
    centre = name_boxes(view.sheet.content(line))[1][1].center()
    click(view.viewport(), view.to_view(line, centre.x(), centre.y()).toPoint())
    dialog = QApplication.activeModalWidget()
    dialog.diagrams.setCurrentItem(dialog.diagrams.findItems("x57775", Qt.MatchFlag.MatchExactly)[0])
    dialog.accept()
    choose(bar.pattern, "Arpeggio")
    assert [note.fret for note in state.score.notes if 4 <= note.onset < 6] == [5, 7, 7, 7]
    click(bar.up)
    assert names(music) == "Ab Eb Fm Db"


def test_correcting_a_reading_beside_its_text(window, tmp_path):
    music = opened(window, tmp_path, case("tab-legend-staff-as-music.txt"))
    state = music.state
    assert music.pages.original is None
    music.notices.list.activated.emit(0)
    panel = music.pages.original
    assert panel.isVisible() and panel.text.textCursor().blockNumber() == 9
    click(panel.leave_out)
    wait_until(lambda: len(state.score.notes) == 7)
    panel.capo.setValue(2)
    choose(panel.time, "3/4")
    wait_until(lambda: (state.score.guitar.capo, state.score.bars[0].time) == (2, (3, 4)))
    choose(panel.tuning, "Drop D")
    wait_until(lambda: state.score.guitar.tuning[-1] == 38)
    state.document.history.setIndex(0)
    assert (len(state.score.notes), panel.capo.value(), panel.tuning.currentText()) == (5, 0, "Standard")


def test_a_pasted_sheet_can_be_corrected_too(window):
    music = window.current
    music.opener.open_new(Instrument.GUITAR)
    QGuiApplication.clipboard().setText(case("chords-over-lyrics.txt"))
    music.pages.editor.commands.actions["paste"].trigger()
    wait_until(music.pages.show_original.isVisible)
    assert (names(music), len(music.state.score.lyrics)) == ("G C D Em", 4)


def test_the_capo_dialog_keeps_a_sheets_sound_in_new_shapes(window, tmp_path):
    music = opened(window, tmp_path, "A D E")
    dialog = TuningDialog(music.pages.editor.edit_cursor, music)
    dialog.capo.setValue(2)
    dialog.findChildren(QComboBox)[1].setCurrentIndex(1)
    dialog.accept()
    assert (names(music), music.state.score.chords[0].frets) == ("G C D", (3, 2, 0, 0, 0, 3))
