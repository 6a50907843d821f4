import shutil
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QMessageBox,
    QScrollBar,
)

from benchmarks.random_actions import run_random_actions
from handrix.music.pages_view import Writing
from handrix.shell import dialogs
from handrix.shell.catalogue import ENTRIES, LAB, MUSIC
from handrix.shell.preferences import home_folder
from handrix.shell.theme import Theme
from handrix.shell.unexpected import ErrorReporter
from tests.driving import close_window, open_window, wait_until, wait_until_solved
from tests.motion_samples import hand_bvh

TAB = "".join(f"{name}|-{fret}---{fret}-|\n" for name, fret in zip("eBGDAE", "0102--", strict=True))
CONTROL = Qt.KeyboardModifier.ControlModifier


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    window.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    wait_until_solved(window)


def test_a_dropped_file_goes_to_the_workspace_that_its_content_suits(window, tmp_path):
    (tmp_path / "clip.txt").write_text(hand_bvh([0, 30]))
    (tmp_path / "song.bvh").write_text(TAB)
    drop(window, tmp_path / "clip.txt")
    assert window.current is window.workspace(LAB)
    drop(window, tmp_path / "song.bvh")
    assert window.current is window.workspace(MUSIC) and len(window.current.state.score.notes) == 8
    window.menus.recent.aboutToShow.emit()
    window.menus.recent.actions()[1].trigger()
    wait_until_solved(window)
    assert window.current is window.workspace(LAB)


@pytest.mark.parametrize(
    "content", [b"", b"just words\n", b"MThd\0\0", b"%PDF-1.7", b'{"format":"handrix"', b"HIERARCHY"]
)
def test_a_bad_file_gets_one_message_and_the_work_stays(window, answers, tmp_path, content):
    before = window.current.document.value
    answers.open_path = tmp_path / "bad"
    answers.open_path.write_bytes(content)
    QTest.keyClick(window, Qt.Key.Key_O, CONTROL)
    wait_until(lambda: answers.errors)
    assert len(answers.errors) == 1 and answers.errors[0].startswith(str(answers.open_path))
    assert window.current.document.value is before and not window.file_actions.recent


def test_an_edit_made_while_a_file_is_read_is_not_replaced_unasked(window, answers, tmp_path):
    (tmp_path / "song.txt").write_text(TAB)
    answers.button = dialogs.Button.Cancel
    window.open_path(tmp_path / "song.txt")
    window.current.state.pin(["n1"], 1)
    wait_until(lambda: answers.questions)
    assert window.current.state.score.note("n1").pin == 1 and not window.file_actions.recent


def test_an_open_that_was_cancelled_leaves_no_trace(window, tmp_path):
    (tmp_path / "song.txt").write_text(TAB)
    window.open_path(tmp_path / "song.txt")
    window.current.opener.open_example("piano-minuet")
    assert not window.file_actions.recent and window.current.opener.imported is None


def test_the_user_picks_a_part(window, answers, tmp_path):
    note = "<note><pitch><step>{}</step><octave>4</octave></pitch><duration>4</duration></note>"
    names = "".join(
        f'<score-part id="{name}"><part-name>{name}</part-name></score-part>' for name in ("Flute", "Guitar")
    )
    parts = "".join(
        f'<part id="{name}"><measure><attributes><divisions>1</divisions></attributes>'
        f"{note.format(step)}</measure></part>"
        for name, step in (("Flute", "C"), ("Guitar", "E"))
    )
    (tmp_path / "duet.xml").write_text(
        f"<score-partwise><part-list>{names}</part-list>{parts}</score-partwise>"
    )
    for answers.choice, pitch_class in ((0, 0), (1, 4)):
        drop(window, tmp_path / "duet.xml")
        assert window.current.state.score.notes[0].pitch % 12 == pitch_class
    assert window.current.state.score.instrument == "guitar"


def test_pins_and_settings_are_saved_and_opened(window, answers):
    music = window.current
    music.state.pin(["n1"], 1)
    music.player.presets["novice"].click()
    piece = music.document.value
    QTest.keyClick(window, Qt.Key.Key_S, CONTROL)
    assert not window.isWindowModified()
    music.opener.open_example("piano-minuet")
    drop(window, answers.saved)
    opened = music.document.value
    assert (opened.score, opened.settings, opened.saved.placements[0].finger) == (
        piece.score,
        piece.settings,
        1,
    )
    assert music.document.path == answers.saved and not answers.questions


def test_unsaved_work_stops_closing_until_the_user_decides(window, answers):
    window.current.state.pin(["n1"], 1)
    answers.button = dialogs.Button.Cancel
    assert not window.close()
    assert not window.current.opener.open_example("piano-minuet")
    answers.button = dialogs.Button.Save
    assert window.close() and answers.saved.exists()
    assert not list((home_folder() / "autosave").iterdir())


def test_autosave_offers_work_back_after_a_crash_but_not_that_of_a_running_window(window, answers):
    window.current.state.pin(["n1"], 1)
    window.autosave.save_now()
    wait_until(lambda: not window.autosave.worker.busy)
    (copy,) = window.autosave.root.glob("*/*.handrix")
    (window.autosave.root / "dead").mkdir()
    shutil.copy(copy, window.autosave.root / "dead")
    second = open_window(solving=False)
    answers.button = dialogs.Button.Open
    second.offer_recovery()
    wait_until(lambda: second.current.document.modified)
    assert len(answers.questions) == 1
    assert second.current.state.score.note("n1").pin == 1 and second.current.document.path is None
    close_window(second)


def test_settings_are_remembered(window):
    window.set_theme(Theme.LIGHT)
    window.current.practice.switches["metronome"].click()
    window.current.hands.options.restyle(mirrored=True)
    window.current.player.hand_size.slider.setValue(0)
    window.current.pages.choose(Writing.NOTATION)
    window.close()
    again = open_window(solving=False)
    assert (again.current.state.settings.hand.length, again.current.pages.writing) == (110, Writing.NOTATION)
    assert again.theme is Theme.LIGHT and again.current.audio.metronome
    assert again.current.hands.options.style.mirrored
    close_window(again)


@pytest.mark.parametrize(
    "text", ["{", "[]", '{"theme": 3, "geometry": "zz", "recent": [1], "music/hand": {"length": 1}}']
)
def test_damaged_settings_fall_back_to_defaults(qtbot, text):
    home_folder().mkdir()
    (home_folder() / "settings.json").write_text(text)
    window = open_window(solving=False)
    assert (window.theme, window.file_actions.recent, window.current.state.settings.hand.length) == (
        Theme.SYSTEM,
        [],
        185,
    )
    close_window(window)


def test_an_unexpected_error_is_shown_and_logged_and_the_work_kept(qtbot):
    window = open_window(solving=False)
    window.current.state.pin(["n1"], 1)
    reporter = ErrorReporter(window, window.autosave.save_now)
    try:
        raise RuntimeError("<b>boom</b>")
    except RuntimeError:
        reporter.report(*sys.exc_info())
    box = window.findChild(QMessageBox)
    assert "<b>boom</b>" in box.text() and box.textFormat() == Qt.TextFormat.PlainText
    assert "RuntimeError" in reporter.log_path.read_text()
    wait_until(lambda: list(window.autosave.root.glob("*/music.handrix")))
    close_window(window)


def test_every_workspace_fits_a_small_screen_and_names_its_controls(window):
    for entry in ENTRIES:
        window.show_workspace(entry)
    size = window.minimumSizeHint()
    assert size.width() <= 1366 and size.height() <= 700
    nameless = [
        widget
        for kind in (QAbstractSlider, QComboBox, QAbstractSpinBox, QAbstractButton)
        for widget in window.findChildren(kind)
        if not (widget.accessibleName() or (isinstance(widget, QAbstractButton) and widget.text()))
        and not (
            isinstance(widget, QScrollBar)
            or widget.objectName().startswith("qt_")
            or widget.inherits("QTableCornerButton")
        )
    ]
    assert [(widget, widget.parent()) for widget in nameless] == []


def test_random_actions_raise_nothing(window, answers, tmp_path):
    assert run_random_actions(window, answers, seed=1, count=150) == []


def test_file_dialogs_start_in_the_folder_last_used(qtbot, monkeypatch, tmp_path):
    offered = []
    chosen = str(tmp_path / "first.pdf")
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *asked: offered.append(asked[2]) or (chosen, "")
    )
    for name in ("first", "second"):
        dialogs.ask_save_path(None, "Export", name, {".pdf": "PDF"})
    assert offered[1] == str(tmp_path / "second.pdf")


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)
def test_tab_reaches_the_transport_and_comes_round_again(window, entry):
    window.show_workspace(entry)
    visited = []
    for _ in range(120):
        QTest.keyClick(window.focusWidget(), Qt.Key.Key_Tab)
        visited.append(window.focusWidget())
    assert visited.count(window.transport_bar.speed) >= 2
