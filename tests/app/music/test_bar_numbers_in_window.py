"""The bar numbers that are shown and typed are an edition's."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QLabel

from handrix.music.bar_box import BarBox
from handrix.music.handout.dialog import HandoutDialog
from handrix.music.notation.system import Typesetter
from handrix.music.panels.practice import PracticePanel
from handrix.music.play_along.following import FollowMode
from handrix_core.formats.examples import load_example
from handrix_core.formats.musicxml import read_musicxml
from tests.app.music.test_play_along import practising, strike
from tests.driving import wait_until, wait_until_solved
from tests.musicxml_samples import SPLIT_AT_A_REPEAT, numbered_bars


@pytest.fixture
def music(window, tmp_path):
    path = tmp_path / "dance.musicxml"
    path.write_bytes(SPLIT_AT_A_REPEAT)
    window.open_path(path)
    wait_until(lambda: window.current.document.source == path)
    wait_until_solved(window)
    return window.current


def type_bar(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)
    box.interpretText()


@pytest.mark.parametrize(("typed", "quarters"), [("1", 1), ("2b", 8), ("3", 9), ("9", 0)])
def test_go_to_bar(window, music, typed, quarters):
    next(
        each for each in window.findChildren(QAction) if "Go to bar" in each.text().replace("&", "")
    ).trigger()
    form = next(each for each in music.findChildren(QDialog) if each.windowTitle() == "Go to bar")
    box = form.findChild(BarBox)
    assert box.text() == "0"
    type_bar(box, typed)
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert music.state.timeline.quarters_at(music.transport.time) == pytest.approx(quarters)


def test_the_loop(music):
    panel = music.findChild(PracticePanel)
    assert (panel.first_bar.text(), panel.last_bar.text()) == ("0", "3")
    type_bar(panel.first_bar, "1")
    type_bar(panel.last_bar, "2b")
    assert music.transport.loop == pytest.approx((0.5, 4.5))
    music.transport.set_loop((0.0, 2.5))
    assert (panel.first_bar.text(), panel.last_bar.text()) == ("0", "1")


def test_why_and_the_last_run(window, music):
    music.panels.setCurrentWidget(music.why)
    music.state.select([music.state.score.notes[0].id])
    wait_until(lambda: any(" in bar 0, beat 4" in each.text() for each in music.why.findChildren(QLabel)))
    practising(window, load_example("guitar-greensleeves").score, FollowMode.WAIT)
    music.transport.set_loop(music.state.timeline.span_of_bars(range(2)))
    music.transport.play()
    strike(music, 58, 57, 47, 45, 60, 62)
    results = music.practice.results
    wait_until(results.isVisible)
    assert [results.worst.item(row, 0).text() for row in range(2)] == ["Bar 1", "Bar 0"]
    assert results.summary.text() == "1 of 4 notes right; 3 wrong."


def test_the_handout(music):
    music.exports.handout.trigger()
    dialog = music.findChild(HandoutDialog)
    assert (dialog.first_bar.text(), dialog.last_bar.text(), dialog.options.bars) == ("0", "3", None)
    type_bar(dialog.first_bar, "2")
    dialog.pictures.setText("0, 2b")
    assert (dialog.options.bars, dialog.options.pictured_bars) == (range(2, 5), (0, 3))
    dialog.pictures.setText("4")
    assert "from 0 to 3" in dialog.fault.text()
    dialog.reject()


def test_a_system_starts_with_its_printed_number(qapp):
    score = read_musicxml(numbered_bars(("1", 1), *((str(n), 4) for n in range(2, 9)))).score
    system = Typesetter(score, 100, 1, frozenset, range(5, 8)).system(0)
    assert [label.text for label in system.engraving.labels if label.text.isdigit()] == ["5"]
