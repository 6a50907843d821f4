import random
from fractions import Fraction as F

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QSizeF, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QKeySequence, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog, QLineEdit

from handrix.music.state import MusicState
from handrix.music.tab import TabEditor, tab_pages
from handrix.shell.colours import digit_colour, warning_colour
from handrix.shell.transport import Transport
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.result import Fingering, Placement
from handrix_core.fingering.settings import Settings
from handrix_core.formats.piece_document import pack_piece, unpack_piece
from handrix_core.music.edits.entry import new_score
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Note, Score, Technique
from handrix_core.side import Digit
from tests.support import tab_score

SCALE = [(5, 3), (4, 5), (4, 2), (4, 3), (3, 5), (3, 2), (3, 4), (2, 1)]
LEFT_BUTTON = Qt.MouseButton.LeftButton
TYPED_TAB = "Capo 2\n\ne|-0-2-|\nB|-----|\nG|-----|\nD|-----|\nA|-----|\nD|-0---|\n"


def fingering(*placements):
    return Fingering(
        tuple(Placement(*placement) for placement in placements), (), np.zeros((len(placements), 0))
    )


class Player:
    """Drives an editor with real key and mouse events."""

    def __init__(self, qtbot, score):
        self.state = MusicState(Piece(score, Settings()), Transport())
        self.messages = []
        self.state.message.connect(self.messages.append)
        self.editor = TabEditor(self.state)
        self.view, self.cursor = self.editor.view, self.editor.view.tab_cursor
        qtbot.addWidget(self.editor)
        self.editor.resize(1000, 300)
        self.editor.show()
        self._qtbot = qtbot
        self.focus()

    def focus(self):
        self.editor.activateWindow()
        self.view.setFocus()
        self._qtbot.waitUntil(self.view.hasFocus)

    def press(self, keys):
        for key in keys.split():
            combination = QKeySequence(key)[0]
            QTest.keyClick(self.view, combination.key(), combination.keyboardModifiers())

    def dialog(self):
        dialog = next(dialog for dialog in self.editor.findChildren(QDialog) if dialog.isVisible())
        dialog.activateWindow()
        self._qtbot.waitUntil(dialog.isActiveWindow)
        return dialog

    def accept(self):
        QTest.keyClick(self.dialog(), Qt.Key.Key_Return)
        self.focus()

    def solve(self, first, second=None):
        self.state.fingering, self.state.second_fingering = first, second
        self.state.fingering_changed.emit()

    def point(self, at, string=None):
        """Of a string, or else of the first finger below the staff."""
        line = self.view.sheet.layout.line_at(at)
        y = line.string_y(string) if string else line.fingers_top + 6
        return self.view.to_view(line, line.x_at(at), y).toPoint()

    def click(self, point, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(self.view.viewport(), LEFT_BUTTON, modifier, point)

    def shows(self, colour, point):
        image = self.view.viewport().grab().toImage()
        pixels = (image.pixelColor(point + QPoint(x, y)) for x in range(-6, 7) for y in range(-6, 7))
        return any(np.abs(np.subtract(pixel.getRgb(), colour.getRgb())).max() < 30 for pixel in pixels)

    @property
    def notes(self):
        return [(note.onset, note.string, note.fret) for note in self.state.score.notes]


@pytest.fixture
def blank(qtbot):
    return Player(qtbot, new_score(Instrument.GUITAR))


@pytest.fixture
def scale(qtbot):
    return Player(qtbot, tab_score(SCALE))


def test_typed_frets_make_notes_and_chords(blank):
    blank.press("3 Down 1 2 Right Down 0 Right X")
    assert blank.notes == [(0, 1, 3), (0, 2, 12), (1, 3, 0), (2, 3, 0)]
    assert blank.state.score.notes[-1].techniques == {Technique.DEAD}
    assert blank.state.document.history.count() == 4


def test_a_second_digit_that_makes_no_fret_replaces_the_first(blank):
    blank.press("3 5 Right 2 4 Right 1 Left Right 2")
    assert blank.notes == [(0, 1, 5), (1, 1, 24), (2, 1, 2)]


def test_typing_past_the_last_bar_line_adds_a_bar(scale):
    scale.press("Ctrl+End Right 7")
    assert (scale.notes[-1], len(scale.state.score.bars)) == ((8, 1, 7), 3)


def test_lengths_carry_on_to_the_next_note(blank):
    blank.press("5 + Right 7 Right 8 Q Right 5 W W . Right 3 . Ctrl+3")
    assert [note.duration for note in blank.state.score.notes] == [
        F(1, 2),
        F(1, 2),
        F(1, 4),
        F(3, 2),
        F(2, 3),
    ]


def test_rests_and_ties(blank):
    blank.press("5 Right R 7 Right L 3")
    assert [(n.onset, n.duration, n.fret) for n in blank.state.score.notes] == [
        (0, 1, 5),
        (2, 2, 7),
        (4, 1, 3),
    ]


def test_insert_and_delete(scale):
    before = scale.notes
    scale.press("Right Ins 9")
    assert scale.notes[:3] == [(0, 5, 3), (1, 1, 9), (2, 4, 5)]
    scale.press("Del")
    assert scale.notes[:2] == [(0, 5, 3), (2, 4, 5)]
    scale.press("Shift+Del")
    assert scale.notes == before
    scale.press("Ctrl+Ins")
    assert scale.notes[0] == (4, 5, 3)
    scale.press("Ctrl+Del Ctrl+Del")
    assert scale.notes[0] == (0, 3, 5)


def test_techniques(blank):
    blank.press("5 Right 7 H V Right 5 H Right 9 S B P")
    assert [sorted(note.techniques) for note in blank.state.score.notes] == [
        [],
        ["hammer-on", "vibrato"],
        ["pull-off"],
        ["bend", "palm-mute", "slide"],
    ]


def test_the_cursor_follows_a_note_to_another_string(blank):
    blank.press("0 Alt+Down Alt+Down")
    assert (blank.notes, blank.cursor.string) == ([(0, 3, 9)], 3)
    blank.press("Alt+Up Alt+Up Alt+Up")
    assert blank.messages == ["No higher string is free to play E4."]


def test_a_range_is_cut_pasted_and_transposed(scale):
    scale.press("Shift+Right Ctrl+X")
    assert scale.notes[0] == (2, 4, 2)
    assert "A |" in QApplication.clipboard().text()
    scale.press("Ctrl+End Right Ctrl+V Alt+Shift+Up")
    assert scale.notes[-2:] == [(8, 5, 4), (9, 4, 6)]


def test_a_pasted_tab_brings_its_tuning_only_into_an_empty_piece(blank):
    QApplication.clipboard().setText(TYPED_TAB)
    blank.press("Ctrl+V")
    assert (blank.state.score.guitar.capo, blank.state.score.guitar.tuning[-1], len(blank.notes)) == (
        2,
        38,
        3,
    )
    QApplication.clipboard().setText(TYPED_TAB.replace("Capo 2", ""))
    blank.press("Ctrl+Right Ctrl+V")
    assert (blank.state.score.guitar.capo, blank.notes[-1]) == (2, (F(9, 2), 1, 2))
    assert "own tuning" in blank.messages[-1]


def test_text_that_is_no_tab_pastes_nothing(scale):
    QApplication.clipboard().setText("la la la")
    scale.press("Ctrl+V")
    assert scale.state.document.history.count() == 0
    assert scale.messages[0].startswith("Nothing was pasted: no tab was found")


def test_a_click_selects_and_seeks_and_a_drag_takes_a_range(scale):
    scale.click(scale.point(2, 4))
    assert (scale.state.selection, scale.state.transport.time) == (("n3",), 1.0)
    QTest.mousePress(scale.view.viewport(), LEFT_BUTTON, pos=scale.point(1, 1))
    QTest.mouseMove(scale.view.viewport(), scale.point(4, 3))
    QTest.mouseRelease(scale.view.viewport(), LEFT_BUTTON, pos=scale.point(4, 3))
    assert scale.state.selection == ("n2", "n3", "n4", "n5")
    scale.click(scale.point(0, 1), Qt.KeyboardModifier.ShiftModifier)
    assert scale.state.selection == ("n1", "n2")


def test_pinning_by_key_by_click_and_from_the_context_menu(scale):
    scale.solve(fingering(*[(1, *place) for place in SCALE]))
    scale.click(scale.point(0, 5))
    scale.press("Alt+2")
    scale.click(scale.point(1))
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(menu, LEFT_BUTTON, pos=menu.actionGeometry(menu.actions()[3]).center())
    assert [note.pin for note in scale.state.score.notes[:3]] == [2, 4, None]
    point = scale.point(0, 5)
    QApplication.sendEvent(
        scale.view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point)
    )
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(
        menu, LEFT_BUTTON, pos=menu.actionGeometry(scale.editor.commands.actions["unpin"]).center()
    )
    assert [note.pin for note in scale.state.score.notes[:2]] == [None, 4]


def test_a_guitars_fifth_finger_is_the_thumb(scale):
    scale.click(scale.point(0, 5))
    scale.press("Alt+5")
    scale.editor.commands.actions["pin-5"].trigger()
    assert scale.state.score.notes[0].pin == 5


def test_a_toolbar_button_sets_the_length(scale):
    toolbar = scale.editor.toolbar
    QTest.mouseClick(toolbar.widgetForAction(scale.editor.commands.actions["eighth"]), LEFT_BUTTON)
    assert scale.state.score.notes[0].duration == F(1, 2)
    assert scale.editor.commands.actions["eighth"].isChecked()


def test_fingers_have_their_colours_and_do_not_blink_during_an_edit(qtbot):
    player = Player(qtbot, tab_score([(1, 1), (1, 3), (1, 9)]))
    player.solve(fingering((1, 1, 1), (3, 1, 3), (None,)))
    player.press("Ctrl+End Right 5")
    for at, colour in enumerate([digit_colour(Digit.INDEX), digit_colour(Digit.RING), warning_colour()]):
        assert player.shows(colour, player.point(at))
    assert not player.shows(digit_colour(Digit.INDEX), player.point(1))


def test_comparing_adds_a_second_row(qtbot):
    player = Player(qtbot, tab_score([(1, 3)]))
    player.solve(fingering((3, 1, 3)), fingering((4, 1, 3)))
    assert player.shows(digit_colour(Digit.LITTLE), player.point(0) + QPoint(0, 18))


def test_a_note_stands_on_the_string_that_the_solver_chose(qtbot):
    player = Player(qtbot, Score(Instrument.GUITAR, (Note("a", F(0), F(1), 64),)))
    player.solve(fingering((1, 2, 5)))
    player.press("Down")
    assert player.state.selection == ("a",)
    assert "fret 5 (chosen by Handrix), finger 1" in player.view.accessibleDescription()
    player.press("7")
    assert player.notes == [(0, 2, 7)]


def test_the_cursor_follows_a_selection_made_elsewhere(scale):
    scale.state.select(["n5"])
    assert (scale.cursor.at, scale.cursor.string) == (4, 3)


def test_the_view_follows_the_playhead_and_the_cursor(qtbot):
    player = Player(qtbot, tab_score(SCALE * 100))
    player.state.transport.seek(300)
    assert player.view.viewport().rect().contains(player.point(600, 3))
    player.press("Ctrl+End")
    assert player.view.viewport().rect().contains(player.point(799, 3))


def test_a_low_pane_still_shows_the_fingers_of_the_playing_line(qtbot):
    player = Player(qtbot, tab_score(SCALE * 20))
    player.editor.setFixedHeight(145)
    qtbot.waitUntil(lambda: player.view.height() < 130)
    for seconds in (70, 30):
        player.state.transport.seek(seconds)
        for point in (player.point(2 * seconds, 1), player.point(2 * seconds)):
            assert player.view.viewport().rect().contains(point)


def test_a_bar_too_long_for_a_line_is_broken(qtbot):
    player = Player(qtbot, tab_score(SCALE * 16, length=F(1, 32)))
    points = [player.point(note.onset, 1) for note in player.state.score.notes]
    assert len({(point.x(), point.y()) for point in points}) == 128
    assert max(point.x() for point in points) < player.view.viewport().width()


def test_the_dialogs(scale):
    for keys, typed in (("Ctrl+T", "3"), ("Alt+Shift+T", "66"), ("Ctrl+Shift+T", "2"), ("Ctrl+K", "E")):
        scale.press(keys)
        QTest.keyClicks(scale.dialog().focusWidget(), typed)
        scale.accept()
    scale.press("Ctrl+U")
    QTest.keyClick(scale.dialog().named, Qt.Key.Key_Down)
    QTest.keyClick(scale.dialog().capo, Qt.Key.Key_Up)
    scale.accept()
    scale.editor.commands.actions["title"].trigger()
    QTest.keyClicks(scale.dialog().findChild(QLineEdit), "<b>Scale")
    scale.accept()
    scale.press("[ ]")
    scale.editor.commands.actions["repeats"].trigger()
    QTest.keyClick(scale.dialog().findChildren(QCheckBox)[1], Qt.Key.Key_Space)
    scale.accept()
    score, bar = scale.state.score, scale.state.score.bars[0]
    assert (bar.time, bar.key, bar.repeat_start, bar.repeat_times, bar.endings) == ((3, 4), 4, True, 2, {1})
    assert (score.tempos[0].quarters_per_minute, score.notes[0].fret, score.title) == (66, 5, "<b>Scale")
    assert (score.guitar.tuning[-1], score.guitar.capo) == (38, 1)


@pytest.mark.parametrize("seed", range(3))
def test_any_edits_leave_a_sound_piece_and_undo_gives_the_original(scale, seed):
    chance, original = random.Random(seed), scale.state.score
    actions = [action for action in scale.editor.commands.actions.values() if not action.text().endswith("…")]
    keys = [
        action.shortcut().toString()
        for action in actions
        if action.shortcuts() and "Choose" not in action.text()
    ]
    for step in range(100):
        scale.press(chance.choice(chance.choice([keys, keys, "0123456789", ["Right", "Up", "Down"]])))
        if step % 10 == 0:
            scale.click(QPoint(chance.randrange(1000), chance.randrange(280)))
            scale.view.viewport().repaint()
        assert unpack_piece(pack_piece(scale.state.document.value)).score == scale.state.score
    assert scale.state.document.history.count() > 20
    scale.state.document.history.setIndex(0)
    assert scale.state.score is original


def test_pages_keep_within_their_size_and_leave_the_heading_free(qapp):
    score = tab_score(SCALE * 40)
    pages = tab_pages(score, fingering(*[(1, *place) for place in SCALE * 40]), None, QSizeF(500, 700), 100)
    assert len(pages) == 3
    for page, first_row in zip(pages, (100, 0, 0), strict=True):
        image = QImage(600, 800, QImage.Format.Format_Grayscale8)
        image.fill(255)
        image.setDotsPerMeterX(round(page.logicalDpiX() / 0.0254))
        image.setDotsPerMeterY(round(page.logicalDpiY() / 0.0254))
        with QPainter(image) as painter:
            painter.drawPicture(0, 0, page)
        rows, columns = np.nonzero(np.frombuffer(image.constBits(), np.uint8).reshape(800, 600) < 200)
        assert first_row <= rows.min() < first_row + 20
        assert rows.max() <= 700
        assert 480 < columns.max() <= 500
