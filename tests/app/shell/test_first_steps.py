"""What a new user does in the first minutes."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from handrix.shell.preferences import Preferences
from handrix_core.fingering.settings import Level
from handrix_core.music.instrument import Instrument
from handrix_core.side import Digit
from tests.driving import click, wait_until


def test_only_an_example_with_more_than_its_level_changed_asks_to_be_saved(window, answers):
    music = window.current
    music.opener.open_example("guitar-ode-to-joy")
    click(music.player.levels[Level.BEGINNER])
    music.opener.open_example("guitar-romance")
    assert not answers.questions and music.state.settings.level is Level.BEGINNER
    slider = music.player.efforts[Digit.LITTLE].slider
    slider.setValue(slider.value() + 3)
    music.opener.open_example("guitar-ode-to-joy")
    assert len(answers.questions) == 1


def test_a_level_alone_is_no_unsaved_work_and_is_remembered(window, answers, tmp_path):
    music, path = window.current, tmp_path / "tune.txt"
    path.write_text("\n".join(f"{string}|--0--2--|" for string in "eBGDAE"))
    click(music.player.levels[Level.BEGINNER])
    assert not window.isWindowModified()
    window.open_path(path)
    wait_until(lambda: music.document.source == path)
    assert not answers.questions
    music.remember(preferences := Preferences())
    click(music.player.levels[Level.ADVANCED])
    assert music.may_discard() and not answers.questions
    music.recall(preferences)
    assert music.state.settings.level is Level.BEGINNER
    window.save()
    click(music.player.levels[Level.ADVANCED])
    assert window.isWindowModified() and music.may_discard() and len(answers.questions) == 1


def test_the_old_plots_setting_still_shows_and_hides_the_diagrams_too(window):
    music, preferences = window.current, Preferences()
    for stored in (False, True):
        preferences.set("music/plots", stored)
        music.beside_hands.recall(preferences)
        assert music.shapes.isVisible() == music.graphs.isVisible() == stored


def test_the_hands_get_their_height_back_when_the_chord_bar_closes(window):
    music = window.current
    height = music.hands.height()
    music.opener.open_new(Instrument.GUITAR)
    wait_until(lambda: music.hands.height() < height)
    music.opener.open_example("guitar-ode-to-joy")
    wait_until(lambda: music.hands.height() == height)


def test_space_in_a_number_box_takes_the_number_and_plays(window):
    box, transport = window.transport_bar.speed, window.current.transport
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, "60")
    QTest.keyClick(box, Qt.Key.Key_Space)
    assert transport.playing and transport.speed == 0.6
