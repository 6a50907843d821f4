from fractions import Fraction as F

import pytest
from PySide6.QtCore import QPoint, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from handrix.music.notation import ScoreEditor, engraving, score_pages
from handrix.music.notation.pads import PadNote
from handrix.music.notation.system import StaffPoint, Typesetter
from handrix.music.state import MusicState
from handrix.shell.colours import digit_colour, warning_colour
from handrix.shell.transport import Transport
from handrix.shell.worker import Worker
from handrix_core.fingering.piece import Piece
from handrix_core.fingering.settings import Settings
from handrix_core.formats.musicxml import read_musicxml
from handrix_core.music.edits.entry import new_score
from handrix_core.music.instrument import Instrument
from handrix_core.music.score import Technique
from handrix_core.side import Digit, Side
from handrix_core.teaching.numbers import Numbers
from tests.musicxml_samples import fingering, sounds
from tests.support import DATA, needs_data, piano_score

Key, LEFT = Qt.Key, Qt.MouseButton.LeftButton
SHIFT, CONTROL, ALT = (
    getattr(Qt.KeyboardModifier, f"{name}Modifier") for name in ("Shift", "Control", "Alt")
)
SCALE = [60, 62, 64, 65, 67, 69, 71, 72]


class Driver:
    def __init__(self, qtbot, score):
        self.qtbot = qtbot
        self.state = MusicState(Piece(score, Settings()), Transport())
        self.editor = ScoreEditor(self.state)
        self.view = self.editor.view
        qtbot.addWidget(self.editor, before_close_func=lambda editor: editor.findChild(Worker).shut_down())
        self.editor.resize(1000, 330)
        self.editor.show()
        self.editor.activateWindow()
        self.editor.setFocus()
        qtbot.waitUntil(self.view.hasFocus)

    @property
    def notes(self):
        return self.state.score.notes

    def settle(self):
        self.qtbot.waitUntil(lambda: self.view.is_current, timeout=30_000)

    def type(self, text):
        self.qtbot.keyClicks(self.view, text)

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(self.view, key, modifier)

    def click(self, position, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.mouseClick(self.view.viewport(), LEFT, modifier, position)

    def find(self, places):
        self.settle()
        systems = [ready.system for ready in self.view.flow.ready.values()]
        return next(
            self.view.position_of(system, point) for system in systems for point in places(system)
        ).toPoint()

    def head(self, note_id):
        return self.find(lambda system: [head.centre for head in system.heads if head.note.id == note_id])

    def finger(self, note_id, row="first_row"):
        return self.find(
            lambda system: [getattr(c, row)[0] for c in system.columns if c.notes[0].id == note_id]
        )

    def staff(self, *spot):
        return self.find(lambda system: [system.point_of(StaffPoint(*spot))[0]])

    def solve(self, first, second=None):
        self.state.fingering = fingering(*((finger,) for finger in first))
        self.state.second_fingering = second and fingering(*((finger,) for finger in second))
        self.state.fingering_changed.emit()

    def pixels(self, centre, colour):
        """How many near `centre` have this colour."""
        image = self.view.viewport().grab().toImage()
        around = (image.pixelColor(centre + QPoint(x, y)) for x in range(-9, 10) for y in range(-9, 10))
        return sum(
            max(abs(a - b) for a, b in zip(c.getRgb(), colour.getRgb(), strict=True)) < 50 for c in around
        )


@pytest.fixture
def opened(qtbot):
    return lambda score: Driver(qtbot, score)


def test_typing_a_tune_and_undoing_it(opened):
    start = new_score(Instrument.PIANO, key=1)
    user = opened(start)
    user.type("4gfe-e5.d4c")
    user.press(Key.Key_E, SHIFT)
    user.type("50")
    assert [(n.onset, n.duration, n.pitch) for n in user.notes] == [
        *((F(i, 2), F(1, 2), pitch) for i, pitch in enumerate([67, 66, 63, 63])),
        (2, F(3, 2), 62),
        (F(7, 2), F(1, 2), 60),
        (F(7, 2), F(1, 2), 63),
    ]
    assert user.editor.edit_cursor.at == 5
    while user.state.document.history.canUndo():
        user.state.document.history.undo()
    assert (user.state.score, user.editor.edit_cursor.at) == (start, 0)


def test_triplets_ties_a_second_voice_and_the_left_hand(opened):
    user = opened(new_score(Instrument.PIANO))
    user.type("4/cde/5ft")
    user.press(Key.Key_Home, CONTROL)
    user.press(Key.Key_2, CONTROL | ALT)
    user.type("6c")
    user.press(Key.Key_Down, CONTROL)
    user.press(Key.Key_Down, ALT)
    user.type("g")
    assert [(n.onset, n.duration, n.pitch, n.voice, n.hand) for n in user.notes] == [
        (0, 2, 48, 2, Side.RIGHT),
        *((F(i, 3), F(1, 3), 60 + 2 * i, 1, Side.RIGHT) for i in range(3)),
        (1, 2, 65, 1, Side.RIGHT),
        (2, 2, 55, 1, Side.LEFT),
    ]


def test_clicking_the_staff_writes_notes_and_chords(opened):
    user = opened(new_score(Instrument.PIANO, key=-1))
    user.type("n")
    for spot in ((F(0), 1, 34), (F(0), 1, 36), (F(6), 2, 21)):
        user.click(user.staff(*spot))
    assert [(n.onset, n.pitch, n.hand) for n in user.notes] == [
        (0, 70, Side.RIGHT),
        (0, 74, Side.RIGHT),
        (6, 48, Side.LEFT),
    ]


def test_the_drawn_keyboard_by_mouse_and_by_keys(opened, qtbot):
    user = opened(new_score(Instrument.PIANO))
    user.type("p")
    pad = user.editor.pad
    qtbot.waitExposed(pad)
    qtbot.mouseClick(pad, LEFT, pos=pad.boxes()[PadNote(61)].center().toPoint())
    qtbot.mouseClick(pad, LEFT, SHIFT, pad.boxes()[PadNote(65)].center().toPoint() + QPoint(0, 20))
    pad.setFocus()
    qtbot.keyClick(pad, Key.Key_Up)
    qtbot.keyClick(pad, Key.Key_Return)
    assert sounds(user.state.score) == [(0, 1, 61), (0, 1, 65), (1, 1, 77)]


def test_the_drawn_fretboard_keeps_the_string(opened, qtbot):
    user = opened(new_score(Instrument.PIANO))
    user.type("p")
    user.state.document.reset(Piece(new_score(Instrument.GUITAR), Settings()))
    for note in (PadNote(64, 3, 9), PadNote(45, 5, 0)):
        qtbot.mouseClick(user.editor.pad, LEFT, pos=user.editor.pad.boxes()[note].center().toPoint())
    assert [(n.onset, n.string, n.fret) for n in user.notes] == [(0, 3, 9), (1, 5, 0)]


def test_a_click_selects_and_seeks_and_keys_then_edit(opened):
    user = opened(piano_score(SCALE))
    user.click(user.head("n3"))
    assert (user.state.selection, user.state.transport.time) == (("n3",), 1.0)
    user.press(Key.Key_4, ALT)
    user.press(Key.Key_S, SHIFT)
    assert (user.notes[2].pin, user.notes[2].techniques) == (4, {Technique.STACCATO})
    user.type("h")
    assert user.notes[2].hand is Side.LEFT
    user.click(user.head("n5"))
    user.click(user.head("n7"), CONTROL)
    assert user.state.selection == ("n5", "n7")


def test_a_dragged_range_is_slurred_copied_and_pasted(opened, qtbot):
    user = opened(piano_score(SCALE))
    qtbot.mousePress(user.view.viewport(), LEFT, pos=user.head("n1"))
    qtbot.mouseMove(user.view.viewport(), user.head("n3"))
    qtbot.mouseRelease(user.view.viewport(), LEFT, pos=user.head("n3"))
    assert user.state.selection == ("n1", "n2", "n3")
    user.type("s")
    user.press(Key.Key_C, CONTROL)
    user.click(user.head("n6"))
    user.press(Key.Key_V, CONTROL)
    assert [n.pitch for n in user.notes[4:]] == [67, 60, 62, 64]
    assert Technique.SLUR_END in user.notes[-1].techniques


def test_alt_arrows_walk_through_a_chord(opened):
    user = opened(piano_score([[60, 64, 67]]))
    user.click(user.head("n1"))
    user.press(Key.Key_Up, ALT)
    assert user.state.selection == ("n2",)


def test_a_click_on_a_finger_offers_to_pin_it(opened, qtbot):
    user = opened(piano_score([60, 62]))
    user.state.choose_numbers(Numbers.ALL)
    user.solve([1, 2])
    plain = user.pixels(user.finger("n2"), digit_colour(Digit.INDEX))
    user.click(user.finger("n2"))
    menu = QApplication.activePopupWidget()
    qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(user.editor.commands.actions["pin-2"]).center())
    user.solve([1, 2])
    assert user.notes[1].pin == 2
    assert user.pixels(user.finger("n2"), digit_colour(Digit.INDEX)) > 2 * plain > 0


def test_with_all_numbers_shown_new_fingers_need_no_new_engraving(opened):
    user = opened(piano_score([60, 62]))
    user.state.choose_numbers(Numbers.ALL)
    user.solve([1, 2])
    slot, look = user.finger("n2"), user.view.flow.look
    user.solve([None, 4])
    assert user.view.is_current and user.view.flow.look is look
    assert user.pixels(slot, digit_colour(Digit.RING)) > 0 == user.pixels(slot, digit_colour(Digit.INDEX))
    assert user.pixels(user.head("n1"), warning_colour()) > 0


def test_comparing_adds_a_second_row(opened):
    user = opened(piano_score([60, 62]))
    user.solve([1, 2], [1, 3])
    second = user.finger("n2", "second_row")
    assert second.y() < user.finger("n2").y()
    assert user.pixels(second, digit_colour(Digit.MIDDLE)) > 0


def test_a_long_score_is_engraved_only_where_the_playhead_is(opened):
    user = opened(piano_score(SCALE * 250))
    user.settle()
    user.state.seek_to_note("n1500")
    assert user.view.viewport().rect().contains(user.head("n1500"))
    assert len(user.view.flow.ready) < 20 < user.view.flow.count
    user.state.select(["n3"])
    assert user.view.viewport().rect().contains(user.head("n3"))


def test_a_short_pane_shrinks_the_staves_until_the_user_zooms(opened, qtbot):
    user = opened(piano_score(SCALE))
    user.editor.resize(1000, 170)
    qtbot.waitUntil(lambda: user.view.is_current and user.view.flow.look.scale == 5, timeout=30_000)
    user.press(Key.Key_Plus, CONTROL)
    user.settle()
    assert user.view.flow.look.scale == 6


def test_bars_that_verovio_fails_on_leave_a_notice_and_the_rest_working(opened, monkeypatch):
    monkeypatch.setattr(engraving, "engrave_svg", lambda *_: "")
    user = opened(piano_score([21, 108]))
    user.settle()
    assert "could not be engraved" in user.view.flow.ready[0].system.engraving.labels[0].text
    user.type("c")
    assert user.notes[0].pitch == 60


def test_pages_leave_the_title_room_and_hold_every_system(qapp):
    score = piano_score(SCALE * 20)
    pages = score_pages(score, fingering(*[(1,)] * 160), None, QSizeF(500, 400), 100)
    inked = []
    for page in pages:
        image = QImage(500, 500, QImage.Format.Format_Grayscale8)
        image.fill(255)
        with QPainter(image) as painter:
            painter.scale(*[page.logicalDpiX() / image.logicalDpiX()] * 2)
            painter.drawPicture(0, 0, page)
        inked.append([y for y in range(500) if min(image.constScanLine(y)[:500]) < 128])
    assert len(pages) > 1 and inked[0][0] >= 100 > inked[1][0]
    assert all(rows[-1] <= 400 for rows in inked)


@needs_data
def test_every_note_of_the_public_suite_has_a_head_and_room_for_a_finger(qapp):
    for path in sorted((DATA / "musicxml-suite").glob("[0-9]*")):
        score = read_musicxml(path.read_bytes()).score
        typesetter = Typesetter(score, 140, 1)
        systems = [typesetter.system(index) for index in range(len(typesetter.plans))]
        assert {h.note.id for s in systems for h in s.heads if h.is_struck} == set(score.index_of), path.name
        fingered = {(n.onset, n.pitch) for s in systems for column in s.columns for n in column.notes}
        assert fingered == {(n.onset, n.pitch) for n in score.notes}, path.name
