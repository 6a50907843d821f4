from dataclasses import replace
from fractions import Fraction as F

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from handrix.music.editing.form import Form
from handrix.music.notation.system import StaffPoint, Typesetter
from handrix_core.music.score import ChordSymbol, Lyric, Navigation, Pedal, PositionMark
from handrix_core.side import Side
from tests.app.music.notation.test_score_editor import CONTROL, SCALE, SHIFT, Driver
from tests.support import changed, piano_score, tab_score


@pytest.fixture
def user(qtbot):
    driver = Driver(qtbot, piano_score(SCALE))
    driver.state.select(["n2"])
    return driver


def fill_in(user, command, fill):
    user.editor.commands.actions[command].trigger()
    form = [each for each in user.editor.findChildren(Form) if each.isVisible()][-1]
    fill(form)
    form.accept()


def labels(score):
    return [label.text for label in Typesetter(score, 160, 1).system(0).engraving.labels]


def test_a_grace_note_is_entered_and_then_tuned(user):
    user.press(Qt.Key.Key_G, CONTROL)
    user.press(Qt.Key.Key_Down)
    assert [(n.pitch, n.grace) for n in user.notes[:3]] == [(60, 0), (63, 1), (62, 0)]


def test_dynamics_words_and_pedal_are_entered_and_removed(user):
    fill_in(user, "dynamic", lambda form: form.findChild(QComboBox).setCurrentText("pp"))
    fill_in(user, "words", lambda form: form.findChild(QLineEdit).setText("dolce"))
    user.editor.commands.actions["pedal"].trigger()
    score = user.state.score
    assert [(each.onset, each.text) for each in score.expressions] == [(1, "pp"), (1, "dolce")]
    assert (score.pedals, "dolce" in labels(score)) == ((Pedal(F(1), F(2)),), True)
    fill_in(user, "dynamic", lambda form: form.findChild(QComboBox).setCurrentText("None"))
    fill_in(user, "words", lambda form: form.findChildren(QLineEdit)[1].clear())
    user.editor.commands.actions["pedal"].trigger()
    assert user.state.score == piano_score(SCALE)


def test_the_pedal_key_marks_the_note_just_written(user):
    user.type("nc")
    user.press(Qt.Key.Key_P, SHIFT)
    assert user.state.score.pedals == (Pedal(F(1), F(2)),)


def test_jumps_are_entered_played_and_engraved(user):
    def tick(start):
        return lambda form: next(
            b for b in form.findChildren(QCheckBox) if b.text().startswith(start)
        ).click()

    fill_in(user, "jumps", tick("Fine"))
    user.state.select(["n8"])
    fill_in(user, "jumps", tick("D.C."))
    assert [bar.navigation for bar in user.state.score.bars] == [{Navigation.FINE}, {Navigation.DA_CAPO}]
    assert user.state.timeline.bars == [0, 1, 0]
    assert {"Fine", "D.C. al Fine"} <= set(labels(user.state.score))


def test_a_change_of_finger_and_only_here_are_pinned_from_the_finger_shown(user):
    user.solve([1, 4, 3, 1, 2, 3, 4, 5])
    for command in ("then-4", "then-5", "pin-only-here"):
        user.editor.commands.actions[command].trigger()
    note = user.notes[1]
    assert (note.pin, note.pin_then, note.pin_only_here) == (4, 5, True)
    user.editor.commands.actions["unpin"].trigger()
    assert user.state.score == piano_score(SCALE)


def test_a_change_of_finger_is_drawn_beside_the_finger(user):
    def picture(then):
        user.solve([1, 4, 3, 1, 2, 3, 4, 5])
        first, second, *rest = user.state.fingering.placements
        user.state.fingering = replace(
            user.state.fingering, placements=(first, second._replace(then=then), *rest)
        )
        user.state.fingering_changed.emit()
        slot = user.finger("n2")
        return user.view.viewport().grab().toImage().copy(slot.x() + 9, slot.y() - 8, 16, 16)

    assert picture(5) != picture(None) == picture(None)


def test_a_note_on_the_other_hand_s_staff_is_marked_and_can_be_taken_back(qtbot):
    user = Driver(qtbot, changed(piano_score(SCALE), n3={"hand": Side.LEFT}, n4={"hand": Side.LEFT}))

    def marked():
        columns = Typesetter(user.state.score, 160, 1).system(0).columns
        return [column.notes[0].id for column in columns if column.named_hand]

    assert marked() == ["n3"]
    user.state.select(["n3", "n4"])
    user.type("h")
    assert (marked(), {(n.hand, n.staff) for n in user.notes}) == ([], {(Side.RIGHT, 1)})


def test_chords_words_and_positions_are_engraved(qtbot):
    score = replace(
        tab_score(["320003"] * 4),
        chords=(ChordSymbol(F(0), "F#m7b5/A"), ChordSymbol(F(2), "Bb")),
        lyrics=(Lyric(F(0), "Walking down the"),),
        positions=(PositionMark(F(0), F(2), 5, 3),),
    )
    assert {"F♯m7♭5/A", "B♭", "Walking", "down", "the", "½CV"} <= set(labels(score))


def test_a_shadow_note_on_a_staff_that_has_gone_is_not_drawn(qtbot):
    view = Driver(qtbot, tab_score([(1, 0), (1, 3)])).editor.view
    qtbot.waitUntil(lambda: view.is_current, timeout=30_000)
    plain = view.viewport().grab().toImage()
    for staff, is_drawn in ((1, True), (2, False)):
        view.point(replace(view.pointing, shadow=StaffPoint(F(0), staff, 40)))
        assert (view.viewport().grab().toImage() != plain) is is_drawn
