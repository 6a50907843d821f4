import json

from PySide6.QtGui import QColor

from handrix.cli import main
from handrix.music.exercise_dialog import ExerciseDialog
from handrix.music.handout.dialog import HandoutDialog
from handrix.music.layouts import Layout
from handrix.music.pages_view import Writing
from handrix_core.teaching.numbers import Numbers
from tests.driving import answers, close_window, open_window, wait_until, wait_until_solved, window

__all__ = ["answers", "window"]


def open_scale(window, instrument="Piano"):
    music = window.current
    next(each for each in music.menu_actions()["New"] if "exercise" in each.text()).trigger()
    dialog = music.findChild(ExerciseDialog)
    dialog.instrument.setCurrentText(instrument)
    dialog.key.setCurrentText("E♭")
    dialog.octaves.setValue(2)
    dialog.accept()
    wait_until_solved(window)
    return music


def shown_numbers(view):
    wait_until(lambda: view.is_current)
    return sum(len(column.notes) for ready in view.flow.ready.values() for column in ready.system.columns)


def test_an_exercise_opens_with_the_needed_numbers_in_each_layout(window):
    music = open_scale(window)
    view, count = music.pages.editor.view, len(music.state.score.notes)
    assert music.title() == "E♭ major scale, two octaves"
    assert 0 < shown_numbers(view) < count / 2
    for numbers, expected in ((Numbers.ALL, count), (Numbers.NONE, 0)):
        music.numbers.choices[numbers].trigger()
        assert shown_numbers(view) == expected
    seen = []
    for _ in Layout:
        music.layouts.next.trigger()
        seen.append((music.panels.isVisible(), music.hands.isVisible(), window.isFullScreen()))
    assert seen == [(False, True, False), (False, False, True), (True, True, False)]


def test_a_handout_in_black_has_no_colour_and_is_saved(window, answers):
    music = open_scale(window, "Guitar")
    music.pages.choose(Writing.BOTH)
    music.exports.handout.trigger()
    dialog = music.findChild(HandoutDialog)

    def has_colour():
        image = dialog.preview.pixmap().toImage()
        points = ((x, y) for x in range(image.width()) for y in range(image.height() // 2))
        return any(QColor(image.pixel(x, y)).saturation() > 120 for x, y in points)

    wait_until(lambda: not dialog.preview.pixmap().isNull())
    assert has_colour()
    coloured = dialog.preview.pixmap().cacheKey()
    dialog.colour.click()
    wait_until(lambda: dialog.preview.pixmap().cacheKey() != coloured)
    assert not has_colour()
    dialog.pictures.setText("99")
    assert not dialog.save.isEnabled()
    dialog.pictures.clear()
    dialog.save.click()
    wait_until(lambda: answers.saved and answers.saved.exists())
    assert answers.saved.read_bytes().startswith(b"%PDF")


def test_two_named_fingerings_are_compared(window):
    music = open_scale(window)
    state, first = music.state, music.state.score.notes[-1].id
    music.fingerings.keep("Book")
    state.pin([first], 2)
    wait_until_solved(window)
    music.fingerings.keep("Mine")
    for editor, name in zip(music.comparing.editors, ("“Book”", "“Mine”"), strict=True):
        editor.source.setCurrentText(name)
    music.comparing.switch.click()
    wait_until_solved(window)
    comparison = music.lesson.comparison()
    assert [side.label for side in comparison.sides] == ["Book", "Mine"]
    assert list(comparison.differences) == [first]


def test_the_last_piece_reopens_where_it_was_left(qtbot, answers, tmp_path, capsys):
    path = tmp_path / "scale.musicxml"
    assert main(["exercise", "scale", "--key", "F#", "--instrument", "piano", "-o", str(path)]) == 0
    assert main(["finger", str(path), "--json"]) == 0
    assert {note["needed"] for note in json.loads(capsys.readouterr().out)["notes"]} == {True, False}
    before = open_window(solving=False)
    before.open_path(path)
    wait_until(lambda: before.current.document.source == path)
    before.current.pages.show_bar(1)
    left_at = before.current.transport.time
    close_window(before)
    after = open_window(solving=False)
    after.reopen_last_piece()
    wait_until(lambda: after.current.document.source == path)
    assert after.current.transport.time == left_at > 0
    close_window(after)
